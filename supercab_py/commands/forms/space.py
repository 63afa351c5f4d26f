"""What is taken on one sheet, kept up to date as a command places its blocks."""

import math
from collections.abc import Iterable, Iterator

from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.measure import CELL_FONT_SIZE, column_points, text_size
from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area, Position
from supercab_py.commands.workbook.edits import SetColumnWidth
from supercab_py.commands.workbook.snapshot import DEFAULT_COLUMN_WIDTH, DEFAULT_ROW_HEIGHT, Sheet
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

# Calc's rows are lower than Excel's, so a graphic covers more of them.
LOWEST_ROW = 12.75
# Past this many columns, the right of a form is off the screen.
_WIDEST_BESIDE = 9
_ROWS_PER_COLUMN = 4


class Space:
    """`cells` are filled. `areas` are merged cells and graphics.

    `reserved` may be blank, yet are inputs: forms, and the empty cells that formulas read.
    `read` are all the areas that formulas read. New room is sought outside them, but an output
    that is already there stays, since the formula may be meant to read it.
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._widths = dict(sheet.column_widths)
        self.cells: set[Position] = set(sheet.cells)
        self.areas: list[Area] = [*sheet.merged, *(each.area for each in sheet.floating)]
        self.reserved: list[Area] = []
        self.read: list[Area] = []

    def obstacle(self, block: Block, *, within_forms: bool = False) -> Area | None:
        """The first thing that `block` would cover where it stands."""
        name, wanted, covers = self._sheet.name, block.positions(), list(self._covers(block))
        extent = self.extent(block)
        if extent.last_row > LAST_ROW or extent.last_column > LAST_COLUMN:
            raise _no_room(block.corner)
        wanted.update(position for cover in covers for position in cover.positions())
        if taken := wanted & self.cells:
            return Area(name, *min(taken))
        for area in self.areas if within_forms else (*self.areas, *self.reserved):
            if area.overlaps(extent) and not wanted.isdisjoint(
                area.intersection(extent).positions()
            ):
                return area
        return None

    def find_room(self, block: Block, near: Area, *, below: bool = False) -> Area:
        """The corner of the nearest free room, right of `near` or under it, with a margin."""
        size = self.extent(block)
        # No room is outside a whole sheet.
        read = [area for area in self.read if (area.rows, area.columns) != (LAST_ROW, LAST_COLUMN)]
        taken = [*self.areas, *self._redrawn(), *self.reserved, *read, *self._filled(), near]
        corner = _nearest_room(size, near, taken, below)
        if corner is None:
            # A whole row may bar the right, and a whole column the way down: go past both.
            bars = ((area.row, area.last_row) for area in read if area.last_column == LAST_COLUMN)
            row = _first_gap(near.row, size.rows + 2, bars) + 1
            corner = _nearest_room(size, near._replace(row=row), taken, below)
        if corner is None:
            raise _no_room(near)
        return corner

    def take(self, block: Block) -> list[SetColumnWidth]:
        """Note that `block` is written, and widen the columns that are too narrow for it."""
        self.cells |= block.positions()
        self.areas.extend(self._covers(block))
        # Hosts round widths, and a width of 0 is a column that the user hid.
        narrow = {
            column: width
            for column, width in sorted(block.widths.items())
            if 0 < self._width(column) < width - 0.5
        }
        self._widths |= narrow
        name = self._sheet.name
        return [SetColumnWidth(Area(name, 1, column), width) for column, width in narrow.items()]

    def extent(self, block: Block) -> Area:
        """The block with its graphics."""
        areas = [block.area(), *self._covers(block)]
        rows = max(area.last_row for area in areas) - block.corner.row + 1
        columns = max(area.last_column for area in areas) - block.corner.column + 1
        return block.at(0, 0, rows, columns)

    def _covers(self, block: Block) -> Iterator[Area]:
        for corner, graphic in block.graphics:
            rows = math.ceil(graphic.height / LOWEST_ROW)
            yield corner.offset(0, 0, rows, self._span(corner.column, graphic.width, block))

    def _redrawn(self) -> Iterator[Area]:
        """The rows that each graphic of the sheet will ask for when it is drawn again."""
        for _, area in self._sheet.floating:
            if area in self.areas:
                yield area._replace(rows=math.ceil(area.rows * DEFAULT_ROW_HEIGHT / LOWEST_ROW))

    def _filled(self) -> Iterator[Area]:
        """Each filled cell, with the blank ones over which its text runs on."""
        for row, column in self.cells:
            cell, columns = self._sheet.cells.get((row, column)), 1
            if cell and isinstance(cell.value, str) and (row, column + 1) not in self.cells:
                columns = self._span(column, 0.8 * text_size(cell.value[:120], CELL_FONT_SIZE)[0])
            yield Area(self._sheet.name, row, column, 1, columns)

    def _span(self, first: int, points: float, block: Block | None = None) -> int:
        column = first
        while points > 0:
            wanted = block.widths.get(column, 0) if block else 0
            points -= column_points(max(self._width(column), wanted))
            column += 1
        return max(column - first, 1)

    def _width(self, column: int) -> float:
        return self._widths.get(column, DEFAULT_COLUMN_WIDTH)


def _nearest_room(size: Area, near: Area, taken: list[Area], below: bool) -> Area | None:
    down = _first_gap(
        near.last_row + 1,
        size.rows + 2,
        (
            (area.row, area.last_row)
            for area in taken
            if area.column <= near.column + size.columns and area.last_column >= near.column
        ),
    )
    right = _first_gap(
        near.last_column + 1,
        size.columns + 2,
        (
            (area.column, area.last_column)
            for area in taken
            if area.row <= near.row + size.rows and area.last_row >= near.row
        ),
    )
    under_cost = (down - near.last_row - 1) / _ROWS_PER_COLUMN
    right_cost = right - near.last_column - 1.0
    if below or near.columns > _WIDEST_BESIDE:
        right_cost += near.columns
    else:
        under_cost += 1 + near.rows / _ROWS_PER_COLUMN
    options = [
        (cost, Area(near.sheet, row, column))
        for cost, row, column in (
            (right_cost, near.row, right + 1),
            (under_cost, down + 1, near.column),
        )
        if row + size.rows <= LAST_ROW and column + size.columns <= LAST_COLUMN
    ]
    return min(options)[1] if options else None


def _first_gap(start: int, length: int, spans: Iterable[tuple[int, int]]) -> int:
    for first, last in sorted(spans):
        if first >= start + length:
            break
        start = max(start, last + 1)
    return start


def _no_room(near: Area) -> ModelError:
    reason = tr("The sheet ends too close to this cell. Work nearer to its top left corner.")
    return ModelError(reason, near.offset().place, PAST_LIMIT)
