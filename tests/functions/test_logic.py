"""MARKOV_LOGIQUE against published figures, closed forms and brute force."""

from fractions import Fraction
from math import comb, expm1
from string import ascii_lowercase

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from supercab_py.functions.logic.calls import MARKOV_LOGIQUE
from tests import oracle
from tests.engine import logic_reference as reference
from tests.engine.logic_reference import CHECK_EXPRESSION, CHECK_FAILURES, CHECK_REPAIRS
from tests.oracle import close


def alike(names, failure, repair):
    return [[n, *each, None] for n in names for each in (("lambda", failure), ("mu", repair))]


def vote(needed, names):
    return f"KN({needed};{';'.join(names)})"


def test_the_published_example():
    repaired = MARKOV_LOGIQUE(CHECK_EXPRESSION, CHECK_FAILURES + CHECK_REPAIRS, 5000)
    assert repaired == close(reference.WITH_REPAIR, rel=1e-14)
    unrepaired = MARKOV_LOGIQUE(CHECK_EXPRESSION, CHECK_FAILURES, 5000)
    assert unrepaired == close(reference.WITHOUT_REPAIR, rel=1e-14)


@pytest.mark.parametrize("seed", range(40))
def test_seeded_rule_sets_agree_with_brute_force(seed):
    case = reference.random_case(seed)
    rates, initial, wanted = reference.brute_force(case)
    at_time, steady = oracle.probabilities_at(rates, initial, 9), oracle.steady_state(rates)
    flow = (steady[:, None] * rates)[wanted][:, ~wanted].sum()
    for text, states in ((case.expression, wanted), (f"n({case.expression})", ~wanted)):
        share = steady[states].sum()
        expected = {9: at_time[states].sum(), "inf": share, "LIMITE": share}
        if flow:
            expected |= {"MUT": share / flow, "MDT": steady[~states].sum() / flow}
            expected |= {"MTBF": 1 / flow}
            expected |= {"MTTF": oracle.mean_time_to_failure(rates, initial, states)}
        found = MARKOV_LOGIQUE(text, case.rows, list(expected))
        assert found == [approx(list(expected.values()), rel=1e-12, abs=0)]


def test_26_independent_elements_keep_tiny_probabilities():
    rows, wanted = alike(ascii_lowercase, 1e-6, 0.1), vote(24, ascii_lowercase)

    def lost(q):
        return sum(comb(26, k) * q**k * (1 - q) ** (26 - k) for k in range(3, 27))

    q = 1e-6 / 0.100001
    flow = comb(26, 2) * q**2 * (1 - q) ** 24 * 24e-6
    found = MARKOV_LOGIQUE("~" + wanted, rows, [5, "inf", "MTBF", "MUT"])
    expected = [lost(-q * expm1(-0.100001 * 5)), lost(q), 1 / flow, lost(q) / flow]
    assert found == [approx(expected, rel=1e-12, abs=0)]
    failure, repair = Fraction(1e-6), Fraction(0.1)
    counts = [[0, 26 * failure, 0, 0], [repair, 0, 25 * failure, 0]]
    counts += [[0, 2 * repair, 0, 24 * failure], [0] * 4]
    mttf = oracle.mean_time_to_failure(counts, [1, 0, 0, 0], [1, 1, 1, 0])
    assert MARKOV_LOGIQUE(wanted, rows, "MTTF") == close(mttf, rel=1e-11)


def test_16_dependent_elements_match_their_birth_and_death_chain():
    names = ascii_lowercase[:16]
    rows = alike(names, 0.003, 0.1) + [[n, "lambda", 0.001, vote(15, names)] for n in names]
    counts = np.diag([(16 - k) * (0.001 if k < 2 else 0.003) for k in range(16)], 1)
    counts += np.diag([0.1 * k for k in range(1, 17)], -1)
    expected = [
        oracle.probabilities_at(counts, [1] + [0] * 16, 50)[4:].sum(),
        oracle.steady_state(counts)[4:].sum(),
    ]
    assert MARKOV_LOGIQUE("~" + vote(13, names), rows, [50, "inf"]) == [approx(expected, rel=1e-9)]


def test_past_the_limits():
    rows = alike(ascii_lowercase, 0.01, 0.1)
    tied = [*rows, ["*".join(ascii_lowercase), "ccf", 1e-4, None]]
    for rates, moment in ((tied, 1), (rows, "MTTF")):
        with pytest.raises(ModelError, match="26 elements") as caught:
            MARKOV_LOGIQUE("+".join(ascii_lowercase), rates, moment)
        assert caught.value.code == PAST_LIMIT


def test_without_repair_there_is_no_mean_up_time():
    rows = alike("ab", 0.01, None)
    assert MARKOV_LOGIQUE("a+b", rows, ["inf", "MTTF"]) == [approx([0, 150])]
    with pytest.raises(ModelError) as caught:
        MARKOV_LOGIQUE("a+b", rows, "MUT")
    assert caught.value.code == UNDEFINED


def test_a_curve_over_an_array():
    curve = MARKOV_LOGIQUE("na", alike("a", 0.01, 0), 100, shape=(3, 2))
    assert curve == [approx([t, -expm1(-0.01 * t)]) for t in (0, 50, 100)]


def test_a_declared_name_wins_over_negation():
    rows = [["a", "lambda", 0.01], ["na", "lambda", 0.02]]
    assert MARKOV_LOGIQUE("na", rows, "MTTF") == approx(50)


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Élément", "Type", "Taux", "Condition"],
            ["A ", "Lambda", "0,01", ""],
            [None] * 4,
            ["b", "λ", "1E-2", None],
            [None, None, 0, "a"],
            ["B", "µ", None, None],
        ],
        [["Lbda :", 0.01, None], ["lbd B", 0.01, None], [None, 0, "a"], ["Mub :", None, None]],
        [["λa", 0.01, None], ["Much the same", None, None], ["Lbdb", 0.01, None], [0, "a", None]],
    ],
)
def test_rules_as_people_type_them(rows):
    assert MARKOV_LOGIQUE("a+b", rows, "MTTF") == approx(200)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["a", "lambda", 1, "z"], 'row 2, column 4.*"z" is not known'),
        (["a", "lambda", 2, None], "row 2, column 3.*second rate"),
        (["a", "lamda", 2, None], "row 2, column 2.*lambda, mu, ccf"),
        (["b", "mu", 2, None], "row 2, column 1.*no failure rate"),
        (["b", "lambda", None, None], "row 2, column 3.*empty"),
        (["a", "mu", -1, None], "row 2, column 3.*negative"),
        (["a", "mu", "E(5;2)", None], "row 2, column 3.*constant rates"),
        (["a+a", "ccf", 1, None], "row 2, column 1.*fail together"),
    ],
)
def test_a_mistake_names_its_cell(row, message):
    with pytest.raises(ModelError, match=message):
        MARKOV_LOGIQUE("a", [["a", "lambda", 1, None], row], 1)


WORDS = [None, "a", "b", "na", "a*b", "lambda", "mu", "ccf", "Lbda :", "Mua", "CCF", 0, 0.5, 1e305]
CELLS = st.one_of(st.sampled_from(WORDS), st.text(max_size=4))
TABLES = st.integers(2, 5).flatmap(
    lambda width: st.lists(st.lists(CELLS, min_size=width, max_size=width), min_size=1, max_size=4)
)


@given(TABLES)
def test_any_table_gives_a_probability_or_a_message(rows):
    try:
        assert 0 <= MARKOV_LOGIQUE("a", rows, 1) <= 1
    except ModelError as error:
        assert error.place is not None
