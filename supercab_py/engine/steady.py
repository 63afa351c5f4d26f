"""Where a chain ends up: its steady state, or its limit from the initial probabilities."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from supercab_py.engine import graph
from supercab_py.engine.chain import Chain, Floats, Indices, StateSet
from supercab_py.engine.dense_elimination import eliminate_dense
from supercab_py.engine.limits import FULL_ACCURACY_STATES, MOST_DENSE_STATES
from supercab_py.engine.weights import Weights
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from supercab_py.language import tr

# Up to this size, trying a dense elimination is quicker than studying the graph first.
_TRY_AT_ONCE = 500
# The work, in transitions followed, of each turn that iteration and elimination take.
_EFFORTS = (1e8, 1e9, 2e10)
_SWEEP_OVERHEAD = 10_000
# However large the chain, a turn may sweep it as often as one of this many transitions.
_DEAREST_SWEEP = 400_000
_MOST_SWEEP_WORK = 5e10
_ELIMINATION_COST = 2
# Sparse elimination beats the dense one while its work is this many times less than size**3.
_DENSE_ADVANTAGE = 200


def steady_state(chain: Chain) -> Floats:
    """The long-run probabilities, which must not depend on where the chain starts."""
    return steady_weights(chain).shares()


def steady_weights(chain: Chain) -> Weights:
    """The steady state up to a factor, for ratios of probabilities too small for a float."""
    if chain.size <= _TRY_AT_ONCE and (weights := eliminate_dense(chain.rate_matrix())):
        return weights
    labels = graph.classes(chain)
    closed = graph.recurrent(chain, labels)
    count = len(np.unique(labels[closed]))
    if count > 1:
        reason = tr(
            "There is no single steady state: the model has {count} absorbing states or closed "
            "loops. Give a time, or LIMITE for the limit from the initial state.",
            count=count,
        )
        raise ModelError(reason, code=UNDEFINED)
    return _irreducible_weights(chain.restricted_to(closed)).spread_over(closed)


def limit(chain: Chain) -> Floats:
    """The probabilities after an infinite time, starting from `chain.initial`."""
    reached = graph.reachable(chain)
    chain = chain.restricted_to(reached)
    labels = graph.classes(chain)
    closed = graph.recurrent(chain, labels)
    class_sizes = np.bincount(labels[closed], minlength=chain.size)
    if np.count_nonzero(class_sizes) == 1:
        ends_in = np.sign(class_sizes) * chain.initial.sum()
    else:
        ends_in = np.bincount(labels, _first_entry(chain, closed), chain.size)
    probabilities = ends_in[labels] * closed
    loops = class_sizes[labels] > 1
    probabilities[loops] *= _steady_in_each_class(chain.restricted_to(loops), labels[loops])
    result = np.zeros(len(reached))
    result[reached] = np.minimum(probabilities, 1)
    return result


def weights_until_exit(chain: Chain, inside: StateSet) -> Weights | None:
    """The expected times spent in the states of `inside` before the set is first left.

    They are weights 1, 2... over weight 0: those of the chain that waits in a state 0 after each
    exit, then starts again. None if the chain may stay inside for ever.
    """
    merged = chain.with_outside_merged(inside)
    starts = np.flatnonzero(merged.initial[1:]).astype(np.int32) + np.int32(1)
    at_zero = np.zeros(merged.size)
    at_zero[0] = 1
    restarting = Chain(
        np.concatenate([merged.sources, np.zeros_like(starts)]),
        np.concatenate([merged.targets, starts]),
        np.concatenate([merged.rates, merged.initial[starts]]),
        at_zero,
    )
    if merged.size <= _TRY_AT_ONCE and (weights := eliminate_dense(restarting.rate_matrix())):
        return weights
    labels = graph.classes(restarting)
    if not graph.recurrent(restarting, labels)[0]:
        return None
    visited = labels == labels[0]
    return _irreducible_weights(restarting.restricted_to(visited)).spread_over(visited)


def _first_entry(chain: Chain, closed: StateSet) -> Floats:
    """The probability that each state is the first one entered in a closed class."""
    entry = chain.initial * closed
    if closed.all():
        return entry
    weights = weights_until_exit(chain, ~closed)
    assert weights is not None, "a state outside the closed classes leads to one"
    exits = chain.rates_out_of(~closed)
    leaves_from = np.zeros(chain.size)
    leaves_from[~closed] = weights.shares(np.append(0.0, exits[~closed]))[1:]
    last = ~closed[chain.sources] & closed[chain.targets]
    sources = chain.sources[last]
    flows = leaves_from[sources] * (chain.rates[last] / exits[sources])
    arrivals = np.bincount(chain.targets[last], flows, chain.size)
    return np.asarray(entry + chain.initial[~closed].sum() * arrivals)


def _steady_in_each_class(chain: Chain, labels: Indices) -> Floats:
    """Each state's steady probability within its class, when no transition joins two classes."""
    result = np.empty(chain.size)
    numbers = np.empty(chain.size, dtype=np.int32)
    for states, moves in zip(_grouped(labels), _grouped(labels[chain.sources]), strict=True):
        numbers[states] = np.arange(len(states))
        sources, targets = numbers[chain.sources[moves]], numbers[chain.targets[moves]]
        part = Chain(sources, targets, chain.rates[moves], chain.initial[states])
        result[states] = _irreducible_weights(part).shares()
    return result


def _grouped(labels: Indices) -> list[np.ndarray]:
    """The positions of each label in turn."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []


def _irreducible_weights(chain: Chain) -> Weights:
    """The weights of states that all lead to each other, by the first method to succeed."""
    for weights in _attempts(chain):
        if weights is not None:
            return weights
    reason = tr(
        "The long-run solution of this model of {size} states did not reach its accuracy within "
        "the work allowed. Merge similar states, or split the model into independent parts.",
        size=chain.size,
    )
    raise ModelError(reason, code=PAST_LIMIT)


def _attempts(chain: Chain) -> Iterator[Weights | None]:
    """No method is cheapest on all large chains, so they take turns with more and more work."""
    if chain.size <= _TRY_AT_ONCE:
        yield eliminate_dense(chain.rate_matrix())
    from supercab_py.engine.excursions import iterate_excursions
    from supercab_py.engine.sparse_elimination import eliminate_sparse, elimination_order

    rates = chain.sparse_rates()
    order = cache(lambda: elimination_order(rates))
    # Only direct methods reach full accuracy.
    if _TRY_AT_ONCE < chain.size <= FULL_ACCURACY_STATES:
        yield eliminate_sparse(rates, order(), chain.size**3 / _DENSE_ADVANTAGE)
        yield eliminate_dense(chain.rate_matrix())
    if chain.size <= FULL_ACCURACY_STATES:
        yield eliminate_sparse(rates, order())
    sweep_cost = 2 * rates.nnz + 10 * chain.size + _SWEEP_OVERHEAD
    for turn, effort in enumerate(_EFFORTS):
        sweeps = min(effort / min(sweep_cost, _DEAREST_SWEEP), _MOST_SWEEP_WORK / sweep_cost)
        yield iterate_excursions(rates, int(sweeps))
        yield eliminate_sparse(rates, order(), effort / _ELIMINATION_COST)
        if turn == 0 and chain.size <= MOST_DENSE_STATES:
            yield eliminate_dense(chain.rate_matrix())
