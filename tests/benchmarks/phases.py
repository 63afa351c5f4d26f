"""A value at the end of 30 years of a daily schedule, beside the same after one year.

Every call reads the form and solves it afresh: nothing is kept from one call to the next.
"""

from functools import partial

import numpy as np

from supercab_py.functions import MARKOV_PHASES
from tests import oracle
from tests.benchmarks.measure import check, row, timed
from tests.functions.phase_forms import form, wearing

YEAR = 8760
OVERHAUL = ("P1+0.9*P2+P3", "0.1*P2", 0), lambda a, b, c: (a + 0.9 * b + c, 0.1 * b, 0)
NOT_LINEAR = ("P1+P2*P3", None, "P3*(1-P2)"), lambda a, b, c: (a + b * c, b, c * (1 - b))


def day_by_day(years, period, change):
    """The availability just before the last forcing."""
    work, night = (
        oracle.transition_matrix([[0, 0.005, 0], [0, 0, 0.01], [repair, 0, 0]], hours)
        for repair, hours in ((0.1, 8), (0, 16))
    )
    state = np.eye(3)[0]
    for hour in range(0, years * YEAR, 24):
        if hour and hour % period == 0:
            state = np.array(change(*state))
        state = state @ work @ night
    return state[:2].sum()


def after(years, period, forcing):
    cells, change = forcing
    matrices = [((0, 24, 8), wearing(0.1)), ((8, 24, 16), wearing())]
    daily = form([1, 0, 0], [1, 1, 0], matrices, [((period, period), cells)])
    timing = timed(partial(MARKOV_PHASES, daily, years * YEAR, "before"), 100)
    return check(timing, day_by_day(years, period, change), 1e-10)._replace(megabytes=0)


def rows():
    for name, period, forcing in (
        ("a daily forcing", 24, OVERHAUL),
        ("a yearly forcing", YEAR, OVERHAUL),
        ("a yearly forcing that is not linear", YEAR, NOT_LINEAR),
    ):
        thirty, one = (after(years, period, forcing) for years in (30, 1))
        yield row(f"30 years of daily phases, {name}", thirty, "one year", one, 5)
