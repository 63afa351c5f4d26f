import math

import numpy as np
import pytest

from supercab_py.engine import transient
from supercab_py.engine.chain import Chain
from supercab_py.engine.sparse_transient import solve_sparse
from supercab_py.errors import PAST_LIMIT, ModelError
from tests import oracle
from tests.engine.chains import (
    birth_death,
    elements,
    independent,
    product,
    random_rates,
    starting_in,
)
from tests.oracle import assert_accurate


def leap(chain, times, averaged=False):
    """The sparse method alone, with too few ticks to walk to a late time."""
    rows = solve_sparse(chain, np.array(times, dtype=float), None, averaged, 150_000, True)
    assert rows is not None
    return rows


def exact(parts, t):
    return product(oracle.probabilities_at(part, starting_in(0, len(part)), t) for part in parts)


def test_a_curve_of_four_thousand_states():
    parts, times = elements(12), [0, 0.01, 3, 1000, 2200, 87_600, 1e14]
    expected = np.array([exact(parts, t) for t in times])
    chain = independent(parts)
    assert_accurate(transient.probabilities_at(chain, times), expected, 1e-9)
    down = np.bitwise_count(np.arange(chain.size)) > 6
    assert_accurate(transient.probability_in(chain, down, times), expected @ down, 1e-9)


def test_two_thousand_states_keep_full_accuracy():
    parts = [*elements(7), random_rates(np.random.default_rng(1), 15, (-8, 0))]
    times = [1e-4, 30, 600]
    expected = [exact(parts, t) for t in times]
    assert_accurate(transient.probabilities_at(independent(parts), times), expected)


SLOW_PARTS = {
    "two clusters": [[0, 1], [3, 0]],
    "one way": [[0, 1], [0, 0]],
    "three in a row": [[0, 1, 0], [0.5, 0, 2], [0, 1e-3, 0]],
    "two ends": [[0, 1, 1e-5], [0, 0, 0], [0, 0, 0]],
}


@pytest.mark.parametrize("scale", [1e-5, 1e-9, 1e-14, 1e-40])
@pytest.mark.parametrize("slow", SLOW_PARTS.values(), ids=SLOW_PARTS)
def test_slow_modes_do_not_pass_for_a_steady_state(slow, scale):
    parts, times = [scale * np.array(slow), *elements(5)], [87_600, 1e9, 1e13]
    assert_accurate(leap(independent(parts), times), [exact(parts, t) for t in times], 1e-9)


@pytest.mark.parametrize("bridge", [1e-9, 1e-20])
@pytest.mark.parametrize("start", ["one cluster", "both clusters", "a state that feeds both"])
def test_clusters_joined_by_one_transition_with_absorption(bridge, start):
    cluster = independent(elements(3)).rate_matrix()
    rates = np.zeros((19, 19))
    rates[:8, :8], rates[8:16, 8:16] = cluster, 2 * cluster
    rates[4, 10], rates[12, 1], rates[7, 16], rates[15, 17] = bridge, 5 * bridge, 1e-6, 1e-7
    rates[18, [0, 8]] = 0.3
    initial = starting_in(18 if start == "a state that feeds both" else 0, 19)
    if start == "both clusters":
        initial[[0, 9]] = 0.5
    chain, times = Chain.from_matrix(rates, initial), [1e6, 1e14]
    expected = [oracle.probabilities_at(rates, initial, t) for t in times]
    assert_accurate(leap(chain, times), expected, 1e-9)
    spent = leap(chain, [1e12], averaged=True)[0] * 1e12
    assert_accurate(spent, oracle.time_in_states(rates, initial, 1e12), 1e-9)


@pytest.mark.parametrize("t", [1e-9, 20, 1e5, 6e5, 1e9])
def test_quasi_stationary_decay_to_nothing(t):
    rates = birth_death([0.1, 0.1, 0.1], [1, 1, 0]).rate_matrix()
    chain = Chain.from_matrix(rates, starting_in(1, 4))
    assert_accurate(leap(chain, [t])[0], oracle.probabilities_at(rates, chain.initial, t), 1e-9)
    spent = leap(chain, [t], averaged=True)[0] * t
    assert_accurate(spent, oracle.time_in_states(rates, chain.initial, t), 1e-9)


def test_states_that_cannot_be_reached_get_zero():
    chain = birth_death(np.r_[1, np.zeros(2999)], np.ones(3000))
    expected = np.zeros(3001)
    expected[:2] = (1 + math.exp(-2)) / 2, (1 - math.exp(-2)) / 2
    assert_accurate(transient.probabilities_at(chain, [1])[0], expected)


def test_a_chain_that_does_not_settle_is_refused(monkeypatch):
    monkeypatch.setattr(transient, "_MOST_TICKS", 3_000)
    with pytest.raises(ModelError, match="does not settle") as error:
        transient.probabilities_at(birth_death(np.ones(7000), np.ones(7000)), [1e9])
    assert error.value.code == PAST_LIMIT
