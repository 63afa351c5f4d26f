import contextlib
import datetime
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py import ModelError
from supercab_py.functions import MARKOV, MARKOV_COURBE, MARKOV_MATRICE
from supercab_py.functions.cells import CellError
from tests import oracle
from tests.functions.refusals import assert_refused
from tests.oracle import close

UNIT = [["-", 0.001], [0.1, "-"]]
FIRST = [1, 0]


def availability(t):
    return 100 / 101 + math.exp(-0.101 * t) / 101


def with_rate(cell):
    return [["-", cell], [0.1, "-"]]


@pytest.mark.parametrize(
    "arguments",
    [
        (np.array([[-0.001, 0.001], [0.1, -0.1]]), np.array([1, 0]), np.array([True, False]), 10),
        (np.array([[0, 0.001], [0.1, 0]]), np.array([[1.0], [0]]), None, np.float32(10)),
        (pd.DataFrame([[None, 0.001], [0.1, None]]), pd.Series([1, None]), ["", None], [[10]]),
        ([["–", "0,1 %"], [" 1E-1 ", ""]], ["100%", " "], ["VRAI", "faux"], "10,0"),
        ([["-0,001", "e(1000,1)"], ["E(10;1)", "0"]], [[1], [None]], [[1], [0]], 10),
        (UNIT + [[None, None]] * 5000, [[1]] + [[None]] * 5000, [1] + [""] * 16383, 10),
        ([row + [None] * 2000 for row in UNIT], FIRST, FIRST, 10, None, "", [[None]]),
    ],
)
def test_input_as_people_type_it(arguments):
    assert MARKOV(*arguments) == close(availability(10))


@pytest.mark.parametrize(
    ("T", "expected"),
    [
        *((T, 100 / 101) for T in (None, "", " Infini ", "INF", "∞", math.inf, "limite", "Limit")),
        *[(0, 1), ("mttf", 1000), ("MUT", 1000), ("Mdt", 10), ("MTBF", 1010)],
    ],
)
def test_keywords(T, expected):
    assert MARKOV(UNIT, FIRST, FIRST, T) == close(expected)


def test_mttf_counts_a_failed_start_as_zero():
    assert MARKOV(UNIT, [0.25, 0.75], FIRST, "MTTF") == close(250)


def test_limit_exists_with_several_absorbing_states():
    forked = ([["-", 1, 3], [None] * 3, [None] * 3], [1, 0, 0], [0, 1, 0])
    assert MARKOV(*forked, "LIMITE") == close(0.25)
    assert_refused(MARKOV, (*forked, None), "#DIV/0!", "^T: ")
    assert_refused(MARKOV, (*forked, [1, "MTTF", "inf"]), "#DIV/0!", "^T row 1, column 3: ")
    assert_refused(MARKOV, (*forked[:2], [1, 1, 0], "MTTF"), "#DIV/0!", "^T: .*infinite")


def test_no_wanted_state_is_not_an_empty_etats():
    assert MARKOV(UNIT, FIRST, [0, 0], 10) == 0


@pytest.mark.parametrize("shape", [None, (3, 2)])
def test_a_range_of_times_keeps_its_shape(shape):
    times = [[20, "infini"], [None, 0], ["MDT", 20]]
    assert MARKOV(UNIT, FIRST, FIRST, times, shape=shape) == [
        [close(availability(20)), close(100 / 101)],
        ["", 1],
        [close(10), close(availability(20))],
    ]


@pytest.mark.parametrize(
    ("ETATS", "columns", "row"),
    [
        ([0, 1], 1, lambda t, a: [1 - a]),
        (FIRST, 2, lambda t, a: [t, a]),
        (FIRST, 4, lambda t, a: [t, a, "", ""]),
        (None, 1, lambda t, a: [a]),
        (None, 2, lambda t, a: [a, 1 - a]),
        (None, 3, lambda t, a: [t, a, 1 - a]),
        (None, 4, lambda t, a: [t, a, 1 - a, ""]),
    ],
)
def test_array_form(ETATS, columns, row):
    def rows(*times):
        return [[cell and close(cell) for cell in row(t, availability(t))] for t in times]

    assert MARKOV(UNIT, FIRST, ETATS, 30, shape=(4, columns)) == rows(0, 10, 20, 30)
    assert MARKOV(UNIT, FIRST, ETATS, 0, shape=(2, columns)) == rows(0, 0)
    if columns > 1:
        assert MARKOV(UNIT, FIRST, ETATS, 30, shape=(1, columns)) == rows(30)


def test_array_form_with_a_keyword():
    staged = [["-", 0.001], ["E(10;5)", "-"]]
    assert MARKOV(staged, FIRST, shape=(1, 3)) == [["inf", close(100 / 101), close(1 / 101)]]
    assert MARKOV(staged, FIRST, FIRST, "MDT", shape=(1, 3)) == [["MDT", close(10), ""]]
    assert_refused(MARKOV, (UNIT, FIRST), "#N/A", "^T: must be a time", shape=(3, 2))
    assert_refused(MARKOV, (UNIT, FIRST, None, 1), "#NUM!", "cells", shape=(10**6, 100))


def test_curve():
    assert MARKOV_COURBE(UNIT, FIRST, None, 10, 2) == [
        [0, 1, 0],
        [10, close(availability(10)), close(1 - availability(10))],
    ]
    curve = np.array(MARKOV_COURBE(UNIT, FIRST, FIRST, 20))
    oracle.assert_accurate(curve, [[t, availability(t)] for t in range(21)])
    assert_refused(MARKOV_COURBE, (UNIT, FIRST, FIRST), "#N/A", "^T: must be one time")
    assert_refused(MARKOV_COURBE, (UNIT, FIRST, FIRST, 1, 0), "#N/A", "^Points: ")
    assert_refused(MARKOV_COURBE, (UNIT, FIRST, FIRST, 1, 1e12), "#NUM!", "^Points: ")


def test_an_erlang_delay_follows_the_poisson_sum():
    survival = sum(math.exp(-2.5) * 2.5**n / math.factorial(n) for n in range(4))
    assert MARKOV([["-", "E(48;4)"], [None, "-"]], FIRST, FIRST, 30) == close(survival)


def test_racing_delays_follow_the_negative_binomial():
    race = [["-", "E(10;3)", "E(8;4)"], [None] * 3, [None] * 3]
    odds = 0.3 / (0.3 + 0.5)
    first_wins = sum(math.comb(2 + n, n) * odds**3 * (1 - odds) ** n for n in range(4))
    assert MARKOV(race, [1, 0, 0], [0, 1, 0], "LIMITE") == close(first_wins)


def test_nested_submatrices_match_the_chain_written_out():
    m1 = [["-", "M2", None], [None, "-", 0.3], [None, 0.4, "-"]]
    m2 = [["-", 0.5, 0.01], ["E(4;2)", "-", 0.6], [None, 0.7, "-"]]
    mat = [["-", "m1", 0.02], [None, "-", 0.8], [0.9, None, "-"]]
    # State 1 has four stages: M2's first state, two for its second, then M1's second state.
    written_out = [
        [0, 0.5, 0, 0.01, 0, 0.02],
        [0, 0, 0.5, 0.6, 0, 0.02],
        [0.5, 0, 0, 0.6, 0, 0.02],
        [0, 0.7, 0, 0, 0.3, 0.02],
        [0, 0, 0, 0.4, 0, 0.8],
        [0.9, 0, 0, 0, 0, 0],
    ]
    exact = oracle.probabilities_at(written_out, [0.75, 0, 0, 0, 0.25, 0], 7)
    found = MARKOV(mat, [0.75, 0.25, 0], None, 7, m1, m2, shape=(1, 3))
    oracle.assert_accurate(found, [[exact[:4].sum(), *exact[4:]]])
    header, *rows = MARKOV_MATRICE(mat, m1, m2)
    assert header == ["", "1 (1)", "1 (2)", "1 (3)", "1 (4)", "2", "3"]
    assert [row[0] for row in rows] == header[1:]
    generator = written_out - np.diag(np.sum(written_out, axis=1))
    np.testing.assert_allclose([row[1:] for row in rows], generator, rtol=1e-14)


@pytest.mark.parametrize(
    ("changes", "code", "message"),
    [
        ({0: with_rate("0.0O1")}, "#N/A", 'MAT row 1, column 2: "0.0O1" is not a number. Type a'),
        ({0: with_rate(-1)}, "#N/A", "MAT row 1, column 2: -1 is negative"),
        ({0: np.array([[0, -1], [1, 0]])}, "#N/A", "MAT row 1, column 2: -1 is negative"),
        ({0: np.array([[0, np.nan], [1, 0]])}, "#N/A", "MAT row 1, column 2: "),
        ({0: np.array([[0, np.inf], [1, 0]])}, "#N/A", "MAT row 1, column 2: "),
        ({0: with_rate("1,000")}, "#N/A", "MAT row 1, column 2: .*could be"),
        ({0: with_rate(True)}, "#N/A", "MAT row 1, column 2: .*not a number"),
        ({0: with_rate("-")}, "#N/A", "MAT row 1, column 2: holds a dash"),
        ({0: with_rate(datetime.date(2024, 1, 2))}, "#N/A", "MAT row 1, column 2: .*date"),
        ({0: with_rate(CellError("#REF!"))}, "#REF!", "MAT row 1, column 2: holds the error"),
        ({0: with_rate("W(100;2)")}, "#N/A", "MAT row 1, column 2: .*MARK_SIM"),
        ({0: with_rate("E(0;2)")}, "#DIV/0!", "MAT row 1, column 2: "),
        ({0: with_rate("E(1;1001)")}, "#NUM!", "MAT row 1, column 2: "),
        ({0: with_rate("M2"), 4: UNIT}, "#N/A", "MAT row 1, column 2: names M2, which is not"),
        ({0: with_rate("M11")}, "#N/A", "MAT row 1, column 2: names M11"),
        ({0: with_rate("M1"), 4: with_rate("x")}, "#N/A", "M1 row 1, column 2: "),
        ({0: with_rate("M1"), 4: with_rate("M2"), 5: with_rate("M1")}, "#N/A", "M2 .*M1 > M2 > M1"),
        ({5: with_rate(CellError("#NAME?"))}, "#NAME?", "M2 row 1, column 2: "),
        ({14: UNIT}, "#N/A", "M11: is one sub-matrix too many"),
        ({0: [[0.9, 0.1], [0.5, 0.5]]}, "#N/A", "MAT row 1, column 1: .*MARKOV_DISCRET"),
        ({0: np.array([[0.9, -0.1], [0.5, 0]])}, "#N/A", "MAT row 1, column 1: .*MARKOV_DISCRET"),
        ({0: [["E(1;2)", 1], [1, "-"]]}, "#N/A", "MAT row 1, column 1: .*on the diagonal"),
        ({0: [*UNIT, [None, None]]}, "#N/A", "MAT: has 3 rows and 2 columns"),
        ({0: None}, "#N/A", "MAT: is empty"),
        ({0: [[0, 1e308, 1e308]] + [[0] * 3] * 2, 1: [1, 0, 0], 2: None}, "#NUM!", "MAT: A rate"),
        ({1: [0.5, 0.499999]}, "#N/A", "INIT: sums to 0.999999"),
        ({1: None}, "#N/A", "INIT: sums to 0"),
        ({1: [[1.5], [-0.5]]}, "#N/A", "INIT row 1, column 1: 1.5 is not a probability"),
        ({1: [1, None, None]}, "#N/A", "INIT: has 1 x 3 cells for 2 states"),
        ({2: [[1], [2]]}, "#N/A", "ETATS row 2, column 1: .*Type 1 or 0"),
        ({2: [1]}, "#N/A", "ETATS: has 1 x 1 cells for 2 states"),
        ({2: CellError("#DIV/0!")}, "#DIV/0!", "ETATS: holds the error"),
        ({3: -1}, "#N/A", "T: -1 is negative"),
        ({3: "soon"}, "#N/A", 'T: "soon" is not a time'),
        ({3: [[1], ["8,760"]]}, "#N/A", "T row 2, column 1: .*could be"),
        ({3: "01/02/2030"}, "#N/A", "T: .*date"),
        ({3: CellError("#VALUE!")}, "#VALUE!", "T: holds the error"),
    ],
)
def test_bad_input(changes, code, message):
    arguments = dict(enumerate([UNIT, FIRST, FIRST, 10, *[None] * 11])) | changes
    assert_refused(MARKOV, arguments.values(), code, f"^{message}")


def test_models_past_the_limits():
    huge = [["-", *["E(1;1000)"] * 3], *[[None] * 4] * 3]
    assert_refused(MARKOV, (huge, [1, 0, 0, 0], None, 1), "#NUM!", "^MAT: .*2000000 states")
    wide = [["-", "E(1;100)", "E(1;100)"], *[[None] * 3] * 2]
    assert_refused(MARKOV_MATRICE, (wide,), "#NUM!", "^MAT: .*cells")


CELLS = st.sampled_from(
    [
        None,
        0,
        1,
        0.5,
        1e-300,
        1e300,
        "-",
        "M1",
        "M2",
        "E(2;3)",
        "inf",
        "MTTF",
        "MDT",
        "LIMITE",
        True,
    ]
) | st.text(max_size=3)
RATES = st.sampled_from([None, 0.5, 1e-300, 1e300, "M1", "E(2;3)"]) | CELLS
MATRICES = st.builds(lambda a, b: [[None, a], [b, None]], RATES, RATES)


@given(MATRICES | st.lists(st.lists(CELLS, max_size=2), max_size=2), CELLS, MATRICES)
def test_any_cells_give_a_number_or_a_refusal(mat, T, m1):
    with contextlib.suppress(ModelError):
        assert 0 <= MARKOV(mat, FIRST, FIRST, T, m1) < math.inf


@pytest.mark.parametrize(
    ("time", "meant"), [("87.600", "87.6 or 87600"), ("1.125", "1.1250 or 1125")]
)
def test_a_time_with_a_thousands_point_is_refused(time, meant):
    with pytest.raises(ModelError, match=f"T: .* could be {meant}"):
        MARKOV([["-", 0.001], [0.1, "-"]], [1, 0], [1, 0], time)


def test_a_point_is_decimal_in_a_law_and_in_a_probability():
    assert MARKOV([["-", "E(1.125;4)"], [None, "-"]], ["1.000", 0], [1, 0], "MTTF") == (
        close(1.125)
    )
