"""Computes a workbook and writes the fresh values into its parts."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area
from supercab_py.commands.workbook.evaluation.values import from_serial
from supercab_py.commands.workbook.evaluator import Evaluator
from supercab_py.commands.workbook.snapshot import Cell, Sheet, Snapshot
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Grid
from supercab_py.hosts.xlsx.cell_markup import write_value
from supercab_py.hosts.xlsx.charts import refresh_caches
from supercab_py.hosts.xlsx.markup import child, find, flag
from supercab_py.hosts.xlsx.opening import reporting_damage
from supercab_py.hosts.xlsx.reading import read_snapshot
from supercab_py.hosts.xlsx.workbook import Workbook
from supercab_py.hosts.xlsx.worksheet import Worksheet
from supercab_py.language import tr

# A dynamic array that changes size can change the size of the next, and so on.
_MOST_ROUNDS = 20


class Calculation(NamedTuple):
    """`blocked` holds the dynamic arrays that have no room, with the area that each needs."""

    snapshot: Snapshot
    evaluator: Evaluator
    blocked: dict[Area, Area]


def recalculate(book: Workbook, path: Path | None, memory: dict[str, Grid]) -> Calculation:
    place = Place(str(book.package.path))
    if not flag(find(book.root, "calcPr"), "fullPrecision", default=True):
        reason = tr(
            'rounds values to what cells show. Turn off "Set precision as displayed" in the '
            "options of Excel or Calc, and save it again."
        )
        raise ModelError(reason, place)
    blocked: dict[Area, Area] = {}
    for _ in range(_MOST_ROUNDS):
        with reporting_damage(book.package.path):
            saved = read_snapshot(book, path)
            tables = [table for sheet in book.sheets for table in book.tables(sheet)]
        spilling = {
            area.offset(): area
            for sheet in book.sheets
            for corner, area in sheet.arrays.items()
            if sheet.is_dynamic(corner)
        }
        evaluator = Evaluator(
            replace(
                saved, sheets=tuple(_with_spill_errors(each, blocked) for each in saved.sheets)
            ),
            tables=tables,
            spilling=spilling,
            since_1904=book.since_1904,
            memory=memory,
        )
        evaluator.recalculate()
        resized = [
            _resize(book.sheet(area.sheet), area, evaluator, blocked)
            for corner, area in spilling.items()
            if corner not in blocked and not evaluator.is_kept(corner)
        ]
        if not any(resized):
            sheets = tuple(_write_values(book, sheet, evaluator) for sheet in saved.sheets)
            fresh = replace(saved, sheets=sheets)
            with reporting_damage(book.package.path):
                refresh_caches(book.package, fresh, book.since_1904)
            return Calculation(fresh, evaluator, blocked)
    reason = tr("has dynamic arrays whose sizes do not settle. Recalculate it in Excel.")
    raise ModelError(reason, place)


def _with_spill_errors(sheet: Sheet, blocked: dict[Area, Area]) -> Sheet:
    errors = {each[1:3]: Cell(formula="=#SPILL!") for each in blocked if each.sheet == sheet.name}
    return replace(sheet, cells={**sheet.cells, **errors}) if errors else sheet


def _resize(sheet: Worksheet, area: Area, evaluator: Evaluator, blocked: dict[Area, Area]) -> bool:
    """Fit a dynamic array to its result, and tell whether that changed anything."""
    needed = area.offset(0, 0, *evaluator.result_shape(area))
    if needed == area:
        return False
    for position in sheet.positions_in(area):
        if position != area[1:3]:
            sheet.empty(position)
    others = [*sheet.merged, *(each for each in sheet.arrays.values() if each != area)]
    taken = (each for each in sheet.positions_in(needed) if len(sheet.cells[each]))
    if (
        needed.last_row > LAST_ROW
        or needed.last_column > LAST_COLUMN
        or any(map(needed.overlaps, others))
        or any(position != area[1:3] for position in taken)
    ):
        blocked[area.offset()], needed = needed, area.offset()
    sheet.set_extent(needed)
    return True


def _write_values(book: Workbook, saved: Sheet, evaluator: Evaluator) -> Sheet:
    sheet, cells = book.sheet(saved.name), dict(saved.cells)
    for position, cell in saved.cells.items():
        if cell.formula is None and cell.array is None:
            continue
        area = Area(saved.name, *position)
        if evaluator.is_kept(area):
            # Excel can compute what we could not.
            child(book.root, "calcPr").set("fullCalcOnLoad", "1")
            continue
        value, element = evaluator.value(area), sheet.cell(*position)
        write_value(element, value, computed=True)
        if isinstance(value, float) and element.get("s", "0") in book.styles.dates:
            value = from_serial(value, book.since_1904)
        cells[position] = Cell(value, *cell[1:])
    sheet.tidy()
    return replace(saved, cells=cells)
