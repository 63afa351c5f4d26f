"""What a formula reads, directly or not, and the part of a workbook that some cells need."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.evaluation.scope import Scope
from supercab_py.commands.workbook.evaluation.values import Unsupported
from supercab_py.commands.workbook.formula_text import area_of, tokenize
from supercab_py.commands.workbook.snapshot import Name, Snapshot

# These may read cells that the formula does not name.
_UNFORESEEN = ("INDIRECT", "OFFSET", ":", "SUMIF", "AVERAGEIF")


class Precedents:
    """`cells` are the filled cells met from `starts`, in order; `names`, the names met.

    `complete` is false if a formula finds its cells as it runs, as INDIRECT does.
    """

    def __init__(self, book: Snapshot, starts: Iterable[Area]) -> None:
        self._book, self._scope = book, Scope(book, ())
        self.cells: dict[Area, None] = {}
        self.names: dict[Name, None] = {}
        self.complete = True
        waiting = list(dict.fromkeys(starts))
        seen = set(waiting)
        for area in waiting:
            for cell in self._filled(area):
                if cell not in self.cells:
                    self.cells[cell] = None
                    fresh = dict.fromkeys(each for each in self._read_by(cell) if each not in seen)
                    seen.update(fresh)
                    waiting.extend(fresh)

    def _filled(self, area: Area) -> Iterator[Area]:
        cells = self._book.sheet(area.sheet).cells
        few = area.rows * area.columns < len(cells)
        for position in area.positions() if few else sorted(cells):
            if position in cells and area.overlaps(cell := Area(area.sheet, *position)):
                yield cell

    def _read_by(self, cell: Area) -> Iterator[Area]:
        content = self._book.cell(cell)
        if content.array:
            yield content.array
        formulas = [content.formula or ""]
        for formula in formulas:
            for token in tokenize(formula):
                try:
                    if area := area_of(token, cell.sheet):
                        yield self._scope.on_known_sheet(area)
                    elif token.kind in ("name", "function"):
                        meaning = self._scope.definition(token, cell)
                        if meaning and meaning not in formulas:
                            formulas.append(meaning)
                        if name := find_name(self._book, token.body, token.sheet or cell.sheet):
                            self.names[name] = None
                except Unsupported:
                    self.complete = False
                if token.kind == "table" or token.body.upper() in _UNFORESEEN:
                    self.complete = False


def needed_by(book: Snapshot, cells: Iterable[Area]) -> Snapshot:
    """`book` with only what `cells` read, so that no worker receives or computes the rest."""
    found = Precedents(book, cells)
    if not found.complete:
        return book
    sheets = (
        replace(
            sheet,
            cells={
                at: cell for at, cell in sheet.cells.items() if Area(sheet.name, *at) in found.cells
            },
        )
        for sheet in book.sheets
    )
    return replace(book, sheets=tuple(sheets))


def find_name(book: Snapshot, text: str, sheet: str) -> Name | None:
    """The name that `text` spells, as seen from `sheet`."""
    named = [
        name
        for name in book.names
        if name.name.casefold() == text.casefold() and name.sheet in (sheet, None)
    ]
    return max(named, key=lambda name: name.sheet is not None, default=None)


def cell_named(name: Name) -> Area | None:
    return find_area(name.refers_to, name.sheet or "")
