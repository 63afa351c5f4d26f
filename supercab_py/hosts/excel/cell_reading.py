"""Reads the cells of a range, by block."""

import datetime
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.utils.datetime import from_excel as from_serial

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.hosts.excel.blocks import halves, uniform_blocks
from supercab_py.hosts.excel.com import Com, ComError, area_of, get_english
from supercab_py.hosts.excel.values import from_excel
from supercab_py.hosts.number_formats import shows_date, shows_percent

MOST_CELLS_A_CALL = 100_000


class Contents(NamedTuple):
    """Formulas are as Excel spells them, prefixes included, and dates are still numbers.

    A cell in `dynamic` holds a formula that may spill; its `array` is where it does.
    """

    cells: dict[Position, Cell]
    dynamic: set[Position]


def read_contents(sheet: Com, within: Area | None = None) -> Contents:
    name = sheet.Name
    used = area_of(sheet.UsedRange, name)
    area = used if within is None else within._replace(sheet=name)
    cells = dict(_filled_cells(sheet, used.intersection(area))) if used.overlaps(area) else {}
    formulas = [position for position, cell in cells.items() if cell.formula]
    fixed = list(_arrays(sheet, name, formulas, _in_one_array, lambda cell: cell.CurrentArray))
    inside = {position for array in fixed for position in array.positions()}
    others = [position for position in formulas if position not in inside]
    dynamic = list(_arrays(sheet, name, others, _may_spill, _spill))
    for array in fixed + dynamic:
        for position in array.positions():
            cell = cells.get(position, Cell())
            leads = position == (array.row, array.column)
            cells[position] = Cell(cell.value, cell.formula if leads else None, array)
    return Contents(cells, {(array.row, array.column) for array in dynamic})


def number_formats(
    sheet: Com, name: str, positions: Collection[Position]
) -> Iterator[tuple[Area, Collection[Position], str]]:
    return uniform_blocks(sheet, name, positions, lambda cells: get_english(cells, "NumberFormat"))


def with_formats(sheet: Com, cells: dict[Position, Cell], from_1904: bool) -> dict[Position, Cell]:
    """`cells`, with the numbers shown as dates or as percentages told apart."""
    numbers = [position for position, cell in cells.items() if isinstance(cell.value, float)]
    told = dict(cells)
    for _, positions, pattern in number_formats(sheet, sheet.Name, numbers):
        for position in positions:
            if shows_date(pattern):
                told[position] = _as_date(cells[position], from_1904)
            elif shows_percent(pattern):
                told[position] = cells[position]._replace(percent=True)
    return told


def _filled_cells(sheet: Com, area: Area) -> Iterator[tuple[Position, Cell]]:
    block = sheet.Range(area.reference())
    if area.rows * area.columns > MOST_CELLS_A_CALL:
        # Formats alone can stretch the used range over millions of empty cells.
        if sheet.Application.WorksheetFunction.CountA(block):
            for half in halves(area):
                yield from _filled_cells(sheet, half)
        return
    values = _flat(block.Value2)
    try:
        formulas = _flat(get_english(block, "Formula"))
    except ComError:
        if not sheet.ProtectContents:
            raise
        # Protection can hide formulas.
        formulas = values
    for position, value, typed in zip(area.positions(), values, formulas, strict=True):
        # A text that starts with "=" is its own "formula".
        is_formula = isinstance(typed, str) and typed.startswith("=") and typed != value
        if is_formula or value is not None:
            yield position, Cell(from_excel(value), typed if is_formula else None)


def _flat(block: Any) -> list[Any]:
    return [value for row in block for value in row] if isinstance(block, tuple) else [block]


def _arrays(
    sheet: Com,
    name: str,
    formulas: list[Position],
    flagged: Callable[[Com], Any],
    whole: Callable[[Com], Com],
) -> Iterator[Area]:
    found: set[Position] = set()
    for _, positions, present in uniform_blocks(sheet, name, formulas, flagged):
        for position in positions if present else ():
            if position not in found:
                array = area_of(whole(sheet.Range(Area(name, *position).reference())), name)
                found.update(array.positions())
                yield array


def _in_one_array(cells: Com) -> Any:
    """None if only some are. Excel says True of a range that merely starts in its only array."""
    answer = get_english(cells, "HasArray")
    if not answer:
        return answer
    return area_of(cells.CurrentArray, "").contains(area_of(cells, "")) or None


def _may_spill(cells: Com) -> Any:
    try:
        return get_english(cells, "SavedAsArray")
    except ComError:
        # Excel 2019 and earlier have no dynamic arrays.
        return False


def _spill(cell: Com) -> Com:
    return cell.SpillParent.SpillingToRange if cell.HasSpill else cell


def _as_date(cell: Cell, from_1904: bool) -> Cell:
    try:
        moment = from_serial(cell.value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        moment = datetime.datetime.max
    return cell._replace(value=moment)
