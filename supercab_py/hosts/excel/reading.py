"""A snapshot of an open workbook."""

from collections.abc import Iterator
from pathlib import Path

from supercab_py.commands.workbook.address import LAST_COLUMN, Area, unquote_sheet
from supercab_py.commands.workbook.formula_text import strip_prefixes
from supercab_py.commands.workbook.snapshot import (
    DEFAULT_COLUMN_WIDTH,
    Floating,
    Name,
    Sheet,
    Snapshot,
)
from supercab_py.errors import ModelError
from supercab_py.hosts.excel.blocks import halves
from supercab_py.hosts.excel.cell_reading import read_contents, with_formats
from supercab_py.hosts.excel.com import Com, ComError, area_of, covered_by, get_english
from supercab_py.language import tr

VISIBLE = -1
_COMMENT = 4
_OWN_NAMES = ("_xl", "Print_Area", "Print_Titles", "_FilterDatabase")
# Results are written beside what the sheet holds, so widths are read a little past it.
_COLUMNS_PAST_THE_END = 40
_MOST_WIDTHS = 1_000


def read_snapshot(book: Com) -> Snapshot:
    window = book.Windows(1)
    active = book.ActiveSheet.Name
    sheets = tuple(_sheet(sheet, window, bool(book.Date1904)) for sheet in book.Worksheets)
    if active not in (sheet.name for sheet in sheets):
        raise ModelError(tr("This sheet has no cells. Select a cell of a worksheet first."))
    names = (
        name._replace(refers_to=strip_prefixes(name.refers_to)) for name, _ in read_names(book)
    )
    selection = area_of(window.RangeSelection, active)
    return Snapshot(sheets, selection, tuple(names), saved_path(book))


def saved_path(book: Com) -> Path | None:
    """A workbook kept on OneDrive or SharePoint has an address, and no path."""
    return Path(book.FullName) if book.Path and "://" not in book.Path else None


def read_names(book: Com) -> Iterator[tuple[Name, Com]]:
    for defined in book.Names:
        if not defined.Name.rpartition("!")[2].startswith(_OWN_NAMES):
            yield read_name(defined), defined


def read_name(defined: Com) -> Name:
    owner, _, name = defined.Name.rpartition("!")
    sheet = unquote_sheet(owner) or None
    return Name(name, get_english(defined, "RefersTo"), sheet, not defined.Visible)


def merged_areas(sheet: Com, area: Area) -> Iterator[Area]:
    """Those that meet `area`, some of them more than once."""
    if sheet.Range(area.reference()).MergeCells is False:
        return
    corner = sheet.Range(area.offset().reference())
    merged = area_of(corner.MergeArea, area.sheet)
    if merged.contains(area):
        yield merged
    else:
        for half in halves(area):
            yield from merged_areas(sheet, half)


def _sheet(sheet: Com, window: Com, from_1904: bool) -> Sheet:
    name = sheet.Name
    used = area_of(sheet.UsedRange, name)
    cells = with_formats(sheet, read_contents(sheet).cells, from_1904)
    view = window.SheetViews.Item(name)
    return Sheet(
        name,
        {
            position: cell._replace(formula=strip_prefixes(cell.formula)) if cell.formula else cell
            for position, cell in cells.items()
        },
        merged=tuple(dict.fromkeys(merged_areas(sheet, used))),
        floating=tuple(_floating(sheet, name)),
        column_widths=_column_widths(sheet, used),
        hidden=sheet.Visible != VISIBLE,
        protected=bool(sheet.ProtectContents),
        shows_formulas=bool(view.DisplayFormulas),
        shows_gridlines=bool(view.DisplayGridlines),
    )


def _floating(sheet: Com, name: str) -> Iterator[Floating]:
    for shape in sheet.Shapes:
        try:
            if shape.Type != _COMMENT:
                yield Floating(shape.Name, covered_by(shape, name))
        except ComError:
            # The arrow of a drop-down list is a shape that has no cell.
            continue


def _column_widths(sheet: Com, used: Area) -> dict[int, float]:
    last = min(used.last_column + _COLUMNS_PAST_THE_END, _MOST_WIDTHS, LAST_COLUMN)
    widths = {
        column: float(sheet.Range(Area(used.sheet, 1, column).reference()).ColumnWidth)
        for column in range(1, last + 1)
    }
    return {column: width for column, width in widths.items() if width != DEFAULT_COLUMN_WIDTH}
