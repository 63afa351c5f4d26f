"""What every redundancy model is built from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Chain
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

Integers = NDArray[np.int64]
Rates = NDArray[np.floating]
# Sources, their targets, and one rate for each or for all.
Moves = tuple[Integers, Integers, Rates | float]


@dataclass(frozen=True)
class Units:
    """`needed` identical units out of `installed`. Active units have `waiting_rate == rate`."""

    needed: int
    installed: int
    rate: float
    waiting_rate: float

    @property
    def surplus(self) -> int:
        """How many may fail before the system is lost."""
        return self.installed - self.needed


def chain_of(moves: Sequence[Moves], size: int) -> Chain:
    """The chain of `size` states that starts in the first."""
    rates = np.concatenate([np.full(len(sources), rate) for sources, _, rate in moves])
    if not np.isfinite(rates).all():
        reason = tr("A rate is too large, or a duration too short, to compute. Use another unit.")
        raise ModelError(reason, code=PAST_LIMIT)
    initial = np.zeros(size)
    initial[0] = 1
    sources = np.concatenate([move[0] for move in moves])
    targets = np.concatenate([move[1] for move in moves])
    return Chain.from_transitions(sources, targets, rates, initial)
