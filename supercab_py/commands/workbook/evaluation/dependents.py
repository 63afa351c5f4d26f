"""Which formulas read which cells, to tell how far a doubtful value reaches."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress

from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area
from supercab_py.commands.workbook.evaluation.scope import Scope
from supercab_py.commands.workbook.evaluation.values import Unsupported
from supercab_py.commands.workbook.formula_text import area_of, tokenize

_BAND = 64


class Dependents:
    """A formula with INDIRECT is taken to read every cell; one with OFFSET, its whole sheets."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._readers: dict[Area, list[Area]] = defaultdict(list)
        for sheet in scope.sheets.values():
            for (row, column), cell in sheet.cells.items():
                if cell.formula:
                    reader = cell.array or Area(sheet.name, row, column)
                    for area in self._read_by(cell.formula, reader):
                        self._readers[area].append(reader)

    def _read_by(self, formula: str, reader: Area) -> set[Area]:
        areas, functions, seen, waiting = set(), set(), set(), [formula]
        while waiting:
            for token in tokenize(waiting.pop()):
                with suppress(Unsupported):
                    if area := area_of(token, reader.sheet):
                        areas.add(self._scope.on_known_sheet(area))
                    elif token.kind == "function" or token.body == ":":
                        functions.add(token.body.upper())
                    elif token.kind == "table" or self._scope.is_table(token.body):
                        areas.add(self._scope.table_area(token.body, reader))
                    elif token.kind == "name" and token not in seen:
                        seen.add(token)
                        waiting.append(self._scope.definition(token, reader) or "")
        if functions & {"INDIRECT", "OFFSET", ":"}:
            sheets = self._scope.aliases if "INDIRECT" in functions else {a.sheet for a in areas}
            return {Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN) for sheet in sheets}
        return areas

    def of(self, sources: Iterable[Area]) -> dict[Area, Area]:
        """Every cell that depends on one of the cells `sources`, with the first such source."""
        unread: dict[tuple[str, int, int], list[Area]] = defaultdict(list)
        for area in self._readers:
            for key in _shelves(area):
                unread[key].append(area)
        reached: dict[Area, Area] = {}
        waiting = [(source, source) for source in sources][::-1]
        while waiting:
            cell, source = waiting.pop()
            for key in (*_shelves(cell), (cell.sheet, cell.column, -1), (cell.sheet, -1, -1)):
                hit = [area for area in unread.get(key, ()) if area.overlaps(cell)]
                if hit:
                    unread[key] = [area for area in unread[key] if not area.overlaps(cell)]
                for reader in (reader for area in hit for reader in self._readers[area]):
                    if reader.offset() not in reached:
                        for row, column in reader.positions():
                            reached[found := Area(reader.sheet, row, column)] = source
                            waiting.append((found, source))
        return reached


def _shelves(area: Area) -> Iterator[tuple[str, int, int]]:
    """Small areas are filed by column and band of rows, tall ones by column, wide ones by sheet."""
    if area.columns > _BAND:
        yield area.sheet, -1, -1
        return
    bands = [-1] if area.rows > _BAND else {area.row // _BAND, area.last_row // _BAND}
    for column in range(area.column, area.last_column + 1):
        for band in bands:
            yield area.sheet, column, band
