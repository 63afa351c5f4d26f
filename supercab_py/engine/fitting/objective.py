"""What a search makes small: the summed squares for a curve, minus the log-likelihood otherwise."""

import math

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.fitting.family import Family
from supercab_py.engine.fitting.observations import Curve, Observations

# The cost where there is no law, or where it cannot have given the data. Optimisers need it finite.
IMPOSSIBLE = 1e30
_STEP = 1e-5
# A parameter that runs off to infinity must meet this wall, or overflow would pass for an optimum.
_LARGEST = 1e150


class Objective:
    """`terms` and `cost` take a point of `coordinates`, and are free of the unit of time."""

    def __init__(self, family: Family, data: Observations) -> None:
        self.family, self.data = family, data
        self.coordinates = family.coordinates(data)
        self.is_squares = isinstance(data, Curve)
        if isinstance(data, Curve):
            signal = 1 - data.values if data.quantity == "reliability" else data.values
            self._size, self._offsets = math.hypot(*signal), np.zeros(len(signal))
        else:
            self._size = float(data.failures.sum())
            self._offsets = data.failures * math.log(data.times[-1])

    def score(self, parameters: Floats) -> float:
        """The figure that users see: the root of the summed squares, or the log-likelihood."""
        parts = self._parts(parameters)
        return math.hypot(*parts) if self.is_squares else float(parts.sum())

    def terms(self, point: Floats) -> Floats:
        """For each time, the gap to the curve or the log-likelihood."""
        parameters = self.coordinates.to_parameters(point)
        terms = (self._parts(parameters) + self._offsets) / self._size
        in_range = all(each == 0 or 1 / _LARGEST < abs(each) < _LARGEST for each in parameters)
        if in_range and abs(terms).max() < math.sqrt(IMPOSSIBLE) / len(terms):
            return terms
        return np.full(len(terms), -IMPOSSIBLE)

    def cost(self, point: Floats) -> float:
        terms = self.terms(point)
        return min(float(terms @ terms if self.is_squares else -terms.sum()), IMPOSSIBLE)

    def slopes(self, point: Floats, rough: bool = False) -> Floats:
        """The derivative of each term (rows) along each axis. `rough` takes half the work."""
        here = self.terms(point)
        step = _STEP / 100 if rough else _STEP
        columns = []
        for axis in range(len(point)):
            sides = [(point[axis], here)]
            for moved in (self.moved(point, axis, step), self.moved(point, axis, -step)):
                if moved[axis] != point[axis] and not (rough and len(sides) > 1):
                    terms = self.terms(moved)
                    sides += [(moved[axis], terms)] if terms[0] != -IMPOSSIBLE else []
            if len(sides) == 1:
                columns.append(np.zeros(len(here)))
            else:
                (start, before), (end, after) = sides[-2:]
                columns.append((after - before) / (end - start))
        return np.column_stack(columns)

    def moved(self, point: Floats, axis: int, step: float) -> Floats:
        """`point` after a step along one axis, which stops at its bounds."""
        moved = point.copy()
        moved[axis] += step
        return self.within_bounds(moved)

    def within_bounds(self, point: Floats) -> Floats:
        return np.minimum(np.maximum(point, self.coordinates.lower), self.coordinates.upper)

    def margin(self, cost: float) -> float:
        """The least change of `cost` that is worth anything."""
        return 1e-9 * cost + 1e-16 if self.is_squares else 1e-10 * max(abs(cost), 1)

    def _parts(self, parameters: Floats) -> Floats:
        data = self.data
        reliability, hazard = self.family.logarithms(parameters, data.times)
        if isinstance(data, Curve):
            logs = {"reliability": reliability, "hazard": hazard, "density": reliability + hazard}
            vanished = (reliability == -np.inf) & (data.quantity == "density")
            return np.where(vanished, 0, np.exp(logs[data.quantity])) - data.values
        failing = np.where(data.failures > 0, data.failures * hazard, 0)
        return failing + (data.failures + data.survivors) * reliability
