"""Chains whose answers are known, shared by the tests of the solvers."""

from functools import reduce

import numpy as np

from supercab_py.engine.chain import Chain
from tests.benchmarks.models import element_rates


def starting_in(state, size):
    return (np.arange(size) == state).astype(float)


def from_rates(rates, start=0):
    return Chain.from_matrix(rates, starting_in(start, len(rates)))


def random_rates(generator, size, decades=(-9, 3), connected=True):
    """A stiff matrix. If `connected`, every state leads to every other."""
    present = generator.random((size, size)) < generator.uniform(0.5, 3) / size
    if connected:
        loop = generator.permutation(size)
        present[loop, np.roll(loop, 1)] = True
    np.fill_diagonal(present, False)
    return present * 10 ** generator.uniform(*decades, (size, size))


def birth_death(births, deaths):
    lower = np.arange(len(births))
    return Chain.from_transitions(
        np.r_[lower, lower + 1],
        np.r_[lower + 1, lower],
        np.r_[births, deaths],
        starting_in(0, len(births) + 1),
    )


def shuffled(chain, seed=0):
    """The chain with its states renumbered at random, and the new number of each state."""
    numbers = np.random.default_rng(seed).permutation(chain.size)
    initial = chain.initial[np.argsort(numbers)]
    moves = numbers[chain.sources], numbers[chain.targets], chain.rates
    return Chain.from_transitions(*moves, initial), numbers


def elements(count):
    """The two-state matrices of `count` repairable elements."""
    return [np.array([[0, a], [b, 0]]) for a, b in zip(*element_rates(count), strict=True)]


def independent(parts):
    """The chain of independent parts, each a matrix of rates that starts in its state 0."""
    from scipy.sparse import csr_array, kronsum

    rates = reduce(lambda a, b: kronsum(b, a), map(csr_array, parts)).tocoo()
    return Chain.from_transitions(rates.row, rates.col, rates.data, starting_in(0, rates.shape[0]))


def product(vectors):
    """The probabilities of the states of `independent`, from those of its parts."""
    return reduce(np.kron, vectors)
