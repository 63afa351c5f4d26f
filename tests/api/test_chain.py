import math

import numpy as np
import pandas as pd
import pytest

from supercab_py import Chain, Erlang, Fixed, Lognormal, Uniform, Weibull
from tests import oracle
from tests.functions.refusals import assert_refused
from tests.oracle import close

NAMES = ["ok", "worn", "down"]
RATES = [[0, 0.2, 0.01], [3, 0, 0.1], [0.5, 0, 0]]
ROWS = [(NAMES[i], NAMES[j], RATES[i][j]) for i, j in zip(*np.nonzero(RATES), strict=True)]
FRAME = pd.DataFrame(RATES, NAMES, NAMES)
UNIT = {("ok", "down"): 0.001, ("down", "ok"): 0.1}


@pytest.mark.parametrize(
    "build",
    [
        lambda: Chain(iter(ROWS)),
        lambda: Chain(pd.DataFrame(ROWS)),
        lambda: Chain({(a, b): rate for a, b, rate in ROWS}),
        lambda: Chain({a: {b: r for start, b, r in ROWS if start == a} for a in NAMES}),
        lambda: Chain.from_matrix(RATES, states=NAMES),
        lambda: Chain.from_matrix(np.array(RATES), states=NAMES),
        lambda: Chain.from_matrix(FRAME[NAMES[::-1]].replace(0, np.nan)),
        lambda: Chain.from_matrix(Chain(ROWS).generator()),
    ],
)
def test_every_form_builds_the_same_chain(build):
    found = build().probabilities(4)
    assert found.index.tolist() == NAMES
    oracle.assert_accurate(found, oracle.probabilities_at(RATES, [1, 0, 0], 4))


def test_tables():
    chain = Chain(ROWS, initial={"worn": 0.5, "down": 0.5}, up=["ok", "worn"])
    curve = chain.curve(4, points=3)
    assert (curve.index.tolist(), curve.columns.tolist()) == ([0, 2, 4], NAMES)
    exact = oracle.probabilities_at(RATES, [0, 0.5, 0.5], 2)
    oracle.assert_accurate(curve.loc[2], exact)
    assert chain.unavailability([2, 0]).to_dict() == {2: close(exact[2]), 0: 0.5}
    oracle.assert_accurate(chain.steady_state(), oracle.steady_state(RATES))
    assert Chain([(0, 1, 1), (0, 2, 3)]).limit().tolist() == [0, close(0.25), close(0.75)]


def test_measures_of_one_repairable_unit():
    unit = Chain(UNIT, up="ok")
    down = -math.expm1(-2.02) / 101
    down_time = 20 / 101 - down / 0.101
    assert unit.availability() == close(100 / 101)
    assert unit.unavailability() == close(1 / 101)
    assert unit.availability(20) == close(1 - down)
    assert unit.reliability([20]).tolist() == [close(math.exp(-0.02))]
    assert unit.unreliability(1e-9) == close(-math.expm1(-1e-12))
    assert unit.interval_reliability(20, 50) == close((1 - down) * math.exp(-0.03))
    assert unit.mean_availability(20) == close(1 - down_time / 20)
    assert unit.expected_down_time(20) == close(down_time)
    assert unit.expected_failures(20) == close(0.001 * (20 - down_time))
    assert unit.hazard_rate(20) == close(0.001)
    assert unit.maintainability(20) == close(-math.expm1(-2))
    assert unit.mean_time_to_failure() == close(1000)
    assert (unit.mean_up_time(), unit.mean_down_time()) == (close(1000), close(10))
    assert unit.mean_time_between_failures() == close(1010)


def test_delays_between_states_named_by_tuples():
    chain = Chain({((1, 1), (0, 1)): Erlang(48, 2)}, initial=(1, 1), up=[(1, 1)])
    assert chain.reliability(24) == close(2 / math.e)
    assert chain.generator().index.tolist() == ["(1, 1) (1)", "(1, 1) (2)", "(0, 1)"]
    assert chain.simulate(0)["estimate"].tolist() == [1]
    assert Chain.from_matrix([[0, Erlang(48, 2)], [0, 0]]).probabilities(24)[0] == close(2 / math.e)


def test_simulation_takes_laws_that_no_chain_follows():
    wear = {("ok", "down"): Weibull(100, 2)}
    found = Chain(wear, up=["ok"]).simulate([100, 50], histories=20_000, seed=1)
    assert found["estimate"].tolist() == pytest.approx([math.exp(-1), math.exp(-0.25)], abs=0.015)
    assert ((found["low"] < found["estimate"]) & (found["estimate"] < found["high"])).all()
    by_state = Chain(wear).simulate([100, 50], histories=20_000, seed=1)
    assert by_state.loc[(50, "ok")].tolist() == found.loc[50].tolist()
    assert_refused(Chain(wear).probabilities, (1,), "#N/A", "Simulate")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        *(
            (lambda rate=rate: Chain([("a", "b", rate)]), "a → b: is not a rate")
            for rate in (-1, math.nan, math.inf, "0.1", None, True)
        ),
        (lambda: Chain([("a", "b", Erlang(1, 2.5))]), "a → b: .*not a delay"),
        (lambda: Chain([("a", "b", Weibull(0, 1))]), "a → b: .*not a delay"),
        (lambda: Chain([("a", None, 1)]), "transitions: .*missing state"),
        (lambda: Chain({"ab": 1}), "transitions: has a form"),
        (lambda: Chain(FRAME), "transitions: has a form"),
        (lambda: Chain(RATES), "transitions: has a form"),
        (lambda: Chain([]), "states: "),
        (lambda: Chain(UNIT, states=["ok"]), "transitions: 'down' is not a state"),
        (lambda: Chain(UNIT, up=["OK"]), "up: 'OK' is not a state"),
        (lambda: Chain(UNIT, initial={"ok": 0.5}), "initial: sums to 0.5"),
        (lambda: Chain(UNIT, initial=[1, 0]), "initial: is not a state"),
        (lambda: Chain(UNIT).availability(), "up: is needed"),
        (lambda: Chain(UNIT).probabilities(-1), "t: is not a time"),
        (lambda: Chain(UNIT).curve(math.inf), "t: is infinite"),
        (lambda: Chain.from_matrix([[0.9, 0.1], [0.5, 0.5]]), "0 → 0: leads from a state to it"),
        (lambda: Chain.from_matrix([[0, 1]]), "matrix: is not square"),
        (lambda: Chain.from_matrix(FRAME.rename(columns={"ok": "up"})), "matrix: has not the same"),
    ],
)
def test_bad_input(call, message):
    assert_refused(call, (), "#N/A", f"^{message}")


@pytest.mark.parametrize(
    ("law", "survival"),
    [
        (Weibull(scale=100, shape=2), math.exp(-0.25)),
        (Lognormal(mean=100, deviation=100 * math.sqrt(3)), 0.5),
        (Uniform(low=40, high=80), 0.75),
        (Fixed(duration=49), 0),
    ],
)
def test_each_exported_delay(law, survival):
    found = Chain({"ok": {"down": law}}, up=["ok"]).simulate(50, 10_000, seed=1)
    assert found["estimate"][50] == pytest.approx(survival, abs=0.02)


def test_too_long_a_simulation_names_the_argument_of_the_method():
    assert_refused(Chain(UNIT).simulate, (1, 10**12), "#NUM!", "^histories: .* jumps")
