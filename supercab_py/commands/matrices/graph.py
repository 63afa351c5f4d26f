"""State graph: a matrix drawn as shapes."""

import textwrap

from supercab_py.commands.forms import look
from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.matrices.graph_layout import Node, lay_out_graph
from supercab_py.commands.matrices.grid import read_grid_at
from supercab_py.commands.matrices.matrix_form import (
    MATRIX,
    SUBMATRIX,
    matrix_cells,
    rate_grid,
    submatrices_of,
)
from supercab_py.commands.process import chosen_forms
from supercab_py.commands.registry import RESULTS, Outcome, Request, command
from supercab_py.commands.workbook.formula_text import tokenize
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.functions.cells import read_probability
from supercab_py.functions.matrix import read_matrix, read_rate_or_law, read_states
from supercab_py.functions.typed_text import plain
from supercab_py.language import tr, with_decimal_mark

MOST_STATES = 20
MOST_TRANSITIONS = 80
_LONGEST_LABEL = 24


@command("State graph", group=RESULTS, icon="DiagramCycleInsertClassic", rank=30)
def state_graph(request: Request) -> Outcome:
    """Draw the states and transitions of the matrix under the cursor, or of each on the sheet.

    It takes up to 20 states and 80 transitions.
    """
    desk = Desk(request, "graph")
    forms = chosen_forms(desk, lambda form: form.kind in (MATRIX, SUBMATRIX))
    if not forms:
        raise ModelError(tr("No matrix was found. Select a cell of a MAT : form."))
    for form in forms:
        _put_graph(desk, form)
    return desk.outcome()


def _put_graph(desk: Desk, form: Form) -> None:
    book = desk.book
    grid = rate_grid(desk, form.anchor) if form.kind is MATRIX else read_grid_at(book, form.anchor)
    rates, states = grid.checked(), range(grid.size)
    _check_size(form, grid.size, 0)
    parts = submatrices_of(desk, [rates])
    areas = {"MAT": rates} | {f"M{n}": area for n, area in enumerate(parts, 1) if area}
    with on_sheet(areas, form.anchor):
        read_matrix(book.values(rates), [area and book.values(area) for area in parts], True)
    cells = {(i, j): rates.offset(i, j) for i in states for j in states if i != j}
    labels = {
        pair: _label(book.cell(cell))
        for pair, cell in cells.items()
        if plain(str(book.cell(cell).value or ""))
        and read_rate_or_law(book.cell(cell).value, cell.place, general_laws=True) != 0
    }
    _check_size(form, grid.size, len(labels))
    wanted, initial = None, [state == 0 for state in states]
    if form.kind is MATRIX:
        model = matrix_cells(desk, form)
        wanted = read_states(model.wanted and book.values(model.wanted), grid.size)
        shares = (model.initial.offset(0, state) for state in states)
        initial = [read_probability(book.cell(each).value, each.place, 0.0) > 0 for each in shares]
    nodes = [
        Node(
            "\n".join([str(state + 1), *textwrap.wrap(name, 16)]),
            None if wanted is None else bool(wanted[state]),
            initial[state],
        )
        for state, name in enumerate(grid.state_names(book))
    ]
    drawing = lay_out_graph(nodes, labels)

    def draw(block: Block) -> None:
        block.put(0, 0, tr("State graph"), look.TITLE)
        block.put(1, 0, tr("A drawing: draw it again after a change."), look.NOTE)
        if wanted is not None:
            block.put(2, 0, tr("Green: in ETATS. Bold: initial."), look.NOTE)
        block.float_graphic(3, 0, drawing)

    desk.report(desk.put(draw, form.anchor, "graph", near=form.area))


def _label(cell: Cell) -> str:
    """A formula of names, such as 2*lambda, says more than its value."""
    kinds = {token.kind for token in tokenize(cell.formula or "")}
    symbolic = "name" in kinds and kinds <= {"name", "number", "symbol", "space"}
    if cell.formula and symbolic and len(cell.formula) <= _LONGEST_LABEL:
        return cell.formula.removeprefix("=")
    if not isinstance(cell.value, float):
        return plain(str(cell.value))
    return with_decimal_mark(f"{cell.value:.4g}".upper())


def _check_size(form: Form, states: int, transitions: int) -> None:
    if states > MOST_STATES or transitions > MOST_TRANSITIONS:
        reason = tr(
            "is too large to draw legibly. Draw a matrix of at most {states} states and "
            "{transitions} transitions.",
            states=MOST_STATES,
            transitions=MOST_TRANSITIONS,
        )
        raise ModelError(reason, form.anchor.place, PAST_LIMIT)
