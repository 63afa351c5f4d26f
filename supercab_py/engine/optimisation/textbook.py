"""The rule of thumb that the optimum is compared with."""

from collections.abc import Iterator, Sequence

from supercab_py.engine.optimisation.designs import Designs


def textbook_steps(blocks: Sequence[Designs]) -> Iterator[tuple[int | None, list[int]]]:
    """From the cheapest design, give the least reliable block its next better option, and repeat.

    Yields the block that was improved (None at the start), and the option of every block.
    """
    ladders = [block.frontier() for block in blocks]
    rungs = [0] * len(ladders)
    improved = None
    while True:
        yield (
            improved,
            [int(each.picks[rung, 0]) for each, rung in zip(ladders, rungs, strict=True)],
        )
        open_ = [index for index, each in enumerate(ladders) if rungs[index] + 1 < len(each)]
        if not open_:
            return
        improved = min(open_, key=lambda index: ladders[index].probabilities[rungs[index]])
        rungs[improved] += 1
