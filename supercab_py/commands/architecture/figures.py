"""Whether a figure is a reliability or an availability."""

from collections.abc import Iterable
from enum import Enum

from supercab_py.commands.architecture.evaluation import structure_of
from supercab_py.commands.architecture.table import Block, Kind, Table
from supercab_py.engine.expression import Expression, names_in
from supercab_py.language import translatable


class Figure(Enum):
    RELIABILITY = translatable("reliability")
    AVAILABILITY = translatable("availability")
    PROBABILITY = translatable("probability")
    GIVEN = translatable("as typed")


def block_figure(block: Block) -> Figure:
    if block.kind in (Kind.PROBABILITY, Kind.COMPLEX):
        return Figure.GIVEN
    own = Figure.AVAILABILITY if block.is_repaired else Figure.RELIABILITY
    return joined([own], block.expression)


def table_figure(table: Table) -> Figure:
    return joined(map(block_figure, counted_blocks(table)), table.expression)


def counted_blocks(table: Table) -> list[Block]:
    """Those that the total depends on."""
    if table.expression is None:
        return list(table.blocks)
    named = set(names_in(table.expression))
    return [block for block in table.blocks if block.letter in named]


def joined(figures: Iterable[Figure], expression: Expression | None) -> Figure:
    """A condition that a failure can make true, such as a degraded mode, is neither of the two."""
    found = set(figures)
    if Figure.PROBABILITY in found or (expression and not structure_of(expression).is_coherent):
        return Figure.PROBABILITY
    ranked = (Figure.AVAILABILITY, Figure.RELIABILITY)
    return next((each for each in ranked if each in found), Figure.GIVEN)
