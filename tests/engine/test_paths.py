from itertools import pairwise, permutations
from math import prod

import numpy as np
import pytest

from supercab_py.engine.paths import failure_paths
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from tests.engine.chains import from_rates, independent, random_rates


def test_two_active_units():
    chain = independent([np.array([[0, 1e-3], [0.1, 0]]), np.array([[0, 2e-3], [0.05, 0]])])
    paths = failure_paths(chain, np.arange(4) < 3)
    assert [path.states for path in paths] == [(0, 1, 3), (0, 2, 3)]
    assert sum(path.weight for path in paths) == pytest.approx(3.92156862745e-4, rel=1e-11, abs=0)


@pytest.mark.parametrize("seed", range(10))
def test_against_all_orderings(seed):
    rates = random_rates(np.random.default_rng(seed), 7)
    middles = [middle for length in range(5) for middle in permutations(range(1, 5), length)]
    expected = {
        states: weight
        for states in [(0, *middle, end) for middle in middles for end in (5, 6)]
        if (weight := prod(rates[a, b] / rates[b].sum() for a, b in pairwise(states)))
    }
    paths = failure_paths(from_rates(rates), np.arange(7) < 5)
    assert dict(paths) == pytest.approx(expected, rel=1e-13, abs=0)
    assert all(a.weight >= b.weight for a, b in pairwise(paths))


def test_too_many_paths_are_refused():
    with pytest.raises(ModelError, match="too many failure paths") as error:
        failure_paths(from_rates(np.ones((30, 30))), np.arange(30) < 29)
    assert error.value.code == PAST_LIMIT


def test_paths_need_a_working_start_and_a_repair():
    with pytest.raises(ModelError, match="never left") as error:
        failure_paths(from_rates([[0, 1], [0, 0]]), np.array([True, False]))
    assert error.value.code == UNDEFINED
    with pytest.raises(ModelError, match="working state"):
        failure_paths(from_rates([[0, 1], [1, 0]], start=1), np.array([True, False]))
