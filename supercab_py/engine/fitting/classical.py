"""The exponential, normal, lognormal and Weibull laws.

Each is a standard law moved to a location and stretched by a spread, on the axis of time or of its
logarithm. The search moves those two, measured against the data's own.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.fitting.family import Coordinates
from supercab_py.engine.fitting.observations import Observations


class Exponential:
    names = ("rate",)

    def logarithms(self, parameters: Floats, times: Floats) -> tuple[Floats, Floats]:
        return -parameters[0] * times, np.full(len(times), np.log(parameters[0]))

    def coordinates(self, data: Observations) -> Coordinates:
        level = data.cumulative_hazard().sum() / data.times.sum()
        return Coordinates(
            lambda point: level * np.exp(point),
            lambda parameters: np.log(parameters / level),
            np.array([-np.inf]),
            np.array([np.inf]),
            lambda random, count: np.vstack([[0.0], random.normal(0, 2, (count - 1, 1))]),
        )


class _LocationAndSpread(ABC):
    @abstractmethod
    def parameters(self, location: float, spread: float) -> Floats: ...

    @abstractmethod
    def location_and_spread(self, parameters: Floats) -> tuple[float, float]: ...

    def axis(self, times: Floats) -> Floats:
        return np.log(times)

    def standard_quantile(self, cumulative_hazard: Floats) -> Floats:
        from scipy.special import ndtri_exp

        return np.asarray(-ndtri_exp(-cumulative_hazard))

    def coordinates(self, data: Observations) -> Coordinates:
        positions = self.axis(data.times)
        quantiles = self.standard_quantile(data.cumulative_hazard())
        known = positions[np.isfinite(positions)]
        centre, width = known.mean(), known.std() or 1.0
        # The straight line of probability paper gives the first guess.
        plotted = np.isfinite(positions + quantiles)
        across, up = (positions[plotted] - centre) / width, quantiles[plotted]
        first = [0.0, 0.0]
        if len(up) > 1 and up.std() > 1e-6 and across.std() > 0:
            slope = across.std() / up.std()
            first = [across.mean() - slope * up.mean(), math.log(slope)]

        def from_parameters(parameters: Floats) -> Floats:
            location, spread = self.location_and_spread(parameters)
            return np.array([(location - centre) / width, np.log(spread / width)])

        return Coordinates(
            lambda point: self.parameters(centre + width * point[0], width * np.exp(point[1])),
            from_parameters,
            np.full(2, -np.inf),
            np.full(2, np.inf),
            lambda random, count: np.vstack([first, random.normal(0, 1.5, (count - 1, 2))]),
        )


class Normal(_LocationAndSpread):
    """Not truncated: part of the law may lie before time 0."""

    names = ("mean", "sd")

    def axis(self, times: Floats) -> Floats:
        return times

    def parameters(self, location: float, spread: float) -> Floats:
        return np.array([location, spread])

    def location_and_spread(self, parameters: Floats) -> tuple[float, float]:
        return parameters[0], parameters[1]

    def logarithms(self, parameters: Floats, times: Floats) -> tuple[Floats, Floats]:
        return _normal_logarithms(times, *parameters)


class Lognormal(_LocationAndSpread):
    """By the mean and standard deviation of the time itself, as LN(mean;sd) takes them."""

    names = ("mean", "sd")

    def parameters(self, location: float, spread: float) -> Floats:
        mean = np.exp(location + spread**2 / 2)
        return np.array([mean, mean * np.sqrt(np.expm1(spread**2))])

    def location_and_spread(self, parameters: Floats) -> tuple[float, float]:
        variance = np.log1p((parameters[1] / parameters[0]) ** 2)
        return np.log(parameters[0]) - variance / 2, np.sqrt(variance)

    def logarithms(self, parameters: Floats, times: Floats) -> tuple[Floats, Floats]:
        positions = np.log(times)
        reliability, hazard = _normal_logarithms(positions, *self.location_and_spread(parameters))
        return reliability, np.where(times > 0, hazard - positions, -np.inf)


class Weibull(_LocationAndSpread):
    names = ("scale", "shape")

    def standard_quantile(self, cumulative_hazard: Floats) -> Floats:
        return np.log(cumulative_hazard)

    def parameters(self, location: float, spread: float) -> Floats:
        return np.array([np.exp(location), 1 / spread])

    def location_and_spread(self, parameters: Floats) -> tuple[float, float]:
        return np.log(parameters[0]), 1 / parameters[1]

    def logarithms(self, parameters: Floats, times: Floats) -> tuple[Floats, Floats]:
        scale, shape = parameters
        ages = times / scale
        return -(ages**shape), np.log(shape / scale) + (shape - 1) * np.log(ages)


def _normal_logarithms(positions: Floats, mean: float, deviation: float) -> tuple[Floats, Floats]:
    from scipy.special import log_ndtr

    standard = (positions - mean) / deviation
    reliability = log_ndtr(-standard)
    density = -(standard**2) / 2 - np.log(deviation * math.sqrt(2 * math.pi))
    return reliability, density - reliability
