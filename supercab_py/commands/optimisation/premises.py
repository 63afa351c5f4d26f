"""What a design is chosen for, besides its goal: the condition, the time, the cells read."""

import math
from collections.abc import Iterator, Sequence

from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.reader import reader_of
from supercab_py.commands.architecture.supplied import typed_results
from supercab_py.commands.architecture.table import Condition, Kind, Level, Role, Table
from supercab_py.commands.architecture.timeline import laid_settings
from supercab_py.commands.forms.block import rectangles
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import Setting
from supercab_py.commands.matrices.settings import UNIT
from supercab_py.commands.optimisation.bounds import bound_headers
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import ModelError
from supercab_py.language import tr


def chosen_condition(desk: Desk, level: Level) -> Condition:
    """The one under the cursor, else the one in the title of the last report, else the first."""
    cursor = desk.book.selection
    if desk.book.pointed and level.area.overlaps(cursor):
        for condition in level.conditions:
            if condition.cell.row == cursor.row:
                return condition
    reports = desk.outputs.of(level.anchor, desk.job)
    titles = {str(desk.book.cell(each.area.offset()).value).partition(" – ")[2] for each in reports}
    return next((each for each in level.conditions if each.text in titles), level.conditions[0])


def judged_time(desk: Desk, tables: Sequence[Table], anchor: Area) -> float:
    """In hours, the last time that all the tables have, as in the results of Process."""
    first, *others = (reader_of(desk).hours(table.anchor) for table in tables)
    for hours in reversed(first):
        if all(any(math.isclose(hours, each, rel_tol=1e-12) for each in own) for own in others):
            return hours
    reason = tr("Its tables have no time in common. Give them the same T and time unit.")
    raise ModelError(reason, anchor.place)


def lay_settings(desk: Desk, table: Table) -> list[Area]:
    """Record those that the design depends on, so that Apply design and Process find the same."""
    wanted: list[Setting] = [settings.TIMES, UNIT]
    if any(block.has_spares for block in table.blocks):
        wanted.append(settings.SWITCHING)
    return list(laid_settings(desk, table.anchor, tuple(wanted)).values())


def cells_read(desk: Desk, table: Table) -> Iterator[Area]:
    """The table's columns and its bounds, less the rates that Process shows for a chain."""
    area, sheet = table.area, table.area.sheet
    chains = [each for each in table.blocks if each.is_group and each.kind is not Kind.LOGICAL]
    rates = {table.headers[role].column for role in (Role.ON, Role.OFF) if role in table.headers}
    shown = {each.cells[Role.NAME].row for each in chains}
    headers = (*table.headers.values(), *bound_headers(desk, table).values())
    others = {cell[1:3]: None for cell in headers if cell.column not in rates}
    # These keep their whole height, so that an inserted row falls within them.
    yield from (run._replace(rows=area.rows) for run, _ in rectangles(sheet, others))
    rows = set(range(area.row, area.last_row + 1)) - shown
    typed = {(row, column): None for row in rows for column in rates}
    yield from (run for run, _ in rectangles(sheet, typed))
    for block in table.blocks:
        if block.kind is Kind.COMPLEX:
            yield from (each.area for each in typed_results(desk, table.anchor, block))
