import datetime
import random
from contextlib import suppress
from math import exp, expm1

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from supercab_py import ModelError, functions
from supercab_py.functions.custom.calls import MARKOV_PERSO, read_call
from tests.functions.custom.examples import FORMAT_1, NAME, TRIAL, form, shelve, twin
from tests.functions.refusals import assert_refused
from tests.oracle import close

UNIT = form([("L", 1, 2)], arguments=("T", "L"))


@pytest.mark.parametrize("time", [0, 1000, 1e5, "MTTF", "inf", None])
@pytest.mark.parametrize("model", [TRIAL, (3, 3, 1e-4, 0, 1), (5, 25, 0.01, 0.01, 0.05)])
def test_the_example_equals_its_twin(model, time):
    shelve(first=FORMAT_1.read_bytes())
    expected = close(twin(*model, time))
    assert MARKOV_PERSO(NAME.lower(), *model, time) == expected
    assert functions.REDONDANCE_ABSORBANTE(*model, time) == expected


def test_times_keywords_and_the_outside():
    found = MARKOV_PERSO(UNIT, [[10], [None], ["MTTF"]], "0,1")
    assert found == [[approx(exp(-1))], [""], [approx(10)]]
    assert MARKOV_PERSO(UNIT, 1, 1e-30, "Indispo") == approx(-expm1(-1e-30), rel=1e-13, abs=0)
    assert MARKOV_PERSO(UNIT, 2, True) == approx(exp(-2))


@pytest.mark.parametrize("seed", range(40))
def test_rules_agree_with_a_plain_loop(seed):
    pick = random.Random(seed)
    size = pick.randint(2, 7)

    def line():
        return pick.randint(-1, 2), pick.randint(-2, size)

    rules = [((pick.randint(0, 2), pick.randint(0, 3)), line(), line()) for _ in range(6)]
    expected = np.zeros((size, size))
    for rule in rules:
        for counter in range(1, size + 1):
            value, row, column = (slope * counter + shift for slope, shift in rule)
            if 1 <= row <= size and 1 <= column <= size and row != column:
                expected[row - 1, column - 1] = value
    typed = [[f"{slope}*$+{shift}" for slope, shift in rule] for rule in rules]
    call = read_call(form(typed, [(1, "$"), (0, "2*$")], size), [])
    assert call.model.chain.rate_matrix().tolist() == expected.tolist()
    assert call.wanted.tolist() == [state % 2 == 0 for state in range(size)]


def test_a_value_that_is_skipped_or_beaten_is_not_computed():
    rules = [("1/(3-$)", "$", "$+1"), ("-1/0", 2, 1), (4, 2, 1), (9, "0.1*30", "1e300")]
    matrix = read_call(form(rules, dimension=3), []).model.chain.rate_matrix()
    assert matrix.tolist() == [[0, 0.5, 0], [4, 0, 1], [0, 0, 0]]


RULE = [(1, 1, 2)]


@pytest.mark.parametrize(
    ("grid", "code", "message"),
    [
        (form([("1-$", "$", "$+1")], dimension=3), "#N/A", r"row 6, column 2: .*-1 for \$ = 2"),
        (form([(1, "$/2", 2)]), "#N/A", r"row 6, column 3: gives 0.5 for \$ = 1"),
        (form([("1/0", 1, 2)]), "#DIV/0!", "row 6, column 2"),
        (form([("x", 1, 2)]), "#N/A", '"x"'),
        (form([("1/T", 1, 2)]), "#N/A", "cannot use T"),
        (form([(1, 1)]), "#N/A", "row 6, column 4: is empty"),
        (form([(datetime.date(2026, 1, 2), 1, 2)]), "#N/A", "is a date"),
        (form([("__import__('os').getcwd()", 1, 2)]), "#N/A", "not a function"),
        (form([]), "#N/A", "no rule for a rate"),
        (form(RULE, []), "#N/A", "no rule for ETATS"),
        (form(RULE, [(2, 1)]), "#N/A", "marked 1 or 0"),
        (form(RULE, [(1, 3)]), "#N/A", "mark no state"),
        (form(RULE, [(1, 1, 2)]), "#N/A", "no meaning here"),
        (form(RULE, dimension=2.5), "#N/A", "dimension 2.5"),
        (form(RULE, dimension=0), "#N/A", "dimension 0"),
        (form(RULE, dimension="$"), "#N/A", r"cannot use \$"),
        (form(RULE, dimension=1e300), "#NUM!", "states"),
        (form([("+".join("$" * 99), 1, 2)], dimension=1e6), "#NUM!", "rules of this length"),
        (form(RULE, arguments=["a"]), "#N/A", "no argument T"),
        (form(RULE, arguments=["T", "t"]), "#N/A", "already an argument"),
        (form(RULE, arguments=["T", "a b"]), "#N/A", "cannot name an argument"),
        (form(RULE, arguments="Tabcdefghij"), "#NUM!", "one argument too many"),
        (form(RULE)[:-1], "#N/A", "not a whole form"),
        (form(RULE)[1:], "#N/A", "not a whole form"),
        ([*form(RULE)[:4], ["RATES", 1, 2, 1], *form(RULE)[5:]], "#N/A", "row of the headings"),
        ([*form(RULE)[:5], ["Mu", 2, 1, None], *form(RULE)[5:]], "#N/A", "not a label"),
    ],
)
def test_a_faulty_form_is_explained(grid, code, message):
    assert_refused(MARKOV_PERSO, (grid, 1), code, message)


@pytest.mark.parametrize(
    "name", ["SUM", "SOMME", "AB12", "R1C1", "Loop", "A__B", "É_1", "ß_1", "A_" + "B" * 60, "A.B_C"]
)
def test_names_that_a_host_could_mistake(name):
    assert_refused(MARKOV_PERSO, (form(RULE, name=name), 1), "#N/A", "cannot name a function")


@pytest.mark.parametrize("name", ["markov_perso", "REDONDANCE_ACTIVE", "ISEVEN_ADD"])
def test_names_that_hide_a_function(name):
    assert_refused(MARKOV_PERSO, (form(RULE, name=name), 1), "#N/A", "would hide")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1,), r"L: is missing. The function is MY_MODEL\(T;L\)"),
        ((1, [1, 2]), "L: is a range"),
        ((1, "x"), "L: .* not a number"),
        ((1, 1, 0), "too many arguments"),
        ((1, 1, "INDISPO", 1), "too many arguments"),
        (("MTTF", 1, "INDISPO"), "is a mean time"),
    ],
)
def test_faulty_arguments(arguments, message):
    assert_refused(MARKOV_PERSO, (UNIT, *arguments), "#N/A", message)


_CELLS = st.one_of(
    st.sampled_from([None, True, "END", "ETATS", "taux :", "Dimension", "T", 0.0, -1.0, 1e308]),
    st.text("$L12+-*/^(),. ", max_size=5),
    st.text(max_size=4),
)


@given(st.lists(st.tuples(st.integers(0, len(UNIT) - 1), st.integers(0, 3), _CELLS), max_size=3))
def test_any_form_gives_a_chain_or_a_message(changes):
    grid = [list(row) for row in UNIT]
    for row, column, value in changes:
        grid[row][column] = value
    with suppress(ModelError):
        assert (read_call(grid, [1, 0.5]).model.chain.rates > 0).all()
