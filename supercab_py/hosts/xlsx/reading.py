"""A snapshot of a workbook, with the values that its file holds."""

from pathlib import Path

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.evaluation.values import from_serial
from supercab_py.commands.workbook.formula_text import strip_prefixes, tokenize
from supercab_py.commands.workbook.snapshot import Cell, Sheet, Snapshot
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.hosts.excel import ADD_IN
from supercab_py.hosts.xlsx import anchors, geometry, views
from supercab_py.hosts.xlsx.cell_markup import read_value
from supercab_py.hosts.xlsx.links import add_in_qualifiers
from supercab_py.hosts.xlsx.markup import find, flag
from supercab_py.hosts.xlsx.workbook import Workbook
from supercab_py.hosts.xlsx.worksheet import Worksheet
from supercab_py.language import tr

MOST_ARRAY_CELLS = 2_000_000


def read_snapshot(book: Workbook, path: Path | None) -> Snapshot:
    check_arrays([area for sheet in book.sheets for area in sheet.arrays.values()])
    sheets = tuple(_read_sheet(book, sheet) for sheet in book.sheets)
    return Snapshot(sheets, views.selection(book), book.names(), path, pointed=False)


def check_arrays(arrays: list[Area]) -> None:
    if sum(area.rows * area.columns for area in arrays) > MOST_ARRAY_CELLS:
        reason = tr(
            "Array formulas cover more than {limit} cells. Enter them over fewer cells.",
            limit=MOST_ARRAY_CELLS,
        )
        largest = max(arrays, key=lambda area: area.rows * area.columns)
        raise ModelError(reason, largest.place, PAST_LIMIT)


def _read_sheet(book: Workbook, sheet: Worksheet) -> Sheet:
    view = find(sheet.root, "sheetViews/sheetView")
    return Sheet(
        name=sheet.name,
        cells=_read_cells(book, sheet),
        merged=tuple(sheet.merged),
        floating=anchors.floating(sheet),
        column_widths=geometry.column_widths(sheet),
        hidden=sheet.entry.get("state", "visible") != "visible",
        protected=flag(find(sheet.root, "sheetProtection"), "sheet"),
        shows_formulas=flag(view, "showFormulas"),
        shows_gridlines=flag(view, "showGridLines", default=True),
    )


def _with_add_in_named(formula: str, qualifiers: list[str]) -> str:
    """Shows that a call is of a custom function of ours, even if its library is absent."""
    return "".join(
        f"{ADD_IN}!{token.body}" if token.qualifier in qualifiers else token.text
        for token in tokenize(formula)
    )


def _read_cells(book: Workbook, sheet: Worksheet) -> dict[Position, Cell]:
    formulas, strings, styles = sheet.formula_texts(), book.strings, book.styles
    arrays = {position: area for area in sheet.arrays.values() for position in area.positions()}
    cells, ours = {}, add_in_qualifiers(book)
    for position, element in sheet.cells.items():
        value = read_value(element, strings) if len(element) else None
        formula, array = formulas.get(position), arrays.get(position)
        if value is None and formula is None and array is None:
            continue
        style = element.get("s", "0")
        if style in styles.dates and isinstance(value, float):
            value = from_serial(value, book.since_1904)
        if array and position != (array.row, array.column):
            formula = None
        formula = formula and strip_prefixes(f"={formula}")
        if formula and any(qualifier in formula for qualifier in ours):
            formula = _with_add_in_named(formula, ours)
        cells[position] = Cell(value, formula, array, style in styles.percents)
    for position in arrays.keys() - cells.keys():
        cells[position] = Cell(array=arrays[position])
    return cells
