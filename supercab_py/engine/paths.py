"""The path-by-path estimate of the steady unavailability of a highly available system."""

from typing import NamedTuple

import numpy as np

from supercab_py.engine import graph
from supercab_py.engine.chain import Chain, StateSet
from supercab_py.engine.limits import MOST_PATHS
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from supercab_py.language import tr

# Transitions tried and states listed, in all: dead ends cost work and yield no path.
_MOST_WORK = 3_000_000


class FailurePath(NamedTuple):
    states: tuple[int, ...]
    weight: float


def failure_paths(chain: Chain, up: StateSet) -> list[FailurePath]:
    """Every loop-free path from an initial state to its first down state, heaviest first.

    A path weighs the probability of its first state, times its rates, over the exit rates of
    its other states.
    """
    if chain.initial[~up].any():
        reason = tr("Failure paths start from a working state. Start the system in one.")
        raise ModelError(reason)
    moves = _weighted_moves(chain, up)
    working = up.tolist()
    paths: list[FailurePath] = []
    work = 0
    for start in np.flatnonzero(chain.initial).tolist():
        # The states of the path so far, in order, with the weight up to each.
        trail = {start: float(chain.initial[start])}
        untried = [(start, iter(moves[start].items()))]
        while untried:
            state, choices = untried[-1]
            for target, factor in choices:
                work += 1
                if not working[target]:
                    paths.append(FailurePath((*trail, target), trail[state] * factor))
                    work += len(trail)
                elif target not in trail:
                    trail[target] = trail[state] * factor
                    untried.append((target, iter(moves[target].items())))
                    break
            else:
                untried.pop()
                trail.popitem()
            if work > _MOST_WORK or len(paths) > MOST_PATHS:
                reason = tr(
                    "The model has too many failure paths to list. Use MARKOV for the exact "
                    "unavailability, or merge similar states."
                )
                raise ModelError(reason, code=PAST_LIMIT)
    return sorted(paths, key=lambda path: -path.weight)


def _weighted_moves(chain: Chain, up: StateSet) -> list[dict[int, float]]:
    """For each state, the factor that a move to each next state brings to a path's weight."""
    exits = chain.exit_rates()
    until_failure = chain.absorbed_in(~up)
    reached = graph.reachable(until_failure)
    if (reached & ~up & (exits == 0)).any():
        reason = tr(
            "A failed state is never left, so its paths have no finite weight. Add its repair "
            "rate, or ask MARKOV for the MTTF."
        )
        raise ModelError(reason, code=UNDEFINED)
    moves: list[dict[int, float]] = [{} for _ in range(chain.size)]
    kept = reached[until_failure.sources] & (exits[until_failure.targets] > 0)
    sources, targets = until_failure.sources[kept], until_failure.targets[kept]
    factors = until_failure.rates[kept] / exits[targets]
    for source, target, factor in zip(
        sources.tolist(), targets.tolist(), factors.tolist(), strict=True
    ):
        moves[source][target] = moves[source].get(target, 0.0) + factor
    return moves
