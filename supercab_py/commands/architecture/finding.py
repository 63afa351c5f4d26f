"""Where the tables and the levels N+1 of a sheet are. Nothing here raises on a faulty one."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Cell, Sheet
from supercab_py.functions.architecture.cells import Header, Role, read_header
from supercab_py.functions.typed_text import fold, plain

LEVEL_TITLE = r"(architecture )?((au |de )?niveau|(at )?level) n ?\+ ?1( architecture)?"
_LONGEST_HEADER = 80

Cells = dict[tuple[int, int], Cell]


class Outline(NamedTuple):
    """A table or a level: its rows, and whether the last one is the `$` or `$$` that ends it.

    `stray` is a later `$` that no headers precede.
    """

    anchor: Area
    area: Area
    headers: dict[int, Header]
    is_closed: bool
    stray: Area | None = None

    @property
    def is_level(self) -> bool:
        return not self.headers


def typed_cells(sheet: Sheet, results: Container[tuple[int, int]]) -> Cells:
    return {where: cell for where, cell in sheet.cells.items() if where not in results}


def outlines(sheet: str, cells: Cells) -> list[Outline]:
    rows: dict[int, dict[int, str]] = defaultdict(dict)
    for (row, column), cell in sorted(cells.items()):
        if isinstance(cell.value, str):
            rows[row][column] = plain(cell.value)
    starts = [start for row, texts in rows.items() for start in _starts(sheet, row, texts)]
    filled = list(rows)
    sure = [start for start in starts if _is_sure(start)]
    taken = [_closed(start, sure, rows, filled).area for start in sure]
    # A bare list of names and rates is a table only if a $ ends it.
    starts = [
        start
        for start in starts
        if _is_sure(start)
        or (
            not any(area.overlaps(start.anchor) for area in taken)
            and _closed(start, starts, rows, filled).is_closed
        )
    ]
    return [_closed(start, starts, rows, filled) for start in starts]


def _is_sure(start: Outline) -> bool:
    roles = {header.role for header in start.headers.values()}
    return start.is_level or bool(roles & {Role.TYPE, Role.COUNT})


def _starts(sheet: str, row: int, texts: dict[int, str]) -> list[Outline]:
    short = {column: text for column, text in texts.items() if len(text) <= _LONGEST_HEADER}
    found = [
        Outline(Area(sheet, row, column), Area(sheet, row, column), {}, False)
        for column, text in short.items()
        if "+" in text and re.fullmatch(LEVEL_TITLE, fold(text).rstrip(" :"))
    ]
    known = {column: header for column, text in short.items() if (header := read_header(text))}
    for run in _runs(texts, known):
        headers = {column: known[column] for column in run if column in known}
        roles = {header.role for header in headers.values()}
        if {Role.NAME, Role.ON} <= roles:
            names = [column for column in headers if headers[column].role is Role.NAME]
            name = min(names, key=lambda column: not fold(texts[column]).startswith("element"))
            headers = {c: each for c, each in headers.items() if c == name or c not in names}
            # Beside "Type de redondance", a plain "Type" is the kind of equipment.
            types = [column for column in headers if headers[column].role is Role.TYPE]
            vague = [column for column in types if fold(texts[column]) == "type"]
            if len(vague) < len(types):
                headers = {c: each for c, each in headers.items() if c not in vague}
            area = Area(sheet, row, run[0], 1, run[-1] - run[0] + 1)
            found.append(Outline(Area(sheet, row, name), area, headers, False))
    return found


def _runs(texts: dict[int, str], known: dict[int, Header]) -> list[list[int]]:
    """Runs of headers. A blank column parts two only if both have names and rates."""
    runs: list[list[int]] = []
    for column in texts if known else ():
        if runs and runs[-1][-1] == column - 1:
            runs[-1].append(column)
        else:
            runs.append([column])
    roles = [{known[column].role for column in run if column in known} for run in runs]
    whole = [run for run, has in zip(runs, roles, strict=True) if {Role.NAME, Role.ON} <= has]
    if len(whole) > 1:
        return whole
    # A lone label with a colon, beside the table, is a setting rather than a header.
    kept = [
        run
        for run, has in zip(runs, roles, strict=True)
        if has and not (len(run) <= 2 and texts[run[0]].endswith(":"))
    ]
    return [[column for run in kept for column in run]] if kept else []


def _closed(
    start: Outline,
    starts: list[Outline],
    rows: dict[int, dict[int, str]],
    filled: list[int],
) -> Outline:
    anchor, area = start.anchor, start.area
    below = (
        other.anchor.row
        for other in starts
        if other.anchor.row > anchor.row
        and other.area.column <= area.last_column
        and area.column <= other.area.last_column
    )
    limit = min(below, default=filled[-1] + 1)
    span = filled[bisect_right(filled, anchor.row) : bisect_right(filled, limit - 1)]
    named = [row for row in span if anchor.column in rows[row]]
    marks = [row for row in named if rows[row][anchor.column].startswith("$")]
    ends = [row for row in marks if rows[row][anchor.column].startswith("$$") == start.is_level]
    last = ends[0] if ends else max(named, default=anchor.row)
    if not ends:
        settings = (row for row in named if rows[row][anchor.column].endswith(":"))
        first_setting = limit if start.is_level else min(settings, default=limit)
        last = max((row for row in named if row < first_setting), default=anchor.row)
    area = area._replace(rows=last - anchor.row + 1)
    if start.is_level:
        reach = (
            min((column for column in rows[row] if column > anchor.column), default=0)
            for row in named
            if anchor.row < row <= last
        )
        area = area._replace(columns=max(max(reach, default=0) - anchor.column + 1, 2))
    stray = Area(anchor.sheet, ends[1], anchor.column) if len(ends) > 1 else None
    return Outline(anchor, area, start.headers, bool(ends), stray)
