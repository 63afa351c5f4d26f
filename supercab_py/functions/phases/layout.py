"""Where the parts of an evolving system lie within its range. Positions count from 0."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Grid, Value
from supercab_py.functions.matrix import is_dash
from supercab_py.functions.typed_text import fold
from supercab_py.language import tr

ARGUMENT = "Form"
# Patterns for labels in lower case, without accents, note or colon.
TITLE = "systeme evolutif|evolving system"
MATRIX = r"(?:mat|matrice|matrix) ?([0-9]{1,6})"
FORCING = r"(?:forcage|forcing) ?([0-9]{0,6})"
INIT, ETATS, END, STEP = "init", "etats?|states", "t ?max", "pas|step"
START, PERIOD, DURATION = "t ?init", "periode?", "duree|duration"

_ROLES = (MATRIX, FORCING, INIT, ETATS, END, STEP, START, PERIOD, DURATION)
_LABEL = re.compile(r"([^():]+?) ?(?:\((.*)\))? ?(:?)")
_ANY_ROLE = re.compile("|".join(_ROLES))
_LONGEST_LABEL = 120


class Spot(NamedTuple):
    row: int
    column: int

    def moved(self, down: int, right: int) -> "Spot":
        return Spot(self.row + down, self.column + right)

    @property
    def place(self) -> Place:
        return Place(ARGUMENT, self.row + 1, self.column + 1)


class Part(NamedTuple):
    """A matrix or a forcing: its label, its first cell, and the cell of each timing."""

    number: int
    note: str
    anchor: Spot
    first: Spot
    timings: dict[str, Spot]


class _Label(NamedTuple):
    spot: Spot
    number: int
    note: str
    colon: bool


@dataclass(frozen=True)
class Layout:
    """`initial` and `wanted` are first cells. `end` and `step` are a label and its value."""

    size: int
    initial: Spot
    wanted: Spot | None
    matrices: list[Part]
    forcings: list[Part]
    end: tuple[Spot, Spot] | None
    step: tuple[Spot, Spot] | None


def value_at(grid: Grid, spot: Spot) -> Value:
    inside = 0 <= spot.row < len(grid) and 0 <= spot.column < len(grid[0])
    return grid[spot.row][spot.column] if inside else None


def read_layout(grid: Grid) -> Layout:
    return _Finder(grid).layout()


def header_length(row: list[Value]) -> int:
    """How many states the cells right of a matrix's label number or name; 0 if they are rates."""
    numbered = next((n for n, each in enumerate(row) if each not in (n + 1, str(n + 1))), len(row))
    named = next((n for n, each in enumerate(row) if not _is_name(each)), len(row))
    return numbered or named


def _is_name(value: Value) -> bool:
    return isinstance(value, str) and value.strip()[:1].isalpha() and not is_dash(value)


class _Finder:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.labels: dict[str, list[_Label]] = {role: [] for role in _ROLES}
        self.roles: dict[Spot, str] = {}
        for row, values in enumerate(grid):
            for column, value in enumerate(values):
                if isinstance(value, str) and 2 < len(value) <= _LONGEST_LABEL:
                    self._note(Spot(row, column), value)

    def layout(self) -> Layout:
        initial, wanted = self._only(INIT), self._only(ETATS)
        if initial is None or not self.labels[MATRIX]:
            reason = tr(
                "lacks the label {label}. An evolving system has INIT :, ETATS :, MAT1 : and its "
                "timings: see Phases entry.",
                label="INIT" if initial is None else "MAT1",
            )
            raise ModelError(reason, Place(ARGUMENT))
        size = self._size()
        matrices = self._parts(MATRIX, (START, PERIOD, DURATION), size)
        forcings = self._parts(FORCING, (START, PERIOD), size)
        used = {part.timings[START] for part in (*matrices, *forcings)}
        for label in self.labels[START]:
            if label.spot.moved(1, 0) not in used:
                reason = tr(
                    "belongs to no matrix or forcing. Type a label such as MAT2 : or Forcing1 : "
                    "just under its values."
                )
                raise ModelError(reason, label.spot.place)
        rows = [initial.moved(0, 1), wanted and wanted.moved(0, 1)]
        for first in (*filter(None, rows), *(part.first for part in forcings)):
            self._check_inside(first, 1, size)
        for part in matrices:
            self._check_inside(part.first, size, size)
        end, step = self._setting(END), self._setting(STEP)
        return Layout(size, initial.moved(0, 1), rows[1], matrices, forcings, end, step)

    def _note(self, spot: Spot, text: str) -> None:
        label = _LABEL.fullmatch(fold(text))
        if label is None or not _ANY_ROLE.fullmatch(label[1]):
            return
        role = next(each for each in _ROLES if re.fullmatch(each, label[1]))
        number = int(re.sub("[^0-9]", "", label[1]) or 1)
        note = text.partition("(")[2].rpartition(")")[0].strip()
        self.labels[role].append(_Label(spot, number, note, bool(label[3])))
        self.roles[spot] = role

    def _only(self, role: str) -> Spot | None:
        """A state named Init gives way to `INIT :`."""
        labels = [each for each in self.labels[role] if each.colon] or self.labels[role]
        if len(labels) > 1:
            raise _twice(labels[1].spot)
        return labels[0].spot if labels else None

    def _setting(self, role: str) -> tuple[Spot, Spot] | None:
        """The value is right of the label or, in a row of headers, under it."""
        label = self._only(role)
        if label is None:
            return None
        right, under = label.moved(0, 1), label.moved(1, 0)
        in_headers = right in self.roles or label.moved(0, -1) in self.roles
        alone = value_at(self.grid, right) is None and type(value_at(self.grid, under)) is float
        return label, under if in_headers or alone else right

    def _header(self, anchor: Spot) -> int:
        return header_length(self.grid[anchor.row][anchor.column + 1 :])

    def _size(self) -> int:
        first = self.labels[MATRIX][0].spot
        for label in self.labels[MATRIX]:
            if self._header(label.spot) != self._header(first) or self._header(first) < 2:
                reason = tr(
                    "needs the numbers of the states on its right: 1, 2, 3... Every matrix has "
                    "the same states, two or more."
                )
                raise ModelError(reason, label.spot.place)
        return self._header(first)

    def _parts(self, role: str, timings: tuple[str, ...], size: int) -> list[Part]:
        parts: dict[int, Part] = {}
        for spot, number, note, _ in self.labels[role]:
            if number in parts:
                raise _twice(spot)
            numbered = self._header(spot) == size and value_at(self.grid, spot.moved(0, 2)) == 2
            first = spot.moved(int(role == MATRIX or numbered), 1)
            parts[number] = Part(number, note, spot, first, self._timings(spot, timings))
        return [parts[number] for number in sorted(parts)]

    def _timings(self, anchor: Spot, wanted: tuple[str, ...]) -> dict[str, Spot]:
        for up in (2, 3):
            headers = [anchor.moved(-up, right) for right in reversed(range(len(wanted) + 2))]
            found = {self.roles.get(spot, ""): spot.moved(1, 0) for spot in headers}
            if all(role in found for role in wanted):
                return {role: found[role] for role in wanted}
        names = ["Tinit", tr("Period"), tr("Duration")][: len(wanted)]
        reason = tr(
            "needs its timings just above it: the headers {headers}, with the values under them.",
            headers=", ".join(names),
        )
        raise ModelError(reason, anchor.place)

    def _check_inside(self, first: Spot, rows: int, columns: int) -> None:
        if first.row + rows > len(self.grid) or first.column + columns > len(self.grid[0]):
            reason = tr("runs past the end of the range. Select the whole form.")
            raise ModelError(reason, first.moved(0, -1).place)


def _twice(spot: Spot) -> ModelError:
    return ModelError(tr("is in the form twice. Renumber or remove one of the two."), spot.place)
