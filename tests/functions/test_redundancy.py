import math
import random
from fractions import Fraction

import pytest
from flint import arb, ctx

from supercab_py import ModelError, functions
from supercab_py.engine.stages import expand
from supercab_py.engine.steady import steady_state
from supercab_py.functions import (
    REDONDANCE,
    REDONDANCE_ACTIVE,
    REDONDANCE_AVEC_RETARD,
    REDONDANCE_GLOBALE,
    REDONDANCE_M_PARMI_N,
    REDONDANCE_PASSIVE,
    REDONDANCE_REPARABLE,
)
from supercab_py.functions.cells import CellError
from supercab_py.functions.redundancy.models import model_behind
from tests import oracle
from tests.functions import redundancy_reference as reference
from tests.oracle import assert_accurate, close


def draw_units(draw):
    needed, rate = draw.randint(1, 4), 10 ** draw.uniform(-9, -2)
    return needed, needed + draw.randint(0, 3), rate, rate * draw.choice([0, 0.1, 1])


def exact(model, is_wanted, when):
    rates, states = model.matrix()
    initial = [1] + [0] * (len(states) - 1)
    wanted = [is_wanted(state) for state in states]
    if when == "MTTF":
        return oracle.mean_time_to_failure(rates, initial, wanted)
    if when is None:
        return math.fsum(oracle.steady_state(rates)[wanted])
    return math.fsum(oracle.probabilities_at(rates, initial, when)[wanted])


def is_up(state):
    return state[0] == "U"


@pytest.mark.parametrize("seed", range(60))
def test_globale_matches_an_exact_model(seed):
    draw = random.Random(seed)
    units, gamma = draw_units(draw), draw.choice([0, 1e-6, 0.05, 1])
    repair = draw.choice([0, 1, 1, 1]) * 10 ** draw.uniform(-1, 3), draw.randint(1, 3)
    switch = draw.choice([0, 1, 1]) * 10 ** draw.uniform(-4, 1), draw.randint(1, 2)
    options = (*repair, draw.randint(1, 3), *switch, draw.random() < 0.5, draw.random() < 0.3)
    instant, time = draw.choice([0, 0, 1, 2, 9]), 10 ** draw.uniform(-6, 5)
    model, states = reference.globale(*units, gamma, *options, instant)
    for when in (time, None, "MTTF"):
        found = REDONDANCE_GLOBALE(*units, gamma, when, *options, None, instant)
        assert_accurate(found, exact(model, is_up, when))
    for rank, when in (len(states), time), (draw.randint(1, len(states)), None):
        found = REDONDANCE_GLOBALE(*units, gamma, when, *options, rank, instant)
        assert_accurate(found, exact(model, states[rank - 1].__eq__, when))


@pytest.mark.parametrize("seed", range(15))
def test_the_simple_functions_match_exact_models(seed):
    draw = random.Random(seed)
    m, n, on, off = units = draw_units(draw)
    switch, repair = 10 ** draw.uniform(-3, 1), 10 ** draw.uniform(0, 3)
    kr, km = draw.randint(1, 3), draw.randint(1, 2)

    def model(off, switch, repair):
        arguments = m, n, on, off, 0, repair, km, 1, switch, kr, True, False, 0
        return reference.globale(*arguments, parmi=True)[0]

    for when in (10 ** draw.uniform(-2, 2.1) / on, None, "MTTF"):
        for found, expected in [
            (REDONDANCE_ACTIVE(m, n, on, when), model(on, 0, 0)),
            (REDONDANCE_PASSIVE(*units, when), model(off, 0, 0)),
            (REDONDANCE_AVEC_RETARD(*units, when, switch, kr), model(off, switch, 0)),
            (REDONDANCE_REPARABLE(*units, when, repair, km), model(off, 0, repair)),
            (
                REDONDANCE_M_PARMI_N(*units, when, switch, kr, repair, km),
                model(off, switch, repair),
            ),
        ]:
            assert_accurate(found, exact(expected, is_up, when))


def draw_stock(draw):
    switch, mdt = draw.choice([0, 10 ** draw.uniform(-3, 1)]), 10 ** draw.uniform(-1, 2)
    spares, tat = draw.randint(0, 3), 10 ** draw.uniform(1, 3.5)
    operators, repairers, kind = (draw.randint(1, 2) for _ in range(3))
    return [switch, mdt, operators, spares, tat, repairers, kind, draw.choice([1, 2, 2, 3])]


@pytest.mark.parametrize("seed", range(50))
def test_a_stock_of_spares_matches_an_exact_model(seed):
    draw = random.Random(seed)
    units, options = draw_units(draw), draw_stock(draw)
    model = reference.stocked(*units, *options)
    for when in (10 ** draw.uniform(0, 7), None, "MTTF"):
        assert_accurate(REDONDANCE(*units, when, *options), exact(model, is_up, when))
    built, up, _ = model_behind("REDONDANCE", [*units, None, *options])
    unavailability = steady_state(expand(built).chain)[~up].sum()
    assert_accurate(unavailability, exact(model, lambda state: not is_up(state), None))


@pytest.mark.parametrize("seed", range(20))
def test_an_instant_swap_is_the_limit_of_quick_ones(seed):
    draw = random.Random(seed)
    units, options = (*draw_units(draw)[:2], 1e-3, 1e-4), draw_stock(draw)
    options[1], options[-1] = 0, draw.randint(2, 3)
    quick = reference.stocked(*units, options[0], Fraction(1, 10**30), *options[2:])
    assert_accurate(REDONDANCE(*units, 3000, *options), exact(quick, is_up, 3000))


def test_spares_that_are_swapped_at_once_and_never_repaired_are_a_cold_standby():
    poisson = math.exp(-2) * (1 + 2 + 2 + 8 / 6)
    for mode in (1, 2, 3):
        assert_accurate(REDONDANCE(1, 1, 1e-3, 0, 2000, 0, 0, 1, 3, 0, 1, 2, mode), poisson)


def test_a_tiny_chance_of_loss_keeps_its_digits():
    found = REDONDANCE_GLOBALE(1, 25, 1e-9, 1e-9, 0, 0.01, *[None] * 7, 26)
    assert_accurate(found, (-math.expm1(-1e-11)) ** 25)


@pytest.mark.parametrize(
    ("needed", "time"), [(4500, 1000), (4524, 1000), (4950, 1000), (1, 90_000), (2500, 12_000)]
)
def test_thousands_of_active_units_follow_the_binomial_sum(needed, time):
    with ctx.workprec(300):
        alive = (-arb(1e-4) * time).exp()
        terms = (
            arb.bin_uiui(5000, up) * alive**up * (1 - alive) ** (5000 - up)
            for up in range(needed, 5001)
        )
        expected = float(sum(terms))
    assert_accurate(REDONDANCE_ACTIVE(needed, 5000, 1e-4, time), expected)


@pytest.mark.parametrize("waiting_rate", [0, 5e-324, 1e-40, 1e-22])
def test_thousands_of_cold_units_follow_the_poisson_sum(waiting_rate):
    with ctx.workprec(300):
        expected = float(arb(3000).gamma_upper(3001, regularized=1))
    assert_accurate(REDONDANCE_PASSIVE(2, 3002, 0.5, waiting_rate, 3000), expected)


def test_thousands_of_repairable_units_follow_the_birth_death_product():
    with ctx.workprec(300):
        weights = [arb(1)]
        for failed in range(2501):
            weights.append(weights[-1] * (3000 - failed) * arb(2.0**-10))
        expected = float(sum(weights[:-1]) / sum(weights))
    assert_accurate(REDONDANCE_REPARABLE(500, 3000, 2.0**-10, 2.0**-10, None, 1), expected, 1e-9)


def test_keywords_and_ranges_of_times():
    found = REDONDANCE_REPARABLE(1, 1, 0.01, 0, [["mut"], ["MDT"], ["MTBF"], [None], [0]], 5)
    assert found.pop(3) == [""]
    assert_accurate(found, [[100], [5], [105], [1]])
    assert_accurate(REDONDANCE_ACTIVE(2, 2, 0.5, [0, 1, 3]), [[1, math.exp(-1), math.exp(-3)]])
    assert_accurate(REDONDANCE_ACTIVE(1, 2, 0.5, ["MTTF", "infini"]), [[3, 0]])


def test_typed_text_and_the_old_spelling():
    expected = REDONDANCE_M_PARMI_N(1, 2, 1e-3, 0, 1000, 2.5, 1, 24, 2)
    assert functions.REDONDANCE_M_PARMIS_N("1", 2.0, "0,1 %", "", "1 000", "2,5", None, 24, 2) == (
        expected
    )


def test_the_long_run_exists_even_with_many_ends():
    assert REDONDANCE_PASSIVE(1, 3, 0, 1e-3) == close(1, rel=1e-14)
    assert REDONDANCE_AVEC_RETARD(1, 3, 0, 0, None, 2) == 1
    assert REDONDANCE(1, 2, 1e-3, 1e-4, None, 1, 5, 1, 2) == 0


def test_the_model_behind_a_formula_is_labelled():
    arguments = [1, 4, 1e-3, 0, 0, None, 10, 1, 1, 2, 1, None, None, None, 1]
    _, up, labels = model_behind("redondance_globale", arguments)
    assert labels == ["U0", "U1", "C2", "U2", "C3", "U3", "X"]
    assert up.tolist() == [label[0] == "U" for label in labels]
    labels = model_behind("REDONDANCE", [1, 2, 1e-3, 0, None, 1, 5, 1, 1, 100]).labels
    assert labels == ["U0.0", "U0.1", "C1.0", "C1.1", "U1.0", "U1.1", "X.0", "X.1"]
    with pytest.raises(ModelError, match="not one of the REDONDANCE"):
        model_behind("MARK_SIM", [])


PAIR = 1, 2, 1e-3, 0
EMPTY = (None,)


@pytest.mark.parametrize(
    ("function", "arguments", "code", "message"),
    [
        (REDONDANCE_ACTIVE, (3, 2, 1e-3, 1), "#N/A", "M: 3 units are needed out of only 2"),
        (REDONDANCE_ACTIVE, (1.5, 2, 1e-3, 1), "#N/A", "M: 1.5 is not allowed"),
        (REDONDANCE_ACTIVE, (0, 2, 1e-3, 1), "#N/A", "M: 0 is not allowed"),
        (REDONDANCE_ACTIVE, (1, 2, None, 1), "#N/A", "Lambda: is empty"),
        (REDONDANCE_ACTIVE, (1, 2, 1e-3, -1), "#N/A", "T: -1 is negative"),
        (REDONDANCE_ACTIVE, (1, 2, 0, "MTTF"), "#DIV/0!", "T: "),
        (REDONDANCE_ACTIVE, (1, 1e12, 1e-3, 1), "#NUM!", "ACTIVE: .* states"),
        (REDONDANCE_PASSIVE, (1, 2, 1e-3, CellError("#REF!"), 1), "#REF!", "LambdaOff: "),
        (REDONDANCE_PASSIVE, (1, 2, [1e-3, 1e-4], 0, 1), "#N/A", "Lambda: is a range"),
        (REDONDANCE_REPARABLE, (*PAIR, 1, -5), "#N/A", "MDT: -5 is negative"),
        (REDONDANCE_REPARABLE, (*PAIR, 1, 5, 0), "#N/A", "k: 0 is not allowed"),
        (REDONDANCE_REPARABLE, (*PAIR, 1, 5, 1001), "#NUM!", "k: .* 1000 stages"),
        (REDONDANCE_REPARABLE, (1, 1e300, 1, 0, 1, 5), "#NUM!", "states"),
        (REDONDANCE_REPARABLE, (9, 9, 1e308, 0, 1, 5), "#NUM!", "another unit"),
        (REDONDANCE_M_PARMI_N, (1, 4, 1, 0, 1, 1, 1000, 1, 1000), "#NUM!", "states"),
        (REDONDANCE_GLOBALE, (1, 100_000, 1, 0, 0.99, 1), "#NUM!", "transitions"),
        (REDONDANCE_GLOBALE, (*PAIR, 1.5, 1), "#N/A", "Gamma: 1.5 is not a probability"),
        (REDONDANCE_GLOBALE, (*PAIR, 0, 1, 5, 1, 4), "#N/A", "Type_l: .* 1, 2, 3"),
        (REDONDANCE_GLOBALE, (*PAIR, 0, 1, *EMPTY * 6, "maybe"), "#N/A", "Re: "),
        (REDONDANCE_GLOBALE, (*PAIR, 0, 1, *EMPTY * 7, 4), "#N/A", r"Na: .* 3 \(X\)"),
        (REDONDANCE_GLOBALE, (*PAIR, 0, 1, *EMPTY * 7, 0), "#N/A", "Na: 0"),
        (REDONDANCE, (*PAIR, 1, 0, 5, 3), "#N/A", "Operators: .* 1, 2"),
        (REDONDANCE, (*PAIR, 1, 0, 5, 1, -1), "#N/A", "S: -1"),
        (REDONDANCE, (1, 5000, 1, 0, 1, 0, 5, 1, 5000), "#NUM!", "states"),
    ],
)
def test_bad_arguments_are_named(function, arguments, code, message):
    with pytest.raises(ModelError, match=message) as refusal:
        function(*arguments)
    assert refusal.value.code == code
