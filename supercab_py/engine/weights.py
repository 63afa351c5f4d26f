"""Steady probabilities up to a factor, which may span more decades than a float holds."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Floats, StateSet


class Weights(NamedTuple):
    """State i weighs `values[i] * 2**exponents[i]`; without exponents, `values[i]`."""

    values: Floats
    exponents: NDArray[np.int64] | None = None

    def shares(self, factors: Floats | StateSet | float = 1.0) -> Floats:
        """The weights times `factors`, scaled to sum 1; all zero if the products are."""
        terms, _ = self._times(factors)
        total = terms.sum()
        return terms / total if total else terms

    def ratio(self, above: Floats | StateSet, below: Floats | StateSet) -> float:
        """One weighted sum over another, which is not zero. Infinite if it overflows."""
        (top, top_exponent), (bottom, bottom_exponent) = self._times(above), self._times(below)
        try:
            return math.ldexp(
                float(top.sum()) / float(bottom.sum()), top_exponent - bottom_exponent
            )
        except OverflowError:
            return math.inf

    def spread_over(self, states: StateSet) -> "Weights":
        """The weights of a restricted chain, put back among all the states."""
        values = np.zeros(len(states))
        values[states] = self.values
        if self.exponents is None:
            return Weights(values)
        exponents = np.zeros(len(states), dtype=np.int64)
        exponents[states] = self.exponents
        return Weights(values, exponents)

    def _times(self, factors: Floats | StateSet | float) -> tuple[Floats, int]:
        if self.exponents is None:
            return self.values * factors, 0
        mantissas, powers = np.frexp(np.asarray(factors, dtype=np.float64))
        terms, carries = np.frexp(self.values * mantissas)
        if not terms.any():
            return terms, 0
        exponents = self.exponents + powers + carries
        top = int(exponents[terms > 0].max())
        return np.ldexp(terms, (exponents - top).clip(-2000, 0).astype(np.int32)), top
