"""Computes the formulas of a snapshot with no spreadsheet, on formualizer."""

import itertools
from collections.abc import Collection, Sequence
from functools import cached_property, partial

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.evaluation.dependents import Dependents
from supercab_py.commands.workbook.evaluation.scope import Scope, Table
from supercab_py.commands.workbook.evaluation.sites import Sites, new_engine, put
from supercab_py.commands.workbook.evaluation.syntax import unreadable
from supercab_py.commands.workbook.evaluation.translation import Mode, Translation
from supercab_py.commands.workbook.evaluation.values import (
    Raw,
    Unsupported,
    from_raw,
    item,
    rows_of,
    to_raw,
)
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError, Grid, Shape, Value
from supercab_py.language import tr

_SCRATCH = "Scratch"
# A kept value can make its reader refuse in turn, and each turn goes over the whole workbook.
_MOST_TURNS = 5


class Evaluator:
    """The values of a workbook, which follow `set_value`. The snapshot itself never changes.

    A formula that cannot be computed as Excel would (an unknown function, a circular reference)
    keeps the value that the snapshot gave it (#N/A if none), and `doubt` says so. Dates come out
    as numbers.

    `spilling` holds the top left cells of dynamic arrays. `memory` keeps slow results from one
    evaluator to the next.
    """

    def __init__(
        self,
        book: Snapshot,
        *,
        tables: Sequence[Table] = (),
        spilling: Collection[Area] = (),
        since_1904: bool = False,
        memory: dict[str, Grid] | None = None,
    ) -> None:
        self._book, self._since_1904 = book, since_1904
        self._scope = Scope(book, tables)
        self._sites = Sites(self._scope, since_1904, memory)
        self._engine = new_engine(since_1904)
        self._engine.register_function("PYTHON", self._sites.dispatch, min_args=1)
        self._formulas: dict[Area, Area] = {}
        self._results: dict[Area, list[list[Raw]]] = {}
        self._kept: dict[Area, str] = {}
        self._reached: dict[Area, Area] = {}
        self._changed: set[Area] = set()
        self._stale: dict[Area, Area] | None = None
        self._settled = self._pending = self._computes_references = False
        for alias in (*self._scope.aliases.values(), _SCRATCH):
            self._engine.add_sheet(alias)
        for sheet in book.sheets:
            # The engine takes quadratic time to grow a sheet one row at a time.
            self._put(sheet.name, self._scope.extents[sheet.name][0], 1, None)
            for (row, column), cell in sheet.cells.items():
                if cell.formula is None and cell.array is None:
                    self._put(sheet.name, row, column, cell.value)
        for sheet in book.sheets:
            for (row, column), cell in sheet.cells.items():
                if cell.formula is not None:
                    corner = Area(sheet.name, row, column)
                    if cell.array and corner not in spilling:
                        self._sites.shapes[corner] = cell.array.rows, cell.array.columns
                    self._enter(corner, cell.formula, cell.array)

    def recalculate(self) -> None:
        """Compute all that is out of date. Reading a value does so too, when it must."""
        for turn in itertools.count(1):
            # The engine sees that OFFSET or INDIRECT points at its own cell only the second time.
            for _ in range(1 + self._computes_references):
                self._engine.evaluate_all()
            self._sites.raise_if_interrupted()
            refused = {
                corner: reason for corner in self._formulas if (reason := self._refusal(corner))
            }
            self._sites.refusals.clear()
            if not refused:
                break
            if turn >= _MOST_TURNS:
                refused = self._readers_of(refused) | refused
            for corner, reason in refused.items():
                self._keep(self._formulas[corner], reason)
        self._reached = self._dependents.of(self._kept) if self._kept else {}
        self._settled, self._pending, self._stale = True, False, None

    def set_value(self, area: Area, value: Value) -> None:
        """Put a value in one cell, in place of its formula if it has one."""
        if not self._settled:
            self.recalculate()
        cell = self._cell(area)
        if cell not in self._changed:
            if self._book.cell(cell).array:
                reason = tr("is part of an array formula, and cannot be varied. Choose an input.")
                raise ModelError(reason, cell.place)
            self._changed.add(cell)
            self._formulas.pop(cell, None)
            self._kept.pop(cell, None)
            self._settled = not self._kept
        self._put(cell.sheet, cell.row, cell.column, value)
        self._pending = True

    def value(self, area: Area) -> Value:
        """The top left cell. Raises ModelError if it should follow `set_value` and cannot."""
        return self._read([self._cell(area)])[0]

    def values(self, area: Area) -> Grid:
        sheet = self._cell(area).sheet
        found = self._read([Area(sheet, *position) for position in area.positions()])
        return [found[start : start + area.columns] for start in range(0, len(found), area.columns)]

    def _read(self, cells: list[Area]) -> list[Value]:
        if not self._settled:
            self.recalculate()
        targets = [(self._scope.aliases[cell.sheet], cell.row, cell.column) for cell in cells]
        # Each request would draw RAND again, so none is made while nothing has changed.
        if self._pending:
            self._engine.evaluate_cells(targets)
            self._sites.raise_if_interrupted()
            if self._sites.refusals:
                self.recalculate()
        for cell in cells if self._kept and self._changed else ():
            if source := self._out_of_date().get(cell):
                reason = tr(
                    "cannot be recalculated here, because {cause}. Rewrite that formula.",
                    cause=self._kept[source],
                )
                raise ModelError(reason, source.place)
        return [from_raw(self._engine.get_value(*target)) for target in targets]

    def evaluate(self, formula: str, sheet: str) -> Grid:
        """The result of any formula, argument or name, as an array formula on `sheet` gives it."""
        if not self._settled:
            self.recalculate()
        nowhere = self._cell(Area(sheet, 1, 1))
        sites, found = self._sites, list[Raw]()
        # A1 lends its place to the formula, and must get back what is known of it.
        shape, failures = sites.shapes.pop(nowhere, (1, 1)), sites.failures.pop(nowhere, {})
        try:
            piece = Translation(self._scope, sites, nowhere).of(formula, Mode.ARRAY)
            self._set_formula(_SCRATCH, 1, 1, sites.python(nowhere, found.append, piece.text))
            self._engine.evaluate_cell(_SCRATCH, 1, 1)
            sites.raise_if_interrupted()
            if nowhere in sites.refusals or not found:
                raise Unsupported(sites.refusals.pop(nowhere, unreadable()))
        except Unsupported as cause:
            reason = tr("{formula} cannot be computed: {cause}.", formula=formula, cause=cause)
            raise ModelError(reason) from None
        finally:
            self._engine.set_value(_SCRATCH, 1, 1, None)
            sites.shapes[nowhere], sites.failures[nowhere] = shape, failures
        return [list(map(from_raw, row)) for row in rows_of(found[-1])]

    def error(self, area: Area) -> ModelError | None:
        """Why one of our functions failed in that cell, even if IFERROR hides it."""
        self._bring_up_to_date(area)
        cell = self._cell(area)
        failures = self._sites.failures.get((self._book.cell(cell).array or cell).offset())
        return failures[min(failures)] if failures else None

    def doubt(self, area: Area) -> str | None:
        """Why the value of that cell may be out of date, if it may."""
        if not self._settled:
            self.recalculate()
        cell = self._cell(area)
        if cell in self._kept:
            return tr("Not recalculated, because {cause}.", cause=self._kept[cell])
        if cell in self._reached:
            source = self._reached[cell].place
            return tr("May depend on {cell}, which was not recalculated.", cell=source)
        return None

    def is_kept(self, area: Area) -> bool:
        """Whether the cell still has the value that the snapshot gave it, for want of better."""
        return self.doubt(area) is not None and self._cell(area) in self._kept

    def result_shape(self, area: Area) -> Shape:
        """The size of what a formula gave, which may not be that of the cells that show it."""
        self._bring_up_to_date(area)
        rows = self._results.get(self._cell(area), [[None]])
        return len(rows), len(rows[0])

    def _bring_up_to_date(self, area: Area) -> None:
        if self._pending or not self._settled:
            self.value(area)

    def _cell(self, area: Area) -> Area:
        known = area.sheet in self._scope.aliases
        if known and area.rows == area.columns == 1:
            return area
        return Area(area.sheet if known else self._book.sheet(area.sheet).name, *area[1:3])

    def _put(self, sheet: str, row: int, column: int, value: Value) -> None:
        put(self._engine, self._scope.aliases[sheet], row, column, to_raw(value, self._since_1904))

    def _set_formula(self, alias: str, row: int, column: int, text: str) -> None:
        try:
            self._engine.set_formula(alias, row, column, f"={text}")
        except Exception as fault:
            raise Unsupported(_circle()) if "circ" in str(fault).lower() else unreadable() from None

    def _enter(self, corner: Area, formula: str, array: Area | None) -> None:
        """The engine never spills: the top left cell holds the result, and the others read it."""
        area, alias = array or corner, self._scope.aliases[corner.sheet]
        translation = Translation(self._scope, self._sites, area)
        try:
            text, size, _ = translation.of(formula, Mode.ARRAY if array else Mode.PLAIN)
            if array or size:
                alone = array is None and translation.computes_references
                text = self._sites.python(corner, partial(self._hold, corner, alone), text)
            self._set_formula(alias, corner.row, corner.column, text)
        except Unsupported as refusal:
            self._keep(area, str(refusal))
            return
        self._formulas[corner] = area
        self._computes_references |= translation.computes_references
        if array:
            part = self._sites.python(corner, partial(self._part, corner), corner.reference())
            for row, column in list(array.positions())[1:]:
                offsets = f",{row - corner.row},{column - corner.column})"
                self._set_formula(alias, row, column, part.removesuffix(")") + offsets)

    def _hold(self, corner: Area, must_be_alone: bool, result: Raw) -> Raw:
        rows = self._results[corner] = rows_of(result)
        if must_be_alone and len(rows) * len(rows[0]) > 1:
            raise Unsupported(tr("it computes on a whole range but is not an array formula"))
        return self._part(corner, None, 0, 0)

    def _part(self, corner: Area, _: Raw, down: float, right: float) -> Raw:
        found = item(self._results.get(corner, [[None]]), int(down), int(right))
        return 0.0 if found is None else found

    def _refusal(self, corner: Area) -> str | None:
        raw = self._engine.get_value(self._scope.aliases[corner.sheet], corner.row, corner.column)
        code = value.code if isinstance(value := from_raw(raw), CellError) else ""
        if code == "#CIRC!":
            return _circle()
        if code in ("#N/IMPL!", "#ERROR!"):
            return str(unreadable())
        return self._sites.refusals.get(corner)

    def _readers_of(self, refused: Collection[Area]) -> dict[Area, str]:
        cells = (
            Area(corner.sheet, *position)
            for corner in refused
            for position in self._formulas[corner].positions()
        )
        return {
            cell: tr("it depends on a long chain of such formulas, from {cell}", cell=source.place)
            for cell, source in self._dependents.of(cells).items()
            if cell in self._formulas
        }

    def _keep(self, area: Area, reason: str) -> None:
        self._formulas.pop(area.offset(), None)
        self._results.pop(area.offset(), None)
        self._sites.failures.pop(area.offset(), None)
        for row, column in area.positions():
            cell = Area(area.sheet, row, column)
            self._kept[cell] = reason
            saved = self._book.cell(cell).value
            self._put(area.sheet, row, column, CellError("#N/A") if saved is None else saved)

    @cached_property
    def _dependents(self) -> Dependents:
        return Dependents(self._scope)

    def _out_of_date(self) -> dict[Area, Area]:
        if self._stale is None:
            stuck = [cell for cell in self._dependents.of(self._changed) if cell in self._kept]
            self._stale = self._dependents.of(stuck) | {cell: cell for cell in stuck}
        return self._stale


def _circle() -> str:
    return tr("it is in a circular reference, or reads one")
