"""A model laid out in flat arrays, as the clocks that a simulated history runs.

Each state, and each stage of a sub-matrix, has one exponential clock for all its constant rates
and one clock for each delay. A sub-matrix has no clock of its own: its current stage runs beside
the other clocks of the state that holds it. Erlang delays are drawn whole, not stage by stage.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from supercab_py.engine.chain import Floats, Indices
from supercab_py.engine.limits import MOST_SUBMATRIX_LEVELS, MOST_SUBMATRIX_PARTS
from supercab_py.engine.model import Erlang, Fixed, GeneralLaw, Lognormal, Model, Uniform, Weibull
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

EXPONENTIAL, GAMMA, WEIBULL, LOGNORMAL, UNIFORM, FIXED = range(6)


class Clocks(NamedTuple):
    """Clock i, for i below the number of states, is that of state i's constant rates.

    An *entry* is a way of arriving somewhere; entry i is the ordinary arrival in state i.
    """

    # By clock. `lineage` holds its state, then its stage in each nested sub-matrix.
    law: Indices
    parameters: Floats
    lineage: Indices
    first_outcome: Indices
    # By outcome: the cumulative probability, the entry taken, and how deep the move is nested.
    threshold: Floats
    entry: Indices
    depth: Indices
    # By entry: the state that it is in, and the clocks that it starts.
    state: Indices
    first_started: Indices
    started: Indices
    # By state: the mean stay where there are only constant rates, else -1; the cumulative INIT.
    plain_stay: Floats
    initial: Floats


@dataclass(eq=False)
class _Stage:
    """A state, or a stage of a sub-matrix. `inner` holds the first stage of each of its own."""

    parent: "_Stage | None"
    number: int
    clocks: list[int] = field(default_factory=list)
    inner: "list[_Stage]" = field(default_factory=list)
    first: "_Stage | None" = None
    rates: "list[tuple[_End, float]]" = field(default_factory=list)

    def lineage(self) -> "list[_Stage]":
        return [*self.parent.lineage(), self] if self.parent else [self]


class _End(NamedTuple):
    """One end of a move. The last state of a sub-matrix is a stage further out, at `depth`."""

    stage: _Stage
    depth: int


_Ends = list[tuple[_End, float]]


def lay_out(model: Model) -> Clocks:
    """The clocks of `model`."""
    if _submatrix_parts(model, 0, {}) > MOST_SUBMATRIX_PARTS:
        reason = tr(
            "The sub-matrices hold more than {limit} stages and transitions in all. Use fewer or "
            "smaller ones.",
            limit=MOST_SUBMATRIX_PARTS,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    return _Layout(model).arrays()


def _submatrix_parts(model: Model, depth: int, known: dict[tuple[Model, int], int]) -> int:
    if depth > MOST_SUBMATRIX_LEVELS:
        return MOST_SUBMATRIX_PARTS + 1
    if (model, depth) not in known:
        own = model.chain.size + len(model.chain.rates) + len(model.delays) if depth else 0
        inner = (delay.law for delay in model.delays if isinstance(delay.law, Model))
        known[model, depth] = own + sum(_submatrix_parts(law, depth + 1, known) for law in inner)
    return known[model, depth]


class _Layout:
    """Works on the states that have delays; the constant rates of the top chain stay in arrays."""

    def __init__(self, model: Model) -> None:
        self.chain = model.chain
        self.states: dict[int, _Stage] = {}
        self.stages: list[_Stage] = []
        self.clocks: list[tuple[_Stage, tuple[int, float, float], _Ends]] = []
        for delay in model.delays:
            source = _End(self._state(delay.source), 0)
            targets = [(_End(self._state(to), 0), share) for to, share in delay.outcomes]
            self._add_delay(source, targets, delay.law)
        for stage in (*self.states.values(), *self.stages):
            if total := sum(rate for _, rate in stage.rates):
                self._add_clock(stage, (EXPONENTIAL, 1 / total, 0), stage.rates)

    def _state(self, number: int) -> _Stage:
        return self.states.setdefault(number, _Stage(None, number))

    def _add_clock(self, stage: _Stage, law: tuple[int, float, float], targets: _Ends) -> None:
        stage.clocks.append(self.chain.size + len(self.clocks))
        self.clocks.append((stage, law, targets))

    def _add_delay(self, source: _End, targets: _Ends, law: Erlang | GeneralLaw | Model) -> None:
        targets = _seen_from(source, targets, 1.0)
        if not isinstance(law, Model):
            self._add_clock(source.stage, _coded(law), targets)
            return
        depth = len(source.stage.lineage())
        stages = [_Stage(source.stage, len(self.stages) + i) for i in range(law.chain.size - 1)]
        self.stages += stages
        source.stage.inner.append(stages[0])
        for stage in stages:
            stage.first = stages[0]
        ends = [*([(_End(stage, depth), 1.0)] for stage in stages), targets]
        chain = law.chain
        for start, end, rate in zip(chain.sources, chain.targets, chain.rates, strict=True):
            for origin, _ in ends[start]:
                origin.stage.rates += _seen_from(origin, ends[end], float(rate))
        for delay in law.delays:
            after = [(end, share * part) for to, share in delay.outcomes for end, part in ends[to]]
            for origin, _ in ends[delay.source]:
                self._add_delay(origin, after, delay.law)

    def arrays(self) -> Clocks:
        chain, size = self.chain, self.chain.size
        exits = chain.exit_rates()
        with np.errstate(divide="ignore", over="ignore"):
            stays = 1 / exits
        entries = {_End(stage, 0): number for number, stage in self.states.items()}
        outcomes = [(end, weight) for _, _, targets in self.clocks for end, weight in targets]
        inner = list(dict.fromkeys(end for end, _ in outcomes if end not in entries))
        entries |= {end: size + number for number, end in enumerate(inner)}
        started = {number: _started(end) for end, number in entries.items()}
        counts = np.ones(size + len(inner), dtype=np.int32)
        for number, clocks in started.items():
            counts[number] = len(clocks)
        first_started = _offsets(counts)
        flat = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
        for number, clocks in started.items():
            flat[first_started[number] : first_started[number + 1]] = clocks

        lineages = [[step.number for step in stage.lineage()] for stage, _, _ in self.clocks]
        lineage = np.full((size + len(lineages), max(map(len, lineages), default=1)), -1, np.int32)
        lineage[:size, 0] = np.arange(size)
        for row, numbers in enumerate(lineages, size):
            lineage[row, : len(numbers)] = numbers
        laws = np.zeros((len(lineage), 3))
        laws[:size, 1] = stays
        laws[size:] = np.reshape([law for _, law, _ in self.clocks], (-1, 3))
        stays[[number for number, stage in self.states.items() if stage.clocks or stage.inner]] = -1

        order = chain.sources.argsort(kind="stable")
        per_clock = [len(targets) for _, _, targets in self.clocks]
        first_outcome = _offsets(_joined(np.bincount(chain.sources, minlength=size), per_clock))
        weights = np.append(chain.rates[order], [weight for _, weight in outcomes])
        return Clocks(
            law=laws[:, 0].astype(np.int32),
            parameters=laws[:, 1:].copy(),
            lineage=lineage,
            first_outcome=first_outcome,
            threshold=_thresholds(weights, first_outcome),
            entry=_joined(chain.targets[order], [entries[end] for end, _ in outcomes]),
            depth=_joined(np.zeros(len(order)), [end.depth for end, _ in outcomes]),
            state=_joined(np.arange(size), [end.stage.lineage()[0].number for end in inner]),
            first_started=first_started,
            started=flat,
            plain_stay=stays,
            initial=_thresholds(chain.initial.copy(), np.array([0, size], dtype=np.int32)),
        )


def _seen_from(source: _End, targets: _Ends, scale: float) -> _Ends:
    """A move takes place at the outer depth of its two ends."""
    return [
        (_End(end.stage, min(end.depth, source.depth)), weight * scale)
        for end, weight in targets
        if weight
    ]


def _started(end: _End) -> list[int]:
    """The clocks that start on a move to `end`. Sub-matrices off its path begin afresh."""
    path = end.stage.lineage()[end.depth :]
    clocks = [path[0].number] if end.depth == 0 else []
    for stage, following in zip(path, [*path[1:], None], strict=True):
        clocks += stage.clocks
        for first in stage.inner:
            if following is None or following.first is not first:
                clocks += _started(_End(first, len(stage.lineage())))
    return clocks


def _coded(law: Erlang | GeneralLaw) -> tuple[int, float, float]:
    match law:
        case Erlang(mean, 1):
            return EXPONENTIAL, mean, 0
        case Erlang(mean, stages):
            return GAMMA, mean / stages, stages
        case Weibull(scale, shape):
            return WEIBULL, scale, 1 / shape
        case Lognormal(mean, 0):
            return FIXED, mean, 0
        case Lognormal(mean):
            variance = law.log_variance
            return LOGNORMAL, math.log(mean) - variance / 2, math.sqrt(variance)
        case Uniform(low, high):
            return (UNIFORM, low, high - low) if high > low else (FIXED, low, 0)
        case Fixed(duration):
            return FIXED, duration, 0


def _joined(head: ArrayLike, tail: list[int]) -> Indices:
    return np.concatenate([np.asarray(head, dtype=np.int32), np.array(tail, dtype=np.int32)])


def _offsets(counts: Indices) -> Indices:
    return np.concatenate([[0], counts.cumsum()]).astype(np.int32)


def _thresholds(weights: Floats, offsets: Indices) -> Floats:
    """Turn each run of weights into cumulative probabilities, in place.

    Runs of one length are summed together: a single running sum would drown the small rates.
    """
    lengths = np.diff(offsets)
    for length in np.flatnonzero(np.bincount(lengths)[1:]) + 1:
        cells = offsets[:-1][lengths == length, None] + np.arange(length)
        runs = weights[cells]
        sums = (runs / runs.max(axis=1, keepdims=True)).cumsum(axis=1)
        weights[cells] = sums / sums[:, -1:]
    return weights
