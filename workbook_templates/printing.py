"""The last touch to a study: a sheet prints on one page, or on several if that would be tiny."""

from pathlib import Path
from typing import NamedTuple

from supercab_py.commands.forms.measure import column_points
from supercab_py.commands.workbook.address import LAST_COLUMN, Area, Position, quote_sheet
from supercab_py.commands.workbook.edits import Select, SetPrintLayout, SetView
from supercab_py.commands.workbook.snapshot import DEFAULT_COLUMN_WIDTH, DEFAULT_ROW_HEIGHT, Sheet
from supercab_py.hosts.xlsx.markup import Element, add, child
from supercab_py.hosts.xlsx.opening import open_workbook
from workbook_templates.study import Study, ref, running_width

# In inches.
_MARGINS = {"left": 0.5, "right": 0.5, "top": 0.5, "bottom": 0.7, "header": 0.3, "footer": 0.3}
# The points of an A4 page that those margins leave.
_LANDSCAPE, _PORTRAIT = (770, 508), (523, 755)
_SMALLEST_SCALE, _TABLE_SCALE = 0.6, 0.7
# Columns come out a little wider or narrower in each host, and the scale with them.
_SAFE_SHARE = 0.93


class _Layout(NamedTuple):
    """`breaks` are the last rows of the pages that end within an area."""

    areas: list[Area]
    landscape: bool
    breaks: list[int]


def finish(study: Study, scratch: Path) -> bytes:
    sheets = study.snapshot().sheets
    layouts = [_layout(sheet) for sheet in sheets]
    for sheet, layout in zip(sheets, layouts, strict=True):
        study.add(SetPrintLayout(layout.areas[0], landscape=layout.landscape))
        study.add(SetView(sheet.name, shows_gridlines=False), Select(Area(sheet.name, 1, 1)))
    study.add(Select(Area(sheets[0].name, 1, 1)))
    draft = scratch / "draft.xlsx"
    study.host().save(draft)
    book = open_workbook(draft)
    for each, layout in zip(book.sheets, layouts, strict=True):
        _set_pages(each.root, layout)
        if len(layout.areas) > 1:
            book.define("_xlnm.Print_Area", ",".join(map(ref, layout.areas)), sheet=each)
            book.define("_xlnm.Print_Titles", f"{quote_sheet(each.name)}!$A:$A", sheet=each)
    return book.package.to_bytes()


def _set_pages(sheet: Element, layout: _Layout) -> None:
    breaks = layout.breaks
    child(sheet, "pageMargins").attrib.update({side: str(size) for side, size in _MARGINS.items()})
    child(child(sheet, "headerFooter"), "oddFooter").text = "&L&F&C&A&R&P / &N"
    child(sheet, "pageSetup").set("fitToHeight", "0" if breaks or len(layout.areas) > 1 else "1")
    if breaks:
        listed = child(sheet, "rowBreaks")
        listed.attrib.update(dict.fromkeys(("count", "manualBreakCount"), str(len(breaks))))
        for row in breaks:
            add(listed, "brk", id=row, max=LAST_COLUMN - 1, man=True)


def _layout(sheet: Sheet) -> _Layout:
    area = _used_area(sheet)
    width, height = _left_of(sheet, area.columns + 1), area.rows * DEFAULT_ROW_HEIGHT
    if _LANDSCAPE[0] / width < _TABLE_SCALE and (results := _first_result(sheet)):
        return _table_layout(sheet, area, results)
    scale, page = max(
        (min(each[0] / width, each[1] / height, 1), each) for each in (_LANDSCAPE, _PORTRAIT)
    )
    breaks = []
    if scale < _SMALLEST_SCALE:
        page = _PORTRAIT if _PORTRAIT[0] / width >= _SMALLEST_SCALE else _LANDSCAPE
        breaks = _breaks(sheet, area, page)
    return _Layout([area], page == _LANDSCAPE, breaks)


def _first_result(sheet: Sheet) -> Position | None:
    """The first formula on the $ row of an architecture table."""
    ends = {row for (row, _), cell in sheet.cells.items() if str(cell.value).startswith("$ ")}
    formulas = (where for where, cell in sheet.cells.items() if where[0] in ends and cell.formula)
    return min(formulas, default=None)


def _table_layout(sheet: Sheet, area: Area, first_result: Position) -> _Layout:
    """The table's inputs, then its results, then what lies under both."""
    row, column = first_result
    inputs = area._replace(columns=column - 1)
    inputs = inputs._replace(rows=_breaks(sheet, inputs, _LANDSCAPE)[0])
    # Not the first row: the sheet's title would be cut at the repeated column.
    results = Area(sheet.name, 2, column, row - 1, area.columns - column + 1)
    rest = area.offset(inputs.rows, 0, area.rows - inputs.rows, inputs.columns)
    while _LANDSCAPE[0] / _left_of(sheet, rest.columns + 2) > _TABLE_SCALE:
        rest = rest._replace(columns=rest.columns + 1)
    return _Layout([inputs, results, rest], True, _breaks(sheet, rest, _LANDSCAPE))


def _breaks(sheet: Sheet, area: Area, page: tuple[int, int]) -> list[int]:
    """Never through a graphic, and between tables where that leaves the page half full."""
    scale = min(page[0] / _left_of(sheet, area.columns + 1), 1)
    rows_a_page = int(_SAFE_SHARE * page[1] / scale / DEFAULT_ROW_HEIGHT)
    filled = {row for row, _ in sheet.cells}
    covered = {row for each in sheet.floating for row in range(each.area.row, each.area.last_row)}
    ends = [area.row - 1]
    while area.last_row - ends[-1] > rows_a_page:
        free = set(range(ends[-1] + 1, ends[-1] + rows_a_page + 1)) - covered
        blank = {row for row in free - filled if row > ends[-1] + rows_a_page / 2}
        end = max(blank or free)
        # A graphic's outline reaches a little above its first row.
        ends.append(end - 1 if end - 1 in blank else end)
    return ends[1:]


def _used_area(sheet: Sheet) -> Area:
    """The cells and graphics, and the columns over which texts run on."""
    ends = [(each.area.last_row, each.area.last_column) for each in sheet.floating]
    rows, columns = map(max, zip(*sheet.cells, *ends, strict=True))
    reach = max(
        _left_of(sheet, column) + running_width(cell.value)
        for (_, column), cell in sheet.cells.items()
        if isinstance(cell.value, str)
    )
    while _left_of(sheet, columns + 1) < reach:
        columns += 1
    return Area(sheet.name, 1, 1, rows, columns)


def _left_of(sheet: Sheet, column: int) -> float:
    widths = (sheet.column_widths.get(each, DEFAULT_COLUMN_WIDTH) for each in range(1, column))
    return sum(map(column_points, widths))
