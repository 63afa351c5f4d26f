"""The laws that an uncertain input may follow, each known by its quantile function."""

import math
from dataclasses import dataclass

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.errors import ModelError
from supercab_py.language import tr

_NORMAL_95TH = 1.6448536269514722
_LARGEST_ERROR_FACTOR = 1e6


@dataclass(frozen=True)
class LognormalInput:
    """90 % of the values lie between `median / error_factor` and `median * error_factor`."""

    median: float
    error_factor: float

    def __post_init__(self) -> None:
        _check_error_factor(self.error_factor)
        if not 0 < self.median < math.inf:
            reason = tr(
                "A lognormal law cannot be centred on {number:g}. Give a value above 0.",
                number=self.median,
            )
            raise ModelError(reason)

    @classmethod
    def with_mean(cls, mean: float, error_factor: float) -> "LognormalInput":
        """For data banks that give the mean, which is above the median."""
        sigma = cls(mean, error_factor).sigma
        return cls(mean * math.exp(-(sigma**2) / 2), error_factor)

    @property
    def sigma(self) -> float:
        """The standard deviation of the logarithm."""
        return math.log(self.error_factor) / _NORMAL_95TH

    def quantile(self, shares: Floats) -> Floats:
        from scipy.special import ndtri

        return np.asarray(self.median * np.exp(self.sigma * ndtri(shares)))


@dataclass(frozen=True)
class UniformInput:
    minimum: float
    maximum: float

    def __post_init__(self) -> None:
        _check_bounds(self.minimum, self.maximum)

    def quantile(self, shares: Floats) -> Floats:
        return self.minimum + (self.maximum - self.minimum) * shares


@dataclass(frozen=True)
class TriangularInput:
    minimum: float
    mode: float
    maximum: float

    def __post_init__(self) -> None:
        _check_bounds(self.minimum, self.maximum)
        if not self.minimum <= self.mode <= self.maximum:
            reason = tr(
                "The mode, {mode:g}, is not between the minimum and the maximum. Change one of "
                "the three.",
                mode=self.mode,
            )
            raise ModelError(reason)

    def quantile(self, shares: Floats) -> Floats:
        width = self.maximum - self.minimum
        peak = (self.mode - self.minimum) / width
        rising = self.minimum + width * np.sqrt(shares * peak)
        falling = self.maximum - width * np.sqrt((1 - shares) * (1 - peak))
        return np.where(shares < peak, rising, falling)


Law = LognormalInput | UniformInput | TriangularInput


def _check_error_factor(factor: float) -> None:
    if not 1 <= factor <= _LARGEST_ERROR_FACTOR:
        reason = tr(
            "{number:g} is not an error factor. Give the 95th percentile divided by the median, "
            "such as 3.",
            number=factor,
        )
        raise ModelError(reason)


def _check_bounds(minimum: float, maximum: float) -> None:
    if not 0 < maximum - minimum < math.inf:
        reason = tr(
            "The minimum, {minimum:g}, must be below the maximum, {maximum:g}. Change one of them.",
            minimum=minimum,
            maximum=maximum,
        )
        raise ModelError(reason)
