"""MARKOV_MESURE: reliability, mean availability, hazard rate and their like."""

import math
from collections.abc import Callable
from functools import cache

from supercab_py.engine import measures
from supercab_py.engine.chain import Chain, StateSet
from supercab_py.engine.steady import steady_state
from supercab_py.engine.transient import probabilities_at
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Value,
    read_item_rows,
    read_keyword,
    read_non_negative,
    read_single,
)
from supercab_py.functions.markov import read_system
from supercab_py.functions.matrix import or_first_state
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Keyword, Moment, Result, read_moment
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

Measure = Callable[[Chain, StateSet, float], float]

_NAMES: dict[Measure, tuple[str, ...]] = {
    measures.reliability: ("FIABILITE", "RELIABILITY"),
    measures.unreliability: ("DEFIABILITE", "UNRELIABILITY"),
    measures.unavailability: ("INDISPO", "INDISPONIBILITE", "UNAVAILABILITY"),
    measures.mean_availability: ("MOYENNE", "MEAN", "AVERAGE"),
    measures.mean_down_time_over: ("MADT", "DOWNTIME"),
    measures.expected_failures: ("PANNES", "FAILURES"),
    measures.hazard_rate: ("TAUX", "HAZARD", "RATE"),
    measures.maintainability: ("MAINTENABILITE", "MAINTAINABILITY"),
}
_MEASURES = {name: measure for measure, names in _NAMES.items() for name in names}
_OVER_AN_INTERVAL = (measures.reliability, measures.unreliability)
_OF_THE_STEADY_STATE = (measures.unavailability, measures.mean_availability)


@cell_function("Markov chains")
def MARKOV_MESURE(
    MAT: Argument, INIT: Argument, ETATS: Argument, T: Argument, Mesure: Argument, *M: Argument
) -> Result:
    """A dependability measure of a Markov model over [0, T]: reliability, unavailability, mean
    availability, down time, failures, hazard rate or maintainability.

    | Mesure | or | gives |
    |---|---|---|
    | `FIABILITE` | `RELIABILITY` | the probability of never leaving ETATS during [0, T] |
    | `DEFIABILITE` | `UNRELIABILITY` | the probability of having left ETATS by T |
    | `INDISPO` | `INDISPONIBILITE`, `UNAVAILABILITY` | the probability of being outside at T |
    | `MOYENNE` | `MEAN`, `AVERAGE` | the mean availability over [0, T] |
    | `MADT` | `DOWNTIME` | the expected time outside ETATS during [0, T] |
    | `PANNES` | `FAILURES` | the expected number of exits from ETATS during [0, T] |
    | `TAUX` | `HAZARD`, `RATE` | the rate of first failure at T, given none before |
    | `MAINTENABILITE` | `MAINTAINABILITY` | the chance of repair within T of a steady failure |

    With T typed as `t1..t2`, `FIABILITE` is the probability of being in ETATS throughout that
    interval, whatever happened before it, and `DEFIABILITE` is its complement.

    Args:
        MAT: Square range of rates, from the row's state to the column's. A cell may hold a
            delay: E(m;k) or M1..M10. The diagonal is ignored.
        INIT: The probability of each state at time 0, in one row or column that sums to 1.
        ETATS: 1 for each working state, 0 or empty for the others. Omitted: state 1.
        T: A time or a range of times; empty or inf for the long run; t1..t2 for the reliability
            over an interval.
        Mesure: FIABILITE, DEFIABILITE, INDISPO, MOYENNE, MADT, PANNES, TAUX or MAINTENABILITE,
            or the English word.
        *M: The sub-matrices that cells name as M1 to M10, in order.

    Example:
        =MARKOV_MESURE(B2:C3;B4:C4;B5:C5;100;"FIABILITE")

        >>> unit = [["-", 0.001], [0.1, "-"]]
        >>> round(MARKOV_MESURE(unit, [1, 0], [1, 0], 100, "FIABILITE"), 9)
        0.904837418
    """
    measure = read_keyword(*read_single(Mesure, "Mesure"), _MEASURES)
    times = read_item_rows(T, "T")
    expanded, wanted = read_system(MAT, INIT, ETATS, M)
    up = expanded.stages_of(or_first_state(wanted, expanded.state_count))

    @cache
    def over(start: float, end: Moment) -> float:
        chain = expanded.chain
        if start:
            chain = chain.starting_from(probabilities_at(chain, [start])[0])
        if end is Keyword.STEADY and measure in _OF_THE_STEADY_STATE:
            return measure(chain.starting_from(steady_state(chain)), up, 0.0)
        return measure(chain, up, math.inf if isinstance(end, Keyword) else end - start)

    def at(value: Value, place: Place) -> float:
        try:
            return float(over(*_read_span(value, place, measure)))
        except ModelError as error:
            raise error.at(error.place or place) from None

    if len(times) == len(times[0]) == 1:
        return at(*times[0][0])
    return [["" if item.value is None else at(*item) for item in row] for row in times]


def _read_span(value: Value, place: Place, measure: Measure) -> tuple[float, Moment]:
    """The start and the end of the time that one cell of T covers."""
    start, last = 0.0, value
    if isinstance(value, str) and ".." in value:
        first, _, last = value.partition("..")
        if measure not in _OVER_AN_INTERVAL:
            reason = tr("an interval is for FIABILITE and DEFIABILITE only. Type one time.")
            raise ModelError(reason, place)
        if "..." in value or not first.strip() or not last.strip():
            reason = tr("{text} is not an interval. Type it as in 100..500.", text=quoted(value))
            raise ModelError(reason, place)
        start = read_non_negative(first, place)
    end = read_moment(last, place)
    if isinstance(end, Keyword) and end.is_mean_time:
        raise ModelError(tr("a measure needs a time. For a mean time, use MARKOV."), place)
    if isinstance(end, float) and end < start:
        raise ModelError(tr("the interval is reversed. Type the earlier time first."), place)
    return start, Keyword.STEADY if end is None else end
