"""The command that lays a Fault tree form."""

from dataclasses import replace

from supercab_py.commands.fault_trees.form import CUTS, LAID_ROWS
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import draw_settings, initial_contents
from supercab_py.commands.registry import MODELS, Outcome, Request, command
from supercab_py.commands.workbook.edits import Content, Formula, Select
from supercab_py.language import tr

_FIRST_ROW, _EVENTS_COLUMN = 4, 4
_TEXT = replace(look.INPUT, align="left")


@command("Fault tree entry", group=MODELS, icon="OrganizationChartInsert", rank=40)
def fault_tree_entry(request: Request, example: bool = False) -> Outcome:
    """Lay a table of gates, with the top first, and a table of events with their probabilities.

    Process then writes the top probability, the most probable cuts, the importance of each event
    and a drawing of the tree.

    Args:
        example: Fill the form with an example?
    """
    desk = Desk(request)
    contents = initial_contents(desk, (CUTS,))
    gates, events = _example() if example else ([], [])

    def draw(block: Block) -> None:
        block.put(0, 0, tr("FAULT TREE") + " :", look.ANCHOR)
        draw_settings(block, 1, (CUTS,), contents)
        hint = tr("The top gate comes first. + is OR, * is AND, ~ is NOT, KN(2;a;b;c) is 2 of 3.")
        block.put(2, 0, hint, look.NOTE)
        for column, headers, rows in (
            (0, [tr("Gate"), tr("Expression")], gates),
            (_EVENTS_COLUMN, [tr("Event"), tr("Probability")], events),
        ):
            block.put_row(_FIRST_ROW - 1, column, [*headers, tr("Description")], look.HEADER)
            for index in range(LAID_ROWS):
                cells = rows[index] if index < len(rows) else [None] * 3
                block.put_row(_FIRST_ROW + index, column, cells, _TEXT)
            block.widen(column + 2, 22)
        block.widen(1, 24)

    desk.add(Select(desk.lay(draw).at(_FIRST_ROW, 0)))
    return desk.outcome()


def _example() -> tuple[list[list[Content]], list[list[Content]]]:
    gates: list[list[Content]] = [
        ["TOP", "V1+POWER+PUMPS", tr("Loss of cooling")],
        ["POWER", "GRID*DIESEL", tr("No electric power")],
        ["PUMPS", "KN(2;P1;P2;P3)", tr("Two pumps of three fail")],
    ]
    diesels = Formula("=1-REDONDANCE_PASSIVE(1,2,0.0002,0.00002,1000)")
    events: list[list[Content]] = [
        ["V1", 0.0002, tr("Valve stuck closed")],
        ["GRID", 0.05, tr("Loss of the grid")],
        ["DIESEL", diesels, tr("Both generators fail")],
    ]
    events += [[f"P{n}", n / 100, tr("Pump {number} fails", number=n)] for n in (1, 2, 3)]
    return gates, events
