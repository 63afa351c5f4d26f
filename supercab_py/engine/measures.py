"""Dependability measures of a chain whose working states are `up`.

A small probability is always summed over its own states, never taken from 1. An infinite time
gives the limit from the initial probabilities.
"""

import math

import numpy as np

from supercab_py.engine import graph
from supercab_py.engine.chain import Chain, Floats, StateSet
from supercab_py.engine.hazard import hazard_rate
from supercab_py.engine.mean_times import no_steady_failures
from supercab_py.engine.steady import steady_weights, weights_until_exit
from supercab_py.engine.transient import probabilities_at, probability_in, time_in_states
from supercab_py.errors import UNDEFINED, ModelError
from supercab_py.language import tr

__all__ = [
    "expected_failures",
    "hazard_rate",
    "interval_reliability",
    "maintainability",
    "mean_availability",
    "mean_down_time_over",
    "reliability",
    "unavailability",
    "unreliability",
]


def reliability(chain: Chain, up: StateSet, t: float) -> float:
    """The probability of never being outside `up` during [0, t]."""
    merged = chain.with_outside_merged(up)
    return _probability(merged, np.arange(merged.size) > 0, t)


def unreliability(chain: Chain, up: StateSet, t: float) -> float:
    """The probability of having been outside `up` by time t."""
    merged = chain.with_outside_merged(up)
    return _probability(merged, np.arange(merged.size) == 0, t)


def interval_reliability(chain: Chain, up: StateSet, start: float, end: float) -> float:
    """The probability of being in `up` throughout [start, end], whatever happened before."""
    if end < start:
        raise ModelError(tr("The interval ends before it starts. Give the earlier time first."))
    at_start = chain.starting_from(probabilities_at(chain, [start])[0])
    return reliability(at_start, up, end - start if end > start else 0.0)


def unavailability(chain: Chain, up: StateSet, t: float) -> float:
    """The probability of being outside `up` at time t."""
    return _probability(chain, ~up, t)


def mean_availability(chain: Chain, up: StateSet, t: float) -> float:
    """The expected share of [0, t] spent in `up`."""
    if t in (0, math.inf):
        return _probability(chain, up, t)
    return min(float(time_in_states(chain, t)[up].sum()) / t, 1.0)


def mean_down_time_over(chain: Chain, up: StateSet, t: float) -> float:
    """The expected time spent outside `up` during [0, t]."""
    return min(_accumulated(chain, (~up).astype(np.float64), t), t)


def expected_failures(chain: Chain, up: StateSet, t: float) -> float:
    """The expected number of exits from `up` during [0, t]."""
    return _accumulated(chain, chain.rates_out_of(up), t)


def maintainability(chain: Chain, up: StateSet, t: float) -> float:
    """The probability of being back in `up` within t of a failure, in the steady state."""
    failure_rates = chain.rates_out_of(up)
    fails_from = steady_weights(chain).shares(failure_rates)
    if not fails_from.any():
        raise no_steady_failures()
    failures = up[chain.sources] & ~up[chain.targets]
    sources = chain.sources[failures]
    flows = fails_from[sources] * (chain.rates[failures] / failure_rates[sources])
    just_failed = np.bincount(chain.targets[failures], flows, chain.size).astype(np.float64)
    return unreliability(chain.starting_from(just_failed), ~up, t)


def _probability(chain: Chain, states: StateSet, t: float) -> float:
    return float(probability_in(chain, states, [t])[0])


def _accumulated(chain: Chain, per_hour: Floats, t: float) -> float:
    """The expected total over [0, t] of what each state yields per unit of time."""
    if t != math.inf:
        return float(time_in_states(chain, t).dot(per_hour))
    closed = graph.recurrent(chain, graph.classes(chain))
    weights = weights_until_exit(chain, ~closed)
    if weights is None or per_hour[closed & graph.reachable(chain)].any():
        raise ModelError(tr("This total grows without end. Give a finite time."), code=UNDEFINED)
    yields = np.append(0.0, per_hour[~closed])
    return weights.ratio(yields, np.arange(len(yields)) == 0)
