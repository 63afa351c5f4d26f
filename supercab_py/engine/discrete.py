"""Discrete-time chains, given by a dense matrix of probabilities whose rows sum to 1.

A discrete chain spends as many steps in each state as the continuous chain with the same
off-diagonal entries spends hours, so the long-run solvers serve both.
"""

import numpy as np

from supercab_py.engine import graph
from supercab_py.engine.blas import threads_for
from supercab_py.engine.chain import Chain, Floats, StateSet
from supercab_py.engine.exponential import stochastic
from supercab_py.engine.mean_times import mean_time_to_failure
from supercab_py.engine.steady import limit
from supercab_py.errors import UNDEFINED, ModelError
from supercab_py.language import tr

# Phases of a cycle whose probabilities agree this closely do not oscillate.
_BALANCED = 1e-12


def after_steps(matrix: Floats, initial: Floats, steps: int) -> Floats:
    """The probabilities after a whole number of steps, by repeated squaring."""
    power = stochastic(np.array(matrix, dtype=np.float64))
    probabilities = np.asarray(initial, dtype=np.float64)
    steps = int(steps)
    with threads_for(len(power) ** 3):
        while steps > 0:
            if steps % 2:
                probabilities = probabilities.dot(power)
            steps //= 2
            if steps:
                power = stochastic(power.dot(power))
    return np.minimum(probabilities, 1.0)


def discrete_limit(matrix: Floats, initial: Floats) -> Floats:
    """The limit of `after_steps`. A periodic chain has one only if its phases end up balanced."""
    matrix = np.asarray(matrix, dtype=np.float64)
    chain = Chain.from_matrix(matrix, initial)
    average = limit(chain)
    labels = graph.classes(chain)
    periods = {_period(matrix, labels == label) for label in np.unique(labels[average > 0])}
    for period in sorted(periods - {1}):
        # Seen once in each period, the classes of that period no longer cycle.
        sampled = limit(Chain.from_matrix(np.linalg.matrix_power(matrix, period), initial))
        if not np.allclose(sampled, average, rtol=_BALANCED, atol=1e-300):
            reason = tr(
                "There is no limit: the probabilities keep cycling with a period of {period} "
                "steps. Give a number of steps.",
                period=period,
            )
            raise ModelError(reason, code=UNDEFINED)
    return average


def mean_steps_to_leave(matrix: Floats, initial: Floats, up: StateSet) -> float:
    """The expected number of steps until the chain is first outside `up`."""
    return mean_time_to_failure(Chain.from_matrix(matrix, initial), up)


def _period(matrix: Floats, members: StateSet) -> int:
    """The greatest common divisor of the lengths of the loops in a closed class."""
    moves = matrix[np.ix_(members, members)] > 0
    depths = np.full(len(moves), -1)
    frontier, depth = np.arange(len(moves)) == 0, 0
    while frontier.any():
        depths[frontier] = depth
        frontier, depth = moves[frontier].any(axis=0) & (depths < 0), depth + 1
    sources, targets = moves.nonzero()
    return int(np.gcd.reduce(depths[sources] + 1 - depths[targets]))
