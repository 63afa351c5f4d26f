"""What a stretch of time, a change of matrix or a forcing does. Nothing here subtracts."""

from typing import NamedTuple

import numpy as np

from supercab_py.engine import transient
from supercab_py.engine.chain import Floats, Indices
from supercab_py.engine.exponential import stochastic
from supercab_py.engine.model import Delay, Model
from supercab_py.engine.stages import Expanded


class Passage(NamedTuple):
    """For each way to start (rows): the probability of each stage at the end, and the expected
    time spent in each state on the way. `stays` has no column unless means are wanted.
    """

    moves: Floats
    stays: Floats

    def then(self, later: "Passage") -> "Passage":
        # Scaling rows back to 1 keeps rounding from compounding over millions of cycles.
        moves = stochastic(self.moves.dot(later.moves))
        return Passage(moves, self.stays + self.moves.dot(later.stays))

    def moved(self, matrix: Floats) -> "Passage":
        return Passage(self.moves.dot(matrix), self.stays)


def stretch(phase: Expanded, duration: float, with_stays: bool) -> Passage:
    moves = transient.transition_matrix(phase.chain, duration)
    if not with_stays:
        return Passage(moves, np.zeros((len(moves), 0)))
    return Passage(moves, phase.by_state(transient.occupancy_matrix(phase.chain, duration)))


def handover(old: Expanded, new: Expanded) -> Floats:
    """From the stages of one phase to the next's: only a delay that both have keeps its step."""
    strides = {_identity(new, index): clock.stride for index, clock in enumerate(new.clocks)}
    targets: Indices = new.first_stage[old.state_of_stage]
    for index, clock in enumerate(old.clocks):
        steps, first = old.steps_of(clock), old.first_stage[clock.state]
        targets[first : first + len(steps)] += steps * strides.get(_identity(old, index), 0)
    matrix = np.zeros((old.chain.size, new.chain.size))
    matrix[np.arange(old.chain.size), targets] = 1
    return matrix


def on_stages(phase: Expanded, forcing: Floats) -> Floats:
    """A forcing's matrix for stages: what stays in its state keeps its step, the rest starts."""
    stages, states = np.arange(phase.chain.size), phase.state_of_stage
    leaving = forcing.copy()
    np.fill_diagonal(leaving, 0)
    matrix = np.zeros((len(stages), len(stages)))
    matrix[:, phase.first_stage] = leaving[states]
    matrix[stages, stages] += forcing.diagonal()[states]
    return matrix


def rescaled(phase: Expanded, stages: Floats, totals: Floats) -> Floats:
    """`stages` brought to new `totals` by state. Only what a state gains starts afresh."""
    before = phase.by_state(stages)
    kept = np.minimum(before, totals)
    shares = np.divide(kept, before, out=np.zeros_like(kept), where=before > 0)
    result: Floats = stages * shares[phase.state_of_stage]
    result[phase.first_stage] += totals - kept
    return result


def _identity(phase: Expanded, index: int) -> object:
    clock = phase.clocks[index]
    return clock.returning, _contents(clock.delay)


def _contents(delay: Delay) -> object:
    """Each phase has its own copy of a sub-matrix, so they are compared by what they hold."""
    law = delay.law
    if not isinstance(law, Model):
        return delay.source, delay.outcomes, law
    chain = law.chain
    rates = (each.tobytes() for each in (chain.sources, chain.targets, chain.rates))
    return delay.source, delay.outcomes, chain.size, *rates, *map(_contents, law.delays)
