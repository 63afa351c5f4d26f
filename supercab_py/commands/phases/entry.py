"""The command that lays the form of an evolving system."""

from dataclasses import replace

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import draw_settings, initial_contents
from supercab_py.commands.matrices.generated import MOST_MATRIX_STATES, SheetModel, draw_rates
from supercab_py.commands.phases.settings import SETTINGS
from supercab_py.commands.registry import MODELS, Outcome, Request, command
from supercab_py.commands.workbook.edits import Select
from supercab_py.engine.phases.forcing import state_names
from supercab_py.errors import Place
from supercab_py.functions.cells import check_range
from supercab_py.language import tr

_MOST_CELLS = 500_000
_MOST_PARTS = 1_000
_INIT_ROW = len(SETTINGS) + 3
_EXPRESSION_WIDTH = 16
_TIMING = replace(look.LABEL, align="center")


@command("Phases entry", group=MODELS, icon="CalendarInsert", rank=30)
def phases_entry(
    request: Request, states: int = 3, matrices: int = 2, forcings: int = 1
) -> Outcome:
    """Lay the form of an evolving system: matrices that take turns, and forcings such as tests.

    Give each matrix its start, its period (empty for a single turn) and its duration. A forcing
    sets each probability to a number or to an expression such as `P1+0.9*P2`, typed without `=`.

    Args:
        states: Number of states.
        matrices: Number of matrices, one for each kind of phase.
        forcings: Number of forcings (tests, overhauls), or 0.
    """
    check_range(states, Place("states"), 2, MOST_MATRIX_STATES)
    check_range(matrices, Place("matrices"), 1, min(_MOST_PARTS, _MOST_CELLS // states**2))
    check_range(forcings, Place("forcings"), 0, _MOST_PARTS)
    desk = Desk(request)
    contents = initial_contents(desk, SETTINGS)
    blanks = [None] * states

    def draw(block: Block) -> None:
        block.put(0, 0, tr("EVOLVING SYSTEM"), look.TITLE)
        draw_settings(block, 1, SETTINGS, contents)
        block.put_row(_INIT_ROW - 1, 1, state_names(states), look.HEADER)
        for row, label in enumerate(("INIT :", "ETATS :"), _INIT_ROW):
            block.put(row, 0, label, look.ANCHOR)
            block.put_row(row, 1, blanks, look.INPUT)
        row = _INIT_ROW + 3
        for number in range(1, matrices + 1):
            _draw_timings(block, row, ["Tinit", tr("Period"), tr("Duration")])
            draw_rates(block, row + 2, f"MAT{number}", SheetModel([""] * states, {}, blanks))
            row += states + 4
        for number in range(1, forcings + 1):
            _draw_timings(block, row, ["Tinit", tr("Period")])
            block.put(row + 2, 0, tr("Forcing{number}", number=number) + " :", look.ANCHOR)
            block.put_row(row + 2, 1, blanks, look.INPUT)
            row += 4
        block.put(row, 0, tr("Empty period: once. Empty step: Tmax/20."), look.NOTE)
        if forcings:
            advice = tr("Forcing: P1+0.9*P2, without =. An empty cell is unchanged.")
            block.put(row + 1, 0, advice, look.NOTE)
            for column in range(1, states + 1):
                block.widen(column, _EXPRESSION_WIDTH)

    desk.add(Select(desk.lay(draw).at(_INIT_ROW, 1)))
    return desk.outcome()


def _draw_timings(block: Block, row: int, headers: list[str]) -> None:
    block.put_row(row, 1, headers, _TIMING)
    block.put_row(row + 1, 1, [None] * len(headers), look.INPUT)
