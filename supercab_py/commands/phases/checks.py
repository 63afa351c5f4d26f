"""Slips in a form that would otherwise give a plausible, wrong number."""

import re

from supercab_py.commands.workbook.address import Area, column_number
from supercab_py.commands.workbook.formula_text import references
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError
from supercab_py.functions.cells import Value
from supercab_py.functions.matrix import is_dash
from supercab_py.functions.phases.layout import Layout
from supercab_py.language import tr

_STATE = re.compile(r"\bp[0-9]+\b", re.I)
# Two words in a row make a remark.
_PROSE = re.compile(r"[\w:]\s+\w")


def refuse_slips(book: Snapshot, form: Area, layout: Layout) -> None:
    size = layout.size
    for part in layout.matrices:
        _refuse_extra_state(book, form.offset(*part.first), size)
    for part in layout.forcings:
        first = form.offset(*part.first)
        for state in range(size):
            _refuse_cell_reference(book, first.offset(0, state), size)
        _refuse_misplaced_expression(book, first, size)


def _refuse_extra_state(book: Snapshot, first: Area, size: int) -> None:
    label, diagonal = first.offset(size, -1), first.offset(size, size)
    is_numbered = book.cell(label).value == size + 1
    if is_numbered or is_dash(book.cell(diagonal).value):
        reason = tr(
            "lies outside the {size} states of the matrix. Number its columns 1, 2, 3... and "
            "give it as many rows.",
            size=size,
        )
        raise ModelError(reason, (label if is_numbered else diagonal).place)


def _refuse_cell_reference(book: Snapshot, cell: Area, size: int) -> None:
    """Typed after =, P1 is a cell of column P, and most likely an empty one."""
    states = Area(cell.sheet, 1, column_number("P"), size)
    formula = book.cell(cell).formula or ""
    if "$P" not in formula and any(map(states.overlaps, references(formula, cell.sheet))):
        reason = tr(
            "is a formula, where P1 means a cell of column P. Type it without the = sign, "
            "or type $P$1 for that cell."
        )
        raise ModelError(reason, cell.place)


def _refuse_misplaced_expression(book: Snapshot, first: Area, size: int) -> None:
    """Right of the last state, or under a row that changes nothing, such as headers P1..Pn."""
    (typed,) = book.values(first.offset(columns=size))
    is_idle = all(each is None or str(each).upper() == f"P{n}" for n, each in enumerate(typed, 1))
    beyond = first.offset(0, size)
    strays = [beyond] if _is_expression(book.cell(beyond).value) else []
    if is_idle:
        for cell in (first.offset(1, right) for right in range(-1, size)):
            value = book.cell(cell).value
            if isinstance(value, float) or _is_expression(value):
                strays.append(cell)
    if strays:
        reason = tr(
            "is outside its forcing. Type one cell for each state in {cells}.",
            cells=first.offset(columns=size).place,
        )
        raise ModelError(reason, strays[0].place)


def _is_expression(value: Value) -> bool:
    return isinstance(value, str) and bool(_STATE.search(value)) and not _PROSE.search(value)
