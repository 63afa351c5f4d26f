"""Models of any size, for benchmarks and for tests of the sparse solvers."""

import numpy as np

from supercab_py.engine.chain import Chain


def element_rates(count):
    """The failure and repair rates of `count` elements."""
    return np.geomspace(1e-5, 1e-3, count), np.geomspace(1, 0.02, count)


def repairable_elements(count, stress=2.0):
    """A chain of 2**count states, and its up states: those where at least half the elements work.

    Bit k of a state is set while element k is down. Failure rates are multiplied by `stress` while
    any element is down, so that unless it is 1 the chain neither lumps nor factorises.
    """
    size = 2**count
    states = np.arange(size, dtype=np.int32)
    targets = np.empty((size, count), dtype=np.int32)
    rates = np.empty((size, count))
    for element, (failure, repair) in enumerate(zip(*element_rates(count), strict=True)):
        targets[:, element] = states ^ (1 << element)
        rates[:, element] = np.where(states >> element & 1, repair, failure * stress)
        rates[0, element] = failure
    initial = np.zeros(size)
    initial[0] = 1
    chain = Chain.from_transitions(states.repeat(count), targets.ravel(), rates.ravel(), initial)
    return chain, 2 * np.bitwise_count(states) <= count


def transition_list(count):
    """That model as a user gives it: rows of from, to and rate; and its down states."""
    chain, up = repairable_elements(count)
    return np.column_stack([chain.sources, chain.targets, chain.rates]), np.flatnonzero(~up)


def steady_unavailability(count):
    """The elements are independent, but for a stay twice as long in the state where all work."""
    failures, repairs = element_rates(count)
    by_number_down = np.ones(1)
    for odds in 2 * failures / repairs:
        by_number_down = np.convolve(by_number_down, [1, odds])
    return by_number_down[count // 2 + 1 :].sum() / (by_number_down.sum() + 1)
