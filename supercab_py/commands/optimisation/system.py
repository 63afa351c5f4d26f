"""What is optimised: one table, or the tables under one condition of a level N+1."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from supercab_py.commands.architecture.evaluation import (
    Chances,
    block_chances,
    block_cost,
    combine,
    unit_cost,
    weigh,
)
from supercab_py.commands.architecture.table import Block, Condition, Kind, Table
from supercab_py.commands.optimisation.bounds import Bounds
from supercab_py.engine.chain import Floats
from supercab_py.engine.expression import And, Expression, Name, names_in
from supercab_py.engine.optimisation.combining import in_series, under
from supercab_py.engine.optimisation.designs import Designs, rounded
from supercab_py.engine.progress import Progress

Each = TypeVar("Each")


class Choice(NamedTuple):
    """One way to build a block. `shares` say how far each of its levers is pulled, from 0 to 1."""

    installed: int
    stock: int
    shares: tuple[float, ...] = ()


class Design(NamedTuple):
    blocks: tuple[Block, ...]
    cost: float
    probability: float


def built(block: Block, bounds: Bounds, choice: Choice) -> Block:
    """A series block that gains a unit becomes an active redundancy."""
    kind = Kind.ACTIVE if block.kind is Kind.SERIES and choice.installed > 1 else block.kind
    block = replace(block, kind=kind, installed=choice.installed, stock=choice.stock)
    for lever, share in zip(bounds.levers, choice.shares, strict=True):
        if share:
            block = replace(block, unit_cost=unit_cost(block) + lever.supplement(share))
            hours = lever.at(share)
            block = block.with_mttf(hours) if lever is bounds.mttf else replace(block, tat=hours)
    return block


@dataclass(frozen=True, eq=False)
class System:
    """`bounds` go with `blocks`: those of every table, in order. `hours` is the time judged."""

    tables: tuple[Table, ...]
    condition: Condition | None
    bounds: tuple[Bounds, ...]
    hours: float

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(block for table in self.tables for block in table.blocks)

    @cached_property
    def chances(self) -> Callable[[Block], Chances]:
        return cache(lambda block: block_chances(block, [self.hours]))

    @property
    def is_series(self) -> bool:
        expression = self.condition.expression if self.condition else None
        needed = expression.operands if isinstance(expression, And) else (expression,)
        plain = all(table.expression is None for table in self.tables)
        return plain and all(isinstance(each, Name | None) for each in needed)

    def probability_of(self, block: Block) -> float:
        return float(self.chances(block).working[0])

    def design(self, blocks: Sequence[Block]) -> Design:
        cost = float(rounded(np.array(sum(map(block_cost, blocks)))))
        return Design(tuple(blocks), cost, float(self.total(list(map(self.chances, blocks)))[0]))

    def total(self, blocks: Sequence[Chances]) -> Floats:
        totals = {table.letter: combine(table, own) for table, own in self._by_table(blocks)}
        if self.condition is None:
            return totals[self.tables[0].letter].working
        return weigh(self.condition.expression, totals).working

    def frontier(self, blocks: Sequence[Designs], progress: Progress) -> Designs:
        totals = {
            table.letter: _frontier(
                table.expression, [b.letter for b in table.blocks], own, progress
            )
            for table, own in self._by_table(blocks)
        }
        expression = self.condition.expression if self.condition else None
        return _frontier(expression, list(totals), list(totals.values()), progress)

    def _by_table(self, items: Sequence[Each]) -> Iterator[tuple[Table, list[Each]]]:
        rest = iter(items)
        return ((table, list(islice(rest, len(table.blocks)))) for table in self.tables)


def _frontier(
    expression: Expression | None, letters: list[str], parts: list[Designs], progress: Progress
) -> Designs:
    if expression is None:
        return in_series(parts, progress)
    named = set(names_in(expression))
    # A block that the expression leaves out still has to be paid for.
    unnamed = [
        replace(part, probabilities=np.ones(len(part)))
        for letter, part in zip(letters, parts, strict=True)
        if letter not in named
    ]
    return in_series(
        [under(expression, dict(zip(letters, parts, strict=True)), progress), *unnamed]
    )
