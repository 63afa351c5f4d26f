"""Sets of designs, and the frontier of a set."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Floats

Indices = NDArray[np.intp]

# Costs are rounded here, so that 0.1 + 0.2 and 0.3 are the same price.
_COST_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Designs:
    """Designs of one block, or of several `parts`. Design i takes `picks[i, j]` of part j.

    For a block, `picks[i, 0]` is the number of an option. `proven` says that no design left out
    beats these; `complete`, that none was left out.
    """

    costs: Floats
    probabilities: Floats
    picks: NDArray[np.int32]
    parts: tuple["Designs", ...] = ()
    block: int | None = None
    proven: bool = True
    complete: bool = False

    @classmethod
    def of_block(
        cls, block: int, costs: Sequence[float], probabilities: Sequence[float]
    ) -> "Designs":
        options = np.arange(len(costs), dtype=np.int32)[:, np.newaxis]
        prices = rounded(np.array(costs, dtype=np.float64))
        chances = np.array(probabilities, dtype=np.float64)
        return cls(prices, chances, options, block=block, complete=True)

    def __len__(self) -> int:
        return len(self.costs)

    def only(self, kept: Indices) -> "Designs":
        return replace(
            self,
            costs=self.costs[kept],
            probabilities=self.probabilities[kept],
            picks=self.picks[kept],
            complete=self.complete and len(kept) == len(self),
        )

    def frontier(self) -> "Designs":
        return self.only(unbeaten(self.costs, self.probabilities))

    def thinned(self, most: int) -> "Designs":
        """At most that many, evenly taken, the two ends included."""
        if len(self) <= most:
            return self
        kept = np.linspace(0, len(self) - 1, most).round().astype(np.intp)
        return replace(self.only(kept), proven=False)

    def options(self, design: int) -> dict[int, int]:
        """The option that each block takes in one design."""
        found, waiting = {}, [(self, design)]
        while waiting:
            designs, index = waiting.pop()
            picks = designs.picks[index].tolist()
            if designs.block is None:
                waiting.extend(zip(designs.parts, picks, strict=True))
            else:
                found[designs.block] = picks[0]
        return found

    def cheapest_reaching(self, target: float) -> int | None:
        """On a frontier, the first design that reaches `target`."""
        index = int(np.searchsorted(self.probabilities, target))
        return index if index < len(self) else None

    def best_within(self, budget: float) -> int | None:
        """On a frontier, the last design that `budget` pays for."""
        count = int(np.searchsorted(self.costs, rounded(np.array(budget)), side="right"))
        return count - 1 if count else None


def rounded(costs: Floats) -> Floats:
    return np.round(costs, _COST_DECIMALS)


def unbeaten(costs: Floats, probabilities: Floats) -> Indices:
    """Cheapest first, the designs better than all that cost no more. Of equals, the first.

    >>> unbeaten(np.array([3.0, 1, 2, 1]), np.array([0.9, 0.5, 0.6, 0.7])).tolist()
    [3, 0]
    """
    order = np.argsort(costs, kind="stable")
    best = np.maximum.accumulate(probabilities[order])
    order = order[np.diff(best, prepend=-1.0) > 0]
    return order[np.diff(costs[order], append=np.inf) > 0]
