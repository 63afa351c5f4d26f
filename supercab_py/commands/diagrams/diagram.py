"""Block diagram: an architecture table as a drawing."""

from supercab_py.commands.architecture.reader import chosen_tables, reader_of
from supercab_py.commands.architecture.table import Role
from supercab_py.commands.diagrams.output import put_diagrams
from supercab_py.commands.diagrams.tables import left_out, level_diagrams, table_diagram
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import RESULTS, Outcome, Request, command
from supercab_py.functions.expressions.tokens import listed
from supercab_py.language import tr


@command("Block diagram", group=RESULTS, icon="SmartArtInsert", rank=20, large=True)
def diagram(request: Request) -> Outcome:
    """Draw the architecture table or level N+1 under the cursor, or each one on the sheet.

    Its settings are laid by the table: the page (landscape, portrait or one line), the scale, and
    the format (shapes or picture). A second run replaces the first one's drawing.
    """
    desk = Desk(request, "diagram")
    reader, (tables, levels) = reader_of(desk), chosen_tables(desk)
    for done, table in enumerate(tables):
        request.progress(done / len(tables))
        outline = reader.outlines(table.anchor.sheet)[table.anchor]
        drawn = table_diagram(table, outline.headers[table.headers[Role.ON].column])
        notes = []
        if names := left_out(table):
            notes.append(tr("Not in the expression: {names}", names=listed(names)))
            desk.say(notes[0])
        put_diagrams(desk, reader.form(table.anchor), [drawn], table.area, notes)
    for level in levels:
        put_diagrams(desk, reader.form(level.anchor), level_diagrams(level), level.area)
    return desk.outcome()
