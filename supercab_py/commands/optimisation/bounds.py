"""The optional columns of a table that say what Optimise may change, and how far."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from supercab_py.commands.architecture.bound_columns import Column, bound_named
from supercab_py.commands.architecture.table import Block, Kind, Role, Table
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.functions.architecture.cells import Header, hours_per_unit, is_blank, read_header
from supercab_py.functions.cells import read_non_negative, read_whole
from supercab_py.functions.typed_text import fold
from supercab_py.language import tr

DEFAULT_MOST_STOCK = 6
_MOST_UNITS = 100


class Lever(NamedTuple):
    """A duration that can go from `present` to `best`, at a `price` for each unit and each hour."""

    present: float
    best: float
    price: float

    def at(self, share: float) -> float:
        return self.best if share == 1 else self.present + share * (self.best - self.present)

    def supplement(self, share: float) -> float:
        return self.price * share * abs(self.best - self.present)


class Bounds(NamedTuple):
    stocks: range
    units: range
    mttf: Lever | None
    tat: Lever | None

    @property
    def levers(self) -> list[Lever]:
        return [lever for lever in (self.mttf, self.tat) if lever]

    @property
    def is_free(self) -> bool:
        return len(self.stocks) * len(self.units) > 1 or bool(self.levers)


def read_bounds(desk: Desk, table: Table) -> list[Bounds]:
    """One for each block."""
    headers = bound_headers(desk, table)
    rows = {block.cells[Role.NAME].row for block in table.blocks}
    for header in headers.values():
        for row in set(range(header.row + 1, table.area.last_row + 1)) - rows:
            if not is_blank(desk.book.cell(cell := header._replace(row=row)).value):
                reason = tr("is not on the row of a block. Move it to the row that has the type.")
                raise ModelError(reason, cell.place)
    return [_Row(desk, table, block, headers).bounds() for block in table.blocks]


def hours_in_column(desk: Desk, table: Table, role: Role) -> tuple[float, bool]:
    """The hours in the unit of one of the table's columns, and whether it holds rates."""
    cell = table.headers[role]
    header = read_header(str(desk.book.cell(cell).value))
    assert header is not None
    return hours_per_unit(header, cell.place), header.is_rate


def bound_headers(desk: Desk, table: Table) -> dict[Column, Area]:
    """They may be anywhere on the row of headers. Between two forms, they are the left one's."""
    area, found = table.area, dict[Column, Area]()
    beside = [
        form.area
        for form in desk.forms(area.sheet)
        if form.area.row <= area.row <= form.area.last_row
    ]
    start = area.column if any(each.last_column < area.column for each in beside) else 1
    end = min((each.column for each in beside if each.column > area.last_column), default=math.inf)
    for (row, column), content in sorted(desk.book.sheet(area.sheet).cells.items()):
        if row != area.row or not start <= column < end or not isinstance(content.value, str):
            continue
        cell, known = Area(area.sheet, row, column), bound_named(content.value)
        if known and found.setdefault(known, cell) != cell:
            reason = tr(
                "means the same as the header in {cell}. Rename one of the two.",
                cell=found[known].place,
            )
            raise ModelError(reason, cell.place)
        if not known and re.search(r"\b(min|max|best|meilleur)", fold(content.value).split("(")[0]):
            desk.say(tr("{cell} is not a bound that Optimise knows.", cell=cell.place))
    return found


class _Row:
    def __init__(self, desk: Desk, table: Table, block: Block, headers: Mapping[Column, Area]):
        self._desk, self._table, self._block, self._headers = desk, table, block, headers
        cells = {
            key: cell._replace(row=block.cells[Role.NAME].row) for key, cell in headers.items()
        }
        self._typed = {k: c for k, c in cells.items() if not is_blank(desk.book.cell(c).value)}

    def bounds(self) -> Bounds:
        block = self._block
        is_plain = block.kind in (Kind.SERIES, Kind.ACTIVE, Kind.PASSIVE)
        self._allow(is_plain, tr("Only a series, active or passive block can change."), *Column)
        found = Bounds(self._stocks(), self._units(), self._mttf(), self._tat())
        priced = block.unit_cost is not None or all(e.unit_cost is not None for e in block.elements)
        if found.is_free and not priced:
            reason = tr("has no unit cost, which Optimise needs. Type one under Unit cost.")
            raise ModelError(reason, block.cells.get(Role.COST, block.cells[Role.NAME]).place)
        return found

    def _stocks(self) -> range:
        block, columns = self._block, (Column.MIN_STOCK, Column.MAX_STOCK)
        can_vary = Role.STOCK in block.cells and bool(block.tat)
        self._allow(can_vary, tr("A stock needs a Stock column and a TAT."), *columns)
        if not can_vary:
            return range(block.stock, block.stock + 1)
        least = self._whole(Column.MIN_STOCK, 0, 0)
        most = self._whole(Column.MAX_STOCK, max(DEFAULT_MOST_STOCK, least), least)
        return range(least, most + 1)

    def _units(self) -> range:
        block, columns = self._block, (Column.MIN_UNITS, Column.MAX_UNITS)
        self._allow(
            Role.TYPE in block.cells, tr("The table needs a column for the type."), *columns
        )
        waits_with_law = block.has_law and block.kind is Kind.PASSIVE
        self._allow(not waits_with_law, tr("A passive block needs constant rates."), *columns)
        if not any(column in self._typed for column in columns):
            return range(block.installed, block.installed + 1)
        least = self._whole(Column.MIN_UNITS, block.needed, block.needed)
        return range(least, self._whole(Column.MAX_UNITS, max(block.installed, least), least) + 1)

    def _mttf(self) -> Lever | None:
        block, columns = self._block, (Column.BEST_MTTF, Column.MTTF_PRICE)
        rate = block.elements[0].rate if block.elements and not block.is_group else 0
        self._allow(rate > 0, tr("Only a row with an MTTF of its own can improve it."), *columns)
        return self._lever(1 / rate, Role.ON, *columns) if rate else None

    def _tat(self) -> Lever | None:
        tat, columns = self._block.tat, (Column.BEST_TAT, Column.TAT_PRICE)
        self._allow(tat > 0, tr("This row has no TAT."), *columns)
        return self._lever(tat, Role.TAT, *columns) if tat else None

    def _lever(self, present: float, role: Role, best: Column, price: Column) -> Lever | None:
        given = [self._typed[column] for column in (best, price) if column in self._typed]
        if not given:
            return None
        if len(given) == 1:
            reason = tr("needs both a best value and its price. Type the other, or clear this.")
            raise ModelError(reason, given[0].place)
        limit, cost = (read_non_negative(self._desk.book.cell(c).value, c.place) for c in given)
        unit = self._hours_in(best, role)
        gain = (limit * unit / present - 1) * (1 if role is Role.ON else -1)
        if gain < -1e-12 or not limit:
            reason = tr("must be above 0, and no worse than the present value. Change it.")
            raise ModelError(reason, given[0].place)
        return Lever(present, limit * unit, cost / unit) if gain > 1e-12 else None

    def _hours_in(self, column: Column, role: Role) -> float:
        """The unit in the header's brackets, else that of the column that it bounds."""
        cell = self._headers[column]
        if unit := re.search(r"\((.*)\)", fold(str(self._desk.book.cell(cell).value))):
            return hours_per_unit(Header(role, unit[1].strip(), False), cell.place)
        hours, is_rate = hours_in_column(self._desk, self._table, role)
        return 1.0 if is_rate else hours

    def _whole(self, column: Column, default: int, least: int) -> int:
        if (cell := self._typed.get(column)) is None:
            return default
        number = read_whole(self._desk.book.cell(cell).value, cell.place, least=least)
        if number > _MOST_UNITS:
            reason = tr("is too many units. Type {most} or fewer.", most=_MOST_UNITS)
            raise ModelError(reason, cell.place, PAST_LIMIT)
        return number

    def _allow(self, allowed: bool, cause: str, *columns: Column) -> None:
        for column in columns:
            if column in self._typed and not allowed:
                reason = tr("{cause} Clear this bound.", cause=cause)
                raise ModelError(reason, self._typed[column].place)
