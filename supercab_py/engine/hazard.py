"""The hazard rate: the failure rate of a system known to have worked so far."""

import math

import numpy as np

from supercab_py.engine import graph
from supercab_py.engine.chain import Chain, Floats, StateSet
from supercab_py.engine.exponential import first_step
from supercab_py.engine.transient import probabilities_at
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from supercab_py.language import tr

# Below the first reliability, a flow below the second may have lost digits that the ratio needs.
_SAFE_RELIABILITY = 1e-20
_SAFE_FLOW = 1e-280
# Wide numbers cannot use BLAS: past the first size they are slow, past the second too slow.
_QUICK_WIDE = 200
_LARGEST_WIDE = 2_001
_MOST_DOUBLINGS = 100
# After this many mean lives, the hazard rate is its limit to about as many digits.
_LIVES = 1e14


def hazard_rate(chain: Chain, up: StateSet, t: float) -> float:
    """The rate of first exits from `up` at time t, among the histories still in it."""
    alive = chain.initial * up
    if not alive.any():
        reason = tr(
            "The hazard rate does not exist: the system starts failed. Start it in a working state."
        )
        raise ModelError(reason, code=UNDEFINED)
    chain = chain.starting_from(alive / alive.sum())
    up = up & graph.reachable(chain.absorbed_in(~up))
    if t == math.inf:
        return _slowest_decay(chain, up)
    return _hazard(chain.with_outside_merged(up), t)


def _hazard(merged: Chain, t: float) -> float:
    """The hazard rate of a chain whose only failed state is state 0."""
    failure_rates = merged.rates_out_of(np.arange(merged.size) > 0)[1:]
    alive = probabilities_at(merged, [t])[0, 1:]
    if alive.sum() < _SAFE_RELIABILITY and min(alive.sum(), alive @ failure_rates) < _SAFE_FLOW:
        alive = _survivors(merged, t)
    return float(alive @ failure_rates / alive.sum())


def _survivors(merged: Chain, t: float) -> Floats:
    """The shares of the working states, at a time when their probabilities underflow."""
    if merged.size > _QUICK_WIDE and (shares := _settled_shares(merged, t)) is not None:
        return shares
    if merged.size > _LARGEST_WIDE:
        reason = tr(
            "The reliability at this time is too small to give the hazard rate of so large a "
            "model. Give an earlier time, or use at most 2000 states."
        )
        raise ModelError(reason, code=PAST_LIMIT)
    from supercab_py.engine import wide

    step, doublings = first_step(merged.rate_matrix(), t)
    weights = wide.to_weights(wide.advance(step, doublings, merged.initial))
    return weights.shares(np.arange(merged.size) > 0)[1:]


def _settled_shares(merged: Chain, t: float) -> Floats | None:
    """Those shares, if they had stopped changing before the probabilities vanished."""
    first = min(1 / float(merged.exit_rates().max()), t)
    doublings = np.arange(min(math.log2(t) - math.log2(first), _MOST_DOUBLINGS), dtype=np.int32)
    rows = probabilities_at(merged, np.ldexp(first, doublings))[:, 1:]
    rows = rows[rows.min(axis=1) > _SAFE_FLOW][-2:]
    shares = rows / rows.sum(axis=1, keepdims=True)
    settled = len(shares) == 2 and np.allclose(shares[0], shares[1], rtol=1e-10, atol=0)
    return shares[-1] if settled else None


def _slowest_decay(chain: Chain, up: StateSet) -> float:
    """The limit of the hazard rate: the survivors end up in the class that empties slowest."""
    labels = np.full(chain.size, -1)
    labels[up] = graph.classes(chain.restricted_to(up))
    sizes = np.bincount(labels[up])
    alone = up & (sizes[labels] == 1)
    slowest = float(chain.exit_rates()[alone].min(initial=math.inf))
    for label in np.flatnonzero(sizes > 1):
        members = labels == label
        exits = chain.rates_out_of(members)[members]
        if exits.min() >= slowest:
            continue
        merged = chain.starting_from(members / sizes[label]).with_outside_merged(members)
        # The first guess is too high, and each one gives a longer time for the next.
        rate, previous = float(exits.max()), math.inf
        while _LIVES / 1e300 < rate < previous / 2:
            rate, previous = _hazard(merged, _LIVES / rate), rate
        slowest = min(slowest, rate)
    return slowest
