"""Takes the snapshot of a Calc document."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Iterator

from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area, Position
from supercab_py.commands.workbook.snapshot import Cell, Floating, Sheet, Snapshot
from supercab_py.functions.cells import ERROR_CODES, CellError, Value
from supercab_py.hosts.calc import ranges, units, view
from supercab_py.hosts.calc.cell_calls import as_date
from supercab_py.hosts.calc.extension.error_values import error_code
from supercab_py.hosts.calc.grammar import from_calc, without_prefixes
from supercab_py.hosts.calc.remote import Uno, elements
from supercab_py.hosts.calc.saving import path_of

# Calc has no such constants: it holds them as formulas.
_CONSTANT_FORMULAS: dict[str, Value] = {"=TRUE()": True, "=FALSE()": False}
_CONSTANT_FORMULAS |= {f"={code}": CellError(code) for code in ERROR_CODES}
# Commands write to the right of what is there.
_SPARE_COLUMNS = 40


def take_snapshot(document: Uno) -> Snapshot:
    document.calculate()
    names = ranges.read_names(document)
    return Snapshot(
        sheets=tuple(_sheet(document, sheet) for sheet in elements(document.getSheets())),
        selection=_selection(document),
        names=tuple(name._replace(refers_to=without_prefixes(name.refers_to)) for name in names),
        path=path_of(document),
    )


def _sheet(document: Uno, sheet: Uno) -> Sheet:
    name = sheet.getName()
    cells = _cells(document, sheet, name)
    return Sheet(
        name,
        cells,
        merged=tuple(_merged(sheet, name)),
        floating=tuple(_floating(sheet, name)),
        column_widths=_column_widths(sheet, max((column for _, column in cells), default=0)),
        hidden=not sheet.IsVisible,
        protected=sheet.isProtected(),
        shows_formulas=document.getCurrentController().ShowFormulas,
        shows_gridlines=view.shows_gridlines(document, name),
    )


def _cells(document: Uno, sheet: Uno, name: str) -> dict[Position, Cell]:
    filled = ranges.filled_areas(sheet, name, ranges.CONSTANTS | ranges.FORMULAS)
    values = ranges.read_cells(sheet, filled, "getDataArray")
    cells = {
        position: Cell(_error(sheet, position) if value is None else value)
        for position, value in sorted(values.items())
    }
    _apply_formats(document, sheet, name, cells)
    for formula in ranges.formulas_in(sheet, name):
        corner = formula.area.row, formula.area.column
        if formula.is_array:
            for position in formula.area.positions():
                cells[position] = cells[position]._replace(array=formula.area)
        if formula.text in _CONSTANT_FORMULAS and not formula.is_array:
            cells[corner] = Cell(_CONSTANT_FORMULAS[formula.text])
        else:
            cells[corner] = cells[corner]._replace(formula=from_calc(formula.text))
    return cells


def _error(sheet: Uno, position: Position) -> CellError:
    row, column = position
    return CellError(error_code(sheet.getCellByPosition(column - 1, row - 1).getError()))


def _apply_formats(document: Uno, sheet: Uno, name: str, cells: dict[Position, Cell]) -> None:
    """In Calc only the format tells a date, a percentage or a truth value from a number."""
    kinds = ranges.DATE | ranges.TIME | ranges.PERCENT | ranges.LOGICAL
    origin = document.NullDate
    day_zero = datetime.datetime(origin.Year, origin.Month, origin.Day)
    for area, kind in ranges.formatted_areas(document, sheet, name, kinds).items():
        for position in area.positions_among(cells):
            number = cells[position].value
            if not isinstance(number, float):
                continue
            if kind == ranges.PERCENT:
                cells[position] = Cell(number, percent=True)
            elif kind != ranges.LOGICAL:
                cells[position] = Cell(as_date(number, day_zero))
            elif number in (0, 1):
                cells[position] = Cell(bool(number))


def _merged(sheet: Uno, name: str) -> Iterator[Area]:
    # A merge is a format of its top left cell, so that cell is grouped only with its like.
    for alike in elements(sheet.getUniqueCellFormatRanges()):
        areas = ranges.areas_of(alike, name)
        if not ranges.range_of(sheet, areas[0].offset()).getIsMerged():
            continue
        for position in (position for area in areas for position in area.positions()):
            cursor = sheet.createCursorByRange(ranges.range_of(sheet, Area(name, *position)))
            cursor.collapseToMergedArea()
            yield ranges.area_at(cursor.getRangeAddress(), name)


def _column_widths(sheet: Uno, last_used: int) -> dict[int, float]:
    columns = sheet.getColumns()
    count = min(last_used + _SPARE_COLUMNS, columns.getCount())
    return {
        index + 1: units.width_in_characters(columns.getByIndex(index).Width)
        for index in range(count)
    }


def _floating(sheet: Uno, name: str) -> Iterator[Floating]:
    def top_of(row: int) -> int:
        return int(sheet.getCellByPosition(0, row - 1).Position.Y)

    def left_of(column: int) -> int:
        return int(sheet.getCellByPosition(column - 1, 0).Position.X)

    for shape in elements(sheet.getDrawPage()):
        if shape.getShapeType().endswith("CaptionShape"):
            continue
        corner, size = shape.getPosition(), shape.getSize()
        row, rows = _covered(top_of, corner.Y, size.Height, LAST_ROW)
        last_column = min(LAST_COLUMN, sheet.getColumns().getCount())
        column, columns = _covered(left_of, corner.X, size.Width, last_column)
        yield Floating(shape.Name, Area(name, row, column, rows, columns))


def _covered(start_of: Callable[[int], int], start: int, size: int, last: int) -> tuple[int, int]:
    """The first row (or column) under a span, and how many there are."""
    bound = 64
    while bound < last and start_of(bound) <= start + size:
        bound *= 4
    lines = range(1, min(bound, last) + 1)
    # Calc rounds positions, and a line's thickness may stick out of a shape.
    margin = min(units.length(1), size // 2)
    first = max(1, bisect_right(lines, start + margin, key=start_of))
    return first, max(1, bisect_right(lines, start + size - margin, key=start_of) - first + 1)


def _selection(document: Uno) -> Area:
    controller = document.getCurrentController()
    name = controller.getActiveSheet().getName()
    selected = controller.getSelection()
    if selected.supportsService("com.sun.star.sheet.SheetCellRange"):
        return ranges.area_at(selected.getRangeAddress(), name)
    # With a chart or several ranges selected, the cell cursor is still somewhere.
    settings = view.sheet_settings(document, name)
    return Area(name, settings["CursorPositionY"] + 1, settings["CursorPositionX"] + 1)
