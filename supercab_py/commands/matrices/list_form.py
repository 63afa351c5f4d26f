"""The form `TRANSITIONS :`, for a model too large for a matrix.

Under the anchor come a header row and two tables: from, to and rate; then, after a blank column,
each state with its INIT and its ETATS.
"""

from itertools import takewhile
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.arguments import on_sheet, try_call
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import Settings, read_settings
from supercab_py.commands.matrices.results import draw_results, starts_in
from supercab_py.commands.matrices.settings import LIST_SETTINGS, TIME
from supercab_py.commands.workbook.address import LAST_ROW, Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.errors import ModelError
from supercab_py.functions.cells import Value, read_flag, read_text
from supercab_py.functions.matrix import read_states
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

STATES_COLUMN = 4
LIST_WIDTH = STATES_COLUMN + 3
_FURTHEST_HEADER = 10


class ListCells(NamedTuple):
    """Both have three columns: from, to, rate; and state, INIT, ETATS.

    `blank_rows` are those of `states`, counted from 0.
    """

    transitions: Area
    states: Area
    blank_rows: frozenset[int] = frozenset()

    @property
    def state_rows(self) -> list[int]:
        return [index for index in range(self.states.rows) if index not in self.blank_rows]

    def area_from(self, anchor: Area) -> Area:
        last = max(self.transitions.last_row, self.states.last_row)
        return anchor.offset(0, 0, last - anchor.row + 1, LIST_WIDTH)

    def column(self, index: int, columns: int = 1) -> Area:
        return self.states.offset(0, index, self.states.rows, columns)


def put_list_results(
    desk: Desk, anchor: Area, cells: ListCells, settings: Settings, starts_wanted: bool
) -> Block:
    """The results, with the lists of states in and out of ETATS that their formulas need."""

    def draw(block: Block) -> None:
        # Right of the chart, whatever the width of the columns.
        left, count = 15, len(cells.state_rows)
        block.put_row(1, left, [tr("In ETATS"), tr("Outside ETATS")], look.HEADER)
        for row, index in enumerate(cells.state_rows, 2):
            state, mark = (block.ref(cells.states.offset(index, right)) for right in (0, 2))
            # MATCH makes an error of any mark but 0 or 1.
            rank = f"MATCH(0+{mark},{{0,1}},0)"
            choices = ((literal(""), state), (state, literal("")))
            formulas = (Formula(f"=CHOOSE({rank},{at_0},{at_1})") for at_0, at_1 in choices)
            block.put_row(row, left, formulas, look.LINKED)

        def among(column: int, time: Area | str) -> str:
            states = block.at(2, column, count)
            call = block.call("MARKOV_LISTE", cells.transitions, cells.column(0, 2), states, time)
            # An empty list would stand for the first state.
            return f"IF(SUMPRODUCT(LEN({block.ref(states)}))=0,NA(),{call})"

        draw_results(
            block, settings, lambda t: among(left, t), lambda t: among(left + 1, t), starts_wanted
        )

    return desk.put(draw, anchor, near=cells.area_from(anchor))


def _header(desk: Desk, anchor: Area) -> Area | None:
    """The first cell of the header row, which inserted rows may have moved down."""
    labels = desk.labels(anchor.sheet)
    init = next(labels.below(anchor.offset(0, STATES_COLUMN + 1)), None)
    if init is None or init.key != "init":
        return None
    header = anchor.offset(init.cell.row - anchor.row)
    if header.row == anchor.row + 1:
        return header
    # Further down, INIT may be that of a matrix, or of the next list.
    above = takewhile(lambda label: label.cell.row < header.row, labels.below(anchor))
    is_own = not any(label.key == "transitions" for label in above)
    heads_a_column = isinstance(desk.book.cell(init.cell.offset(0, 1)).value, str)
    is_near = header.row - anchor.row <= _FURTHEST_HEADER
    return header if is_near and is_own and heads_a_column else None


def _cells(desk: Desk, header: Area) -> ListCells:
    filled = desk.book.sheet(header.sheet).cells

    def table(right: int) -> Area:
        top, left, rows = header.row + 1, header.column + right, 0
        while any((top + rows, left + index) in filled for index in range(3)):
            rows += 1
        return header.offset(1, right, max(rows, 1), 3)

    states = _states_across_gaps(desk, table(STATES_COLUMN))
    blanks = (index for index, row in enumerate(desk.book.values(states)) if row == [None] * 3)
    return ListCells(_transitions_across_gaps(desk, table(0), states), states, frozenset(blanks))


def _states_across_gaps(desk: Desk, states: Area) -> Area:
    """A blank row does not end the table, if the next state is one that a transition names."""
    sheet, height = desk.book.sheet(states.sheet), LAST_ROW - states.row + 1
    ends = sheet.cells_within(states.offset(0, -STATES_COLUMN, height, 2))
    unlisted = {_key(cell.value) for cell in ends.values()}
    last = states.last_row
    for (row, _), cell in sheet.cells_within(states.offset(rows=height)).items():
        if row > last + 1 and _key(cell.value) not in unlisted:
            break
        unlisted.discard(_key(cell.value))
        last = max(last, row)
    return states._replace(rows=last - states.row + 1)


def _transitions_across_gaps(desk: Desk, transitions: Area, states: Area) -> Area:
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
    forms = []
    for label in desk.labels(sheet).find("TRANSITIONS"):
        if header := _header(desk, label.cell):
            area = _cells(desk, header).area_from(label.cell)
            forms.append(Form(LIST, label.cell, area, area))
    return forms


def _check_states(desk: Desk, cells: ListCells) -> list[str]:
    """The wanted states. All must be listed, or the sum outside ETATS would miss some."""
    book, marks = desk.book, cells.column(2)
    with on_sheet({"ETATS": marks}, marks):
        read_states(book.values(marks), marks.rows)
    listed, wanted = set(), []
    for index in cells.state_rows:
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
    if not 0 < len(wanted) < len(cells.state_rows):
        raise ModelError(tr("Type 1 for each state wanted, but not for all."), marks.place)
    return wanted


def _refuse_rows_above(desk: Desk, anchor: Area, header: Area) -> None:
    """A note may stand under the anchor, but a transition or a state there would be left out."""
    between = anchor.offset(1, 1, header.row - anchor.row - 1, LIST_WIDTH - 1)
    for position in desk.book.sheet(anchor.sheet).cells_within(between):
        reason = tr("is above the headers of the list. Move its row under them.")
        raise ModelError(reason, Area(anchor.sheet, *position).place)


def _process(desk: Desk, form: Form) -> None:
    header = _header(desk, form.anchor)
    assert header is not None
    _refuse_rows_above(desk, form.anchor, header)
    cells = _cells(desk, header)
    settings = read_settings(desk, form)
    wanted = [[name] for name in _check_states(desk, cells)]
    arguments = cells.transitions, cells.column(0, 2), wanted, settings[TIME]
    try_call(desk.book, form.anchor, "MARKOV_LISTE", *arguments)
    _, initial, marks = zip(*desk.book.values(cells.states), strict=True)
    desk.report(put_list_results(desk, form.anchor, cells, settings, starts_in(initial, marks)))


LIST = form_kind("transition list", "transitions", _find, _process, LIST_SETTINGS)
