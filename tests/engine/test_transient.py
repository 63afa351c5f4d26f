import math
import subprocess
import sys

import numpy as np
import pytest
from flint import arb, ctx

from supercab_py.engine import transient
from supercab_py.engine.chain import Chain
from supercab_py.errors import PAST_LIMIT, ModelError
from tests import oracle
from tests.engine.chains import birth_death, from_rates, random_rates
from tests.oracle import assert_accurate


def stiff_case(seed, largest=14):
    generator = np.random.default_rng(seed)
    size = int(generator.integers(2, largest))
    rates = random_rates(generator, size, connected=seed % 2 == 0)
    rates[0, 1] += 1e-6
    return rates, 10 ** generator.uniform(-6, 14) / rates.sum(axis=1).max(), generator


@pytest.mark.parametrize("seed", range(60))
def test_random_stiff_chains(seed):
    rates, t, generator = stiff_case(seed)
    chain = from_rates(rates)
    expected = oracle.transition_matrix(rates, t)
    assert_accurate(transient.transition_matrix(chain, t), expected)
    assert_accurate(transient.probabilities_at(chain, [t])[0], expected[0])
    mixed = chain.starting_from(generator.dirichlet(np.ones(chain.size)))
    assert_accurate(transient.probabilities_at(mixed, [t])[0], mixed.initial @ expected)


@pytest.mark.parametrize("seed", range(20))
def test_time_in_states(seed):
    rates, t, _ = stiff_case(seed, 8)
    chain = from_rates(rates)
    expected = oracle.time_in_states(rates, chain.initial, t)
    assert_accurate(transient.time_in_states(chain, t), expected)
    assert_accurate(transient.occupancy_matrix(chain, t)[0], expected)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    "shares",
    [np.linspace(0, 1, 6), np.linspace(0.3, 1, 5), [1, 1e-30, 0.37, 0, 1, 3e-7, 0.011]],
    ids=["from zero", "evenly spaced", "in any order"],
)
def test_several_times(seed, shares):
    rates, t, _ = stiff_case(seed, 8)
    chain, times = from_rates(rates), t * np.array(shares)
    expected = [oracle.probabilities_at(rates, chain.initial, each) for each in times]
    assert_accurate(transient.probabilities_at(chain, times), expected)


@pytest.mark.parametrize("t", [1e-3, 1, 1e4, 1e14])
def test_distant_states_of_a_birth_death_chain(t):
    chain = birth_death(np.full(39, 1e-7), np.ones(39))
    expected = oracle.probabilities_at(chain.rate_matrix(), chain.initial, t)
    assert_accurate(transient.probabilities_at(chain, [t])[0], expected)


def poisson(mean, count):
    """P(0), ..., P(count - 1), then P(count or more)."""
    with ctx.workprec(2000):
        terms = [(-arb(mean)).exp()]
        for k in range(1, count):
            terms.append(terms[-1] * mean / k)
        return np.array([float(term) for term in [*terms, 1 - sum(terms)]])


@pytest.mark.parametrize("mean", [1e-3, 260, 1000, 2500])
def test_erlang_of_a_thousand_stages(mean):
    chain = birth_death(np.ones(1000), np.zeros(1000))
    assert_accurate(transient.probabilities_at(chain, [mean])[0], poisson(mean, 1000))


def test_erlang_of_a_thousand_stages_by_the_dense_method():
    chain = birth_death(np.ones(1000), np.zeros(1000))
    assert_accurate(transient.transition_matrix(chain, 260)[0], poisson(260, 1000))


def test_far_state_over_a_very_short_mission():
    chain = birth_death(np.full(12, 2.0**-20), np.zeros(12))
    assert_accurate(transient.probabilities_at(chain, [2.0**-10])[0], poisson(2.0**-30, 12))


@pytest.mark.parametrize("size", [1, 3, 500])
def test_no_transitions(size):
    chain = Chain.from_matrix(np.zeros((size, size)), np.full(size, 1 / size))
    for times in ([7], [0, 1e9, math.inf], [1, 2, 5]):
        assert_accurate(transient.probabilities_at(chain, times), [chain.initial] * len(times))
    assert_accurate(transient.time_in_states(chain, 7), 7 * chain.initial)


def test_tens_of_thousands_of_mean_lives_into_an_absorbing_state():
    chain = from_rates([[0, 0.5], [0, 0]])
    assert transient.probabilities_at(chain, [87_600]).tolist() == [[0, 1]]
    assert_accurate(transient.probabilities_at(chain, [1300])[0], [math.exp(-650), 1])


def test_rate_times_time_past_the_range_of_floats():
    chain = from_rates([[0, 1e200], [3e200, 0]])
    assert_accurate(transient.probabilities_at(chain, [1e200])[0], [0.75, 0.25])
    assert_accurate(transient.probabilities_at(chain, [1e-100, 1, 1e308]), [[0.75, 0.25]] * 3)


@pytest.mark.parametrize("time", [-1, math.nan, -math.inf])
def test_bad_times_are_refused(time):
    chain = from_rates([[0, 1], [1, 0]])
    for times in ([time], [1, time]):
        with pytest.raises(ModelError, match="time of 0 or more"):
            transient.probabilities_at(chain, times)
    with pytest.raises(ModelError, match="time of 0 or more"):
        transient.time_in_states(chain, time)


def test_tables_too_large_are_refused():
    chain = birth_death(np.ones(100_000), np.ones(100_000))
    with pytest.raises(ModelError, match="too large a table") as error:
        transient.probabilities_at(chain, np.arange(10_000))
    assert error.value.code == PAST_LIMIT
    with pytest.raises(ModelError, match="full matrix"):
        transient.transition_matrix(chain, 1)


def test_small_models_need_numpy_only():
    script = """
import sys, numpy as np
from supercab_py.engine import chain, mean_times, measures, steady
model = chain.Chain.from_matrix([[0, 1, 0], [2, 0, 1], [0, 0, 0]], [1, 0, 0])
up = np.array([True, True, False])
steady.steady_state(model), steady.limit(model), mean_times.mean_time_to_failure(model, up)
measures.hazard_rate(model, up, 3), measures.mean_availability(model, up, 3)
print(sorted({"scipy", "numba", "threadpoolctl"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
