"""The argument T, and the one way from a model and T to what the cells show."""

import math
from collections.abc import Callable
from enum import Enum
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from supercab_py.engine import mean_times, steady, transient
from supercab_py.engine.chain import Floats, StateSet
from supercab_py.engine.stages import Expanded
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import (
    INFINITE_WORDS,
    Argument,
    Grid,
    Shape,
    Value,
    is_date,
    read_grid,
    read_non_negative,
    read_whole,
    without_open_end,
)
from supercab_py.functions.matrix import or_first_state
from supercab_py.functions.typed_text import fold, parse_number, quoted
from supercab_py.language import tr

MOST_RESULT_CELLS = 5_000_000


class Keyword(Enum):
    """What T may ask for, other than a time."""

    STEADY = "inf"
    LIMIT = "LIMITE"
    MTTF = "MTTF"
    MUT = "MUT"
    MDT = "MDT"
    MTBF = "MTBF"

    @property
    def is_mean_time(self) -> bool:
        return self not in (Keyword.STEADY, Keyword.LIMIT)


Moment: TypeAlias = float | Keyword
Result: TypeAlias = float | Grid
# From increasing times to the probability of each state, one row a time.
Curves: TypeAlias = Callable[[Floats], Floats]

_KEYWORDS = {fold(keyword.value): keyword for keyword in Keyword}
_KEYWORDS |= dict.fromkeys(INFINITE_WORDS, Keyword.STEADY) | {"limit": Keyword.LIMIT}
_MEAN_TIMES = {
    Keyword.MTTF: mean_times.mean_time_to_failure,
    Keyword.MUT: mean_times.mean_up_time,
    Keyword.MDT: mean_times.mean_down_time,
    Keyword.MTBF: mean_times.mean_time_between_failures,
}
_THE_SUM = np.ones(1, dtype=np.bool_)


class When(NamedTuple):
    """The cells of T. None is a blank within a range, and gives a blank result."""

    moments: list[list[Moment | None]]
    name: str = "T"

    @property
    def single(self) -> Moment | None:
        """The time or keyword if T is one cell, else None."""
        return self.moments[0][0] if len(self.moments) == len(self.moments[0]) == 1 else None

    def times(self) -> list[float]:
        """The different times, in increasing order."""
        return sorted({cell for row in self.moments for cell in row if isinstance(cell, float)})

    def keywords(self) -> set[Keyword]:
        return {cell for row in self.moments for cell in row if isinstance(cell, Keyword)}

    def place_of(self, moment: Moment) -> Place:
        """The first cell that holds `moment`."""
        if self.single is not None:
            return Place(self.name)
        row = next(row for row in self.moments if moment in row)
        return Place(self.name, self.moments.index(row) + 1, row.index(moment) + 1)

    def map(self, value_at: Callable[[Moment], float]) -> Result:
        """`value_at` each different moment, laid out like T. An error names the cell that asked."""

        @cache
        def value(moment: Moment) -> float:
            try:
                return float(value_at(moment))
            except ModelError as error:
                raise error.at(error.place or self.place_of(moment)) from None

        if self.single is not None:
            return value(self.single)
        return [["" if cell is None else value(cell) for cell in row] for row in self.moments]


def read_when(T: Argument, name: str = "T") -> When:
    """A time, a keyword or a range of them. One empty cell means the steady state."""
    grid = without_open_end(read_grid(T, name))
    if len(grid) == len(grid[0]) == 1:
        only = read_moment(grid[0][0], Place(name))
        return When([[Keyword.STEADY if only is None else only]], name)
    moments = [
        [read_moment(value, Place(name, row, column)) for column, value in enumerate(cells, 1)]
        for row, cells in enumerate(grid, 1)
    ]
    return When(moments, name)


def answer(
    expanded: Expanded, wanted: StateSet | None, when: When, shape: Shape | None = None
) -> Result:
    """What MARKOV shows for the `wanted` states (not stages), in a formula over `shape`."""
    chain, up = expanded.chain, None if wanted is None else expanded.stages_of(wanted)

    # Summing early spares a large model the table of every state at every time.
    def curves(times: Floats) -> Floats:
        if up is None:
            return expanded.by_state(transient.probabilities_at(chain, times))
        return transient.probability_in(chain, up, times)[:, np.newaxis]

    def settled(keyword: Keyword) -> Floats | float:
        if keyword.is_mean_time:
            states = or_first_state(wanted, expanded.state_count)
            return _MEAN_TIMES[keyword](chain, expanded.stages_of(states))
        found = steady.steady_state(chain) if keyword is Keyword.STEADY else steady.limit(chain)
        return expanded.by_state(found) if up is None else found[up].sum(keepdims=True)

    return lay_out(curves, None if up is None else _THE_SUM, when, shape, settled)


def lay_out(
    curves: Curves,
    wanted: StateSet | None,
    when: When,
    shape: Shape | None = None,
    settled: Callable[[Keyword], Floats | float] | None = None,
) -> Result:
    """One value, one for each cell of a range of times, or the array form over `shape`.

    `curves` is called once at most. `settled` gives the probabilities by state, or the mean time,
    that a keyword asks for; without it keywords are refused.
    """

    def after(keyword: Keyword) -> Floats | float:
        place = when.place_of(keyword)
        if settled is None:
            raise ModelError(tr("is not a time. Type one, such as 1000."), place)
        try:
            return settled(keyword)
        except ModelError as error:
            raise error.at(error.place or place) from None

    single = when.single
    rows, columns = (1, 1) if shape is None else _read_shape(shape)
    if isinstance(single, float) and rows == columns == 1:
        return float(_total(curves(np.array([single]))[0], wanted))
    if single is None or rows == columns == 1:
        values: dict[Moment, float] = {}
        for keyword in sorted(when.keywords(), key=str):
            found = after(keyword)
            values[keyword] = float(found if keyword.is_mean_time else _total(found, wanted))
        if times := when.times():
            values.update(zip(times, _total(curves(np.array(times)), wanted).tolist(), strict=True))
        return when.map(values.__getitem__)
    if not isinstance(single, Keyword):
        if rows == 1 or single == 0:
            return _table(
                [single] * rows, curves(np.array([single])).repeat(rows, 0), wanted, columns
            )
        spaced = np.linspace(0, single, rows)
        return _table(spaced.tolist(), curves(spaced), wanted, columns)
    if rows > 1:
        reason = tr("must be a time for a result over several rows. Type one, or use one row.")
        raise ModelError(reason, Place(when.name))
    found = after(single)
    if single.is_mean_time:
        return [[single.value, float(found), *[""] * (columns - 2)]]
    return _table([single.value], np.atleast_2d(found), wanted, columns)


def check_result_size(cells: int, place: Place) -> None:
    if cells > MOST_RESULT_CELLS:
        reason = tr(
            "makes a result of more than {limit} cells. Ask for fewer times or fewer states.",
            limit=MOST_RESULT_CELLS,
        )
        raise ModelError(reason, place, PAST_LIMIT)


def _total(probabilities: Floats | float, wanted: StateSet | None) -> Floats:
    by_state = np.asarray(probabilities)
    total = by_state[..., 0] if wanted is None else by_state[..., wanted].sum(axis=-1)
    capped: Floats = np.minimum(total, 1.0)
    return capped


def _table(times: list[Value], by_state: Floats, wanted: StateSet | None, columns: int) -> Grid:
    values = by_state if wanted is None else _total(by_state, wanted)[:, np.newaxis]
    surplus = columns - values.shape[1]
    if surplus <= 0:
        return [*values[:, :columns].tolist()]
    blanks = [""] * (surplus - 1)
    return [[time, *row, *blanks] for time, row in zip(times, values.tolist(), strict=True)]


def _read_shape(shape: Shape) -> Shape:
    if not isinstance(shape, tuple | list) or len(shape) != 2:
        raise ModelError(tr("is not a size. Give (rows, columns)."), Place("shape"))
    rows, columns = (read_whole(count, Place("shape"), least=1) for count in shape)
    check_result_size(rows * columns, Place("shape"))
    return rows, columns


def read_moment(value: Value, place: Place) -> Moment | None:
    """One cell of T."""
    if value is None:
        return None
    if value == math.inf:
        return Keyword.STEADY
    if isinstance(value, str) and not is_date(value) and parse_number(value, place) is None:
        if fold(value) in _KEYWORDS:
            return _KEYWORDS[fold(value)]
        reason = tr(
            "{text} is not a time. Type a number, inf, LIMITE, MTTF, MUT, MDT or MTBF.",
            text=quoted(value),
        )
        raise ModelError(reason, place)
    return read_non_negative(value, place) + 0.0
