"""The continuous-time Markov chain that every model becomes and every solver takes."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from supercab_py.engine.limits import check_model_size

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
StateSet = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Chain:
    """Transitions between states 0..size-1, and the probabilities at time 0.

    Rates are positive and finite, and no transition loops on its state. A pair of states may
    appear more than once: the rates add up.
    """

    sources: Indices
    targets: Indices
    rates: Floats
    initial: Floats

    @classmethod
    def from_transitions(
        cls, sources: ArrayLike, targets: ArrayLike, rates: ArrayLike, initial: ArrayLike
    ) -> "Chain":
        """Build a chain, leaving out zero rates and loops."""
        starts = np.asarray(sources, dtype=np.int32)
        ends = np.asarray(targets, dtype=np.int32)
        values = np.asarray(rates, dtype=np.float64)
        at_zero = np.asarray(initial, dtype=np.float64)
        check_model_size(len(at_zero), len(values))
        moves = (values != 0) & (starts != ends)
        if not moves.all():
            starts, ends, values = starts[moves], ends[moves], values[moves]
        return cls(starts, ends, values, at_zero)

    @classmethod
    def from_matrix(cls, rates: ArrayLike, initial: ArrayLike) -> "Chain":
        """Build a chain from a square matrix of rates, whose diagonal is ignored."""
        matrix = np.asarray(rates, dtype=np.float64)
        sources, targets = matrix.nonzero()
        return cls.from_transitions(sources, targets, matrix[sources, targets], initial)

    @property
    def size(self) -> int:
        return len(self.initial)

    def exit_rates(self) -> Floats:
        """The total rate out of each state."""
        return np.bincount(self.sources, self.rates, self.size).astype(np.float64, copy=False)

    def rate_matrix(self) -> Floats:
        """The rates as a dense matrix with a zero diagonal."""
        cells = self.sources.astype(np.int64) * self.size + self.targets
        flat = np.bincount(cells, self.rates, self.size**2).astype(np.float64, copy=False)
        return flat.reshape(self.size, self.size)

    def starting_from(self, initial: Floats) -> "Chain":
        return replace(self, initial=initial)

    def absorbed_in(self, states: StateSet) -> "Chain":
        """The same chain with no way out of `states`."""
        kept = ~states[self.sources]
        return Chain(self.sources[kept], self.targets[kept], self.rates[kept], self.initial)

    def restricted_to(self, states: StateSet) -> "Chain":
        """The chain on `states` alone, renumbered in order, without the transitions to others."""
        if states.all():
            return self
        numbers = np.cumsum(states, dtype=np.int32) - np.int32(1)
        kept = states[self.sources] & states[self.targets]
        sources, targets = numbers[self.sources[kept]], numbers[self.targets[kept]]
        return Chain(sources, targets, self.rates[kept], self.initial[states])

    def rates_out_of(self, states: StateSet) -> Floats:
        """The rate at which each of `states` leaves the set; 0 for the other states."""
        leaving = states[self.sources] & ~states[self.targets]
        rates = np.bincount(self.sources[leaving], self.rates[leaving], self.size)
        return rates.astype(np.float64, copy=False)

    def with_outside_merged(self, states: StateSet) -> "Chain":
        """The chain on `states`, numbered from 1, with all others as one absorbing state 0."""
        numbers = np.cumsum(states, dtype=np.int32) * states
        kept = states[self.sources]
        initial = np.bincount(numbers, self.initial).astype(np.float64, copy=False)
        sources, targets = numbers[self.sources[kept]], numbers[self.targets[kept]]
        return Chain(sources, targets, self.rates[kept], initial)

    def sparse_rates(self) -> "csr_array":
        """The rates as a sparse matrix, one entry for each pair of states."""
        from scipy.sparse import csr_array

        return csr_array((self.rates, (self.sources, self.targets)), shape=(self.size, self.size))
