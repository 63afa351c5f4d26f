"""The form `TRANSITIONS :`, for a model too large for a matrix.

Under the anchor come a header row and two tables: from, to and rate; then, after a blank column,
each state with its INIT and its ETATS.
"""

from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.arguments import on_sheet, try_call
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import Settings, read_settings
from supercab_py.commands.matrices.results import draw_results, starts_in
from supercab_py.commands.matrices.settings import LIST_SETTINGS, TIME
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.errors import ModelError
from supercab_py.functions.cells import Value, read_flag, read_text
from supercab_py.functions.matrix import read_states
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

STATES_COLUMN = 4
LIST_WIDTH = STATES_COLUMN + 3


class ListCells(NamedTuple):
    """Both have three columns: from, to, rate; and state, INIT, ETATS."""

    transitions: Area
    states: Area

    def column(self, index: int, columns: int = 1) -> Area:
        return self.states.offset(0, index, self.states.rows, columns)


def put_list_results(
    desk: Desk, anchor: Area, cells: ListCells, settings: Settings, starts_wanted: bool
) -> Block:
    """The results, with the lists of states in and out of ETATS that their formulas need."""

    def draw(block: Block) -> None:
        # Right of the chart, whatever the width of the columns.
        left, count = 15, cells.states.rows
        block.put_row(1, left, [tr("In ETATS"), tr("Outside ETATS")], look.HEADER)
        for index in range(count):
            state, mark = (block.ref(cells.states.offset(index, right)) for right in (0, 2))
            # MATCH makes an error of any mark but 0 or 1.
            rank = f"MATCH(0+{mark},{{0,1}},0)"
            choices = ((literal(""), state), (state, literal("")))
            formulas = (Formula(f"=CHOOSE({rank},{at_0},{at_1})") for at_0, at_1 in choices)
            block.put_row(2 + index, left, formulas, look.LINKED)

        def among(column: int, time: Area | str) -> str:
            states = block.at(2, column, count)
            call = block.call("MARKOV_LISTE", cells.transitions, cells.column(0, 2), states, time)
            # An empty list would stand for the first state.
            return f"IF(SUMPRODUCT(LEN({block.ref(states)}))=0,NA(),{call})"

        draw_results(
            block, settings, lambda t: among(left, t), lambda t: among(left + 1, t), starts_wanted
        )

    return desk.put(draw, anchor, near=anchor.offset(0, 0, cells.transitions.rows + 2, LIST_WIDTH))


def _cells(desk: Desk, anchor: Area) -> ListCells:
    filled = desk.book.sheet(anchor.sheet).cells

    def table(right: int) -> Area:
        top, left, rows = anchor.row + 2, anchor.column + right, 0
        while any((top + rows, left + index) in filled for index in range(3)):
            rows += 1
        return anchor.offset(2, right, max(rows, 1), 3)

    states = table(STATES_COLUMN)
    return ListCells(_across_gaps(desk, table(0), states), states)


def _across_gaps(desk: Desk, transitions: Area, states: Area) -> Area:
    """A cleared row does not end the list, if transitions come after it."""
    filled, left = desk.book.sheet(states.sheet).cells, transitions.column
    listed = {_key(name) for name, *_ in desk.book.values(states)} - {""}
    below = (row for row, column in filled if row > transitions.last_row and 0 <= column - left < 3)
    last = transitions.last_row
    for row in sorted(set(below)):
        cells = [filled.get((row, left + index)) for index in range(3)]
        known = sum(_key(cell.value) in listed for cell in cells[:2] if cell)
        # One misspelt state must be reported, not end the list.
        if known + (cells[2] is not None) < 2:
            break
        last = row
    return transitions._replace(rows=last - transitions.row + 1)


def _key(name: Value) -> str:
    return fold(f"{name:.15g}" if isinstance(name, float) else str(name or ""))


def _find(desk: Desk, sheet: str) -> list[Form]:
    labels = desk.labels(sheet)
    marks = {label.cell for label in labels.find("INIT")}
    forms = []
    for label in labels.find("TRANSITIONS"):
        if label.cell.offset(1, STATES_COLUMN + 1) in marks:
            rows = max(table.rows for table in _cells(desk, label.cell)) + 2
            area = label.cell.offset(0, 0, rows, LIST_WIDTH)
            forms.append(Form(LIST, label.cell, area, area))
    return forms


def _check_states(desk: Desk, cells: ListCells) -> list[str]:
    """The wanted states. All must be listed, or the sum outside ETATS would miss some."""
    book, marks = desk.book, cells.column(2)
    with on_sheet({"ETATS": marks}, marks):
        read_states(book.values(marks), marks.rows)
    listed, wanted = set(), []
    for index in range(marks.rows):
        cell, mark = cells.states.offset(index), marks.offset(index)
        name, typed = read_text(book.cell(cell).value, cell.place), book.cell(mark).value
        listed.add(name)
        if read_flag(typed, mark.place):
            if typed not in (1, "1"):
                raise ModelError(tr("Type 1 here for a wanted state."), mark.place)
            wanted.append(name)
    for row, column in cells.transitions._replace(columns=2).positions():
        cell = Area(marks.sheet, row, column)
        if book.values(Area(marks.sheet, row, cells.transitions.column, 1, 3)) == [[None] * 3]:
            continue
        name = read_text(book.cell(cell).value, cell.place)
        if name not in listed:
            reason = tr("{name} is not in the table of states. Add it there.", name=quoted(name))
            raise ModelError(reason, cell.place)
    if not 0 < len(wanted) < marks.rows:
        raise ModelError(tr("Type 1 for each state wanted, but not for all."), marks.place)
    return wanted


def _process(desk: Desk, form: Form) -> None:
    cells = _cells(desk, form.anchor)
    settings = read_settings(desk, form)
    wanted = [[name] for name in _check_states(desk, cells)]
    arguments = cells.transitions, cells.column(0, 2), wanted, settings[TIME]
    try_call(desk.book, form.anchor, "MARKOV_LISTE", *arguments)
    _, initial, marks = zip(*desk.book.values(cells.states), strict=True)
    desk.report(put_list_results(desk, form.anchor, cells, settings, starts_in(initial, marks)))


LIST = form_kind("transition list", "transitions", _find, _process, LIST_SETTINGS)
