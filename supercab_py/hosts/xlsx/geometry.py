"""The widths of columns and the heights of rows."""

import copy

from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area
from supercab_py.commands.workbook.snapshot import DEFAULT_COLUMN_WIDTH, DEFAULT_ROW_HEIGHT
from supercab_py.hosts.xlsx.markup import add, child, find, find_all, flag
from supercab_py.hosts.xlsx.worksheet import Worksheet

# A file's width counts the margins of a cell, 5 pixels where a character takes 7.
_MARGIN = 5 / 7
_POINTS_PER_CHARACTER = 5.25
_WIDEST = 255


def column_widths(sheet: Worksheet) -> dict[int, float]:
    """In characters, for the columns that have a width of their own."""
    widths: dict[int, float] = {}
    done = 0
    for span in sorted(find_all(sheet.root, "cols/col"), key=lambda each: int(each.get("min"))):
        first, done = max(int(span.get("min")), done + 1), max(done, int(span.get("max")))
        if span.get("width") or flag(span, "hidden"):
            width = 0 if flag(span, "hidden") else max(float(span.get("width")) - _MARGIN, 0)
            widths |= dict.fromkeys(range(first, min(done, LAST_COLUMN) + 1), round(width, 2))
    return widths


def set_column_width(sheet: Worksheet, area: Area, width: float) -> None:
    spans = child(sheet.root, "cols")
    uncovered = set(range(area.column, area.last_column + 1))
    for edge in (area.column, area.last_column + 1):
        for span in spans:
            if int(span.get("min")) < edge <= int(span.get("max")):
                span.addnext(rest := copy.deepcopy(span))
                span.set("max", str(edge - 1))
                rest.set("min", str(edge))
                break
    for span in spans:
        uncovered.difference_update(range(int(span.get("min")), int(span.get("max")) + 1))
    for column in uncovered:
        add(spans, "col", min=column, max=column)
    for span in spans:
        if area.column <= int(span.get("min")) <= area.last_column:
            span.attrib.update(
                {"width": f"{min(width + _MARGIN, _WIDEST):.4f}", "customWidth": "1"}
            )
    spans[:] = sorted(spans, key=lambda span: int(span.get("min")))


class Ruler:
    """Turns cells into points, and back."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet, self._widths = sheet, column_widths(sheet)
        found = find(sheet.root, "sheetFormatPr")
        usual = {} if found is None else found.attrib
        self._height = float(usual.get("defaultRowHeight", 0)) or DEFAULT_ROW_HEIGHT
        self._width = float(usual.get("defaultColWidth", 0)) or DEFAULT_COLUMN_WIDTH + _MARGIN

    def corner(self, area: Area) -> tuple[float, float]:
        left = sum(map(self._column_points, range(1, area.column)))
        return left, sum(map(self._row_points, range(1, area.row)))

    def covered(self, corner: Area, width: float, height: float) -> Area:
        rows = columns = 1
        while (width := width - self._column_points(corner.column + columns - 1)) > 0.01:
            if corner.column + columns > LAST_COLUMN:
                break
            columns += 1
        while (height := height - self._row_points(corner.row + rows - 1)) > 0.01:
            if corner.row + rows > LAST_ROW:
                break
            rows += 1
        return corner.offset(0, 0, rows, columns)

    def _column_points(self, column: int) -> float:
        width = self._widths.get(column, self._width - _MARGIN)
        return width and (width + _MARGIN) * _POINTS_PER_CHARACTER

    def _row_points(self, row: int) -> float:
        line = self._sheet.rows.get(row)
        if line is None:
            return self._height
        return 0 if flag(line, "hidden") else float(line.get("ht", self._height))
