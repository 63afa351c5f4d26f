import math

import numpy as np
import pytest
from flint import arb

from supercab_py.engine import measures
from supercab_py.engine.chain import Chain
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from tests import oracle
from tests.engine.chains import birth_death, elements, from_rates, independent, random_rates
from tests.oracle import assert_accurate

FIRST_UP = np.array([True, False])


@pytest.mark.parametrize("seed", range(20))
def test_random_stiff_chains(seed):
    generator = np.random.default_rng(seed)
    rates, up = random_rates(generator, 6), np.arange(6) < 4
    chain, t = from_rates(rates), 10 ** generator.uniform(-3, 10)
    stopped = rates * up[:, None]
    unfailed = oracle.probabilities_at(stopped, chain.initial, t)
    now = oracle.probabilities_at(rates, chain.initial, t)
    spent = oracle.time_in_states(rates, chain.initial, t)
    just_failed = (oracle.steady_state(rates) * up) @ rates * ~up
    repaired = oracle.probabilities_at(rates * ~up[:, None], just_failed / just_failed.sum(), t)
    expected = {
        measures.reliability: unfailed[up].sum(),
        measures.unreliability: unfailed[~up].sum(),
        measures.unavailability: now[~up].sum(),
        measures.mean_availability: spent[up].sum() / t,
        measures.mean_down_time_over: spent[~up].sum(),
        measures.expected_failures: (spent @ stopped)[~up].sum(),
        measures.hazard_rate: oracle.hazard_rate(rates, chain.initial, up, t),
        measures.maintainability: repaired[up].sum(),
    }
    for measure, value in expected.items():
        assert_accurate(measure(chain, up, t), value)
    throughout = oracle.probabilities_at(stopped, now, t)[up].sum()
    assert_accurate(measures.interval_reliability(chain, up, t, 2 * t), throughout)


@pytest.mark.parametrize(
    ("measure", "at_zero", "in_the_limit"),
    [
        (measures.reliability, 1, 0),
        (measures.unreliability, 0, 1),
        (measures.unavailability, 0, 0.25),
        (measures.mean_availability, 1, 0.75),
        (measures.hazard_rate, 1, 1),
        (measures.maintainability, 0, 1),
    ],
)
def test_zero_and_infinite_times(measure, at_zero, in_the_limit):
    chain = from_rates([[0, 1], [3, 0]])
    assert_accurate(measure(chain, FIRST_UP, 0), at_zero)
    assert_accurate(measure(chain, FIRST_UP, math.inf), in_the_limit)


def test_totals_over_an_infinite_time():
    # Each failure is repaired in half an hour, and one repair in four is for good.
    chain, up = from_rates([[0, 1, 0], [1.5, 0, 0.5], [0, 0, 0]]), np.array([True, False, True])
    assert_accurate(measures.expected_failures(chain, up, math.inf), 4)
    assert_accurate(measures.mean_down_time_over(chain, up, math.inf), 2)
    with pytest.raises(ModelError, match="without end") as error:
        measures.expected_failures(from_rates([[0, 1], [3, 0]]), FIRST_UP, math.inf)
    assert error.value.code == UNDEFINED


def test_two_of_four_events_at_one_in_a_hundred_thousand():
    chain, p = independent([np.array([[0, 1e-5], [0, 0]])] * 4), -math.expm1(-1e-5)
    expected = sum(math.comb(4, k) * p**k * (1 - p) ** (4 - k) for k in (2, 3, 4))
    assert_accurate(measures.unreliability(chain, np.bitwise_count(np.arange(16)) < 2, 1), expected)


@pytest.mark.parametrize("t", [900, 1e4, 1e14])
def test_hazard_rate_of_an_erlang_law_whose_reliability_underflows(t):
    chain, up = birth_death(np.ones(60), np.zeros(60)), np.arange(61) < 60
    terms = [arb(t) ** k / math.factorial(k) for k in range(60)]
    assert_accurate(measures.hazard_rate(chain, up, t), float(terms[-1] / sum(terms)))


@pytest.mark.parametrize("t", [1e9, 1e14, 1e300, math.inf])
def test_late_hazard_rate_of_a_repairable_pair(t):
    failure, repair = 1e-3, 0.5
    chain = birth_death([2 * failure, failure], [repair, 0])
    # The smaller root of s^2 - (3 failure + repair) s + 2 failure^2.
    total = 3 * failure + repair
    expected = 4 * failure**2 / (total + math.sqrt(total**2 - 8 * failure**2))
    assert_accurate(measures.hazard_rate(chain, np.arange(3) < 2, t), expected)


def test_late_hazard_rate_ignores_a_slower_state_that_cannot_be_reached():
    chain = from_rates([[0, 0, 2], [0, 0, 1e-3], [0, 1, 0]])
    for t in (1e6, math.inf):
        assert_accurate(measures.hazard_rate(chain, np.arange(3) < 2, t), 2)


def test_late_hazard_rate_of_a_large_model():
    pair = birth_death([1, 0.5], [1, 0]).rate_matrix()
    chain = independent([pair, *(100 * part for part in elements(10))])
    expected = oracle.hazard_rate(pair, [1, 0, 0], [True, True, False], 1e6)
    assert_accurate(measures.hazard_rate(chain, np.arange(3072) < 2048, 1e6), expected, 1e-9)
    with pytest.raises(ModelError, match="too small") as error:
        measures.hazard_rate(
            birth_death(np.ones(2500), np.zeros(2500)), np.arange(2501) < 2500, 6e3
        )
    assert error.value.code == PAST_LIMIT


def test_measures_that_do_not_exist():
    with pytest.raises(ModelError, match="starts failed"):
        measures.hazard_rate(Chain.from_matrix([[0, 1], [1, 0]], [0, 1]), FIRST_UP, 1)
    with pytest.raises(ModelError, match="no longer goes"):
        measures.maintainability(from_rates([[0, 1], [0, 0]]), FIRST_UP, 1)
    with pytest.raises(ModelError, match="ends before"):
        measures.interval_reliability(from_rates([[0, 1], [0, 0]]), FIRST_UP, 2, 1)
