"""The command that lays the form of a custom function."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from supercab_py.commands.custom.form import SETTINGS
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import draw_settings, initial_contents
from supercab_py.commands.registry import LIBRARIES, Outcome, Request, command
from supercab_py.commands.workbook.edits import Content, Select, Style
from supercab_py.functions.custom.definition import MOST_ARGUMENTS, TIME
from supercab_py.language import tr

# As text, or a spreadsheet would make a date of 1/2 and a formula of -N+3.
_EXPRESSION = replace(look.INPUT, number_format="@")
_WORDS = replace(_EXPRESSION, align="left")
# With no border, a long text runs on over the next cells.
_ACROSS = replace(_WORDS, border=None)
_NUMBERING = replace(look.LABEL, font_colour=look.GREY, align="right")
_RATE_ROWS, _STATE_ROWS = 6, 3

Rows = Sequence[Sequence[Content]]


class _Contents(NamedTuple):
    name: str
    description: str
    dimension: str
    arguments: Rows
    rates: Rows = ()
    states: Rows = ()


@command("Function entry", group=LIBRARIES, icon="FunctionWizard", rank=10)
def custom_entry(request: Request, example: bool = False) -> Outcome:
    """Lay the form that defines a Markov function of your own, by rules for its rates and states.

    Process tries it with the trial values. Create function saves it in a library.

    Args:
        example: Fill the form with an example?
    """
    desk = Desk(request)
    settings = initial_contents(desk, SETTINGS)
    contents = _example() if example else _Contents("", "", "", [_time()])

    def draw(block: Block) -> None:
        row = _draw_form(block, contents) + 1
        draw_settings(block, row, SETTINGS, settings)
        notes = (
            tr("The name, at the top, holds a _, as in MY_MODEL. The dimension counts the states."),
            tr(
                "Rules are expressions of the arguments and of $, which runs from 1 to the "
                "dimension."
            ),
            tr("Positions outside the matrix or on its diagonal are skipped. The last rule wins."),
            tr("The system starts in state 1. For more rules, insert rows."),
        )
        for index, note in enumerate(notes, row + len(SETTINGS) + 1):
            block.put(index, 0, note, look.NOTE)

    desk.add(Select(desk.lay(draw).at(0, 1)))
    return desk.outcome()


def _draw_form(block: Block, contents: _Contents) -> int:
    """Returns the first row under the form."""
    block.put(0, 0, tr("CUSTOM FUNCTION") + " :", look.ANCHOR)
    block.put(0, 1, contents.name, replace(_WORDS, bold=True))
    block.put_row(0, 2, [None, None], look.ANCHOR)
    block.put(1, 0, tr("Description") + " :", look.LABEL)
    block.put_row(1, 1, [contents.description, None, None], _ACROSS)
    block.put(2, 0, tr("Dimension") + " :", look.LABEL)
    block.put(2, 1, contents.dimension, _WORDS)
    block.put_row(2, 2, [None, None], look.UNUSED)
    row = 3

    def table(label: str, columns: dict[str, Style], rows: Rows, count: int) -> None:
        nonlocal row
        block.put(row, 0, label + " :", look.ANCHOR)
        block.put_row(row, 1, [*columns, None][:3], look.HEADER)
        for index in range(count):
            row += 1
            block.put(row, 0, index + 1.0, _NUMBERING)
            for column, style in enumerate([*columns.values(), look.UNUSED][:3]):
                typed = rows[index][column] if index < len(rows) and column < len(columns) else None
                block.put(row, column + 1, typed, style)
        row += 1

    arguments = {tr("Name"): _EXPRESSION, tr("Trial value"): look.INPUT, tr("Meaning"): _WORDS}
    table("ARGUMENTS", arguments, contents.arguments, MOST_ARGUMENTS)
    rates = dict.fromkeys((tr("Value"), tr("Row"), tr("Column")), _EXPRESSION)
    table(tr("RATES"), rates, contents.rates, _RATE_ROWS)
    states = dict.fromkeys((tr("0 or 1"), tr("State")), _EXPRESSION)
    table("ETATS", states, contents.states, _STATE_ROWS)
    block.put_row(row, 0, [tr("END"), None, None, None], look.ANCHOR)
    for column, width in ((1, 32), (2, 14), (3, 28)):
        block.widen(column, width)
    return row + 1


def _time() -> list[Content]:
    return [TIME, 1000.0, tr("Time")]


def _example() -> _Contents:
    return _Contents(
        "REDONDANCE_ABSORBANTE",
        tr("M units out of N with one repairer, never repaired once lost."),
        "N-M+2",
        [
            ["M", 2.0, tr("Units needed")],
            ["N", 4.0, tr("Units installed")],
            ["LbdON", 0.001, tr("Failure rate in use")],
            ["LbdOFF", 0.0001, tr("Failure rate on standby")],
            ["Mu", 0.02, tr("Repair rate")],
            _time(),
        ],
        [["M*LbdON+(N-M-$+1)*LbdOFF", "$", "$+1"], ["Mu", "$+1", "$"], [0.0, "N-M+2", "N-M+1"]],
        [[1.0, "$"], [0.0, "N-M+2"]],
    )
