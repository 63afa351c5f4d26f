"""Steady weights of a dense chain by Grassmann-Taksar-Heyman elimination.

States are removed from the last to the second, their flows passed on to the others. A pivot is
the sum of the rates that remain, never a difference, so every weight keeps its relative accuracy.
"""

import numpy as np

from supercab_py.engine.blas import threads_for
from supercab_py.engine.chain import Floats
from supercab_py.engine.weights import Weights

_BLOCK = 48
# Between these bounds, no product of two numbers can underflow or overflow.
_SMALLEST = 1e-150
_LARGEST = 1e150


def eliminate_dense(rates: Floats) -> Weights | None:
    """The weights, 1 for state 0; `rates` is overwritten.

    None if some state does not lead to state 0, or if floats lack the range for this chain.
    """
    size = len(rates)
    exits = np.ones(size)
    with threads_for(size**2 * _BLOCK), np.errstate(all="ignore"):
        for end in range(size, 1, -_BLOCK):
            if not _eliminate_block(rates, exits, max(end - _BLOCK, 0), end):
                return None
        weights = np.ones(size)
        for state in range(1, size):
            weights[state] = weights[:state].dot(rates[:state, state]) / exits[state]
    rates.ravel()[:: size + 1] = exits
    return Weights(weights) if _in_range(rates) and _in_range(weights) else None


def _eliminate_block(rates: Floats, exits: Floats, first: int, end: int) -> bool:
    """Remove states first..end-1. Their rows become jump probabilities to the states before."""
    for state in range(end - 1, max(first - 1, 0), -1):
        row, gone = rates[state, :state], slice(state + 1, end)
        if state + 1 < end:
            row += rates[state, gone] @ rates[gone, :state]
            rates[:state, state] += rates[:state, gone] @ rates[gone, state]
        exits[state] = total = np.add.reduce(row)
        if not total > 0:
            return False
        row /= total
    if first:
        rates[:first, :first] += rates[:first, first:end] @ rates[first:end, :first]
    return True


def _in_range(values: Floats) -> bool:
    return bool(values.max() < _LARGEST and values[values > 0].min() > _SMALLEST)
