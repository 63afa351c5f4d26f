import math
from fractions import Fraction

import numpy as np
import pytest

from supercab_py.functions import MARKOV_CHEMINS, MARKOV_DISCRET, MARKOV_MESURE, NAISSANCE_MORT
from tests import oracle
from tests.functions.refusals import assert_refused
from tests.oracle import close

FIRST = [1, 0]
UNIT = ([["-", 0.001], [0.1, "-"]], FIRST, FIRST)
DOWN_AT_20 = -math.expm1(-2.02) / 101
DOWN_TIME_BY_20 = 20 / 101 - DOWN_AT_20 / 0.101


@pytest.mark.parametrize(
    ("names", "T", "expected"),
    [
        ("Fiabilité reliability", 20, math.exp(-0.02)),
        ("DÉFIABILITÉ Unreliability", 1e-9, -math.expm1(-1e-12)),
        ("indispo indisponibilité unavailability", 20, DOWN_AT_20),
        ("MOYENNE mean average", 20, 1 - DOWN_TIME_BY_20 / 20),
        ("MADT downtime", 20, DOWN_TIME_BY_20),
        ("PANNES failures", 20, 0.001 * (20 - DOWN_TIME_BY_20)),
        ("TAUX hazard rate", 20, 0.001),
        ("maintenabilité maintainability", 20, -math.expm1(-2)),
        ("FIABILITE", "20 .. 50,5", (1 - DOWN_AT_20) * math.exp(-0.0305)),
        ("DEFIABILITE", "20..50.5", 1 - (1 - DOWN_AT_20) * math.exp(-0.0305)),
        ("FIABILITE", "20..20", 1 - DOWN_AT_20),
        ("INDISPO", None, 1 / 101),
        ("MOYENNE", "LIMITE", 100 / 101),
        ("FIABILITE", "infini", 0),
    ],
)
def test_measures_of_one_repairable_unit(names, T, expected):
    for name in names.split():
        assert MARKOV_MESURE(*UNIT, T, name) == close(expected)


def test_measures_over_a_range_of_times_with_a_submatrix():
    wear = [["-", 1, None], [None, "-", 1], [None] * 3]
    found = MARKOV_MESURE([["-", "M1"], [5, "-"]], FIRST, FIRST, [[3], [None], [1]], "TAUX", wear)
    assert found == [[close(3 / 4)], [""], [close(1 / 2)]]


@pytest.mark.parametrize(
    ("T", "measure", "code", "message"),
    [
        (1, "MTTR", "#N/A", "Mesure: .*FIABILITE"),
        (1, None, "#N/A", "Mesure: "),
        ("MTTF", "TAUX", "#N/A", "T: a measure needs a time"),
        ("1..2", "PANNES", "#N/A", "T: an interval is for"),
        ("5..2", "FIABILITE", "#N/A", "T: the interval is reversed"),
        ("1...2", "FIABILITE", "#N/A", "T: .*not an interval"),
        ("1..", "FIABILITE", "#N/A", "T: .*not an interval"),
        ([1, "inf"], "PANNES", "#DIV/0!", "T row 1, column 2: "),
    ],
)
def test_bad_measures(T, measure, code, message):
    assert_refused(MARKOV_MESURE, (*UNIT, T, measure), code, f"^{message}")


WEATHER = ([[0.9, 0.1], [0.5, 0.5]], FIRST, FIRST)


def after(steps):
    return 5 / 6 + 0.4**steps / 6


@pytest.mark.parametrize(
    ("steps", "expected"),
    [(0, 1), (7, after(7)), (1e15, 5 / 6), (None, 5 / 6), ("LIMITE", 5 / 6), ("MTTF", 10)],
)
def test_discrete_chain(steps, expected):
    assert MARKOV_DISCRET(*WEATHER, steps) == close(expected)
    assert MARKOV_DISCRET([["-", "10 %"], [0.5, "-"]], FIRST, None, steps) == close(expected)


def test_discrete_chain_over_several_cells():
    assert MARKOV_DISCRET(*WEATHER, [3, 1]) == [[close(after(3)), close(after(1))]]
    assert MARKOV_DISCRET(*WEATHER, 4, shape=(3, 2)) == [[n, close(after(n))] for n in (0, 2, 4)]
    assert_refused(MARKOV_DISCRET, (*WEATHER, 5), "#N/A", "multiple of 2", shape=(3, 2))


@pytest.mark.parametrize(
    ("P", "steps", "code", "message"),
    [
        ([[None, 0.1], [0.5, 0.5]], 1, "#N/A", "P row 1: sums to 0.1"),
        ([[1.5, -0.5], [0.5, 0.5]], 1, "#N/A", "P row 1, column 1: 1.5 is not a probability"),
        (WEATHER[0], 1.5, "#N/A", "Steps: .*whole"),
        (WEATHER[0], "MUT", "#N/A", "Steps: is not for a discrete chain"),
        ([[0, 1], [1, 0]], None, "#DIV/0!", "Steps: "),
    ],
)
def test_bad_discrete_chains(P, steps, code, message):
    assert_refused(MARKOV_DISCRET, (P, FIRST, FIRST, steps), code, f"^{message}")


def test_paths_of_two_active_units():
    pair = [[0, 1e-3, 2e-3, 0], [0.1, 0, 0, 2e-3], [0.05, 0, 0, 1e-3], [0, 0.05, 0.1, 0]]
    by_3, by_2 = 2e-6 / (0.051 * 0.15), 2e-6 / (0.102 * 0.15)
    assert MARKOV_CHEMINS(pair, [1, 0, 0, 0], [1, 1, 1, 0]) == [
        ["Path", "Estimated unavailability", "Share"],
        ["Total", pytest.approx(3.92156862745e-4, rel=1e-11, abs=0), 1],
        ["1 → 3 → 4", close(by_3), close(2 / 3)],
        ["1 → 2 → 4", close(by_2), close(1 / 3)],
    ]


def test_a_path_counts_the_whole_of_a_staged_repair():
    assert MARKOV_CHEMINS([["-", 0.001], ["E(10;4)", "-"]], FIRST)[1][1] == close(0.01)
    assert_refused(MARKOV_CHEMINS, ([["-", 1], [0, "-"]], FIRST), "#DIV/0!", "^MAT: ")
    assert_refused(MARKOV_CHEMINS, (UNIT[0], [0, 1]), "#N/A", "^INIT: ")


def test_birth_death_chain():
    forward, back = [3e-5, 2e-5, 1e-5], [1, 2, 0.5]
    weights = np.cumprod(
        [1, *(Fraction(a) / Fraction(b) for a, b in zip(forward, back, strict=True))]
    )
    mttf = sum(sum(weights[: n + 1]) / (weights[n] * Fraction(forward[n])) for n in range(3))
    assert NAISSANCE_MORT(forward, back, "MTTF") == close(float(mttf))
    assert NAISSANCE_MORT([[rate] for rate in [*forward, None]], back, "MDT") == close(2)
    assert NAISSANCE_MORT([2, 1], [3, 4]) == close(10 / 11)
    lost = oracle.probabilities_at([[0, 2, 0], [3, 0, 1], [0, 0, 0]], [1, 0, 0], 5)
    assert NAISSANCE_MORT([2, 1], [3, 4], 5, "VRAI") == close(lost[:2].sum())
    assert NAISSANCE_MORT([1, 1], None, 2) == close(3 * math.exp(-2))
    assert NAISSANCE_MORT("E(2;2)", None, 2, shape=(1, 2)) == [[2, close(3 * math.exp(-2))]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [1]), "Mus: has 1 rates, and Lambdas 2"),
        (([1, None], [1, 2]), "Mus: has 2 rates, and Lambdas 1"),
        (([1, None, 1], [1, 1, 1]), "Lambdas row 1, column 2: is empty"),
        (([1, 2], [1, -1]), "Mus row 1, column 2: -1 is negative"),
        ((None,), "Lambdas: is empty"),
        ((1, 1, 1, "maybe"), "Re: "),
    ],
)
def test_bad_birth_death_chains(arguments, message):
    assert_refused(NAISSANCE_MORT, arguments, "#N/A", f"^{message}")
