import contextlib
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py import ModelError
from supercab_py.functions import MARKOV_LISTE
from supercab_py.functions.cells import CellError
from tests import oracle
from tests.functions.refusals import assert_refused
from tests.oracle import close

RATES = [[0, 0.2, 0.01], [3, 0, 0.1], [0.5, 0, 0]]
UNIT = [["ok", "down", 0.001], ["down", "ok", 0.1]]
HEADER = ["From", "To", "Rate (1/h)"]


def listed(names):
    return [[names[i], names[j], RATES[i][j]] for i, j in zip(*np.nonzero(RATES), strict=True)]


@pytest.mark.parametrize(
    "form",
    [
        list,
        pd.DataFrame,
        np.array,
        lambda rows: np.array(rows, dtype=object),
        lambda rows: pd.DataFrame(rows).astype("category"),
        lambda rows: pd.DataFrame([*rows, [None] * 3]).convert_dtypes(),
        lambda rows: pd.DataFrame([HEADER, *rows, [None] * 3]),
        lambda rows: [[None] * 3, HEADER, *rows[:2], ["", " ", None], *rows[2:], *[[None] * 3] * 9],
        lambda rows: [[f" {a}", b, str(rate / 2).replace(".", ",")] for a, b, rate in rows * 2],
        lambda rows: [*rows, [rows[0][0], rows[0][0], -0.21]],
    ],
)
@pytest.mark.parametrize(
    "names", [("ok", "dégradé", "down"), (0, 1, 2), (-3, 4, 9), (1, 7, 10**12)]
)
def test_every_form_of_list_gives_the_same_result(form, names):
    exact = oracle.probabilities_at(RATES, [0.25, 0.75, 0], 4)
    transitions, initial = form(listed(names)), [[names[1], 0.75], [names[0], "25 %"]]
    oracle.assert_accurate(MARKOV_LISTE(transitions, initial, None, 4, shape=(1, 3)), [exact])
    oracle.assert_accurate(
        MARKOV_LISTE(transitions, initial, np.array(names[1:]), 4), sum(exact[1:])
    )


def test_delays_keywords_and_loose_spelling():
    staged = [["Prêt", "down", "E(48;2)"], ["down", "Prêt", "E(3;4)"]]
    assert MARKOV_LISTE(staged, "PRET", [" prêt", None], "MTBF") == close(51)
    assert MARKOV_LISTE(staged[0], "Prêt", "Prêt", 24) == close(2 / math.e)


def test_numbered_states_cut_off_by_an_absorbing_one_count_for_nothing():
    assert MARKOV_LISTE([[1, 2, 1.0]], 1, [2, 3], 1) == close(1 - 1 / math.e)
    assert_refused(MARKOV_LISTE, ([[1, 2, 1.0]], 1, [3], 1), "#N/A", "not a state")
    assert_refused(MARKOV_LISTE, (listed([1, 2, 3]), 1, np.array([2, 4])), "#N/A", "not a state")


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (([row[:2] for row in UNIT], "ok"), "#N/A", "Transitions: has 2 columns"),
        (([[None] * 3], "ok"), "#N/A", "Transitions: is empty"),
        (([["ok", "down", "lambda"], UNIT[1]], "ok"), "#N/A", "Transitions row 1, column 3: "),
        (([HEADER, *UNIT, ["ok", None, 1]], "ok"), "#N/A", "Transitions row 4, column 2: is empty"),
        (([HEADER, *UNIT, ["ok", "x", None]], "ok"), "#N/A", "Transitions row 4, column 3: is em"),
        (([HEADER, *UNIT, ["ok", "x", -1]], "ok"), "#N/A", "Transitions row 4, column 3: -1 is"),
        ((np.array([[1, 2, 1], [2, 1, -1]]), 1), "#N/A", "Transitions row 2, column 3: -1 is"),
        ((np.array([[1, 2, 1], [2, 1, np.nan]]), 1), "#N/A", "Transitions row 2, column 3: "),
        (([[1, 2, 1], [2, 1, True]], 1), "#N/A", "Transitions row 2, column 3: "),
        (([[1, 2, 1], [2, 2**60, 1]], 1), "#N/A", "Transitions row 2, column 2: .*too long"),
        (([*UNIT, ["OK", "x", 1]], "ok"), "#N/A", "Transitions row 3, column 1: .*only by case"),
        (([*UNIT, ["ok", "ok", "E(1;2)"]], "ok"), "#N/A", "Transitions row 3, column 3: a delay"),
        (([*UNIT, ["ok", "x", "D(1)"]], "ok"), "#N/A", "Transitions row 3, column 3: .*MARK_SIM"),
        (([*UNIT, [CellError("#REF!"), 1, 1]], "ok"), "#REF!", "Transitions row 3, column 1: "),
        ((UNIT, "up"), "#N/A", 'INIT: "up" is not a state'),
        ((UNIT, None), "#N/A", "INIT: is empty"),
        ((UNIT, [["ok", 0.5]]), "#N/A", "INIT: sums to 0.5"),
        ((UNIT, [["ok", 1], ["ok", 1]]), "#N/A", "INIT row 2, column 1: .*twice"),
        ((UNIT, "ok", ["ok", "dwon"]), "#N/A", 'ETATS row 1, column 2: "dwon" is not a state'),
        ((listed([0, 1, 2]), 0, np.array([1, 1, 0])), "#N/A", "ETATS row 1, column 2: .*0 and 1"),
        ((np.broadcast_to([1.0, 2, 1], (40_000_001, 3)), 1), "#NUM!", "Transitions: .*transitions"),
    ],
)
def test_bad_lists(arguments, code, message):
    assert_refused(MARKOV_LISTE, arguments, code, f"^{message}")


def test_too_many_states():
    pairs = np.arange(2_000_002).reshape(-1, 2)
    transitions = np.column_stack([pairs, np.ones(len(pairs))])
    assert_refused(MARKOV_LISTE, (transitions, 0), "#NUM!", "^Transitions: .*2000000 states")


CELLS = st.sampled_from(
    [None, 1, 2, 0.5, -1, "1", "a", "A", "-", "E(1;2)", True, [], math.inf, 10**30]
)


@given(st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=3), CELLS, st.lists(CELLS))
def test_any_cells_give_a_probability_or_a_refusal(transitions, initial, wanted):
    with contextlib.suppress(ModelError):
        assert 0 <= MARKOV_LISTE(transitions, initial, wanted, 1) <= 1


@pytest.mark.parametrize("name", ["cluster_2", "cluster_16", "embedded_2", "tandem_31"])
def test_public_chains(public_case, name):
    case = public_case(f"chain-{name}")
    transitions = np.array(case["transitions"])
    for check in case["checks"]:
        kept = transitions[~np.isin(transitions[:, 0], check["absorbing"])]
        found = MARKOV_LISTE(kept, case["init"], check["etats"], check["t"])
        assert found == pytest.approx(check["expect"], rel=check["rel_tol"], abs=0), check["name"]
