"""Which cells of a sheet make each evolving system."""

from collections import defaultdict
from collections.abc import Iterator

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.labels import Label, Labels
from supercab_py.commands.matrices.matrix_form import MATRIX
from supercab_py.commands.workbook.address import Area
from supercab_py.functions.phases import layout as roles
from supercab_py.functions.phases.layout import header_length

_LONGEST_HEADER = 2_000
# The labels that a system has only once.
_SINGLE = (roles.INIT, roles.ETATS, roles.END, roles.STEP)


def find_systems(desk: Desk, sheet: str) -> Iterator[tuple[Area, Area]]:
    """The title of each system, and the rectangle that holds all its parts.

    On a sheet with no title, the first matrix that has timings stands for one.
    """
    labels = desk.labels(sheet)
    typed, timed = [label.cell for label in labels.matching(roles.TITLE)], _timed_parts(labels)
    titles = (
        typed or [each.cell for each in labels.matching(roles.MATRIX) if each.cell in timed][:1]
    )
    if not titles:
        return
    others = [form.area for form in MATRIX.find(desk, sheet)]
    owned: dict[tuple[Area, str], list[Area]] = defaultdict(list)
    timings = f"{roles.START}|{roles.PERIOD}|{roles.DURATION}"
    for role in (roles.MATRIX, roles.FORCING, roles.START, timings, *_SINGLE):
        for label in labels.matching(role):
            title, cell = _owner(titles, label), label.cell
            # A matrix or a forcing above every title must not be lost.
            if title is None and (
                not typed if role in _SINGLE else any(_is_just_above(cell, part) for part in timed)
            ):
                title = min(titles, key=lambda each: _gap(each, cell))
            if title and not any(area.overlaps(cell) for area in others):
                owned[title, role].append(cell)
    for title in titles:
        matrices, starts = owned[title, roles.MATRIX], owned[title, roles.START]
        if not (matrices or starts):
            continue
        size = max((_states(desk, anchor) for anchor in matrices), default=1)
        areas = [title, *(anchor.offset(0, 0, size + 1, size + 1) for anchor in matrices)]
        for anchor in owned[title, roles.FORCING]:
            numbered = desk.book.cell(anchor.offset(0, 2)).value == 2
            areas.append(anchor.offset(0, 0, 1 + numbered, size + 1))
        areas += [
            cell.offset(rows=2)
            for cell in owned[title, timings]
            if any(cell.row == each.row and abs(cell.column - each.column) < 3 for each in starts)
        ]
        body = _around(areas)
        for role in _SINGLE:
            if owned[title, role]:
                cell = min(owned[title, role], key=lambda each: _gap(body, each))
                if role in (roles.INIT, roles.ETATS):
                    areas.append(cell.offset(columns=size + 1))
                elif _gap(body, cell) <= 3:
                    under = isinstance(desk.book.cell(cell.offset(1, 0)).value, float)
                    areas.append(cell.offset(0, 0, 1 + under, 2))
        yield title, _around(areas)


def _timed_parts(labels: Labels) -> list[Area]:
    """The labels of the matrices and forcings that have a Tinit over them."""
    starts = [label.cell for label in labels.matching(roles.START)]
    parts = labels.matching(f"{roles.MATRIX}|{roles.FORCING}") if starts else []
    return [each.cell for each in parts if any(_is_just_above(at, each.cell) for at in starts)]


def _is_just_above(cell: Area, part: Area) -> bool:
    return 0 <= part.row - cell.row <= 3 and 0 <= cell.column - part.column <= 4


def _owner(titles: list[Area], label: Label) -> Area | None:
    """The nearest title above: for choice in the same column, then on the left."""
    cell = label.cell
    above = [title for title in titles if title.row <= cell.row]

    def remoteness(title: Area) -> tuple[bool, int, int]:
        return title.column > cell.column, abs(cell.column - title.column) // 4, -title.row

    same = [title for title in above if title.column == cell.column]
    return min(above, key=remoteness, default=None) if not same else same[-1]


def _states(desk: Desk, anchor: Area) -> int:
    cells, row = desk.book.sheet(anchor.sheet).cells, []
    for column in range(anchor.column + 1, anchor.column + _LONGEST_HEADER + 2):
        if (anchor.row, column) not in cells:
            break
        row.append(cells[anchor.row, column].value)
    return max(header_length(row), 1)


def _gap(area: Area, cell: Area) -> int:
    down = max(area.row - cell.row, cell.row - area.last_row, 0)
    return down + max(area.column - cell.column, cell.column - area.last_column, 0)


def _around(areas: list[Area]) -> Area:
    row, column = min(each.row for each in areas), min(each.column for each in areas)
    rows = max(each.last_row for each in areas) - row + 1
    columns = max(each.last_column for each in areas) - column + 1
    return Area(areas[0].sheet, row, column, rows, columns)
