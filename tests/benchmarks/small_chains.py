"""Whole MARKOV calls on small stiff chains, and the first answer of a new process."""

import subprocess
import sys
from functools import partial

import numpy as np
from scipy.linalg import expm
from threadpoolctl import threadpool_limits

from supercab_py.functions import MARKOV
from tests import oracle
from tests.benchmarks.measure import apart, check, row, timed

MISSION = 87_600.0
FIRST_ANSWER = """
from supercab_py.functions import MARKOV
print(MARKOV([[0, 0.001], [0.1, 0]], [1, 0], [1, 0], 100))
"""


def stiff_matrix(size):
    """Slow failures to the next state, and fast repairs to one of the few states before."""
    random = np.random.default_rng(size)
    rates = np.zeros((size, size))
    for state in range(1, size):
        rates[state - 1, state] = 10 ** random.uniform(-5, -3)
        rates[state, max(0, state - random.integers(1, 4))] = 10 ** random.uniform(-2, 0)
    return rates


def against_expm(size):
    rates, start, wanted = stiff_matrix(size), np.eye(size)[0], np.eye(size)[2]
    expected = oracle.probabilities_at(rates, start, MISSION)[2]
    generator, repeats = (rates - np.diag(rates.sum(axis=1))) * MISSION, 20_000 // size
    ours = timed(partial(MARKOV, rates, start, wanted, MISSION), repeats)
    theirs = timed(lambda: expm(generator)[0, 2], repeats)
    with threadpool_limits(1):
        theirs = min(theirs, timed(lambda: expm(generator)[0, 2], repeats))
    return check(ours, expected, 1e-12)._replace(megabytes=0), check(theirs, expected, 1e-6)


def curve_and_point():
    rates, start, wanted = stiff_matrix(60), np.eye(60)[0], np.eye(60)[2]
    call = partial(MARKOV, rates, start, wanted, MISSION)
    curve, point = timed(partial(call, shape=(1000, 1)), 300), timed(call, 300)
    rows = [1, 500, 999]
    expected = [oracle.probabilities_at(rates, start, MISSION * each / 999)[2] for each in rows]
    sampled = curve._replace(answer=np.array(curve.answer)[rows, 0], megabytes=0)
    return check(sampled, expected, 1e-12), check(point, expected[-1], 1e-12)


def new_process(script):
    command = [sys.executable, "-c", script]
    return timed(lambda: float(subprocess.check_output(command)), 15)._replace(megabytes=0)


def rows():
    for size, target in (5, 4), (60, 1.5), (253, 1):
        ours, theirs = apart(against_expm, size)
        yield row(f"MARKOV, {size} stiff states", ours, "scipy's expm", theirs, target)
    curve, point = apart(curve_and_point)
    yield row("a curve of 1,000 points, 60 states", curve, "one point", point, 3)
    first = check(new_process(FIRST_ANSWER), (0.1 + 0.001 * np.exp(-10.1)) / 0.101, 1e-12)
    bare = new_process("import numpy; print(1)")
    yield row("first answer of a new process", first, "`import numpy`", bare, 2)
