"""A proof that a large chain has reached its steady state by a given time.

If from every state the chain is in one same state after k ticks with a probability of at least
d, any two starts meet with that chance every k ticks (Doeblin's condition). After n ticks no
probability is further than (1 - d)**(n // k) from its steady value. Finding d takes a few hundred
ticks, where waiting for the probabilities to stop moving takes thousands.
"""

import math
from collections.abc import Iterator

import numpy as np

from supercab_py.engine.chain import Chain, Floats
from supercab_py.engine.sparse_product import SparseProduct
from supercab_py.engine.steady import steady_state
from supercab_py.engine.uniformisation import CLOCK_MARGIN
from supercab_py.errors import ModelError

_TOLERANCE = 1e-13
_MOST_TICKS = 4_000
# The share of the ticks to the time asked that a failed proof may waste.
_WASTE = 1 / 30
_FIRST_TRY = 16
_TRY_RATIO = 1.25
# A bound that gains less than this from one try to the next is held back by a slow mode.
_LEAST_GAIN = 1.02


def steady_if_reached(chain: Chain, time: float, sets: Floats | None) -> Floats | None:
    """The steady probabilities, by set if `sets` is given; None unless proved to hold at `time`."""
    steady: Floats | None = None
    for distance in _distances_to_steady(chain, time):
        if distance > _TOLERANCE:
            continue
        if steady is None:
            try:
                steady = steady_state(chain) * chain.initial.sum()
            except ModelError:
                return None
            steady = steady if sets is None else steady.dot(sets)
        if steady.min() == 0:
            return None
        if distance <= _TOLERANCE * steady.min():
            return steady
    return None


def _distances_to_steady(chain: Chain, time: float) -> Iterator[float]:
    """Better and better bounds on the distance at `time`, while they come cheaply."""
    exits = chain.exit_rates()
    clock = CLOCK_MARGIN * float(exits.max())
    allowed = min(_WASTE * clock * time, _MOST_TICKS)
    if exits.min() == 0 or allowed < _FIRST_TRY:
        return
    leaving, staying = SparseProduct(chain.sparse_rates()), clock - exits
    # The state with the longest stay, where all works, is the likeliest meeting place.
    # From each state, the chance of being there after so many ticks.
    chances, moved = np.zeros(chain.size), np.empty(chain.size)
    chances[exits.argmin()] = 1
    next_try, best = float(_FIRST_TRY), 0.0
    for ticks in range(1, int(allowed) + 1):
        leaving.write(chances, moved)
        chances = (moved + staying * chances) / clock
        if ticks < next_try:
            continue
        next_try *= _TRY_RATIO
        log_missing = math.log1p(-min(float(chances.min()), 0.99))
        # The mean of (1 - d)**(n / k - 1) over the Poisson law of n.
        decay = -math.expm1(log_missing / ticks)
        if decay < _LEAST_GAIN * best:
            return
        best = decay
        yield math.exp(-log_missing - clock * time * decay)
