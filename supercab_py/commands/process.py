"""Process: the one command that computes every kind of form."""

from collections.abc import Callable

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.settings import setting_cells
from supercab_py.commands.registry import RESULTS, Outcome, Request, command
from supercab_py.errors import ModelError
from supercab_py.language import tr


@command("Process", group=RESULTS, icon="CalculateNow", rank=10, large=True)
def process(request: Request) -> Outcome:
    """Write the results and the chart of the form under the cursor, or of every form on the sheet.

    Results are formulas, which follow the form's inputs. A second run replaces the first one's
    output and nothing else. On the command line without `--cell`, every sheet is processed.
    """
    desk = Desk(request)
    forms = chosen_forms(desk, lambda form: form.kind.process is not None)
    if not forms:
        raise ModelError(
            tr(
                "No form was found. Lay one with an entry command such as Matrix entry, or type "
                "the labels MAT :, INIT : and ETATS : in one column."
            )
        )
    # A generated form comes last: the form that it came from may replace it.
    forms.sort(key=lambda form: desk.outputs.generator(form.anchor) is not None)
    for done, form in enumerate(forms):
        request.progress(done / len(forms))
        if form.kind.process is not None and not desk.is_withdrawn(form):
            desk.withdraw(form.anchor)
            form.kind.process(desk, form)
    return desk.outcome()


def chosen_forms(desk: Desk, suits: Callable[[Form], bool]) -> list[Form]:
    """The forms selected, or the one whose output or setting is; else all those that suit."""
    book = desk.book
    if not book.pointed:
        return [form for sheet in book.sheets for form in desk.forms(sheet.name) if suits(form)]
    cursor = book.selection.offset()
    on_sheet = list(filter(suits, desk.forms(cursor.sheet)))
    if selected := [form for form in on_sheet if form.area.overlaps(book.selection)]:
        return selected
    for record in desk.outputs.records:
        if record.anchor and desk.outputs.covers(record, cursor):
            owners = filter(suits, desk.forms(record.anchor.sheet))
            if selected := [form for form in owners if form.anchor == record.anchor]:
                return selected
    for form in on_sheet:
        if any(cells.overlaps(cursor) for cells in setting_cells(desk, form)):
            return [form]
    return on_sheet
