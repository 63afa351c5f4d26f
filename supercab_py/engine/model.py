"""A model as its author sees it: constant rates, and delays that follow other laws."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from supercab_py.engine.chain import Chain, StateSet


@dataclass(frozen=True)
class Erlang:
    """A delay of `stages` exponential steps, `mean` long in all."""

    mean: float
    stages: int = 1


@dataclass(frozen=True)
class Weibull:
    scale: float
    shape: float


@dataclass(frozen=True)
class Lognormal:
    """Given by the mean and standard deviation of the delay itself, not of its logarithm."""

    mean: float
    deviation: float

    @property
    def log_variance(self) -> float:
        """The variance of the logarithm of the delay."""
        ratio = self.deviation / self.mean
        if ratio < 1e150:
            return math.log1p(ratio**2)
        return 2 * (math.log(self.deviation) - math.log(self.mean))


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float


@dataclass(frozen=True)
class Fixed:
    duration: float


# Laws that no finite chain follows exactly: only simulation takes them.
GeneralLaw = Weibull | Lognormal | Uniform | Fixed


@dataclass(frozen=True, eq=False)
class Delay:
    """A clock that starts on each entry into `source` and, when it ends, picks an outcome.

    `outcomes` are (target, probability) pairs. A `Model` as the law is a sub-matrix: the delay
    runs from its first state to its last. Several delays from one state race each other.
    """

    source: int
    outcomes: tuple[tuple[int, float], ...]
    law: "Erlang | GeneralLaw | Model"


@dataclass(frozen=True, eq=False)
class Model:
    """The constant rates and initial probabilities in `chain`, with delays between its states."""

    chain: Chain
    delays: tuple[Delay, ...] = ()


class LabelledModel(NamedTuple):
    """A model, the states asked about (from a builder, those that are up), and each one's name."""

    model: Model
    wanted: StateSet
    labels: list[str]
