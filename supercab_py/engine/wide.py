"""Non-negative numbers with a float's digits and almost no limit to their range.

A wide number is packed in a complex: it stands for real * 2**(300 * imag). Kernels that use this
arithmetic live here with it, because numba's cache does not see a change in another file.
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Floats, Indices
from supercab_py.engine.compiled import compiled
from supercab_py.engine.weights import Weights

Wides = NDArray[np.complex128]

_BITS = 300
_UNIT = 2.0**_BITS
_HIGH = 2.0 ** (_BITS // 2)
# Past this exponent a float no longer counts in ones.
_LOWEST_EXPONENT = -1e15


def to_weights(numbers: Wides) -> Weights:
    exponents = numbers.imag.clip(8 * _LOWEST_EXPONENT).astype(np.int64) * _BITS
    return Weights(numbers.real.copy(), exponents)


@compiled
def _wide(value: float, exponent: float) -> complex:
    if value == 0:
        return 0j
    while value < 1 / _HIGH:
        value, exponent = value * _UNIT, exponent - 1
    while _HIGH < value < np.inf:
        value, exponent = value / _UNIT, exponent + 1
    return complex(value, exponent)


@compiled
def _times(a: complex, b: complex) -> complex:
    return _wide(a.real * b.real, a.imag + b.imag)


@compiled
def _over(a: complex, b: complex) -> complex:
    return _wide(a.real / b.real, a.imag - b.imag)


@compiled
def _plus(a: complex, b: complex) -> complex:
    if a.imag == b.imag:
        return _wide(a.real + b.real, a.imag)
    if a.real == 0 or (b.real != 0 and a.imag < b.imag):
        a, b = b, a
    return _wide(a.real + b.real / _UNIT, a.imag) if a.imag - b.imag == 1 else a


@compiled
def _stochastic_product(left: Wides, right: Wides) -> Wides:
    product = np.zeros_like(left)
    for i in range(len(left)):
        row = product[i]
        for k in range(len(right)):
            if left[i, k].real:
                for j in range(len(right)):
                    if right[k, j].real:
                        row[j] = _plus(row[j], _times(left[i, k], right[k, j]))
        total = 0j
        for j in range(len(right)):
            total = _plus(total, row[j])
        for j in range(len(right)):
            row[j] = _over(row[j], total)
    return product


@compiled
def _widened(values: Floats) -> Wides:
    return np.array([_wide(value, 0.0) for value in values.ravel()]).reshape(values.shape)


def advance(step: Floats, doublings: int, start: Floats) -> Wides:
    """`start` times `step` to the power 2**doublings, for a chain that ends in state 0.

    Stops early once the other states are so unlikely that their shares can no longer change.
    """
    power = _widened(step)
    for _ in range(doublings):
        alive = power[1:, 1:]
        if alive.imag[alive.real > 0].max() < _LOWEST_EXPONENT:
            break
        power = _stochastic_product(power, power)
    row: Wides = _stochastic_product(_widened(start[None]), power)[0]
    return row


@compiled
def eliminate(
    starts: Indices, targets: Indices, rates: Floats, max_work: float, max_entries: int
) -> Wides:
    """Steady weights by Grassmann-Taksar-Heyman elimination of states 0, 1... of a CSR matrix.

    Each state must lead to all others. The result is empty if work or storage runs out.
    """
    size = len(starts) - 1
    # State i keeps its rates into earlier states from first[i], then from later[i] its jump
    # probabilities to the states not yet removed.
    first, later = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    columns, values = np.empty(max_entries, np.int32), np.empty(max_entries, np.complex128)
    exits, row = np.zeros(size, np.complex128), np.zeros(size, np.complex128)
    ahead = np.empty(size, np.int32)
    used = work = 0
    for state in range(size):
        if work > max_work or used + size > max_entries:
            return row[:0]
        behind, count = [np.int64(0)][:0], 0
        for entry in range(starts[state], starts[state + 1]):
            row[targets[entry]] = _wide(rates[entry], 0.0)
            if targets[entry] < state:
                heapq.heappush(behind, np.int64(targets[entry]))
            else:
                ahead[count], count = targets[entry], count + 1
        while behind:
            removed = heapq.heappop(behind)
            rate, row[removed] = row[removed], 0j
            columns[used], values[used], used = removed, rate, used + 1
            work += first[removed + 1] - later[removed]
            for entry in range(later[removed], first[removed + 1]):
                target = columns[entry]
                if target == state:
                    continue
                if row[target].real == 0:
                    if target < state:
                        heapq.heappush(behind, np.int64(target))
                    else:
                        ahead[count], count = target, count + 1
                row[target] = _plus(row[target], _times(rate, values[entry]))
        later[state] = used
        for target in ahead[:count]:
            exits[state] = _plus(exits[state], row[target])
        for target in ahead[:count]:
            columns[used], values[used], used = target, _over(row[target], exits[state]), used + 1
            row[target] = 0j
        first[state + 1] = used
    row[-1] = exits[-1] = 1
    for state in range(size - 1, -1, -1):
        row[state] = _over(row[state], exits[state])
        for entry in range(first[state], later[state]):
            row[columns[entry]] = _plus(row[columns[entry]], _times(row[state], values[entry]))
    return row
