"""The outputs that earlier runs left in a workbook, and which cells are still theirs."""

from collections.abc import Iterator
from functools import cache

from supercab_py.commands.forms.block import rectangles
from supercab_py.commands.forms.marks import recognise
from supercab_py.commands.forms.records import Record, read_records
from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.edits import Clear, DeleteGraphic, Edit
from supercab_py.commands.workbook.snapshot import Floating, Snapshot


class Outputs:
    def __init__(self, book: Snapshot) -> None:
        self._book = book
        self.records = read_records(book)
        self.cells = cache(self._recognise)
        self.written = cache(self._written)

    def of(self, anchor: Area, job: str) -> list[Record]:
        """What `job` wrote for the form at `anchor`."""
        return [each for each in self.records if each.anchor == anchor and each.job == job]

    def wrote(self, cell: Area) -> bool:
        """Whether `cell` holds a result of ours rather than something that the user typed."""
        return (cell.row, cell.column) in self.written(cell.sheet)

    def generator(self, anchor: Area) -> Record | None:
        """The output that the form at `anchor` is part of, if it was generated."""
        forms = (each for each in self.records if each.nature == "form")
        return next((each for each in forms if each.area.overlaps(anchor)), None)

    def amendments(self, record: Record) -> list[Area]:
        """The cells that the user typed within an output."""
        filled = self._book.sheet(record.area.sheet).cells_within(record.area)
        ours = self.cells(record)
        return [Area(record.area.sheet, *where) for where in filled if where not in ours]

    def graphics(self, record: Record) -> list[Floating]:
        floating = self._book.sheet(record.area.sheet).floating
        return [each for each in floating if each.name.startswith(record.graphic_prefix)]

    def covers(self, record: Record, cell: Area) -> bool:
        areas = (record.area, *(each.area for each in self.graphics(record)))
        return any(area.overlaps(cell) for area in areas)

    def erasure(self, record: Record, spared: list[Area]) -> Iterator[Edit]:
        """Remove an output, but for the user's cells in it and the blanks of `spared` areas."""
        area, sheet = record.area, self._book.sheet(record.area.sheet)
        cleared = set(self.cells(record))
        if record.nature != "overlay":
            cleared |= self._blanks(record, [*sheet.merged, *spared])
        yield from (Clear(part) for part, _ in rectangles(area.sheet, dict.fromkeys(cleared)))
        yield from (DeleteGraphic(area.sheet, each.name) for each in self.graphics(record))

    def _blanks(self, record: Record, spared: list[Area]) -> set[Position]:
        area = record.area
        # An area stretched far past what was written is mostly the user's.
        if area.rows * area.columns > 100 * (sum(map(len, record.marks)) + 100):
            return set()
        cells = self._book.sheet(area.sheet).cells
        blanks = {where for where in area.positions() if where not in cells}
        for other in spared:
            if other.overlaps(area):
                blanks.difference_update(other.intersection(area).positions())
        return blanks

    def _recognise(self, record: Record) -> set[Position]:
        if record.nature == "inputs":
            return set()
        return recognise(self._book.sheet(record.area.sheet), record.area, record.marks)

    def _written(self, sheet: str) -> set[Position]:
        return {
            where
            for record in self.records
            if record.area.sheet == sheet and record.nature != "form"
            for where in self.cells(record)
        }
