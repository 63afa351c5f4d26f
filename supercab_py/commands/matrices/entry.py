"""The commands that lay a matrix form for the user to fill in."""

from string import ascii_lowercase

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import draw_settings, initial_contents
from supercab_py.commands.matrices.generated import (
    MOST_MATRIX_STATES,
    SheetModel,
    draw_list,
    draw_matrix,
    draw_rates,
)
from supercab_py.commands.matrices.settings import LIST_SETTINGS, MATRIX_SETTINGS
from supercab_py.commands.registry import MODELS, Outcome, Request, command
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Select
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import check_range
from supercab_py.functions.matrix import MOST_SUBMATRICES
from supercab_py.functions.typed_text import plain
from supercab_py.language import tr

# With 13 elements the list would pass 100,000 transitions.
MOST_ELEMENTS = 12


@command("Matrix entry", group=MODELS, icon="TableExcelSpreadsheetInsert", rank=10, large=True)
def matrix_entry(request: Request, states: int = 3) -> Outcome:
    """Lay an empty matrix of rates, with INIT, ETATS and its settings, at the selected cell.

    Args:
        states: Number of states.
    """
    check_range(states, Place("states"), 2, MOST_MATRIX_STATES)
    desk = Desk(request)
    contents = initial_contents(desk, MATRIX_SETTINGS)

    def draw(block: Block) -> None:
        draw_matrix(block, 0, _empty(states))
        draw_settings(block, states + 4, MATRIX_SETTINGS, contents)

    desk.add(Select(desk.lay(draw).at(1, 2)))
    return desk.outcome()


@command("Sub-matrix entry", group=MODELS, icon="TableDrawTable", rank=11)
def submatrix_entry(request: Request, states: int = 3, number: int = 0, name: str = "") -> Outcome:
    """Lay a sub-matrix: a delay from its first state to its last, named M1 to M10 in a rate.

    Args:
        states: Number of states.
        number: Its number, from 1 to 10, or 0 for the first that is free on this sheet.
        name: A name to show in its label (optional).
    """
    check_range(states, Place("states"), 2, MOST_MATRIX_STATES)
    check_range(number, Place("number"), 0, MOST_SUBMATRICES)
    desk = Desk(request)
    sheet = request.book.selection.sheet
    anchors = {form.anchor for form in desk.forms(sheet)}
    free = (
        each
        for each in range(1, MOST_SUBMATRICES + 1)
        if anchors.isdisjoint(label.cell for label in desk.labels(sheet).matching(f"m ?{each}"))
    )
    number = number or next(free, 0)
    if not number:
        raise ModelError(
            tr("M1 to M10 are all on this sheet. Use another sheet, or give a number.")
        )
    label = f"M{number} ({plain(name)[:80]})" if plain(name) else f"M{number}"
    block = desk.lay(lambda block: draw_rates(block, 0, label, _empty(states)))
    desk.add(Select(block.at(1, 2)))
    return desk.outcome()


@command("Insertion", group=MODELS, icon="TableRowsInsertBelowWord", rank=12)
def insertion(request: Request, elements: int = 2) -> Outcome:
    """Lay a table of independent elements, and the matrix of all their states linked to it.

    Type each element's failure and repair rate, or `E(m;k)`, mark the wanted states in ETATS, then
    Process. In a state's label, `na` means that a has failed. Past 8 elements, the matrix becomes
    a list of transitions.

    Args:
        elements: Number of elements.
    """
    check_range(elements, Place("elements"), 1, MOST_ELEMENTS)
    desk = Desk(request)
    as_list = 2**elements > MOST_MATRIX_STATES
    settings = LIST_SETTINGS if as_list else MATRIX_SETTINGS
    contents = initial_contents(desk, settings)

    def draw(block: Block) -> None:
        block.put_row(0, 0, [tr("Element"), tr("Failure rate"), tr("Repair rate")], look.HEADER)
        for row, letter in enumerate(ascii_lowercase[:elements], 1):
            block.put(row, 0, letter, look.LABEL)
            block.put_row(row, 1, [None, None], look.INPUT)
        model = _product(block.at(1, 1, elements, 2))
        if as_list:
            draw_settings(block, elements + 2, settings, contents)
            draw_list(block, elements + len(settings) + 3, model)
        else:
            draw_matrix(block, elements + 2, model)
            draw_settings(block, elements + len(model.names) + 6, settings, contents)

    desk.add(Select(desk.lay(draw).at(1, 1)))
    return desk.outcome()


def _product(table: Area) -> SheetModel:
    """Bit i of a state's number is set when element i has failed."""
    elements, states = range(table.rows), range(2**table.rows)
    names = [
        " ".join("n" * (state >> i & 1) + ascii_lowercase[i] for i in reversed(elements))
        for state in states
    ]
    rates = {
        (state, state ^ 1 << i): table.offset(i, state >> i & 1)
        for state in states
        for i in elements
    }
    return SheetModel(names, rates, [float(state == 0) for state in states])


def _empty(states: int) -> SheetModel:
    return SheetModel([""] * states, {}, [None] * states)
