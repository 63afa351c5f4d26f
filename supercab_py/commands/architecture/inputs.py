"""A table's typed cells as formula text, in hours and in failures an hour."""

from collections.abc import Mapping

from supercab_py.commands.architecture.table import Role, Table
from supercab_py.commands.workbook.address import Area, column_letters
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.functions.architecture.cells import Header, hours_per_unit, is_blank, read_header

Cells = Mapping[Role, Area]

_DURATIONS = (Role.RECONFIGURATION, Role.REPAIR, Role.MDT, Role.TAT)


class Inputs:
    """A plain number is read by plain arithmetic, and a text by ARCHI_VALEUR."""

    def __init__(self, typed: Mapping[tuple[int, int], Cell], table: Table) -> None:
        self._cells, self._titles = typed, table.headers
        read = {
            role: read_header(str(typed[cell[1:3]].value)) for role, cell in table.headers.items()
        }
        self.headers: dict[Role, Header] = {role: each for role, each in read.items() if each}

    def value(self, cells: Cells, role: Role) -> object:
        cell = self._cells.get(cells[role][1:3]) if role in cells else None
        return None if cell is None else cell.value

    def is_filled(self, cells: Cells, role: Role) -> bool:
        cell = self._cells.get(cells[role][1:3]) if role in cells else None
        return cell is not None and not is_blank(cell.value)

    def is_text(self, cells: Cells, role: Role) -> bool:
        """Whether the cell holds what arithmetic cannot take, a formula's "" included."""
        cell = self._cells.get(cells[role][1:3]) if role in cells else None
        return cell is not None and not isinstance(cell.value, float)

    def hours(self, role: Role) -> float:
        return hours_per_unit(self.headers[role], self._titles[role].place)

    def amount(self, cells: Cells, role: Role) -> str:
        """A count, a cost, a probability, or a duration in hours."""
        if role not in cells:
            return "0"
        if self.is_text(cells, role):
            return self.read("ARCHI_VALEUR", cells, role)
        return scaled(in_row(cells[role]), self.hours(role) if role in _DURATIONS else 1)

    def count(self, cells: Cells) -> str | None:
        return self.amount(cells, Role.COUNT) if self.is_filled(cells, Role.COUNT) else None

    def stages(self, cells: Cells, role: Role) -> str:
        is_text = self.is_text(cells, role)
        return self.read("ARCHI_VALEUR", cells, role, "1") if is_text else "1"

    def rate(self, cells: Cells, role: Role) -> str:
        if self.is_text(cells, role):
            return self.read("ARCHI_VALEUR", cells, role)
        cell, hours = in_row(cells[role]), self.hours(role)
        if self.headers[role].is_rate:
            return cell if hours == 1 else f"{cell}/{number(hours)}"
        return f"1/{cell}" if hours == 1 else f"1/({scaled(cell, hours)})"

    def use(self, cells: Cells, share: float) -> str | None:
        """`share` is what the reader made of the cell."""
        if not self.is_filled(cells, Role.USE):
            return None
        if self.is_text(cells, Role.USE):
            return self.read("ARCHI_VALEUR", cells, Role.USE)
        return in_row(cells[Role.USE]) + ("" if self.value(cells, Role.USE) == share else "/100")

    def read(self, function: str, cells: Cells, role: Role, *more: str) -> str:
        return call(function, in_row(cells[role]), self._titles[role].reference(), *more)


def call(function: str, *arguments: object) -> str:
    spelled = ("" if each is None else str(each) for each in arguments)
    return f"{function}({','.join(spelled)})"


def in_row(cell: Area) -> str:
    """`$B2`: a reference that reads the same in every row."""
    return f"${column_letters(cell.column)}{cell.row}"


def in_column(cell: Area) -> str:
    return f"{column_letters(cell.column)}${cell.row}"


def number(value: float) -> str:
    return repr(float(value)).removesuffix(".0").upper()


def scaled(text: str, factor: float) -> str:
    return text if factor == 1 else f"{text}*{number(factor)}"


def product(*factors: str | None) -> str:
    return "*".join(filter(None, factors))
