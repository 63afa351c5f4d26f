"""What the words of a formula stand for: sheets, defined names and tables."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.evaluation.values import Unsupported
from supercab_py.commands.workbook.formula_text import Token, shift
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.language import tr


class Table(NamedTuple):
    """An Excel table. `area` takes in its rows of headers and totals."""

    name: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int = 1
    total_rows: int = 0


class Scope:
    def __init__(self, book: Snapshot, tables: Sequence[Table]) -> None:
        self.sheets = {sheet.name.casefold(): sheet for sheet in book.sheets}
        # The engine sees plain aliases, so that no sheet name can upset it.
        self.aliases = {sheet.name: f"Sheet_{index}" for index, sheet in enumerate(book.sheets)}
        self.extents = {
            sheet.name: (
                max((row for row, _ in sheet.cells), default=1),
                max((column for _, column in sheet.cells), default=1),
            )
            for sheet in book.sheets
        }
        self.extent = tuple(map(max, zip(*self.extents.values(), strict=True)))
        self.address = lru_cache(maxsize=1024)(self._address)
        self._names = {
            ((name.sheet or "").casefold(), name.name.casefold()): name.refers_to
            for name in book.names
        }
        self._tables = {table.name.casefold(): table for table in tables}

    def _address(self, area: Area) -> str:
        return f"{self.aliases[area.sheet]}!{area.reference(absolute=False)}"

    def on_known_sheet(self, area: Area) -> Area:
        if area.sheet in self.aliases:
            return area
        sheet = self.sheets.get(area.sheet.casefold())
        if sheet is None:
            reason = tr("it reads {sheet}, which is not one sheet of this file", sheet=area.sheet)
            raise Unsupported(reason)
        return area._replace(sheet=sheet.name)

    def definition(self, token: Token, seen_from: Area) -> str | None:
        """The formula of a name. Its relative references are stored as seen from A1."""
        sheet = token.sheet or seen_from.sheet
        if sheet != "[0]":
            self.on_known_sheet(Area(sheet, 1, 1))
        word = token.body.casefold()
        formula = self._names.get((sheet.casefold(), word)) or self._names.get(("", word))
        if formula and _is_relative(formula):
            return shift(formula, seen_from.row - 1, seen_from.column - 1, wrap=True)
        return formula

    def is_table(self, name: str) -> bool:
        return name.casefold() in self._tables

    def table_area(self, text: str, seen_from: Area) -> Area:
        """The cells of a reference such as Parts[Rate] or Parts[[#This Row],[Rate]]."""
        name, _, inside = text.partition("[")
        table = self._tables.get(name.casefold())
        spelled = f"[{inside}".replace("[@", "[[#This Row],", 1)
        found = re.findall(r"\[((?:'.|[^\[\]'])+)\]|(?<=\],)([^\[\]]+)\]$", spelled)
        words = [in_brackets or bare for in_brackets, bare in found]
        parts = [word.casefold() for word in words if word.startswith("#")] or ["#data"]
        named = [re.sub("'(.)", r"\1", word).casefold() for word in words if word[0] != "#"]
        refusal = Unsupported(tr("the table reference {text} is not understood", text=text))
        if table is None:
            raise refusal
        whole, headers = table.area, [column.casefold() for column in table.columns]
        data = range(whole.row + table.header_rows, whole.last_row + 1 - table.total_rows)
        bands = {
            "#all": range(whole.row, whole.last_row + 1),
            "#headers": range(whole.row, data.start),
            "#data": data,
            "#totals": range(data.stop, whole.last_row + 1),
            "#this row": range(seen_from.row, seen_from.row + (seen_from.row in data)),
        }
        if not all(map(bands.get, parts)) or not set(named) <= set(headers):
            raise refusal
        top, end = min(bands[part].start for part in parts), max(bands[part].stop for part in parts)
        columns = sorted(map(headers.index, named or headers))
        width = columns[-1] - columns[0] + 1
        return Area(whole.sheet, top, whole.column + columns[0], end - top, width)


@lru_cache(maxsize=1024)
def _is_relative(formula: str) -> bool:
    return shift(formula, 1, 1, wrap=True) != formula
