from fractions import Fraction
from itertools import accumulate
from operator import mul

import numpy as np
import pytest

from supercab_py.engine import steady
from supercab_py.engine.chain import Chain
from supercab_py.engine.excursions import iterate_excursions
from supercab_py.engine.sparse_elimination import eliminate_sparse, elimination_order
from supercab_py.engine.steady import limit, steady_state
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from tests import oracle
from tests.engine.chains import (
    birth_death,
    elements,
    from_rates,
    independent,
    product,
    random_rates,
    shuffled,
)
from tests.oracle import assert_accurate


@pytest.mark.parametrize("decades", [(-9, 3), (-120, 60)])
@pytest.mark.parametrize("seed", range(20))
def test_random_stiff_chains(seed, decades):
    generator = np.random.default_rng(seed)
    rates = random_rates(generator, int(generator.integers(2, 16)), decades)
    chain, expected = from_rates(rates), oracle.steady_state(rates)
    assert_accurate(steady_state(chain), expected)
    sparse = chain.sparse_rates()
    assert_accurate(eliminate_sparse(sparse, elimination_order(sparse)).shares(), expected)


@pytest.mark.parametrize("seed", range(20))
def test_iteration_on_random_stiff_chains(seed):
    rates = random_rates(np.random.default_rng(seed), 30)
    weights = iterate_excursions(from_rates(rates).sparse_rates(), 200_000)
    assert_accurate(weights.shares(), oracle.steady_state(rates), 1e-10)


@pytest.mark.parametrize("sizes", [(5, 6, 7), (8, 9, 10), (3, 3, 3, 3, 3, 3)])
def test_hundreds_of_states(sizes):
    generator = np.random.default_rng(0)
    parts = [random_rates(generator, size) for size in sizes]
    assert_accurate(steady_state(independent(parts)), product(map(oracle.steady_state, parts)))


def detailed_balance(births, deaths):
    ratios = (Fraction(a) / Fraction(b) for a, b in zip(births, deaths, strict=True))
    weights = list(accumulate(ratios, mul, initial=Fraction(1)))
    total = sum(weights)
    return np.array([float(weight / total) for weight in weights])


RARE = 2.0**-20


@pytest.mark.parametrize(
    ("births", "deaths"),
    [
        ([RARE] * 100, [1] * 100),
        ([1] * 100, [RARE] * 100),
        ([RARE] * 80 + [1] * 80, [1] * 80 + [RARE] * 80),
        ([0.5] * 1500 + [1] * 1500, [1] * 1500 + [0.5] * 1500),
        ([1] * 5000, [1] * 5000),
    ],
    ids=["falling", "rising", "valley", "long valley", "long and flat"],
)
def test_probabilities_that_span_hundreds_of_decades(births, deaths):
    chain, expected = birth_death(births, deaths), detailed_balance(births, deaths)
    assert_accurate(steady_state(chain), expected)
    scrambled, numbers = shuffled(chain)
    assert_accurate(steady_state(scrambled)[numbers], expected)


@pytest.mark.parametrize("scale", [1e-2, 1e-9, 1e-40])
def test_large_clusters_joined_by_slow_rates(scale):
    parts = [scale * np.array([[0, 1, 0], [3, 0, 1], [2, 0, 0]]), *elements(12)]
    assert_accurate(
        steady_state(independent(parts)), product(map(oracle.steady_state, parts)), 1e-9
    )


def test_a_large_grid_that_mixes_slowly():
    births, deaths = [1] * 89, [1.03125] * 89
    side = birth_death(births, deaths).rate_matrix()
    expected = product([detailed_balance(births, deaths)] * 2)
    assert_accurate(steady_state(independent([side, side])), expected, 1e-9)


def test_iteration_on_probabilities_too_small_for_floats():
    births, deaths = [RARE] * 24, [1] * 24
    chain = independent([birth_death(births, deaths).rate_matrix()] * 3)
    weights = iterate_excursions(chain.sparse_rates(), 500)
    assert_accurate(weights.shares(), product([detailed_balance(births, deaths)] * 3), 1e-9)
    last = np.arange(chain.size)[::-1]
    assert_accurate(weights.ratio(last == 0, last == 1), RARE, 1e-9)


def test_iteration_does_not_miss_a_well_behind_a_deep_valley():
    births, deaths = [RARE] * 80 + [1] * 80, [1] * 80 + [RARE] * 80
    assert iterate_excursions(birth_death(births, deaths).sparse_rates(), 2000) is None


def test_an_unfinished_iteration_is_refused(monkeypatch):
    monkeypatch.setattr(steady, "_EFFORTS", (1e6,))
    side = birth_death(np.ones(89), np.ones(89)).rate_matrix()
    chain = independent([side, side])
    assert iterate_excursions(chain.sparse_rates(), 300) is None
    with pytest.raises(ModelError, match="did not reach its accuracy") as error:
        steady_state(chain)
    assert error.value.code == PAST_LIMIT


def test_transient_states_get_zero():
    assert steady_state(from_rates([[0, 5, 0], [0, 0, 1], [0, 3, 0]])).tolist() == [0, 0.75, 0.25]
    assert steady_state(from_rates([[0, 1, 0], [3, 0, 0], [0, 3, 0]])).tolist() == [0.75, 0.25, 0]
    assert steady_state(from_rates([[0]])).tolist() == [1]


@pytest.mark.parametrize("rates", [[[0, 1, 1], [0, 0, 0], [0, 0, 0]], np.zeros((2, 2))])
def test_several_closed_classes_have_no_steady_state(rates):
    with pytest.raises(ModelError, match="2 absorbing states") as error:
        steady_state(from_rates(rates))
    assert error.value.code == UNDEFINED


@pytest.mark.parametrize("seed", range(20))
def test_limit_with_several_absorbing_states(seed):
    generator = np.random.default_rng(seed)
    rates = random_rates(generator, 12, (-30, 3))
    rates[generator.choice(12, 3, replace=False)] = 0
    initial = generator.dirichlet(np.ones(12)) if seed % 2 else np.eye(12)[0]
    expected = oracle.absorption_probabilities(rates, initial)
    assert_accurate(limit(Chain.from_matrix(rates, initial)), expected)


def test_limit_with_closed_loops():
    moves = [(0, 1, 1), (0, 2, 2), (0, 5, 1), (1, 3, 1), (3, 1, 3), (2, 4, 1), (4, 2, 1)]
    chain = Chain.from_transitions(*zip(*moves, strict=True), np.eye(7)[0])
    assert_accurate(limit(chain), [0, 3 / 16, 1 / 4, 1 / 16, 1 / 4, 1 / 4, 0])
