"""Reading ranges of a Calc document by block. Nothing here makes Calc evaluate a formula."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from supercab_py.commands.workbook.address import Area, Position, column_number
from supercab_py.commands.workbook.formula_text import shift
from supercab_py.commands.workbook.snapshot import Name
from supercab_py.hosts.calc.grammar import respelled
from supercab_py.hosts.calc.remote import Uno, elements

# com.sun.star.sheet.CellFlags
CONSTANTS, FORMULAS, FORMATS = 1 | 2 | 4, 16, 32 | 64 | 256 | 512
# com.sun.star.util.NumberFormat
DATE, TIME, PERCENT, LOGICAL = 2, 4, 128, 1024
# com.sun.star.sheet.NamedRangeFlag, which older versions ignore
HIDDEN_NAME = 16

_QUOTED = re.compile(r"'(?:[^']|'')*+'")
_ADDRESS = re.compile(r"\.([A-Z]+)([0-9]+)(?::([A-Z]+)([0-9]+))?(?=[,;]|$)")


class CalcFormula(NamedTuple):
    """`text` is in Calc's spelling. `area` is one cell, or all those of an array formula."""

    area: Area
    text: str
    is_array: bool


def sheet_of(document: Uno, name: str) -> Uno:
    return document.getSheets().getByName(name)


def range_of(sheet: Uno, area: Area) -> Uno:
    return sheet.getCellRangeByPosition(
        area.column - 1, area.row - 1, area.last_column - 1, area.last_row - 1
    )


def area_at(address: Uno, sheet_name: str) -> Area:
    rows, columns = address.EndRow - address.StartRow, address.EndColumn - address.StartColumn
    return Area(sheet_name, address.StartRow + 1, address.StartColumn + 1, rows + 1, columns + 1)


def areas_of(ranges: Uno, sheet_name: str) -> list[Area]:
    # One text crosses to us far faster than a structure for each range.
    listed = _QUOTED.sub("", ranges.getRangeAddressesAsString())
    areas = []
    for left, top, right, bottom in _ADDRESS.findall(listed):
        row, column = int(top), column_number(left)
        size = int(bottom or top) - row + 1, column_number(right or left) - column + 1
        areas.append(Area(sheet_name, row, column, *size))
    return areas


def filled_areas(within: Uno, sheet_name: str, flags: int) -> list[Area]:
    return areas_of(within.queryContentCells(flags), sheet_name)


def covering_blocks(areas: list[Area]) -> list[Area]:
    """Few rectangles that hold all of `areas`, without much waste."""
    if not areas:
        return []
    row, column = min(area.row for area in areas), min(area.column for area in areas)
    rows = max(area.last_row for area in areas) - row + 1
    columns = max(area.last_column for area in areas) - column + 1
    # A request costs about as much as fifty cells.
    worth = sum(area.rows * area.columns + 50 for area in areas)
    return [Area(areas[0].sheet, row, column, rows, columns)] if rows * columns <= worth else areas


def read_cells(sheet: Uno, areas: list[Area], method: str) -> dict[Position, Uno]:
    """What `method`, such as getFormulaArray, gives for each cell of `areas`."""
    read: dict[Position, Uno] = {}
    for block in covering_blocks(areas):
        rows = getattr(range_of(sheet, block), method)()
        read.update(zip(block.positions(), (cell for row in rows for cell in row), strict=True))
    return {position: read[position] for area in areas for position in area.positions()}


def formulas_in(sheet: Uno, sheet_name: str, within: Area | None = None) -> Iterator[CalcFormula]:
    """Each formula once. An array formula counts as soon as one of its cells is `within`."""
    searched = sheet if within is None else range_of(sheet, within)
    texts = read_cells(sheet, filled_areas(searched, sheet_name, FORMULAS), "getFormulaArray")
    in_arrays: set[Position] = set()
    for position, text in texts.items():
        area = Area(sheet_name, *position)
        if position in in_arrays:
            continue
        if not text.startswith("{"):
            yield CalcFormula(area, text, False)
            continue
        cursor = sheet.createCursorByRange(range_of(sheet, area))
        cursor.collapseToCurrentArray()
        area = area_at(cursor.getRangeAddress(), sheet_name)
        in_arrays.update(area.positions())
        yield CalcFormula(area, text[1:-1], True)


def formatted_areas(document: Uno, sheet: Uno, sheet_name: str, kinds: int) -> dict[Area, int]:
    """The areas whose number format is of one of `kinds`, such as DATE | TIME, with its kind."""
    formats = document.getNumberFormats()
    known: dict[int, int] = {0: 0}
    found: dict[Area, int] = {}
    for ranges in elements(sheet.getUniqueCellFormatRanges()):
        key = ranges.NumberFormat
        if key not in known:
            known[key] = formats.getByKey(key).Type & kinds
        if known[key]:
            found.update(dict.fromkeys(areas_of(ranges, sheet_name), known[key]))
    return found


def defined_names(document: Uno) -> Iterator[tuple[str | None, Uno]]:
    """Each name as Calc holds it, after the sheet that alone sees it, if one does."""
    for named in elements(document.NamedRanges):
        yield None, named
    for sheet in elements(document.getSheets()):
        for named in elements(sheet.NamedRanges):
            yield sheet.getName(), named


def read_names(document: Uno) -> Iterator[Name]:
    """Our functions keep their prefix. Relative references are seen from A1, as in a file."""
    for sheet_name, named in defined_names(document):
        base = named.getReferencePosition()
        formula = shift(respelled("=" + named.getContent()), -base.Row, -base.Column, wrap=True)
        yield Name(named.getName(), formula, sheet_name, bool(named.getType() & HIDDEN_NAME))
