"""What a search needs to know of a law."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.fitting.observations import Observations


@dataclass(frozen=True)
class Coordinates:
    """Where a search moves: about 1 matters on each axis, whatever the unit of time.

    `guesses` gives that many points to start from, the most sensible one first.
    """

    to_parameters: Callable[[Floats], Floats]
    from_parameters: Callable[[Floats], Floats]
    lower: Floats
    upper: Floats
    guesses: Callable[[np.random.Generator, int], Floats]


class Family(Protocol):
    """A law of the time to failure, with its parameters left open."""

    @property
    def names(self) -> tuple[str, ...]: ...

    def logarithms(self, parameters: Floats, times: Floats) -> tuple[Floats, Floats]:
        """ln of the reliability and of the hazard rate at increasing times; NaN if no such law."""

    def coordinates(self, data: Observations) -> Coordinates: ...
