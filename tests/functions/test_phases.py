"""MARKOV_PHASES against published figures, closed forms and a walk from event to event."""

import math
import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from supercab_py import ModelError
from supercab_py.functions import MARKOV, MARKOV_PHASES
from supercab_py.functions.cells import CellError
from tests import oracle
from tests.functions.phase_forms import form, proof_tested, unit, weekly
from tests.functions.refusals import assert_refused
from tests.oracle import close

ALWAYS = (0, None, "inf")


@pytest.mark.parametrize(
    ("time", "when", "expected"),
    [
        (100, None, 0.940857699379),
        (120, "before", 0.910579787113),
        (120, "Après", 1),
        (456, " AVANT ", 0.883568498389),
        (1000, "after", 0.778672819848),
        (1000, "mean", 0.917925583269),
        (None, "moyenne", 0.917925583269),
        (1000, "mean outside", 1 - 0.917925583269),
        (1000, "moyenne hors", 1 - 0.917925583269),
    ],
)
def test_check_figures(time, when, expected):
    assert MARKOV_PHASES(weekly(), time, when) == approx(expected, abs=5e-13)


@pytest.mark.parametrize("step", [0.7, 8, 120, 333])
@pytest.mark.parametrize("when", ["before", "mean outside"])
def test_other_times_asked_change_nothing(step, when):
    times = [[456], [1000], [None], *([time] for time in np.arange(0, 1000, step))]
    found = MARKOV_PHASES(weekly(step=step), times, when)
    assert found[:3] == [*([close(MARKOV_PHASES(weekly(), t, when))] for t in (456, 1000)), [""]]


@pytest.mark.parametrize("rate", [1e-3, 1e-7, 1e-13, 1e-40])
@pytest.mark.parametrize("cells", [(1, 0), ("P1+P2", 0), ("1", "1-P1-P2"), ("MAX(1;P1)", 0)])
def test_mean_unavailability_under_a_perfect_proof_test(rate, cells):
    with ctx.workprec(600):
        exposure = arb(rate) * 8760
        expected = float(1 + (-exposure).expm1() / exposure)
    tested = proof_tested(rate, 8760, cells)
    assert MARKOV_PHASES(tested, 30 * 8760, "mean outside") == close(expected)
    assert MARKOV_PHASES(tested, 30 * 8760, "before outside") == close(-math.expm1(-rate * 8760))


def test_a_million_million_periods_keep_their_accuracy():
    matrices = [((0, 24, 8), unit(3e-14)), ((8, 24, 16), unit(6e-14))]
    time = 24e12
    assert MARKOV_PHASES(form([1, 0], [1, 0], matrices), time) == close(math.exp(-5e-14 * time))


@pytest.mark.parametrize("cells", [("1-0,1*P2", "0.1*(1-P1)"), ("1-c*P2", "MIN(c*(1-P1);1)")])
def test_one_minus_a_probability_loses_no_digit(cells):
    found = MARKOV_PHASES(proof_tested(1e-20, 10, cells), 10, "outside", "C", 0.1)
    assert found == close(1e-20)


@pytest.mark.parametrize(
    ("period", "time"),
    [(0.1, 0.3), (0.1, 0.1 * 3), (1 / 3, 1), (0.333333333333333, 1), (math.pi, 7 * math.pi)],
)
def test_times_that_should_coincide_do(period, time):
    sides = MARKOV_PHASES(proof_tested(1, period), [time, time], ["before", "after"])
    assert sides == [[close(math.exp(-period)), 1]]
    # Half of it fails at `time`, after the test if the two coincide.
    both = [((period, period), (1, 0)), ((time, None), (0.5, 0.5))]
    assert MARKOV_PHASES(form([1, 0], [1, 0], [(ALWAYS, unit(1))], both[::-1]), time) == 1
    assert MARKOV_PHASES(form([1, 0], [1, 0], [(ALWAYS, unit(1))], both), time) == 0.5


def test_computed_timings_leave_no_gap():
    draw = random.Random(1)
    for _ in range(150):
        day = draw.choice([24, draw.uniform(0.1, 100)])
        work = day * draw.random()
        matrices = [((0, day, work), unit(1e-3)), ((work, day, day - work), unit(2e-3))]
        found = MARKOV_PHASES(form([1, 0], [1, 0], matrices), 50 * day)
        assert found == close(math.exp(-0.05 * (2 * day - work)))


def walk(initial, matrices, forcings, end):
    """Each tenth of an hour in turn, with certified exponentials. Timings are in tenths."""
    size = len(initial)

    @cache
    def tenth(index):
        rates, tick = matrices[index][1], 0.1
        stays = [oracle.time_in_states(rates, start, tick) for start in np.eye(size)]
        return oracle.transition_matrix(rates, tick), np.array(stays)

    def since(now, start, period):
        return (now - start) % period if period and now >= start else now - start

    state, spent, found = np.array(initial, float), np.zeros(size), []
    for now in range(end + 1):
        before = state
        for (start, period), change in forcings:
            if since(now, start, period) == 0:
                state = np.array(change(*state))
        found.append((before, state, spent / (now / 10) if now else state))
        due = [n for n, ((s, p, d), _) in enumerate(matrices) if 0 <= since(now, s, p) < d]
        moves, stays = tenth(max(due))
        state, spent = state @ moves, spent + state @ stays
    return found


FORCINGS = [
    (("P1+0,9*P2+P3", "10%*P2", 0), lambda a, b, c: (a + 0.9 * b + c, 0.1 * b, 0)),
    (("1-P2", None, 0), lambda a, b, c: (a + c, b, 0)),
    (("p3", "p1", "p2"), lambda a, b, c: (c, a, b)),
    ((0.5, 0.25, "25 %"), lambda a, b, c: (0.5, 0.25, 0.25)),
    (("P1+P2*P3", None, "P3*(1-P2)"), lambda a, b, c: (a + b * c, b, c * (1 - b))),
]


@pytest.mark.parametrize("seed", range(40))
def test_random_schedules_against_a_walk(seed):
    draw, end = random.Random(seed), 1500
    periods = [None, 2, 3, 4, 6, 12, 35, 60, 300]

    def rates():
        return [[(i != j) * draw.choice([0, 0.01, 0.3]) for j in range(3)] for i in range(3)]

    def timing():
        period = draw.choice(periods)
        return draw.randrange(draw.choice([5, 400])), period, draw.randint(1, period or 500)

    def typed(tenths):
        return [each and each * 0.1 for each in tenths]

    matrices = [((0, None, 2 * end), rates()), *((timing(), rates()) for _ in range(3))]
    chosen = [(timing()[:2], draw.choice(FORCINGS)) for _ in range(draw.randrange(4))]
    expected = walk([0.8, 0.2, 0], matrices, [(t, f) for t, (_, f) in chosen], end)
    cells = form(
        [0.8, 0.2, 0],
        [1, 0, 0],
        [(typed(t), r) for t, r in matrices],
        [(typed(t), f) for t, (f, _) in chosen],
    )
    tenths = [0, draw.randrange(end), end]
    asked = [(n, side, state) for n in tenths for side in range(3) for state in range(3)]
    words = [f"{('before', 'after', 'mean')[side]} P{state + 1}" for _, side, state in asked]
    (found,) = MARKOV_PHASES(cells, [float(Fraction(n, 10)) for n, _, _ in asked], words)
    assert found == close([expected[n][side][state] for n, side, state in asked], 2e-12)


def surviving(time, mean, stages):
    jumps = stages * time / mean
    return math.exp(-jumps) * sum(jumps**n / math.factorial(n) for n in range(stages))


def test_a_delay_keeps_its_progress_among_other_delays():
    first = [["-", "E(100;3)", "E(80;2)"], [None, "-", None], [None, None, "-"]]
    second = [["-", "E(100;3)", "E(70;4)"], [None, "-", "E(5;2)"], [None, None, "-"]]
    cells = form([1, 0, 0], [1, 0, 0], [((0, 20, 12), first), ((12, 20, 8), second)])
    afresh = (surviving(12, 80, 2) * surviving(8, 70, 4)) ** 10
    assert MARKOV_PHASES(cells, 200) == close(surviving(200, 100, 3) * afresh)


def test_the_same_delays_in_each_phase_are_one_chain():
    rates = unit("E(50;4)", "E(5;3)")
    cells = form([1, 0], [1, 0], [((0, 3, 1), rates), ((1, 3, 2), rates)])
    assert MARKOV_PHASES(cells, 130) == close(MARKOV(rates, [1, 0], [1, 0], 130))


@pytest.mark.parametrize("cells", [(1, 0), ("P1+P2", 0), ("P1+SQRT(P2^2)", 0)])
def test_only_what_a_forcing_moves_starts_afresh(cells):
    tested = form([1, 0], [1, 0], [(ALWAYS, unit("E(100;3)"))], [((60, None), cells)])
    old, renewed = surviving(90, 100, 3), (1 - surviving(60, 100, 3)) * surviving(30, 100, 3)
    assert MARKOV_PHASES(tested, 90) == close(old + renewed)


def steps(rate):
    """The same law as E(3/rate;3)."""
    return [[rate if target == source + 1 else None for target in range(4)] for source in range(4)]


@pytest.mark.parametrize(
    ("second", "given", "expected"),
    [
        ("M1", [], surviving(200, 100, 3)),
        ("m 3", ["m3", steps(0.03)], surviving(200, 100, 3)),
        ("M2", ["M2", steps(0.06)], (surviving(12, 100, 3) * surviving(8, 50, 3)) ** 10),
    ],
)
def test_a_submatrix_keeps_its_progress_only_if_unchanged(second, given, expected):
    cells = form([1, 0], [1, 0], [((0, 20, 12), unit("M1")), ((12, 20, 8), unit(second))])
    assert MARKOV_PHASES(cells, 200, None, *given, "M1", steps(0.03)) == close(expected)


def test_nested_and_returning_submatrices_in_each_phase_are_one_chain():
    rates = [["-", "M1", "M1"], [0.01, "-", "M1"], ["M2", None, "-"]]
    subs = [["-", "M2", None], [0.02, "-", 0.05], [None, "E(30;2)", "-"]], steps(0.2)
    cells = form([1, 0, 0], [1, 1, 0], [((0, 3, 1), rates), ((1, 3, 2), rates)])
    found = MARKOV_PHASES(cells, 130, None, "M1", subs[0], "M2", subs[1])
    assert found == close(MARKOV(rates, [1, 0, 0], [1, 1, 0], 130, *subs))


def test_two_forcings_at_one_instant_renew_a_working_unit():
    renewal = [((60, 60), (0, 1)), ((60, 60), (1, 0))]
    cells = form([1, 0], [1, 0], [(ALWAYS, unit("M1"))], renewal)
    assert MARKOV_PHASES(cells, 150, None, "M1", steps(0.03)) == close(surviving(30, 100, 3))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (["M1", unit("M2")], "M1 row 1, column 2: names M2, which is not given. Process"),
        (["M1", unit(-1)], "M1 row 1, column 2: -1 is negative"),
        (["M1", unit("M1")], "M1 row 1, column 2: a sub-matrix holds itself"),
        (["M1", unit(1), "m1", unit(2)], "Names3: is not a new name"),
        (["M1"], "Form row 10, column 3: names M1, which is not given"),
    ],
)
def test_refused_submatrices(given, message):
    cells = form([1, 0], [1, 0], [(ALWAYS, unit("M1"))])
    assert_refused(MARKOV_PHASES, [cells, 1, None, *given], "#N/A", message)


def test_the_ends_of_a_mission():
    cells = form([1, 0], [None, None], [((0, None, 10), unit(0.1))], [((0, None), (0.5, 0.5))])
    found = MARKOV_PHASES(cells, [0, 0, 0, 10], ["before", None, "mean", None])
    assert found == [[1, 0.5, 0.5, close(0.5 / math.e)]]
    assert_refused(MARKOV_PHASES, [cells, 10.001], "#N/A", "No matrix covers .* t = 10\\.")


def test_a_forcing_that_is_right_for_the_states_reached():
    rates = [["-", 0.1, None], [None, "-", None], [None, None, "-"]]
    cells = form([1, 0, 0], [1, 0, 0], [(ALWAYS, rates)], [((5, 5), (1, 0, None))])
    assert MARKOV_PHASES(cells, 52) == close(math.exp(-0.2))


def test_a_slow_non_linear_forcing_among_fast_phases():
    matrices = [((0, 0.002, 0.001), unit(1e-4)), ((0.001, 0.002, 0.001), unit(3e-4))]
    cells = form([1, 0], [1, 0], matrices, [((1000, 1000), ("SQRT(P1)", "1-SQRT(P1)"))])
    assert MARKOV_PHASES(cells, 10_000) == close(math.exp(-0.2 * (1 - 2**-10)))


def changed(row, column, value):
    cells = weekly()
    cells[row - 1][column - 1] = value
    return cells


@pytest.mark.parametrize(
    ("cells", "code", "message"),
    [
        (changed(14, 4, 15), "#N/A", "Form: No matrix covers the time from t = 23\\."),
        (changed(8, 2, 1), "#N/A", "from t = 0\\."),
        (changed(8, 4, 25), "#N/A", "row 8, column 4: is longer than the period"),
        (changed(8, 4, None), "#N/A", "row 8, column 4: is empty"),
        (changed(8, 3, -24), "#N/A", "row 8, column 3: -24 is negative"),
        (changed(7, 3, "Peroide"), "#N/A", "row 9, column 1: needs its timings"),
        (changed(15, 1, "MTA2 :"), "#N/A", "row 13, column 2: belongs to no matrix"),
        (changed(15, 1, "mat 1"), "#N/A", "row 15, column 1: is in the form twice"),
        (changed(15, 4, None), "#N/A", "row 15, column 1: needs the numbers"),
        (changed(16, 3, "0.0O5"), "#N/A", "row 16, column 3: .* not a number"),
        (changed(16, 3, "M1"), "#N/A", "row 16, column 3: names M1, which is not given"),
        (changed(16, 3, CellError("#DIV/0!")), "#DIV/0!", "row 16, column 3"),
        (changed(5, 2, 0.5), "#N/A", "row 5, column 1: sums to 0.5"),
        (changed(6, 3, 2), "#N/A", "row 6, column 3"),
        (changed(27, 3, 0), "#N/A", "row 27, column 1: changes the total .* by -0.0265 at t = 120"),
        (changed(27, 3, "P2*P2"), "#N/A", "row 27, column 1: changes the total"),
        (changed(27, 3, "0.1*P4"), "#N/A", 'row 27, column 3: .*"P4" is not known'),
        (changed(27, 3, "miss*P2"), "#N/A", 'row 27, column 3: "miss" has no value'),
        (changed(27, 3, "P2/0"), "#DIV/0!", "row 27, column 3: .*divides by zero"),
        (changed(26, 2, None), "#N/A", "row 26, column 2: is empty"),
        (weekly(("P1+2*P2+P3", "-P2", 0)), "#N/A", "row 27, column 3: gives -0.265007"),
        (proof_tested(1e-20, 10, (None, 0)), "#N/A", "changes the total probability by -1e-19"),
        (weekly()[:-10], "#N/A", "runs past the end"),
        (unit(1), "#N/A", "lacks the label INIT"),
        (proof_tested(1, 0.01, ("MAX(1;P1)", 0)), "#NUM!", "more than 50000 times"),
    ],
)
def test_refusals(cells, code, message):
    assert_refused(MARKOV_PHASES, [cells, 1000], code, message)


def test_limits_of_work():
    matrices = [(ALWAYS, unit(1)), ((0, math.e, 1), unit(2)), ((0, math.pi, 1), unit(3))]
    endless = form([1, 0], [1, 0], matrices)
    assert_refused(MARKOV_PHASES, [endless, 1e7], "#NUM!", "events before it repeats")
    rates = [["-", "E(1;50)", "E(1;50)"], [None, "-", None], [None, None, "-"]]
    large = form([1, 0, 0], [1, 0, 0], [(ALWAYS, rates)])
    assert_refused(MARKOV_PHASES, [large, 1], "#NUM!", "more than 2000 states")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([-1], "T: -1 is negative"),
        ([[1, "inf"]], "T row 1, column 2"),
        ([1, "soon"], 'When: "soon" is not known'),
        ([1, "P4"], "P1..P3"),
        ([[1, 2, 3], ["before", "after"]], "When: is not the same size"),
        ([1, None, "c"], "c: is empty"),
        ([1, None, "c", 1, "C", 2], "Names3: is not a new name"),
        ([1, None, "P2", 1], "Names1: is not a new name"),
        ([1, None, 0.9, "c"], "Names1: is not a new name"),
    ],
)
def test_refused_arguments(arguments, message):
    assert_refused(MARKOV_PHASES, [weekly(), *arguments], "#N/A", message)


_TYPED = st.one_of(
    st.none(),
    st.floats(allow_nan=False),
    st.text("P123+-*/^(),.Eé: ", max_size=8),
    st.sampled_from(["MAT1", "Forcing 2", "Tinit", "INIT", "Tmax", "E(3;2)", "inf", "1e308*P1*9"]),
)


@given(st.lists(st.tuples(st.integers(0, 26), st.integers(0, 3), _TYPED), max_size=3))
def test_a_spoilt_form_gives_a_probability_or_a_message(changes):
    cells = weekly()
    for row, column, value in changes:
        cells[row][column] = value
    try:
        found = MARKOV_PHASES(cells, 130, "mean")
    except ModelError as error:
        assert error.place is not None
    else:
        assert 0 <= found <= 1
