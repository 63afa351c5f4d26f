"""What a law is fitted to: a curve, by least squares, or a sample, by maximum likelihood."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from supercab_py.engine.chain import Floats

Quantity = Literal["reliability", "density", "hazard"]


@dataclass(frozen=True, eq=False)
class Curve:
    """Values of one quantity, at times that never decrease."""

    quantity: Quantity
    times: Floats
    values: Floats

    def cumulative_hazard(self) -> Floats:
        """A rough -ln R at each time, to start a search from."""
        if self.quantity == "reliability":
            return -np.log(np.maximum(self.values, 1e-6))
        heights = (self.values + np.append(self.values[0], self.values[:-1])) / 2
        area: Floats = np.cumsum(heights * np.diff(self.times, prepend=0))
        return area if self.quantity == "hazard" else -np.log1p(-np.minimum(area, 0.999))


@dataclass(frozen=True, eq=False)
class Sample:
    """At each of the increasing `times`, how many units failed and how many were censored."""

    times: Floats
    failures: Floats
    survivors: Floats

    @classmethod
    def of(cls, times: Floats, censored: Floats) -> "Sample":
        """From one time a unit, and 1 for each that was still working then."""
        distinct, index = np.unique(times, return_inverse=True)
        failures, survivors = (
            np.bincount(index, marks).astype(np.float64) for marks in (1 - censored, censored)
        )
        return cls(distinct, failures, survivors)

    def kaplan_meier(self) -> Floats:
        """The reliability just after each time. A unit censored at a time was at risk at it."""
        return np.cumprod(1 - self.failures / self._at_risk(), dtype=np.float64)

    def cumulative_hazard(self) -> Floats:
        """Nelson and Aalen's estimate of -ln R at each time."""
        return np.cumsum(self.failures / self._at_risk())

    def _at_risk(self) -> Floats:
        return np.cumsum((self.failures + self.survivors)[::-1])[::-1]


Observations = Curve | Sample
