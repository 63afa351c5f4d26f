"""Steady weights of a large chain by an iteration that only adds, with a bound on its error.

A few states serve as anchors. A unit of probability leaves each anchor and is pushed from state
to state until all of it has landed on anchors, which counts the visits of one excursion. The
small chain between the anchors is then solved directly. Wherever probability lingers, as in a
cluster that is hard to leave, a new anchor is set, so slow modes cost no sweeps.

The bound: sweeps are a non-negative linear map. If what is in flight shrank by a factor between
`low` and `high` in every state from one round to the next, it does so in all later rounds, and
the visits still to come lie between two geometric series.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from supercab_py.engine.chain import Floats, Indices, StateSet
from supercab_py.engine.compiled import compiled
from supercab_py.engine.dense_elimination import eliminate_dense
from supercab_py.engine.sparse_elimination import eliminate_sparse
from supercab_py.engine.weights import Weights

_TOLERANCE = 2e-12
_ROUNDING = 2e-15
_MOST_ANCHORS = 40
# Probability in flight must shrink by about this many factors of e to become negligible.
_DECAY_NEEDED = 30
# What falls below the first is dropped, which is safe while all visits stay above the second.
_DROPPED = 1e-305
_FEWEST_VISITS = 1e-280


class _Excursion(NamedTuple):
    """Expected visits to each state, or else the state where probability lingers."""

    visits: Floats | None
    sweeps: int
    lingers_in: int = -1


def iterate_excursions(rates: csr_array, max_sweeps: int) -> Weights | None:
    """The weights of an irreducible chain, or None if their accuracy could not be established."""
    exits = rates.sum(axis=1)
    probabilities = np.repeat(exits, np.diff(rates.indptr))
    np.divide(rates.data, probabilities, out=probabilities)
    jumps = csr_array((probabilities, rates.indices, rates.indptr), shape=rates.shape)
    sweeps_left = max_sweeps
    anchors = [0]
    visits: list[Floats] = []
    while len(visits) < len(anchors):
        excursion = _follow(jumps, anchors, anchors[len(visits)], sweeps_left)
        sweeps_left -= excursion.sweeps
        if excursion.visits is not None:
            visits.append(excursion.visits)
        elif sweeps_left > 0 and len(anchors) < _MOST_ANCHORS:
            anchors, visits = [excursion.lingers_in, *anchors], []
        else:
            return None
    flows, powers = _flows(jumps, anchors, visits), np.zeros(len(exits), dtype=np.int32)
    if flows is None:
        # Some states are too rare for floats: count each in a unit of its own, and start again.
        powers = _best_path_powers(jumps, anchors)
        shifts = np.repeat(powers, np.diff(jumps.indptr)) - powers[jumps.indices]
        jumps.data = np.ldexp(jumps.data, shifts)
        allowed = sweeps_left // len(anchors)
        rescaled = (_follow(jumps, anchors, start, allowed, persist=True) for start in anchors)
        visits = [each.visits for each in rescaled if each.visits is not None]
        flows = _flows(jumps, anchors, visits) if len(visits) == len(anchors) else None
    if flows is None:
        return None
    mantissas, exponents = np.frexp(exits)
    return Weights(flows / mantissas, powers.astype(np.int64) - exponents)


def _flows(jumps: csr_array, anchors: list[int], visits: list[Floats]) -> Floats | None:
    """The steady flow through each state up to a factor, or None if floats cannot hold it."""
    table = np.array(visits)
    between = table @ jumps[:, anchors]
    np.fill_diagonal(between, 0)
    linked = connected_components(between > _FEWEST_VISITS, connection="strong")[0] == 1
    if not linked or not table.max() < 1 / _FEWEST_VISITS:
        return None
    in_order = np.arange(len(anchors), dtype=np.int32)
    weights = eliminate_dense(between.copy()) or eliminate_sparse(csr_array(between), in_order)
    assert weights is not None, "so few anchors cannot fill too much"
    flows: Floats = weights.shares() @ table
    return flows if flows.min() > _FEWEST_VISITS else None


def _best_path_powers(jumps: csr_array, anchors: list[int]) -> Indices:
    """For each state, the power of 2 nearest to the probability of its best path from an anchor."""
    lengths = jumps.copy()
    lengths.data = 1e-9 - np.log2(lengths.data.clip(_DROPPED, 1))
    distances: Floats = dijkstra(lengths, indices=anchors, min_only=True)
    return -distances.round().astype(np.int32)


def _follow(
    jumps: csr_array, anchors: list[int], start: int, sweeps_left: int, persist: bool = False
) -> _Excursion:
    """One excursion, given up as soon as another anchor would help, unless it must `persist`."""
    size = jumps.shape[0]
    is_anchor = np.zeros(size, dtype=bool)
    is_anchor[anchors] = True
    visits, in_flight = np.zeros(size), np.zeros(size)
    visits[start] = 1
    row = slice(jumps.indptr[start], jumps.indptr[start + 1])
    in_flight[jumps.indices[row]] = jumps.data[row]
    sweeps, length = 0, 2
    while True:
        arguments = jumps.indptr, jumps.indices, jumps.data, is_anchor, in_flight, length
        early_visits, early_flight = _sweep(*arguments)
        late_visits, late_flight = _sweep(*arguments)
        visits += early_visits + late_visits
        sweeps += 2 * length
        if not late_flight.any():
            return _Excursion(visits, sweeps)
        if not late_flight.max() < 1 / _FEWEST_VISITS:
            return _Excursion(None, sweeps_left)
        with np.errstate(all="ignore"):
            factors = late_flight / early_flight
        low, high = max(np.nanmin(factors) - _ROUNDING, 0), np.nanmax(factors) + _ROUNDING
        if high < 1:
            least, most = low / (1 - low), high / (1 - high)
            estimate = visits + late_visits * ((least + most) / 2)
            if (late_visits * (most - least) <= _TOLERANCE * estimate).all():
                return _Excursion(estimate, sweeps)
        # Shares of what is in flight that a sweep absorbs now, and would at the busiest state.
        absorbed = (1 - late_flight.sum() / early_flight.sum()) / length
        busiest = late_visits.max() / late_flight.sum()
        too_slow = absorbed * sweeps_left < 2 * _DECAY_NEEDED * len(anchors)
        trapped = too_slow and busiest > 10 * absorbed and sweeps >= 4 * len(anchors)
        if (trapped and not persist) or sweeps >= sweeps_left:
            return _Excursion(None, sweeps, int(late_visits.argmax()))
        length = max(length, sweeps // 6)


@compiled
def _sweep(
    starts: Indices,
    targets: Indices,
    probabilities: Floats,
    is_anchor: StateSet,
    in_flight: Floats,
    count: int,
) -> tuple[Floats, Floats]:
    """Push `in_flight` on, there and back `count` times: the visits, and the sum of what flew."""
    size = len(in_flight)
    visits, flown = np.zeros(size), np.zeros(size)
    for _ in range(count):
        for state in range(size):
            if is_anchor[state] or in_flight[state] < _DROPPED:
                in_flight[state] = 0
            flown[state] += in_flight[state]
        for turn in range(2 * size):
            state = turn if turn < size else 2 * size - 1 - turn
            amount = in_flight[state]
            if amount >= _DROPPED and not is_anchor[state]:
                in_flight[state] = 0
                visits[state] += amount
                # Unsigned indices spare the test for a negative one.
                for entry in range(np.uint32(starts[state]), np.uint32(starts[state + 1])):
                    in_flight[np.uint32(targets[entry])] += amount * probabilities[entry]
    return visits, flown
