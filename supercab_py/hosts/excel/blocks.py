"""Reads a property of many cells in few calls: Excel answers None for a range where it varies."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.hosts.excel.com import Com


def halves(area: Area) -> tuple[Area, Area]:
    """Cut across the longer side."""
    _, _, _, rows, columns = area
    if rows >= columns:
        top = rows // 2
        return area.offset(0, 0, top, columns), area.offset(top, 0, rows - top, columns)
    left = columns // 2
    return area.offset(0, 0, rows, left), area.offset(0, left, rows, columns - left)


def uniform_blocks(
    sheet: Com, name: str, positions: Collection[Position], read: Callable[[Com], Any]
) -> Iterator[tuple[Area, Collection[Position], Any]]:
    """Rectangles that cover `positions`, each with those that it holds and their common value."""
    if not positions:
        return
    rows, columns = zip(*positions, strict=True)
    top, left = min(rows), min(columns)
    area = Area(name, top, left, max(rows) - top + 1, max(columns) - left + 1)
    value = read(sheet.Range(area.reference()))
    if value is not None or len(positions) == 1:
        yield area, positions, value
        return
    # Tables vary from column to column more than from row to row.
    axis, middle = (1, left + area.columns // 2) if area.columns > 1 else (0, top + area.rows // 2)
    for side in (True, False):
        part = [position for position in positions if (position[axis] < middle) == side]
        yield from uniform_blocks(sheet, name, part, read)
