"""Reference values for chains, in certified ball arithmetic or exact fractions.

`rates` is a square matrix (rows or an array) whose diagonal is ignored. Floats are taken at their
exact values. Nothing here uses the package.
"""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat


def close(expected, rel=1e-12):
    """Compares equal within `rel` of `expected`, however small that is."""
    return pytest.approx(expected, rel=rel, abs=0)


def assert_accurate(actual, expected, tolerance=1e-12):
    """Each component within `tolerance` of its own size; ten times that below 1e-100."""
    actual, expected = np.asarray(actual, dtype=float), np.asarray(expected, dtype=float)
    assert actual.shape == expected.shape
    sizes = abs(expected)
    allowed = tolerance * np.where(sizes < 1e-100, 10, 1) * np.maximum(sizes, 1e-290)
    excess = abs(actual - expected) / allowed
    worst = np.unravel_index(np.argmax(excess), excess.shape)
    assert (excess <= 1).all(), f"at {worst}: {actual[worst]!r}, expected {expected[worst]!r}"


def transition_matrix(rates, t):
    """P(t)."""
    return _certified(lambda: (arb_mat(_generator(rates)) * arb(t)).exp())


def probabilities_at(rates, initial, t):
    """The probability of each state at time t."""
    return _certified(lambda: _at(_generator(rates), initial, t))[0]


def time_in_states(rates, initial, t):
    """The expected time in each state over [0, t], from the exponential of [[Q, I], [0, 0]]."""
    size = len(initial)
    rows = _generator(rates).tolist()
    blocks = [row + [int(i == j) for j in range(size)] for i, row in enumerate(rows)]
    augmented = fmpq_mat(blocks + [[0] * (2 * size)] * size)
    return _certified(lambda: _at(augmented, [*initial] + [0] * size, t))[0, size:]


def hazard_rate(rates, initial, up, t):
    """The flow out of `up` at t over the probability of never having left it."""
    kept = np.flatnonzero(up).tolist()
    inside = _part(_generator(rates), kept, kept)

    def ratio():
        alive = _at(inside, [initial[i] for i in kept], t)
        ones = fmpq_mat([[1]] * len(kept))
        return alive * arb_mat(-inside * ones) / (alive * arb_mat(ones))[0, 0]

    return float(_certified(ratio)[0, 0])


def steady_state(rates):
    """The steady state of a chain with one closed class."""
    return np.array([float(value) for value in exact_steady_state(rates)])


def exact_steady_state(rates):
    """The same, as fractions."""
    equations = _generator(rates).transpose().tolist()
    size = len(equations)
    equations[-1] = [1] * size
    return _fractions(fmpq_mat(equations).solve(fmpq_mat([[0]] * (size - 1) + [[1]])))


def mean_time_to_failure(rates, initial, up):
    """The expected time to leave `up`, every state of which must lead out of it."""
    kept = np.flatnonzero(up).tolist()
    return float(sum(_fractions(_times_before_exit(_generator(rates), initial, kept))))


def absorption_probabilities(rates, initial):
    """The limit of a chain whose closed classes are all single states."""
    generator = _generator(rates)
    states = list(range(len(initial)))
    moving = [i for i in states if generator[i, i] != 0]
    change = _times_before_exit(generator, initial, moving).transpose()
    final = _row(initial) + change * _part(generator, moving, states)
    return np.array([float(value) for value in _fractions(final)])


def _exact(number):
    value = Fraction(number.item() if isinstance(number, np.generic) else number)
    return fmpq(value.numerator, value.denominator)


def _fractions(matrix):
    return [Fraction(int(value.p), int(value.q)) for value in matrix.entries()]


def _row(numbers):
    return fmpq_mat([[_exact(number) for number in numbers]])


def _generator(rates):
    rows = [[_exact(rate) for rate in row] for row in rates]
    for i, row in enumerate(rows):
        row[i] -= sum(row)
    return fmpq_mat(rows)


def _part(matrix, rows, columns):
    return fmpq_mat([[matrix[i, j] for j in columns] for i in rows])


def _times_before_exit(generator, initial, kept):
    inside = -_part(generator, kept, kept).transpose()
    return inside.solve(_row([initial[i] for i in kept]).transpose())


def _at(generator, initial, t):
    return arb_mat(_row(initial)) * (arb_mat(generator) * arb(t)).exp()


def _certified(compute):
    """Raise the precision until every ball is narrower than the rounding of its float."""
    for bits in (256, 1400, 5600, 22400):
        with ctx.workprec(bits):
            balls = compute()
            if all(_is_narrow(ball) for ball in balls.entries()):
                return np.array([[float(ball) for ball in row] for row in balls.tolist()])
    raise ArithmeticError("the oracle could not certify its result")


def _is_narrow(ball):
    return ball.rel_accuracy_bits() > 60 or abs(ball) < arb(math.ulp(0.0))
