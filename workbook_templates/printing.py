"""The last touch to a study: a sheet prints on one page, or on several if that would be tiny."""

from pathlib import Path
from typing import NamedTuple

from supercab_py.commands.forms.measure import column_points
from supercab_py.commands.workbook.address import LAST_COLUMN, Area
from supercab_py.commands.workbook.edits import Select, SetPrintLayout, SetView
from supercab_py.commands.workbook.snapshot import DEFAULT_COLUMN_WIDTH, DEFAULT_ROW_HEIGHT, Sheet
from supercab_py.hosts.xlsx.markup import Element, add, child
from supercab_py.hosts.xlsx.opening import open_workbook
from workbook_templates.study import Study, running_width

# In inches.
_MARGINS = {"left": 0.5, "right": 0.5, "top": 0.5, "bottom": 0.7, "header": 0.3, "footer": 0.3}
# The points of an A4 page that those margins leave.
_LANDSCAPE, _PORTRAIT = (770, 508), (523, 755)
_SMALLEST_SCALE = 0.52
# Columns come out a little wider or narrower in each host, and the scale with them.
_SAFE_SHARE = 0.93


class _Layout(NamedTuple):
    """`breaks` are the last rows of all pages but the last."""

    edit: SetPrintLayout
    breaks: list[int]


def finish(study: Study, scratch: Path) -> bytes:
    sheets = study.snapshot().sheets
    layouts = [_layout(sheet) for sheet in sheets]
    for sheet, layout in zip(sheets, layouts, strict=True):
        study.add(
            layout.edit, SetView(sheet.name, shows_gridlines=False), Select(Area(sheet.name, 1, 1))
        )
    study.add(Select(Area(sheets[0].name, 1, 1)))
    draft = scratch / "draft.xlsx"
    study.host().save(draft)
    book = open_workbook(draft)
    for each, layout in zip(book.sheets, layouts, strict=True):
        _set_pages(each.root, layout.breaks)
    return book.package.to_bytes()


def _set_pages(sheet: Element, breaks: list[int]) -> None:
    child(sheet, "pageMargins").attrib.update({side: str(size) for side, size in _MARGINS.items()})
    child(child(sheet, "headerFooter"), "oddFooter").text = "&L&F&C&A&R&P / &N"
    child(sheet, "pageSetup").set("fitToHeight", "0" if breaks else "1")
    if breaks:
        listed = child(sheet, "rowBreaks")
        listed.attrib.update(dict.fromkeys(("count", "manualBreakCount"), str(len(breaks))))
        for row in breaks:
            add(listed, "brk", id=row, max=LAST_COLUMN - 1, man=True)


def _layout(sheet: Sheet) -> _Layout:
    area = _used_area(sheet)
    width, height = _left_of(sheet, area.columns + 1), area.rows * DEFAULT_ROW_HEIGHT
    scale, page = max(
        (min(each[0] / width, each[1] / height, 1), each) for each in (_LANDSCAPE, _PORTRAIT)
    )
    breaks = []
    if scale < _SMALLEST_SCALE:
        page = _PORTRAIT if _PORTRAIT[0] / width >= _SMALLEST_SCALE else _LANDSCAPE
        rows = _SAFE_SHARE * page[1] / min(page[0] / width, 1) / DEFAULT_ROW_HEIGHT
        breaks = _breaks(sheet, area.rows, int(rows))
    return _Layout(SetPrintLayout(area, landscape=page == _LANDSCAPE), breaks)


def _breaks(sheet: Sheet, last: int, rows_a_page: int) -> list[int]:
    """Never through a graphic, and between tables where that leaves the page half full."""
    filled = {row for row, _ in sheet.cells}
    covered = {row for each in sheet.floating for row in range(each.area.row, each.area.last_row)}
    ends = [0]
    while last - ends[-1] > rows_a_page:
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
