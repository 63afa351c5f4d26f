"""The mean times of blocks, tables and levels, wherever they are exact. All are in hours.

Blocks are independent. So the steady frequency of failure of a coherent system is the sum of its
blocks', each weighted by its Birnbaum importance. Its MTTF is the area under its probability of
never having failed, which is known in series, and under an expression if nothing comes back up.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from supercab_py.commands.architecture.evaluation import (
    block_chances,
    chain_of,
    copies_outside,
    structure_of,
    told_of,
)
from supercab_py.commands.architecture.models import is_exponential, needs_chain, parts_of
from supercab_py.commands.architecture.table import Block, Kind, Table
from supercab_py.engine.chain import Floats
from supercab_py.engine.expression import And, Expression, Name, walk
from supercab_py.engine.lifetimes import failing_in_series, mean_life
from supercab_py.engine.mean_times import mean_time_between_failures
from supercab_py.engine.transient import probability_in
from supercab_py.errors import UNDEFINED, ModelError
from supercab_py.language import translatable


class Missing(Enum):
    UNDEFINED = translatable("not defined")
    NOT_EXACT = translatable("no exact value")


MeanTime = float | Missing


class Steady(NamedTuple):
    """The long run: the probabilities of being up and down, and the failures an hour."""

    up: float
    down: float
    frequency: float


class Life(NamedTuple):
    """`survival` is the probability of no failure until each time. None is not known exactly."""

    survival: Callable[[Floats], Floats] | None
    stays_down: bool
    steady: Steady | None

    def mttf(self) -> MeanTime:
        if self.survival is None:
            return Missing.NOT_EXACT
        try:
            return mean_life(self.survival)
        except ModelError as error:
            return Missing.UNDEFINED if error.code == UNDEFINED else Missing.NOT_EXACT

    def may_never_fail(self) -> bool:
        return self.survival is not None and bool(self.survival(np.array([math.inf]))[0] > 0)

    def cycle(self) -> tuple[MeanTime, MeanTime, MeanTime]:
        """MUT, MDT and MTBF."""
        if self.steady is None or not self.steady.frequency:
            missing = Missing.UNDEFINED if self.steady or self.stays_down else Missing.NOT_EXACT
            return missing, missing, missing
        up, down, frequency = self.steady
        return up / frequency, down / frequency, 1 / frequency


def block_life(block: Block) -> Life:
    """Of the whole block, its Nb copies included."""
    if block.kind is Kind.COMPLEX:
        return Life(None, False, None)
    if block.kind is Kind.LOGICAL and not needs_chain(block):
        assert block.expression is not None
        parts = {letter: block_life(part) for letter, part in parts_of(block).items()}
        return in_series([under(block.expression, parts)], block.copies)
    if block.kind is Kind.PROBABILITY or block.has_law or is_exponential(block):
        up, down = (float(each[0]) for each in block_chances(block, [math.inf]))
        # A plain probability says nothing of how long a failure lasts.
        steady = None if block.kind is Kind.PROBABILITY else Steady(up, down, 0.0)
        return Life(lambda times: block_chances(block, times).working, True, steady)
    with told_of(block):
        return in_series([_chain_life(block)], copies_outside(block))


def table_life(table: Table, blocks: Sequence[Life]) -> Life:
    if table.expression is None:
        return in_series(blocks)
    letters = (block.letter for block in table.blocks)
    return under(table.expression, dict(zip(letters, blocks, strict=True)))


def in_series(lives: Sequence[Life], copies: int = 1) -> Life:
    curves = [each.survival for each in lives if each.survival]
    runs = [each.steady for each in lives if each.steady]

    def survival(times: Floats) -> Floats:
        working = np.ones(len(times))
        for curve in curves:
            working *= curve(times)
        return working**copies

    steady = None
    if len(runs) == len(lives):
        up = math.prod(each.up for each in runs) ** copies
        rate = copies * sum(each.frequency / each.up for each in runs) if up else 0.0
        steady = Steady(up, float(failing_in_series([run.down for run in runs], copies)), up * rate)
    stays_down = all(each.stays_down for each in lives)
    return Life(survival if len(curves) == len(lives) else None, stays_down, steady)


def under(expression: Expression, by_letter: Mapping[str, Life]) -> Life:
    structure = structure_of(expression)
    lives = {letter: by_letter[letter] for letter in structure.events}
    if all(isinstance(node, And | Name) for node in walk(expression)):
        return in_series(list(lives.values()))
    if not structure.is_coherent:
        return Life(None, False, None)
    curves = {letter: each.survival for letter, each in lives.items() if each.survival}
    runs = {letter: each.steady for letter, each in lives.items() if each.steady}

    def survival(times: Floats) -> Floats:
        working = {letter: curve(times) for letter, curve in curves.items()}
        return np.asarray(structure.probability({k: (p, 1 - p) for k, p in working.items()})[0])

    steady = None
    if len(runs) == len(lives):
        chances = {letter: (run.up, run.down) for letter, run in runs.items()}
        measures = structure.importance(chances, failure=False, fussell_vesely=False)
        frequency = sum(measures[letter].birnbaum * run.frequency for letter, run in runs.items())
        steady = Steady(*structure.probability(chances), frequency)
    stays_down = all(each.stays_down for each in lives.values())
    return Life(survival if stays_down and len(curves) == len(lives) else None, stays_down, steady)


def _chain_life(block: Block) -> Life:
    chain, up = chain_of(block)
    first = chain.absorbed_in(~up)
    working, failing = (float(probability_in(chain, each, [math.inf])[0]) for each in (up, ~up))
    stays_down = not chain.rates_out_of(~up).any()
    steady: Steady | None = Steady(working, failing, 0.0)
    if working and failing and not stays_down:
        try:
            steady = Steady(working, failing, 1 / mean_time_between_failures(chain, up))
        except ModelError as error:
            if error.code != UNDEFINED:
                raise
            steady = None
    return Life(lambda times: probability_in(first, up, times), stays_down, steady)
