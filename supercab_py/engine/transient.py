"""State probabilities at given times, and the time spent in each state until then."""

import math

import numpy as np
from numpy.typing import ArrayLike

from supercab_py.engine import exponential, graph
from supercab_py.engine.chain import Chain, Floats, StateSet
from supercab_py.engine.limits import FULL_ACCURACY_STATES, MOST_DENSE_STATES, MOST_RESULTS
from supercab_py.engine.steady import limit
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

_ALWAYS_DENSE = 400
# Uniformisation keeps full accuracy for so many jumps only.
_ACCURATE_JUMPS = 3_000
# How many multiplications of a dense product take the time of one in a sparse product.
_DENSE_SPEED = 25
# The work of the sparse method, in transitions followed: more is granted to a walk that is sure
# to reach its time than to one that can only hope to settle. Rounding sets the most ticks.
_TICK_OVERHEAD = 8_000
_SURE_WORK = 5e11
_HOPEFUL_WORK = 5e10
_FEWEST_TICKS = 25_000
_MOST_TICKS = 3_000_000


def probabilities_at(chain: Chain, times: ArrayLike) -> Floats:
    """The probability of each state (columns) at each time (rows); infinity gives the limit."""
    return _at_times(chain, times, None)


def probability_in(chain: Chain, states: StateSet, times: ArrayLike) -> Floats:
    """The probability of being in `states` at each time, without a table of all the states."""
    return _at_times(chain, times, states[:, None].astype(np.float64))[:, 0]


def time_in_states(chain: Chain, t: float) -> Floats:
    """The expected time spent in each state over [0, t]."""
    _check_time(t)
    if t == 0:
        return np.zeros(chain.size)
    shares: Floats = _solve(chain, np.array([t], dtype=np.float64), None, averaged=True)[0]
    return np.minimum(shares, 1.0) * t


def transition_matrix(chain: Chain, t: float) -> Floats:
    """P(t): the probability of being in the column's state at t, starting from the row's."""
    _check_time(t)
    return exponential.exponential(_dense_rates(chain), float(t))


def occupancy_matrix(chain: Chain, t: float) -> Floats:
    """The expected time spent in the column's state over [0, t], starting from the row's."""
    _check_time(t)
    return exponential.average(_dense_rates(chain), np.eye(chain.size), float(t)) * t


def _at_times(chain: Chain, times: ArrayLike, sets: Floats | None) -> Floats:
    asked = np.asarray(times, dtype=np.float64).ravel()
    if len(asked) == 1 and 0 <= asked[0] < math.inf:
        rows = _solve(chain, asked, sets)
        return np.minimum(rows, 1.0, out=rows)
    columns = chain.size if sets is None else sets.shape[1]
    if len(asked) * columns > MOST_RESULTS:
        reason = tr(
            "{times} times for each of {size} states make too large a table. Ask for fewer times, "
            "or for the probability of a set of states.",
            times=len(asked),
            size=chain.size,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    in_order = bool((asked[1:] > asked[:-1]).all())
    distinct, positions = (asked, None) if in_order else np.unique(asked, return_inverse=True)
    if not (distinct >= 0).all():
        raise _bad_time()
    finite = distinct[distinct < math.inf]
    rows = _solve(chain, finite, sets) if len(finite) else np.empty((0, columns))
    if len(finite) < len(distinct):
        rows = np.vstack([rows, _summed(limit(chain), sets)])
    np.minimum(rows, 1.0, out=rows)
    return rows if positions is None else rows[positions]


def _solve(chain: Chain, times: Floats, sets: Floats | None, averaged: bool = False) -> Floats:
    """Probabilities, or their means since time 0, at increasing times, by the cheaper method."""
    if chain.size <= _ALWAYS_DENSE:
        return _solve_dense(chain, times, sets, averaged)
    reached = graph.reachable(chain)
    if not reached.all():
        part = chain.restricted_to(reached)
        if sets is not None:
            return _solve(part, times, sets[reached], averaged)
        table = np.zeros((len(times), chain.size))
        table[:, reached] = _solve(part, times, None, averaged)
        return table
    rows = _solve_sparse(chain, times, sets, averaged)
    if rows is None and chain.size > MOST_DENSE_STATES:
        reason = tr(
            "This model of {size} states does not settle within the work allowed, so its accuracy "
            "at this time cannot be reached. Give a shorter time, slow down the fastest rates, or "
            "use at most {limit} states.",
            size=chain.size,
            limit=MOST_DENSE_STATES,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    return _solve_dense(chain, times, sets, averaged) if rows is None else rows


def _solve_sparse(
    chain: Chain, times: Floats, sets: Floats | None, averaged: bool
) -> Floats | None:
    """None where the dense method is the cheaper or the only accurate one, or work runs out."""
    jumps = float(chain.exit_rates().max()) * float(times[-1])
    if jumps == 0:
        return np.tile(_summed(chain.initial, sets), (len(times), 1))
    tick_cost = len(chain.rates) + 4 * chain.size + _TICK_OVERHEAD
    ticks = min(max(_HOPEFUL_WORK / tick_cost, _FEWEST_TICKS), _MOST_TICKS)
    if jumps < min(_SURE_WORK / tick_cost, _MOST_TICKS):
        ticks = math.inf
    if chain.size <= MOST_DENSE_STATES:
        products = math.log2(min(jumps, 1e300) + chain.size) + 2
        ticks = min(ticks, products * chain.size**3 / _DENSE_SPEED / tick_cost)
    may_leap = chain.size > FULL_ACCURACY_STATES
    if not may_leap and jumps > min(_ACCURATE_JUMPS, ticks):
        return None
    from supercab_py.engine.mixing import steady_if_reached
    from supercab_py.engine.sparse_transient import solve_sparse

    if may_leap and not averaged:
        steady = steady_if_reached(chain, float(times[0]), sets)
        if steady is not None:
            return np.tile(steady, (len(times), 1))
    return solve_sparse(chain, times, sets, averaged, ticks, may_leap)


def _solve_dense(chain: Chain, times: Floats, sets: Floats | None, averaged: bool) -> Floats:
    rates = chain.rate_matrix()
    if averaged:
        mean = exponential.average(rates, chain.initial, float(times[0]))
        return _summed(mean[None] * chain.initial.sum(), sets)
    return _summed(exponential.advance_to_each(rates, chain.initial, times), sets)


def _summed(rows: Floats, sets: Floats | None) -> Floats:
    return rows if sets is None else rows.dot(sets)


def _dense_rates(chain: Chain) -> Floats:
    if chain.size > MOST_DENSE_STATES:
        reason = tr(
            "This calculation needs a full matrix, which is limited to {limit} states; the model "
            "has {size}. Use fewer states or fewer stages (k).",
            limit=MOST_DENSE_STATES,
            size=chain.size,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    return chain.rate_matrix()


def _check_time(t: float) -> None:
    if not 0 <= t < math.inf:
        raise _bad_time()


def _bad_time() -> ModelError:
    return ModelError(tr("The time is negative or not a finite number. Give a time of 0 or more."))
