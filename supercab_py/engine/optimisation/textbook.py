"""The rule of thumb that the optimum is compared with."""

import heapq
from collections.abc import Iterator, Sequence

from supercab_py.engine.optimisation.designs import Designs


def textbook_steps(blocks: Sequence[Designs]) -> Iterator[tuple[int | None, list[int]]]:
    """From the cheapest design, give the least reliable block its next better option, and repeat.

    Yields the block that was improved (None at the start), and the option of every block.
    """
    ladders = [block.frontier() for block in blocks]
    taken = [int(each.picks[0, 0]) for each in ladders]
    yield None, taken.copy()
    steps = (
        [(chance, index, option) for chance, option in _rungs(ladder)]
        for index, ladder in enumerate(ladders)
    )
    for _, improved, option in heapq.merge(*steps):
        taken[improved] = option
        yield improved, taken.copy()


def _rungs(ladder: Designs) -> Iterator[tuple[float, int]]:
    """Each probability but the best, with the option that improves on it."""
    return zip(ladder.probabilities[:-1].tolist(), ladder.picks[1:, 0].tolist(), strict=True)
