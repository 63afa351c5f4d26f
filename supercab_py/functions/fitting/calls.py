"""AJUSTEMENT: the law of the time to failure that best fits a curve or a sample."""

from collections.abc import Iterable
from functools import lru_cache
from typing import cast

import numpy as np

from supercab_py.engine.fitting.classical import Exponential, Lognormal, Normal, Weibull
from supercab_py.engine.fitting.family import Family
from supercab_py.engine.fitting.matrix_law import generalised_erlang
from supercab_py.engine.fitting.observations import Curve, Observations, Quantity, Sample
from supercab_py.engine.fitting.search import Fit, fit
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Grid,
    Value,
    check_range,
    read_flag,
    read_grid,
    read_keyword,
    read_non_negative,
    read_probability,
    read_single,
    read_whole,
)
from supercab_py.functions.registry import cell_function
from supercab_py.language import LANGUAGES, tr, translatable, translation

MOST_POINTS = 100_000
MOST_DIMENSION = 10
DEFAULT_DIMENSION = 3
# Sums of squared times, and of squared rates, must stay within a float.
_SMALLEST, _LARGEST = 1e-50, 1e50

KINDS = (
    RELIABILITY := translatable("reliability"),
    DENSITY := translatable("density"),
    HAZARD := translatable("hazard"),
    SAMPLE := translatable("sample"),
)
LAWS = (
    EXPONENTIAL := translatable("exponential"),
    NORMAL := translatable("normal"),
    LOGNORMAL := translatable("lognormal"),
    WEIBULL := translatable("Weibull"),
    ERLANG := translatable("Erlang"),
)
_CLASSICAL: dict[str, Family] = {
    EXPONENTIAL: Exponential(),
    NORMAL: Normal(),
    LOGNORMAL: Lognormal(),
    WEIBULL: Weibull(),
}

_Points = tuple[tuple[float, float], ...]


@cell_function("Fitting")
def AJUSTEMENT(Data: Argument, Kind: Argument, Law: Argument, Dimension: Argument = None) -> Grid:
    """The parameters of the law that best fits a curve (least squares) or a sample of times
    (maximum likelihood), as rows of name and value.

    | Law | rows |
    |---|---|
    | `exponential` | `rate` |
    | `normal` | `mean`, `sd` |
    | `lognormal` | `mean`, `sd`: those of the time itself, as `LN(mean;sd)` takes them |
    | `weibull` | `scale`, `shape` |
    | `erlang` | `rate` from stage to stage, then `direct1`, `direct2`... to the last state |

    The last row is `error`, the root of the summed squares, or `loglik` for a sample. Data with no
    best fit give #DIV/0!, and a search that does not converge gives #NUM!.

    Args:
        Data: Two columns, time and value. For a sample: the times, and optionally a column with 1
            for each unit that was still working (censored).
        Kind: reliability, density, hazard or sample.
        Law: exponential, normal, lognormal, weibull or erlang.
        Dimension: The number of states of a generalised Erlang law, from 2 to 10. Omitted: 3.

    Example:
        =AJUSTEMENT(A2:B40;"sample";"weibull")

        >>> rows = AJUSTEMENT([[100, 0], [300, 0], [600, 1]], "sample", "exponential")
        >>> [(name, round(value, 6)) for name, value in rows]
        [('rate', 0.002), ('loglik', -14.429216)]
    """
    kind = read_keyword(*read_single(Kind, "Kind"), _in_every_language(KINDS))
    law = read_keyword(*read_single(Law, "Law"), _in_every_language(LAWS))
    dimension = read_dimension(*read_single(Dimension, "Dimension")) if law == ERLANG else 0
    points = _read_points(Data, kind)
    try:
        found = _remembered_fit(points, kind, law, dimension)
    except ModelError as error:
        raise error.at(Place("Data")) from None
    score = "loglik" if kind == SAMPLE else "error"
    return [[name, value] for name, value in {**found.parameters, score: found.score}.items()]


def family_of(law: str, dimension: int) -> Family:
    return generalised_erlang(dimension) if law == ERLANG else _CLASSICAL[law]


def read_dimension(value: Value, place: Place) -> int:
    dimension = read_whole(value, place, DEFAULT_DIMENSION, least=2)
    return check_range(dimension, place, 2, MOST_DIMENSION)


def read_observations(Data: Argument, kind: str) -> Observations:
    """The rows of Data that are not blank, in any order."""
    return _observations(_read_points(Data, kind), kind)


# A sheet takes each parameter from its own INDEX(AJUSTEMENT(...)).
@lru_cache(maxsize=8)
def _remembered_fit(points: _Points, kind: str, law: str, dimension: int) -> Fit:
    return fit(family_of(law, dimension), _observations(points, kind))


def _observations(points: _Points, kind: str) -> Observations:
    times, values = np.array(points).T
    return (
        Sample.of(times, values) if kind == SAMPLE else Curve(cast(Quantity, kind), times, values)
    )


def _read_points(Data: Argument, kind: str) -> _Points:
    grid = read_grid(Data, "Data")
    # Two cells side by side are a time and its mark; more of them can only be times.
    across = kind == SAMPLE and len(grid) == 1 and len(grid[0]) > 2
    grid = [[value] for value in grid[0]] if across else grid
    rows = [(n, row) for n, row in enumerate(grid, 1) if row.count(None) < len(row)]
    if not rows:
        raise ModelError(tr("holds no data. Type one time on each row."), Place("Data"))
    if len(grid[0]) not in ((1, 2) if kind == SAMPLE else (2,)):
        reason = tr(
            "has {count} column(s). Select two: the times, then the values or, for a sample, 1 "
            "where censored.",
            count=len(grid[0]),
        )
        raise ModelError(reason, Place("Data"))
    if len(rows) > MOST_POINTS:
        reason = tr("is too many points. Type {most} or fewer.", most=MOST_POINTS)
        raise ModelError(reason, Place("Data"), PAST_LIMIT)
    read = {SAMPLE: read_flag, RELIABILITY: read_probability}.get(kind, _read_magnitude)
    return tuple(
        sorted(
            (
                _read_time(row[0], Place("Data", 1, n) if across else Place("Data", n, 1)),
                float(read(row[1], Place("Data", n, 2))) if len(row) > 1 else 0.0,
            )
            for n, row in rows
        )
    )


def _read_time(value: Value, place: Place) -> float:
    return _read_magnitude(value, place, _SMALLEST)


def _read_magnitude(value: Value, place: Place, smallest: float = 0.0) -> float:
    number = read_non_negative(value, place)
    if number > _LARGEST or 0 < number < smallest:
        reason = tr("{number:g} is too large or too small to fit. Use another unit.", number=number)
        raise ModelError(reason, place, PAST_LIMIT)
    return number


def _in_every_language(words: Iterable[str]) -> dict[str, str]:
    return {translation(word, spoken): word for word in words for spoken in LANGUAGES}
