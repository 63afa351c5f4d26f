"""The exponential of a dense generator, accurate in every entry however small.

The generator is shifted to be non-negative, so its Taylor series on a short step only adds.
Squaring doubles the step, and rows are scaled back to sum 1 so that rounding cannot compound.
Functions here take the matrix of rates, with a zero diagonal.
"""

import math

import numpy as np

from supercab_py.engine.blas import threads_for
from supercab_py.engine.chain import Floats

# With at most one jump expected in a step, the terms left out weigh less than 1/19! = 8e-18.
_TERMS = 20
_COEFFICIENTS = np.array([1 / math.factorial(k) for k in range(_TERMS)])
_COEFFICIENTS_BY_FOUR = _COEFFICIENTS.reshape(-1, 4)
# Rows that agree this closely in every column are the limit: later rows are averages of them.
_SETTLED = 1e-14
_NEGLIGIBLE = 1e-305
# Times further apart than this factor do not share their squarings.
_SHARED_RANGE = 2.0**40


def exponential(rates: Floats, time: float) -> Floats:
    """P(time): the probability of being in the column's state, starting from the row's."""
    with threads_for(len(rates) ** 3):
        step, doublings = first_step(rates, time)
        return _doubled(step, doublings)


def advance(rates: Floats, start: Floats, time: float) -> Floats:
    """`start` times P(time). The last squarings are replaced by cheaper vector products."""
    size = len(rates)
    with threads_for(size**3):
        step, doublings = first_step(rates, time)
        spared = min(doublings, max(1, size.bit_length() - 2), 6)
        step = _doubled(step, doublings - spared)
        for _ in range(2**spared):
            start = start.dot(step)
    return start


def advance_to_each(rates: Floats, start: Floats, times: Floats) -> Floats:
    """`start` times P(t), a row for each of `times`, which are finite and increasing."""
    count, size = len(times), len(rates)
    if count == 1:
        return advance(rates, start, float(times[0]))[None]
    with threads_for(max(count, size) * size**2):
        spacing = float(times[-1] - times[0]) / (count - 1)
        if (abs(times[0] + spacing * np.arange(count) - times) <= 5e-16 * times).all():
            return _evenly_spaced(rates, start, float(times[0]), spacing, count)
        if times[0] == 0:
            return np.vstack([start, advance_to_each(rates, start, times[1:])])
        near = int(np.searchsorted(times / _SHARED_RANGE, times[0], side="right"))
        rows = _by_binary_digits(rates, start, times[:near])
    return rows if near == count else np.vstack([rows, advance_to_each(rates, start, times[near:])])


def average(rates: Floats, start: Floats, time: float) -> Floats:
    """`start` (a vector, or rows) times the mean of P over [0, time]."""
    shifted, jumps, doublings = _shifted_step(rates, time)
    # The share of a step spent after exactly k jumps is P(more than k jumps) / jumps.
    weights = np.zeros(_TERMS)
    for k in range(_TERMS - 2, -1, -1):
        weights[k] = _COEFFICIENTS[k + 1] + jumps * weights[k + 1]
    with threads_for(len(rates) ** 3):
        mean = _series(shifted, start, weights)
        step = _taylor(shifted)
        for _ in range(doublings):
            mean = (mean + mean.dot(step)) / 2
            step = stochastic(step.dot(step))
    return stochastic(mean)


def first_step(rates: Floats, time: float) -> tuple[Floats, int]:
    """P on a step short enough for the series, and how many doublings take it to `time`."""
    shifted, _, doublings = _shifted_step(rates, time)
    return _taylor(shifted), doublings


def stochastic(rows: Floats) -> Floats:
    """`rows`, each scaled in place to sum 1."""
    rows /= np.add.reduce(rows, -1, keepdims=True)
    return rows


def _shifted_step(rates: Floats, time: float) -> tuple[Floats, float, int]:
    """The shifted generator times a short step, its row sum, and log2 of the number of steps."""
    size = len(rates)
    exits = np.add.reduce(rates, 1)
    fastest = max(exits.tolist())
    # However short the time, a distant state takes up to `size` jumps: they need steps too.
    jumps = fastest * time + size
    doublings = math.frexp(jumps)[1] if jumps < math.inf else _exponent_sum(fastest, time)
    step = math.ldexp(time, -doublings)
    shifted = rates.copy()
    shifted.ravel()[:: size + 1] = fastest - exits
    shifted *= step
    return shifted, fastest * step, doublings


def _exponent_sum(first: float, second: float) -> int:
    return math.frexp(first)[1] + math.frexp(second)[1]


def _taylor(shifted: Floats) -> Floats:
    """The series in seven products, by Paterson and Stockmeyer's grouping."""
    size = len(shifted)
    powers = np.zeros((4, size, size))
    flat = powers.reshape(4, -1)
    flat[0, :: size + 1] = 1
    powers[1] = shifted
    square = shifted.dot(shifted, powers[2])
    square.dot(shifted, powers[3])
    fourth = square.dot(square)
    groups = _COEFFICIENTS_BY_FOUR.dot(flat).reshape(-1, size, size)
    total = groups[4]
    for index in (3, 2, 1, 0):
        total = total.dot(fourth)
        total += groups[index]
    return stochastic(total)


def _series(shifted: Floats, start: Floats, weights: Floats) -> Floats:
    total: Floats = weights[-1] * start
    for weight in weights[-2::-1]:
        total = total.dot(shifted) + weight * start
    return total


def _doubled(step: Floats, doublings: int) -> Floats:
    worth_checking = len(step) > 32
    for left in range(doublings - 1, -1, -1):
        step = step.dot(step)
        if left % 2 == 0:
            stochastic(step)
            if worth_checking and _has_settled(step):
                break
    return step


def _has_settled(step: Floats) -> bool:
    if abs(step[0, 0] - step[-1, 0]) > _SETTLED * step[0, 0]:
        return False
    return bool((step.max(axis=0) <= step.min(axis=0) * (1 + _SETTLED) + _NEGLIGIBLE).all())


def _evenly_spaced(
    rates: Floats, start: Floats, first: float, spacing: float, count: int
) -> Floats:
    step = exponential(rates, spacing)
    rows = np.empty((count, len(rates)))
    rows[0] = advance(rates, start, first) if first else start
    done = 1
    while True:
        more = min(done, count - done)
        rows[:more].dot(step, rows[done : done + more])
        done += more
        if done == count:
            return rows
        step = stochastic(step.dot(step))


def _by_binary_digits(rates: Floats, start: Floats, times: Floats) -> Floats:
    """Each time is a remainder plus steps of 1, 2, 4... units, whose matrices all times share."""
    earliest = float(times[0])
    doublings = _shifted_step(rates, earliest)[2]
    unit = math.ldexp(0.5, math.frexp(earliest)[1] - doublings)
    shifted = rates * unit
    exits = shifted.sum(axis=1)
    np.fill_diagonal(shifted, exits.max() - exits)
    terms = [start]
    for k in range(1, _TERMS):
        terms.append(terms[-1].dot(shifted) / k)
    remainders = np.fmod(times, unit) / unit
    rows: Floats = np.vander(remainders, _TERMS, increasing=True).dot(np.array(terms))
    rows *= np.exp(-exits.max() * remainders)[:, None]
    step = _taylor(shifted)
    while unit <= times[-1]:
        chosen = np.fmod(times, 2 * unit) >= unit
        rows[chosen] = rows[chosen].dot(step)
        step = stochastic(step.dot(step))
        unit *= 2
    return rows
