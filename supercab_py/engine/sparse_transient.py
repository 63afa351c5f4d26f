"""Transient probabilities of a large chain: tick by tick until it settles, then in one step.

At checkpoints, the slow modes found at the one before must predict every component of every
walk. Walks from single anchor states take part so that no slow mode can hide: a cluster fed from
an anchor, however slowly, keeps growing by a visible share of itself until it has its own anchor.
"""

import math

import numpy as np

from supercab_py.engine.chain import Chain, Floats
from supercab_py.engine.slow_modes import SlowModes
from supercab_py.engine.uniformisation import Clock, OutOfTicks, PoissonSum, Walk

_FIRST_CHECKPOINT = 200
_CHECKPOINT_RATIO = 1.3
_TOLERANCE = 1e-10
_NEGLIGIBLE = 1e-290
_MOST_ANCHORS = 16
# An anchor that holds less of its own walk than this is no longer the heart of a cluster.
_LEAST_SHARE = 1e-7
_WORST_CONDITION = 1e3


def solve_sparse(
    chain: Chain,
    times: Floats,
    sets: Floats | None,
    averaged: bool,
    ticks_allowed: float,
    may_leap: bool,
) -> Floats | None:
    """A row for each of the increasing `times`; None if the ticks allowed do not suffice."""
    clock = Clock(chain, ticks_allowed)
    # Far beyond the ticks allowed, a time is only ever reached by a leap.
    sums = [PoissonSum(min(clock.rate * t, 1e18), averaged, sets) for t in times.tolist()]
    horizon = min(sums[-1].ticks / _CHECKPOINT_RATIO, ticks_allowed) if may_leap else 0
    checkpoints = _checkpoints(horizon)
    means = [PoissonSum(ticks, averaged, sets) for ticks in checkpoints] if averaged else []
    main = _Track(clock, chain.initial, checkpoints, sums + means)
    try:
        settled = _Search(clock, main, checkpoints, sums[-1].ticks).settle()
        if settled is None:
            return np.array([main.walk.complete(each) for each in sums])
        index, modes = settled
        now = checkpoints[index] / clock.rate
        past = int(np.searchsorted(times, now, side="right"))
        later = modes.advance(main.at(index), times[past:] - now, sets, averaged)
        if averaged:
            elapsed = now / times[past:, None]
            later = elapsed * main.walk.complete(means[index]) + (1 - elapsed) * later
        return np.vstack([*(main.walk.complete(each) for each in sums[:past]), later])
    except OutOfTicks:
        return None


def _checkpoints(horizon: float) -> list[float]:
    count = math.log(max(horizon, 1) / _FIRST_CHECKPOINT, _CHECKPOINT_RATIO)
    return [_FIRST_CHECKPOINT * _CHECKPOINT_RATIO**k for k in range(math.ceil(count))]


class _Track:
    """A walk, and its probabilities at the checkpoints, which are asked for in order."""

    def __init__(
        self, clock: Clock, start: Floats, checkpoints: list[float], others: list[PoissonSum]
    ) -> None:
        self.start = start
        self._sums = {index: PoissonSum(ticks) for index, ticks in enumerate(checkpoints)}
        self.walk = Walk(clock, start, [*self._sums.values(), *others])

    def at(self, index: int) -> Floats:
        self._sums = {kept: each for kept, each in self._sums.items() if kept >= index - 1}
        return self.walk.complete(self._sums[index])


class _Search:
    """Looks for the anchors of a chain's clusters, and for the time when they explain it all."""

    def __init__(self, clock: Clock, main: _Track, checkpoints: list[float], end: float) -> None:
        self._clock, self._main, self._checkpoints, self._end = clock, main, checkpoints, end
        self._live = clock.exits > 0
        self._anchors: dict[int, _Track] = {}

    def settle(self) -> tuple[int, SlowModes] | None:
        """The first checkpoint from which a leap is safe, unless ticking to the end is cheaper."""
        for index in range(1, len(self._checkpoints)):
            if self._checkpoints[index] * len(self._tracks()) > self._end:
                break
            self._drop_bad_anchors(index)
            misfit, probabilities = self._worst_misfit(index)
            if misfit.max() <= _TOLERANCE:
                return index, self._modes(index)
            self._add_anchor(index, misfit, probabilities)
        return None

    def _tracks(self) -> list[_Track]:
        return list(dict.fromkeys([self._main, *self._anchors.values()]))

    def _reached(self, index: int) -> Floats:
        rows = [track.at(index) for track in self._anchors.values()]
        return np.array(rows).reshape(len(rows), len(self._live))

    def _modes(self, index: int) -> SlowModes:
        return SlowModes(self._clock, list(self._anchors), self._reached(index))

    def _drop_bad_anchors(self, index: int) -> None:
        """Drop those that have emptied, and those whose cluster has merged with an earlier one."""
        kept: dict[int, _Track] = {}
        for anchor, track in self._anchors.items():
            trial = {**kept, anchor: track}
            reached = track.at(index)
            if reached[anchor] > max(_LEAST_SHARE * reached[self._live].sum(), _NEGLIGIBLE):
                overlaps = np.array([each.at(index)[list(trial)] for each in trial.values()])
                overlaps /= overlaps.max(axis=1, keepdims=True)
                if np.linalg.cond(overlaps) < _WORST_CONDITION:
                    kept = trial
        self._anchors = kept

    def _worst_misfit(self, index: int) -> tuple[Floats, Floats]:
        """The relative error of the prediction in each state, for the walk where it is largest."""
        delay = (self._checkpoints[index] - self._checkpoints[index - 1]) / self._clock.rate
        results = []
        # Modes read from a chain that has not settled may be nonsense, which then shows as misfit.
        with np.errstate(all="ignore"):
            modes = self._modes(index - 1)
            for track in self._tracks():
                predicted = modes.advance(track.at(index - 1), np.array([delay]))[0]
                actual = track.at(index)
                results.append(
                    (np.fmin(abs(predicted - actual) / (actual + _NEGLIGIBLE), 1), actual)
                )
        return max(results, key=lambda result: result[0].max())

    def _add_anchor(self, index: int, misfit: Floats, probabilities: Floats) -> None:
        """Anchor the badly predicted states, if they are a cluster that is hard to leave."""
        ticks = self._checkpoints[index]
        held = probabilities * (self._live & (misfit >= 0.01 * misfit.max()))
        anchor, mass = int(held.argmax()), held.sum()
        if mass == 0 or len(self._anchors) == _MOST_ANCHORS:
            return
        if self._anchors:
            escaping = (self._clock.inflows @ held)[held == 0].sum()
            reached = self._reached(index)
            owned = reached[:, anchor] / (reached @ self._live) > 0.1 * held[anchor] / mass
            if escaping * ticks / self._clock.rate > mass or owned.any():
                return
        start = np.zeros(len(held))
        start[anchor] = 1
        if np.array_equal(start, self._main.start):
            self._anchors[anchor] = self._main
        elif 4 * ticks * (len(self._tracks()) + 1) < self._end:
            self._anchors[anchor] = _Track(self._clock, start, self._checkpoints, [])
