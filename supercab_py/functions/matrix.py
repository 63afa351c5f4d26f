"""Reads MAT, its sub-matrices, INIT and ETATS into a model."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from supercab_py.engine.chain import Chain, Floats, StateSet
from supercab_py.engine.model import Delay, Erlang, GeneralLaw, Model
from supercab_py.engine.stages import Expanded, expand
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Grid,
    Value,
    is_date,
    read_flag,
    read_grid,
    read_non_negative,
    read_number,
    read_numeric,
    read_probability,
    without_open_end,
)
from supercab_py.functions.laws import parse_law
from supercab_py.functions.typed_text import parse_number, plain, quoted
from supercab_py.language import tr

MOST_SUBMATRICES = 10
SUM_TOLERANCE = 1e-9

_SUBMATRIX = re.compile(r"[Mm] ?([0-9]{1,3})")


def read_model(
    MAT: Argument, INIT: Argument, submatrices: Sequence[Argument] = (), general_laws: bool = False
) -> Model:
    """The model in MAT and M1..M10, starting from INIT. `general_laws` admits W, LN, U and D."""
    model = read_matrix(MAT, submatrices, general_laws)
    chain = model.chain
    initial = read_initial(INIT, chain.size)
    return Model(Chain(chain.sources, chain.targets, chain.rates, initial), model.delays)


def read_matrix(
    MAT: Argument, submatrices: Sequence[Argument] = (), general_laws: bool = False
) -> Model:
    """The model in MAT and M1..M10, starting in its first state."""
    if any(extra is not None for extra in submatrices[MOST_SUBMATRICES:]):
        reason = tr("is one sub-matrix too many. Give M1 to M10 only.")
        raise ModelError(reason, Place(f"M{MOST_SUBMATRICES + 1}"))
    grids = {
        f"M{number}": read_grid(argument, f"M{number}")
        for number, argument in enumerate(submatrices, 1)
        if argument is not None
    }
    return _Reader(grids, general_laws).read(MAT, "MAT")


def expand_argument(model: Model, name: str = "MAT") -> Expanded:
    """`expand`, blaming the argument `name` for a model past the limits."""
    try:
        return expand(model)
    except ModelError as error:
        raise error.at(error.place or Place(name)) from None


def read_initial(INIT: Argument, size: int) -> Floats:
    """The probabilities at time 0, which must sum to 1."""
    values = _read_by_state(INIT, "INIT", size, _read_share, lambda share: 0 <= share <= 1)
    shares = [share or 0.0 for share in values]
    check_total(math.fsum(shares), Place("INIT"))
    return np.array(shares)


def read_states(ETATS: Argument, size: int) -> StateSet | None:
    """The states marked 1, or None if ETATS is omitted or wholly empty."""
    marks = _read_by_state(ETATS, "ETATS", size, read_flag, (0, 1).__contains__)
    if marks.count(None) == size:
        return None
    return np.array(marks, dtype=np.bool_)


def or_first_state(wanted: StateSet | None, size: int) -> StateSet:
    """What an absent ETATS stands for."""
    return np.arange(size) == 0 if wanted is None else wanted


def check_total(total: float, place: Place) -> None:
    """Refuse probabilities whose sum is not 1."""
    if abs(total - 1) > SUM_TOLERANCE:
        reason = tr("sums to {total:.12g}. Make the probabilities sum to 1.", total=total)
        raise ModelError(reason, place)


def read_square(argument: Argument, name: str) -> Grid:
    """The cells of a matrix with one row and one column for each state."""
    grid = read_grid(argument, name)
    if grid == [[None]]:
        raise ModelError(tr("is empty. Select the cells of the matrix."), Place(name))
    grid = without_open_end(grid, least=min(len(grid), len(grid[0])))
    if len(grid) != len(grid[0]):
        reason = tr(
            "has {rows} rows and {columns} columns. Select a square range, without its labels.",
            rows=len(grid),
            columns=len(grid[0]),
        )
        raise ModelError(reason, Place(name))
    return grid


def is_dash(value: Value) -> bool:
    return value == "-" or (isinstance(value, str) and not plain(value).strip("-"))


def read_rate_or_law(
    value: Value, place: Place, general_laws: bool = False
) -> float | Erlang | GeneralLaw | None:
    """A rate (0 for a blank) or the law of a delay. None for text that is neither."""
    if not isinstance(value, str) or is_date(value):
        return read_non_negative(value, place, 0.0)
    law = parse_law(value, place)
    if law is None:
        number = parse_number(value, place)
        return None if number is None else read_non_negative(number, place)
    if not general_laws and not isinstance(law, Erlang):
        reason = tr(
            "{text} is a law that only simulation can follow. Use MARK_SIM, or type E(m;k).",
            text=quoted(value),
        )
        raise ModelError(reason, place)
    return law


def read_rate_or_delay(
    value: Value, place: Place, default: float | None = None
) -> float | Erlang | GeneralLaw:
    """A rate or E(m;k), in an argument that takes no sub-matrix."""
    if value is None:
        return read_number(value, place, default)
    content = read_rate_or_law(value, place)
    if content is None:
        reason = tr("{text} is not a number. Type a rate or E(m;k).", text=quoted(value))
        raise ModelError(reason, place)
    return content


class _Reader:
    """Reads a matrix and, once each, the sub-matrices that it names."""

    def __init__(self, grids: dict[str, Grid], general_laws: bool) -> None:
        self.grids = grids
        self.general_laws = general_laws
        self.models: dict[str, Model] = {}
        self.being_read: list[str] = []

    def read(self, argument: Argument, name: str) -> Model:
        numbers = read_numeric(argument)
        if numbers is not None and numbers.ndim == 2 and len(numbers) == numbers.shape[1]:
            # Right when the rates are all positive, and none of them is on the diagonal.
            sources, targets = (numbers > 0).nonzero()
            diagonal = numbers.diagonal()
            if diagonal.max() <= 0 and (
                np.count_nonzero(numbers) == len(sources) + np.count_nonzero(diagonal)
            ):
                return _model(len(numbers), sources, targets, numbers[sources, targets], [])
        return self._read_cells(read_square(argument, name), name)

    def _read_cells(self, grid: Grid, name: str) -> Model:
        starts, ends, rates, delays = [], [], [], []
        for source, row in enumerate(grid):
            for target, value in enumerate(row):
                if value is None or (type(value) is float and value == 0):
                    continue
                if source == target:
                    if value != "-":
                        _check_diagonal(value, Place(name, source + 1, target + 1))
                    continue
                if type(value) is float and 0 < value < math.inf:
                    content: float | Erlang | GeneralLaw | Model = value
                else:
                    content = self._read_cell(value, Place(name, source + 1, target + 1))
                if not isinstance(content, float):
                    delays.append(Delay(source, ((target, 1.0),), content))
                elif content:
                    starts.append(source)
                    ends.append(target)
                    rates.append(content)
        return _model(len(grid), starts, ends, rates, delays)

    def _read_cell(self, value: Value, place: Place) -> float | Erlang | GeneralLaw | Model:
        content = read_rate_or_law(value, place, self.general_laws)
        if content is not None:
            return content
        if named := _SUBMATRIX.fullmatch(plain(str(value))):
            return self._submatrix(f"M{int(named[1])}", place)
        if is_dash(value):
            reason = tr("holds a dash off the diagonal. Check the range, or empty the cell.")
        else:
            reason = tr(
                "{text} is not a number. Type a rate, E(m;k) or M1..M10.", text=quoted(value)
            )
        raise ModelError(reason, place)

    def _submatrix(self, name: str, place: Place) -> Model:
        if name in self.being_read:
            cycle = " > ".join([*self.being_read[self.being_read.index(name) :], name])
            reason = tr("a sub-matrix holds itself ({cycle}). Break the cycle.", cycle=cycle)
            raise ModelError(reason, place)
        if name not in self.models:
            grid = self.grids.get(name, [[None]])
            if len(grid) == len(grid[0]) == 1 or all(v is None for row in grid for v in row):
                reason = tr(
                    "names {name}, which is not given. Add its range, of 2 states or more, to the "
                    "formula: M1 to M10 are the last arguments, in order.",
                    name=name,
                )
                raise ModelError(reason, place)
            self.being_read.append(name)
            self.models[name] = self.read(grid, name)
            self.being_read.pop()
        return self.models[name]


def _model(size: int, sources: Any, targets: Any, rates: Any, delays: list[Delay]) -> Model:
    initial = np.zeros(size)
    initial[0] = 1
    starts, ends = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
    return Model(Chain(starts, ends, np.asarray(rates, np.float64), initial), tuple(delays))


def _check_diagonal(value: Value, place: Place) -> None:
    if is_dash(value):
        return
    if isinstance(value, str) and parse_number(value, place) is None:
        reason = tr(
            "{text} is on the diagonal. Type a dash or leave it empty, and check the range.",
            text=quoted(value),
        )
        raise ModelError(reason, place)
    if read_number(value, place) > 0:
        reason = tr(
            "the diagonal is positive. Leave it empty for rates; for a matrix of probabilities, "
            "use MARKOV_DISCRET."
        )
        raise ModelError(reason, place)


def _read_share(value: Value, place: Place) -> float:
    return read_probability(value, place, 0.0)


def _read_by_state(
    argument: Argument,
    name: str,
    size: int,
    read: Callable[[Value, Place], float],
    is_valid: Callable[[float], bool],
) -> list[float | None]:
    """A row or column with one cell a state. Numbers that are valid skip `read`."""
    grid = without_open_end(read_grid(argument, name), least=size)
    rows, columns = len(grid), len(grid[0])
    values = grid[0] if rows == 1 else [value for row in grid for value in row]
    if values.count(None) == len(values):
        return [None] * size
    if min(rows, columns) > 1 or len(values) != size:
        reason = tr(
            "has {rows} x {columns} cells for {size} states. Select one row or one column, with "
            "one cell for each state.",
            rows=rows,
            columns=columns,
            size=size,
        )
        raise ModelError(reason, Place(name))
    return [
        value
        if value is None or (type(value) is float and is_valid(value))
        else read(value, Place(name, index // columns + 1, index % columns + 1))
        for index, value in enumerate(values)
    ]
