"""Transient probabilities of a sparse chain as Poisson-weighted sums over its jumps.

The chain is given one clock, faster than every state, and a state that is not ready to leave at
a tick stays put. All terms are non-negative, and a sum ends only when the terms left are
negligible in each of its components, so small probabilities keep their digits.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, diags_array

from supercab_py.engine.blas import threads_for
from supercab_py.engine.chain import Chain, Floats
from supercab_py.engine.sparse_product import SparseProduct

# The clock is this much faster than any state, which leaves each a chance to stay: no component
# then oscillates to zero.
CLOCK_MARGIN = 1.02

_TOLERANCE = 1e-15
# Poisson weights further than this many deviations from the mean underflow.
_DEVIATIONS = 39
_BLOCK_VALUES = 4_000_000


class OutOfTicks(Exception):
    """The work allowed is spent."""


class Clock:
    """The matrix of one tick, and the ticks still allowed to all the walks that share it."""

    def __init__(self, chain: Chain, ticks_allowed: float) -> None:
        self.exits = chain.exit_rates()
        self.rate = CLOCK_MARGIN * float(self.exits.max())
        shape = (chain.size, chain.size)
        self.inflows = csr_array((chain.rates, (chain.targets, chain.sources)), shape=shape)
        tick = self.inflows + diags_array(self.rate - self.exits, format="csr")
        tick.data /= self.rate
        self.tick = SparseProduct(tick)
        self.ticks_left = ticks_allowed


class PoissonSum:
    """The probabilities at one time, or their means since time 0; by set if `sets` is given."""

    def __init__(self, ticks: float, averaged: bool = False, sets: Floats | None = None) -> None:
        self.ticks, self.averaged, self.sets = ticks, averaged, sets
        self.first = 0 if averaged else max(0, int(ticks - _DEVIATIONS * math.sqrt(ticks)))
        self.total: Floats = np.zeros(1)
        self.finished = False
        self._weights: Floats | None = None
        self._offset = 0

    def weights(self, first: int, count: int) -> Floats:
        """The weights of the probabilities after first, first + 1... ticks."""
        if self.averaged and first + count < self.ticks - _DEVIATIONS * math.sqrt(self.ticks):
            return np.full(count, 1 / self.ticks)
        if self._weights is None:
            self._offset, self._weights = _poisson_weights(self.ticks, self.averaged)
        positions = np.arange(first - self._offset, first - self._offset + count)
        return self._weights.take(positions, mode="clip")

    def finish_if_complete(self, tick: int, weight: float, term: Floats, growth: float) -> None:
        """`term`, of weight `weight`, was the last added; no component grows more than `growth`."""
        ratio = growth * self.ticks / (tick + 1)
        self.finished = weight == 0 or (
            ratio < 1
            and bool((term * (weight * ratio / (1 - ratio)) <= _TOLERANCE * self.total).all())
        )
        if self.finished:
            self._weights = None


class Walk:
    """The probabilities after 0, 1, 2... ticks, added into the sums that wait for them."""

    def __init__(self, clock: Clock, start: Floats, sums: Iterable[PoissonSum]) -> None:
        self._clock = clock
        self._next = start
        self._mass = float(start.sum())
        self._tick = 0
        self._waiting = sorted(sums, key=lambda each: -each.first)
        self._open: list[PoissonSum] = []

    def complete(self, wanted: PoissonSum) -> Floats:
        """Walk on until `wanted` has all its terms."""
        size = len(self._next)
        length = min(64, max(8, _BLOCK_VALUES // size))
        block = np.empty((length, size))
        # Idle BLAS threads spin, on the cores that the ticks need.
        with threads_for(block.size):
            while not wanted.finished:
                self._fill(block)
                self._add(block)
        return wanted.total

    def _fill(self, block: Floats) -> None:
        self._clock.ticks_left -= len(block)
        if self._clock.ticks_left < 0:
            raise OutOfTicks
        np.multiply(self._next, self._mass / self._next.sum(), out=block[0])
        self._next = np.empty_like(self._next)
        for before, after in pairwise([*block, self._next]):
            self._clock.tick.write(before, after)
        self._tick += len(block)

    def _add(self, block: Floats) -> None:
        while self._waiting and self._waiting[-1].first < self._tick:
            self._open.append(self._waiting.pop())
        last = self._tick - 1
        growth = self._growth(block[-1]) if any(s.ticks < last for s in self._open) else math.inf
        for sets in {id(each.sets): each.sets for each in self._open}.values():
            sums = [each for each in self._open if each.sets is sets]
            terms = block if sets is None else block @ sets
            weights = np.array([each.weights(self._tick - len(block), len(block)) for each in sums])
            for each, part, weight in zip(sums, weights @ terms, weights[:, -1], strict=True):
                each.total = each.total + part
                if each.ticks < last:
                    each.finish_if_complete(last, weight, terms[-1], growth)
        self._open = [each for each in self._open if not each.finished]

    def _growth(self, previous: Floats) -> float:
        """A tick is a non-negative map: no later one multiplies a component by more than this."""
        with np.errstate(all="ignore"):
            return float(np.nanmax(self._next / previous))


def _poisson_weights(mean: float, averaged: bool) -> tuple[int, Floats]:
    """A first count, and the weights from there; the two ends also hold for all counts beyond."""
    reach = int(_DEVIATIONS * math.sqrt(mean)) + 250
    mode = int(mean)
    first = max(0, mode - reach)
    below = np.cumprod(np.arange(mode, first, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, mode + reach))
    weights = np.concatenate([below, [1.0], above, [0.0]])
    weights /= weights.sum()
    if averaged:
        # The share of the time spent after exactly k ticks is P(more than k ticks) / mean.
        weights = np.cumsum(weights[::-1])[-2::-1] / mean
    return first, weights
