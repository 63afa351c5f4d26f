from fractions import Fraction

import numpy as np
import pytest

from supercab_py.engine import mean_times
from supercab_py.engine.chain import Chain
from supercab_py.engine.mean_times import mean_time_to_failure
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from tests import oracle
from tests.engine.chains import birth_death, from_rates, independent, random_rates
from tests.oracle import assert_accurate


@pytest.mark.parametrize("seed", range(30))
def test_random_stiff_chains(seed):
    generator = np.random.default_rng(seed)
    size = int(generator.integers(3, 16))
    rates = random_rates(generator, size, (-20, 3))
    up = np.arange(size) < generator.integers(1, size)
    chain = Chain.from_matrix(rates, generator.dirichlet(np.ones(size)))
    expected = oracle.mean_time_to_failure(rates, chain.initial, up)
    assert_accurate(mean_time_to_failure(chain, up), expected)
    steady = np.array(oracle.exact_steady_state(rates))
    flow = sum(steady[i] * Fraction(rate) for i in np.flatnonzero(up) for rate in rates[i, ~up])
    assert_accurate(mean_times.mean_up_time(chain, up), sum(steady[up]) / flow)
    assert_accurate(mean_times.mean_down_time(chain, up), sum(steady[~up]) / flow)
    assert_accurate(mean_times.mean_time_between_failures(chain, up), 1 / flow)


def test_one_out_of_eight():
    chain, up = birth_death(1e-5 * np.arange(8, 0, -1), np.ones(8)), np.arange(9) < 8
    expected = oracle.mean_time_to_failure(chain.rate_matrix(), chain.initial, up)
    assert expected > 1e35
    assert_accurate(mean_time_to_failure(chain, up), expected)


def test_a_large_model_that_lumps_into_a_small_one():
    chain = independent([np.array([[0, 2.0**-17], [1, 0]])] * 13)
    lumped = birth_death(2.0**-17 * np.arange(13, 0, -1), np.arange(1, 14))
    expected = oracle.mean_time_to_failure(lumped.rate_matrix(), lumped.initial, np.arange(14) < 9)
    up = np.bitwise_count(np.arange(chain.size)) < 9
    assert_accurate(mean_time_to_failure(chain, up), expected, 1e-9)


def test_mean_times_when_failures_are_rarer_than_any_float():
    chain, up = birth_death(np.full(100, 1e-6), np.full(100, 0.25)), np.arange(101) < 100
    assert_accurate(mean_times.mean_down_time(chain, up), 4)
    for measure in (mean_time_to_failure, mean_times.mean_up_time):
        with pytest.raises(ModelError, match="largest number") as error:
            measure(chain, up)
        assert error.value.code == PAST_LIMIT


def test_only_a_state_that_can_be_reached_makes_the_time_infinite():
    rates, up = [[0, 0, 0.5], [0, 0, 0], [0, 1, 0]], np.array([True, True, False])
    assert mean_time_to_failure(from_rates(rates), up) == 2
    assert mean_time_to_failure(from_rates(rates, start=2), up) == 0
    with pytest.raises(ModelError, match="never fails") as error:
        mean_time_to_failure(from_rates(rates, start=1), up)
    assert error.value.code == UNDEFINED


def test_no_mean_up_time_without_repair():
    with pytest.raises(ModelError, match="no longer goes") as error:
        mean_times.mean_up_time(from_rates([[0, 1], [0, 0]]), np.array([True, False]))
    assert error.value.code == UNDEFINED
