"""The tests by which results know that their table has changed in a way that they cannot follow."""

from collections.abc import Mapping

from supercab_py.commands.architecture.inputs import call, number
from supercab_py.commands.architecture.table import Kind, Role, Table
from supercab_py.commands.forms.block import literal, rectangles
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Cell, Snapshot
from supercab_py.functions.architecture.calls import ARCHI_EMPREINTE, ARCHI_FORME
from supercab_py.functions.cells import Grid

# AND takes 255 tests.
_MOST_PINS = 200


def pin(cell: Area, value: object) -> str:
    """A test that `cell` still holds `value`."""
    if isinstance(value, float):
        return f"{cell.reference()}={number(value)}"
    return f"{cell.reference()}={literal('' if value is None else str(value))}"


class TableChecks:
    """`shown` has the cells of the table that this run writes or clears, with their values."""

    def __init__(
        self, book: Snapshot, table: Table, shown: Mapping[Area, float | str | None]
    ) -> None:
        self._book, self._table = book, table
        # The user's own columns are left out: they may hold errors, or read the results.
        headers = dict.fromkeys(cell[1:3] for cell in table.headers.values())
        runs = (area for area, _ in rectangles(table.area.sheet, headers))
        self._areas = [area._replace(rows=table.area.rows) for area in runs]
        self._grids: list[Grid] = [book.values(area) for area in self._areas]
        for area, grid in zip(self._areas, self._grids, strict=True):
            for cell, value in shown.items():
                if area.overlaps(cell):
                    grid[cell.row - area.row][cell.column - area.column] = value

    def form(self) -> str:
        return f"{self._call('ARCHI_FORME')}={number(ARCHI_FORME(*self._grids))}"

    def clauses(self) -> list[str]:
        """On the row of a logical set, a column of the user's own may hold a standby clause."""
        table, area = self._table, self._table.area
        own = set(range(area.column, area.last_column + 1))
        own -= {cell.column for cell in table.headers.values()}
        sets = (block.cells[Role.NAME] for block in table.blocks if block.kind is Kind.LOGICAL)
        cells = [name._replace(column=column) for name in sets for column in sorted(own)]
        values = {cell: self._book.cell(cell).value for cell in cells}
        typed = [cell for cell, value in values.items() if " off" in str(value).lower()]
        empty = [cell for cell in cells if self._book.cell(cell) == Cell()]
        return [pin(cell, values[cell]) for cell in (*typed, *empty)[:_MOST_PINS]]

    def values(self) -> str:
        return f"ABS({self._call('ARCHI_EMPREINTE')}{-ARCHI_EMPREINTE(*self._grids):+.11f})<1E-9"

    def _call(self, function: str) -> str:
        return call(function, *(area.reference() for area in self._areas))
