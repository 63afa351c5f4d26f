import itertools
import math
import tracemalloc

import numpy as np
import pytest

from supercab_py import ModelError
from supercab_py.engine.chain import Chain
from supercab_py.engine.model import Delay, Erlang, Model, Weibull
from supercab_py.engine.sojourns import equivalent_chain
from supercab_py.engine.stages import expand
from tests import oracle


def model(rates, *delays):
    return Model(Chain.from_matrix(rates, np.eye(len(rates))[0]), delays)


def to(source, target, law):
    return Delay(source, ((target, 1.0),), law)


def random_erlang_model(seed):
    random = np.random.default_rng(seed)
    rates = random.random((4, 4)) * (random.random((4, 4)) < 0.4) + np.roll(np.eye(4), 1, axis=1)
    delays = [
        Delay(
            int(random.integers(4)),
            tuple(zip(random.permutation(4)[:2].tolist(), (0.25, 0.75), strict=True)),
            Erlang(random.uniform(1, 5), int(random.integers(1, 4))),
        )
        for _ in range(5)
    ]
    return model(rates, *delays)


def enumerate_stages(given):
    """The rates between stages, built one stage at a time from the definition."""
    rates = given.chain.rate_matrix()
    delays = [[d for d in given.delays if d.source == state] for state in range(len(rates))]
    stages = [
        (state, steps[::-1])
        for state, own in enumerate(delays)
        for steps in itertools.product(*(range(d.law.stages) for d in reversed(own)))
    ]
    entry = [stages.index((state, (0,) * len(own))) for state, own in enumerate(delays)]
    found = np.zeros((len(stages), len(stages)))
    for row, (state, steps) in enumerate(stages):
        found[row, entry] += rates[state]
        for index, delay in enumerate(delays[state]):
            rate = delay.law.stages / delay.law.mean
            if steps[index] + 1 < delay.law.stages:
                onward = (*steps[:index], steps[index] + 1, *steps[index + 1 :])
                found[row, stages.index((state, onward))] += rate
            else:
                for target, chance in delay.outcomes:
                    found[row, entry[target]] += rate * chance
    np.fill_diagonal(found, 0)
    return stages, found


@pytest.mark.parametrize("seed", range(20))
def test_racing_delays_with_several_outcomes_match_an_enumeration(seed):
    given = random_erlang_model(seed)
    stages, rates = enumerate_stages(given)
    expanded = expand(given)
    np.testing.assert_allclose(expanded.chain.rate_matrix(), rates, rtol=1e-14)
    assert expanded.state_of_stage.tolist() == [state for state, _ in stages]
    for state in range(4):
        clocks = [clock for clock in expanded.clocks if clock.state == state]
        for index, clock in enumerate(clocks):
            steps = [steps[index] for own, steps in stages if own == state]
            assert expanded.steps_of(clock).tolist() == steps


@pytest.mark.parametrize("seed", range(5))
def test_equivalent_rates_keep_the_steady_state(seed):
    expanded = expand(random_erlang_model(seed))
    exact = expanded.by_state(oracle.steady_state(expanded.chain.rate_matrix()))
    oracle.assert_accurate(oracle.steady_state(equivalent_chain(expanded).rate_matrix()), exact)


@pytest.mark.parametrize("seed", range(5))
def test_a_line_of_states_as_a_submatrix_is_an_erlang_delay(seed):
    given = random_erlang_model(seed)
    lines = [
        Delay(
            d.source, d.outcomes, model(np.eye(d.law.stages + 1, k=1) * d.law.stages / d.law.mean)
        )
        for d in given.delays
    ]
    rates = expand(Model(given.chain, tuple(lines))).chain.rate_matrix()
    np.testing.assert_allclose(rates, enumerate_stages(given)[1], rtol=1e-14)


def test_last_row_leads_back_into_the_stages_and_restarts_the_other_clock():
    inner = model([[0, 1, 0], [0, 0, 2], [3, 4, 0]])
    expanded = expand(model(np.zeros((3, 3)), to(0, 2, Erlang(0.25, 2)), to(0, 1, inner)))
    assert expanded.labels(["a", "b", "c"]) == [
        *("a (1, 1)", "a (2, 1)", "a (1, 2)", "a (2, 2)", "b", "c")
    ]
    assert expanded.chain.rate_matrix().tolist() == [
        [0, 8, 1, 0, 0, 0],
        [0, 0, 0, 1, 0, 8],
        [0, 0, 0, 8, 2, 0],
        [0, 0, 0, 0, 2, 8],
        [3, 0, 4, 0, 0, 0],
        [0, 0, 0, 0, 0, 0],
    ]


def test_a_delay_on_the_last_row_gives_stages_to_the_target():
    inner = model([[0, 1, 0], [0, 0, 2], [0, 0, 0]], to(2, 1, Erlang(0.5, 2)))
    expanded = expand(model([[0, 0], [7, 0]], to(0, 1, inner)))
    assert expanded.first_stage.tolist() == [0, 2]
    assert expanded.chain.rate_matrix().tolist() == [
        [0, 1, 0, 0],
        [0, 0, 2, 0],
        [7, 0, 0, 4],
        [7, 4, 0, 0],
    ]


def nested(depth, copies):
    inner = model([[0, 1], [0, 0]])
    for _ in range(depth):
        size = copies + 1
        inner = model(np.zeros((size, size)), *(to(n, n + 1, inner) for n in range(copies)))
    return inner


def test_submatrices_nest_ten_deep():
    assert expand(nested(10, 2)).chain.size == 2**10 + 1


@pytest.mark.parametrize(
    ("given", "code", "message"),
    [
        (model(np.zeros((2, 2)), *[to(0, 1, Erlang(1, 1000))] * 500), "#NUM!", "2000000 states"),
        (model(np.ones((50, 50)), *[to(0, 1, Erlang(1, 1000))] * 2), "#NUM!", "transitions"),
        (nested(10, 5), "#NUM!", "2000000 states"),
        (nested(11, 1), "#NUM!", "10 deep"),
        (model(np.zeros((2, 2)), to(0, 1, Erlang(1, 1001))), "#NUM!", "1000 stages"),
        (model(np.zeros((2, 2)), to(0, 1, Erlang(0, 2))), "#DIV/0!", "mean 0"),
        (model(np.zeros((2, 2)), to(0, 1, Weibull(1, math.pi))), "#N/A", "MARK_SIM"),
    ],
)
def test_refusals_come_before_any_allocation(given, code, message):
    tracemalloc.start()
    try:
        with pytest.raises(ModelError, match=message) as refusal:
            expand(given)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert refusal.value.code == code
    assert peak < 1_000_000
