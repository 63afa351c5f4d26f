"""The results that the user types for a complex block, under the times that Process wrote."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from supercab_py.commands.architecture.table import Block, Role
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.formula_text import references
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.functions.architecture.cells import HOURS_IN
from supercab_py.functions.cells import read_probability

# The headers of the times are an output of their own, whose name keeps the unit that they were in.
TIMES_PARTS = {unit: f"times ({unit})" for unit in HOURS_IN}


class Typed(NamedTuple):
    """`header` is the cell of its time."""

    area: Area
    cell: Cell
    header: Area
    hours: float
    unit: str


def typed_results(desk: Desk, anchor: Area, block: Block) -> Iterator[Typed]:
    """What the row of `block` holds under each time, in the table at `anchor`."""
    units = {part: unit for unit, part in TIMES_PARTS.items()}
    for record in desk.outputs.of(anchor, "process"):
        if (unit := units.get(record.part)) is None:
            continue
        for where in record.area.positions():
            header = Area(anchor.sheet, *where)
            area = header._replace(row=block.cells[Role.NAME].row)
            cell, time = desk.book.cell(area), desk.book.cell(header).value
            if desk.outputs.wrote(header) and cell != Cell() and not _is_ours(desk, area, cell):
                hours = time * HOURS_IN[unit] if isinstance(time, float) else math.inf
                yield Typed(area, cell, header, hours, unit)


def supplied_results(desk: Desk, anchor: Area, block: Block) -> tuple[tuple[float, float], ...]:
    """Pairs of hours and probability."""
    return tuple(
        (each.hours, read_probability(each.cell.value, each.area.place))
        for each in typed_results(desk, anchor, block)
        if each.cell.value not in (None, "")
    )


def _is_ours(desk: Desk, area: Area, cell: Cell) -> bool:
    """Whether it is left from before the row became complex. A user's formula may look the same."""
    if not desk.outputs.wrote(area):
        return False
    if cell.formula is None:
        return cell.value == "-"
    read = list(references(cell.formula, area.sheet))
    beside = [each for each in read if each.sheet != area.sheet or each.row == area.row]
    is_probability = "(" not in cell.formula and len(beside) == len(read)
    return is_probability or any(map(desk.outputs.wrote, beside)) or "ARCHI_" in cell.formula
