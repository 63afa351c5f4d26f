import math
from fractions import Fraction

import numpy as np
import pytest

from supercab_py.engine.discrete import after_steps, discrete_limit, mean_steps_to_leave
from supercab_py.errors import UNDEFINED, ModelError
from tests.oracle import assert_accurate


@pytest.mark.parametrize("steps", [0, 1, 2, 37])
def test_a_few_steps(steps):
    matrix = np.array([[4, 3, 1], [0, 1, 7], [2, 6, 0]]) * Fraction(1, 8)
    expected = np.linalg.matrix_power(matrix, steps)[0]
    assert_accurate(after_steps(matrix.astype(float), np.eye(3)[0], steps), expected)


@pytest.mark.parametrize("steps", [10**6, 10**15, 10**17, 10**300])
def test_very_many_steps_with_a_tiny_probability(steps):
    matrix, exponent = np.array([[1 - 1e-15, 1e-15], [0, 1]]), steps * math.log1p(-1e-15)
    expected = [math.exp(exponent), -math.expm1(exponent)]
    assert_accurate(after_steps(matrix, np.eye(2)[0], steps), expected)


def test_a_cycle_keeps_its_phase_and_has_no_limit():
    cycle = np.roll(np.eye(3), 1, axis=1)
    assert after_steps(cycle, np.eye(3)[0], 10**30).tolist() == [0, 1, 0]
    with pytest.raises(ModelError, match="period of 3") as error:
        discrete_limit(cycle, np.eye(3)[0])
    assert error.value.code == UNDEFINED


def test_a_cycle_entered_evenly_or_never_has_a_limit():
    matrix = np.array([[0, 0.5, 0.5, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
    assert_accurate(discrete_limit(matrix, np.eye(4)[0]), [0, 0.5, 0.5, 0])
    assert_accurate(discrete_limit(matrix, np.eye(4)[3]), [0, 0, 0, 1])


def test_cycles_of_different_periods():
    matrix = np.eye(5)[[1, 0, 3, 4, 2]]
    assert_accurate(discrete_limit(matrix, np.full(5, 0.2)), np.full(5, 0.2))
    with pytest.raises(ModelError, match="period of 3"):
        discrete_limit(matrix, np.array([0.25, 0.25, 0.5, 0, 0]))


def test_gamblers_ruin():
    matrix = (np.eye(11, k=1) + np.eye(11, k=-1)) / 2
    matrix[[0, 10]] = np.eye(11)[[0, 10]]
    start, playing = np.eye(11)[3], np.arange(11) % 10 > 0
    assert_accurate(mean_steps_to_leave(matrix, start, playing), 3 * 7)
    assert_accurate(discrete_limit(matrix, start), [0.7, *[0] * 9, 0.3])
