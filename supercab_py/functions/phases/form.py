"""Reads the cells of an evolving system into the engine's types."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext

from supercab_py.engine.chain import StateSet
from supercab_py.engine.expression import Expression, Number, names_in
from supercab_py.engine.phases.evolution import EvolvingSystem
from supercab_py.engine.phases.forcing import Forcing, Rule, state_names
from supercab_py.engine.phases.schedule import Schedule, Timing
from supercab_py.engine.stages import Expanded
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Grid,
    Value,
    is_date,
    is_infinite,
    read_grid,
    read_non_negative,
    read_probability,
)
from supercab_py.functions.expressions.parser import parse_arithmetic
from supercab_py.functions.expressions.tokens import name_key
from supercab_py.functions.matrix import expand_argument, read_initial, read_matrix, read_states
from supercab_py.functions.phases.layout import (
    DURATION,
    PERIOD,
    START,
    Layout,
    Part,
    Spot,
    value_at,
)
from supercab_py.functions.typed_text import fold, parse_number, quoted
from supercab_py.language import tr

_STATE = re.compile("p[0-9]+")
_SUBMATRIX = re.compile("m ?(10|[1-9])")


def read_evolving_system(
    grid: Grid, layout: Layout, values: Mapping[str, float], submatrices: Mapping[int, Argument]
) -> EvolvingSystem:
    """`values` are those of the names that forcings use. `submatrices` are by number."""
    with _from(layout.initial):
        initial = read_initial(_cells(grid, layout.initial, 1, layout.size), layout.size)
    forcings = used_forcings(grid, layout)
    schedule = Schedule(
        [_timing(grid, part) for part in layout.matrices],
        [_timing(grid, part) for part in forcings],
    )
    return EvolvingSystem(
        schedule,
        [_phase(grid, part, layout.size, submatrices) for part in layout.matrices],
        [_forcing(grid, part, layout.size, values) for part in forcings],
        initial,
    )


def submatrix_number(value: Value) -> int | None:
    found = _SUBMATRIX.fullmatch(fold(value)) if isinstance(value, str) else None
    return int(found[1]) if found else None


def read_wanted(grid: Grid, layout: Layout) -> StateSet | None:
    if layout.wanted is None:
        return None
    with _from(layout.wanted):
        return read_states(_cells(grid, layout.wanted, 1, layout.size), layout.size)


def used_forcings(grid: Grid, layout: Layout) -> list[Part]:
    """A forcing whose cells are all empty does nothing, and needs no timing."""
    blank = [[None] * layout.size]
    return [part for part in layout.forcings if _cells(grid, part.first, 1, layout.size) != blank]


def names_used(grid: Grid, layout: Layout) -> dict[str, Place]:
    """The names in the forcings, P1..Pn aside, each with the first cell that holds it."""
    found: dict[str, tuple[str, Place]] = {}
    for part in layout.forcings:
        for expression, place in _rules(grid, part, layout.size):
            for name in names_in(expression) if expression else ():
                if not _STATE.fullmatch(name_key(name)):
                    found.setdefault(name_key(name), (name, place))
    return dict(found.values())


def _cells(grid: Grid, first: Spot, rows: int, columns: int) -> Grid:
    return [row[first.column : first.column + columns] for row in grid[first.row :][:rows]]


@contextmanager
def _from(first: Spot) -> Iterator[None]:
    """Retell an error about some cells that start at `first`, or about their label, of the form."""
    try:
        yield
    except ModelError as error:
        _, row, column = error.place or Place("")
        raise error.at(first.moved((row or 1) - 1, (column or 0) - 1).place) from None


def _phase(grid: Grid, part: Part, size: int, submatrices: Mapping[int, Argument]) -> Expanded:
    """A fault within a sub-matrix is told of that sub-matrix."""
    rates = _cells(grid, part.first, size, size)
    in_order = [submatrices.get(number + 1) for number in range(max(submatrices, default=0))]
    try:
        return expand_argument(read_matrix(rates, in_order))
    except ModelError as error:
        name, row, column = error.place or Place("")
        holder = submatrix_number(name)
        if row and column:
            cells = read_grid(submatrices[holder], name) if holder else rates
            number = submatrix_number(cells[row - 1][column - 1])
            if number and row != column and number not in submatrices:
                reason = tr(
                    "names {name}, which is not given. Process the form again, or add this name "
                    "in quotes and its range at the end of the formula.",
                    name=f"M{number}",
                )
                error = ModelError(reason, error.place)
        with nullcontext() if holder else _from(part.first):
            raise error from None


def _timing(grid: Grid, part: Part) -> Timing:
    cells = {role: (value_at(grid, spot), spot.place) for role, spot in part.timings.items()}
    period = read_non_negative(*cells[PERIOD], 0.0) or None
    if DURATION not in cells:
        return Timing(read_non_negative(*cells[START]), period)
    start, duration = read_non_negative(*cells[START], 0.0), _duration(*cells[DURATION])
    if period and duration > period and not math.isclose(duration, period, rel_tol=1e-14):
        reason = tr("is longer than the period. Shorten it, or empty the period for a single turn.")
        raise ModelError(reason, cells[DURATION][1])
    if duration < math.inf and start + duration == math.inf:
        duration = math.inf
    return Timing(start, period, duration)


def _duration(value: Value, place: Place) -> float:
    if value is None:
        raise ModelError(tr("is empty. Type how long the phase lasts, or inf for ever."), place)
    if is_infinite(value):
        return math.inf
    return read_non_negative(value, place)


def _rules(grid: Grid, part: Part, size: int, declared: list[str] | None = None) -> list[Rule]:
    spots = (part.first.moved(0, state) for state in range(size))
    return [
        Rule(_expression(value_at(grid, spot), spot.place, declared), spot.place) for spot in spots
    ]


def _expression(value: Value, place: Place, declared: list[str] | None) -> Expression | None:
    if value is None:
        return None
    if isinstance(value, str) and not is_date(value) and parse_number(value, place) is None:
        return parse_arithmetic(value, place, declared)
    return Number(read_probability(value, place))


def _forcing(grid: Grid, part: Part, size: int, values: Mapping[str, float]) -> Forcing:
    declared = [*state_names(size), *values]
    try:
        rules = _rules(grid, part, size, declared)
    except ModelError:
        known = set(map(name_key, declared))
        for expression, place in _rules(grid, part, size):
            for name in names_in(expression) if expression else ():
                if name_key(name) not in known and not _STATE.fullmatch(name_key(name)):
                    reason = tr(
                        "{name} has no value. Process the form again, or add this name in quotes "
                        "and its value at the end of the formula.",
                        name=quoted(name),
                    )
                    raise ModelError(reason, place) from None
        raise
    return Forcing(rules, values, part.anchor.place)
