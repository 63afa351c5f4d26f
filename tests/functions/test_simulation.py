import math

import numpy as np
import pytest
from scipy import stats

from supercab_py import ModelError, functions
from supercab_py.functions import MARK_SIM, MARK_SIM_IC

N = 100_000
UNIT = [["-", 0.01], [0.05, "-"]]


def availability(time):
    return (5 + math.exp(-0.06 * time)) / 6


def assert_near(estimate, expected, histories=N):
    """Within 4.5 standard deviations, and exact where there is no chance."""
    expected = np.asarray(expected, dtype=float)
    deviation = np.sqrt(expected * (1 - expected) / histories)
    assert np.shape(estimate) == expected.shape
    assert (abs(np.asarray(estimate) - expected) <= 4.5 * deviation).all(), (estimate, expected)


@pytest.mark.parametrize(
    ("law", "survival"),
    [
        ("W(100;2,5)", lambda t: math.exp(-((t / 100) ** 2.5))),
        ("W(100;0.4)", lambda t: math.exp(-((t / 100) ** 0.4))),
        ("LN(100;75)", lambda t: stats.norm.sf(math.log(t / 80) / math.log(25 / 16) ** 0.5)),
        ("U(40;140)", lambda t: min(1, max(0, (140 - t) / 100))),
        ("U(90;90)", lambda t: t < 90),
        ("D(90)", lambda t: t < 90),
        ("E(100;2)", lambda t: math.exp(-t / 50) * (1 + t / 50)),
    ],
)
def test_each_law_has_its_closed_form(law, survival):
    times = [30, 60, 90, 130, 200]
    found = MARK_SIM([["-", law], [0, "-"]], [1, 0], None, times, N)
    assert_near(found, [[survival(time) for time in times]])


def test_a_clock_restarts_on_each_entry():
    # Renewed every 50 hours, in no time to speak of, the unit survives as R(50)^2 R(20).
    matrix = [["-", "D(50)", "W(100;3)"], ["D(1E-7)", "-", 0], [0, 0, "-"]]
    found = MARK_SIM(matrix, [1, 0, 0], [1, 1, 0], 120, N)
    assert_near(found, math.exp(-2 * 0.5**3 - 0.2**3))


def test_a_move_inside_a_sub_matrix_leaves_the_other_clocks_running():
    steps = [["-", "D(3)", 0], [0, "-", "D(4)"], [0, 0, "-"]]
    matrix = [["-", "M1", "U(0;10)"], [0, "-", 0], [0, 0, "-"]]
    assert_near(MARK_SIM(matrix, [1, 0, 0], [0, 1, 0], [6.9, 7], N, steps), [[0, 0.3]])


def test_ties_are_shared_equally_despite_rounding():
    steps = [["-", "D(0.1)", 0], [0, "-", "D(0.2)"], [0, 0, "-"]]
    matrix = [["-", "D(0.3)", "M1", "D(0.3)"], *[[0] * 4] * 3]
    found = MARK_SIM(matrix, [1, 0, 0, 0], None, 0.3, N, steps, shape=(1, 4))
    assert_near(found, [[0, 1 / 3, 1 / 3, 1 / 3]])


def test_the_array_form_is_that_of_markov():
    table = MARK_SIM(UNIT, [1, 0], None, 30, N, shape=(4, 4))
    assert [(row[0], row[3]) for row in table] == [(time, "") for time in (0, 10, 20, 30)]
    assert_near([row[1] for row in table], [availability(time) for time in (0, 10, 20, 30)])
    assert table[-1][1] == MARK_SIM(UNIT, [1, 0], [1, 0], 30, N)


def test_markov_lies_within_the_interval():
    repair = [["-", 0.2, 0.02], [0, "-", "E(8;2)"], [0, 0.01, "-"]]
    arguments = [["-", 0.02, 0], ["E(20;3)", "-", "E(60;2)"], [0, "M1", "-"]], [0.7, 0.3, 0]
    exact = functions.MARKOV(*arguments, [1, 1, 0], 80, repair)
    [[estimate, low, high]] = MARK_SIM_IC(*arguments, [1, 1, 0], 80, N, None, repair)
    assert low < exact < high < low + 0.003
    assert estimate == MARK_SIM(*arguments, [1, 1, 0], 80, N, repair)


def test_the_interval_covers_the_truth_95_times_in_100():
    rows = [MARK_SIM_IC(UNIT, [1, 0], [1, 0], 20, 2000, seed)[0] for seed in range(1500)]
    assert 0.935 < np.mean([low <= availability(20) <= high for _, low, high in rows]) < 0.97


def test_the_interval_keeps_a_width_when_all_histories_agree():
    bound = 0.025 ** (1 / 50)
    rows = MARK_SIM_IC([["-", "D(5)"], [0, "-"]], [1, 0], None, [[9], [None], [1]], 50)
    assert rows == [[0, 0, pytest.approx(1 - bound)], ["", "", ""], [1, pytest.approx(bound), 1]]


@pytest.mark.parametrize(
    ("matrix", "time", "histories", "code", "message"),
    [
        (UNIT, None, 10, "#N/A", "T: a simulation needs a time"),
        (UNIT, [1, "MTTF"], 10, "#N/A", "T row 1, column 2: a simulation needs a time"),
        (UNIT, 1, None, "#N/A", "N: is empty"),
        (UNIT, 1, 0, "#N/A", "N: 0 is not allowed"),
        (UNIT, 1, 1e300, "#NUM!", "N: .* jumps"),
        (UNIT, 1e7, 1e6, "#NUM!", "N: .* jumps"),
        ([["-", "D(1E-300)"], ["D(1E-300)", "-"]], 1, 1, "#NUM!", "MAT: One history"),
    ],
)
@pytest.mark.parametrize("function", [MARK_SIM, MARK_SIM_IC])
def test_refusals(function, matrix, time, histories, code, message):
    with pytest.raises(ModelError, match=message) as refusal:
        function(matrix, [1, 0], [1, 0], time, histories)
    assert refusal.value.code == code
