"""The logic analyser on large rule sets."""

import math
from functools import partial
from string import ascii_lowercase

import numpy as np

from supercab_py.functions import MARKOV_LOGIQUE
from tests.benchmarks import peers
from tests.benchmarks.measure import apart, check, row, timed

MISSION = 1000
LOADED = 1e-2


def rates(count):
    return [(1e-4 * (1 + index), 0.1 + index / 100) for index in range(count)]


def ours(count, dependent):
    """All elements are needed. If `dependent`, each loads the next when it fails."""
    names, rules = ascii_lowercase[:count], []
    for index, (name, (failure, repair)) in enumerate(zip(names, rates(count), strict=True)):
        rules += [[name, "lambda", failure, None], [name, "mu", repair, None]]
        if dependent:
            rules.append([name, "lambda", LOADED, "~" + names[index - 1]])
    return timed(partial(MARKOV_LOGIQUE, "*".join(names), rules, MISSION))


def storm(count):
    states, lists = np.arange(2**count), []
    for index, (failure, repair) in enumerate(rates(count)):
        failing = np.where(states >> (index - 1) % count & 1, LOADED, failure)
        moves = states, states ^ 1 << index, np.where(states >> index & 1, repair, failing)
        lists.append(np.column_stack(moves))
    return timed(peers.storm(np.vstack(lists), 2**count, [0], MISSION))


def all_work(count):
    return math.prod((b + a * math.exp(-(a + b) * MISSION)) / (a + b) for a, b in rates(count))


def rows():
    two, many = (check(apart(ours, count, False), all_work(count), 1e-12) for count in (2, 26))
    yield row("logic analyser, 26 independent elements", many, "2 elements", two)
    theirs = apart(storm, 16)
    dependent = check(apart(ours, 16, True), theirs.answer, 1e-8)
    yield row("logic analyser, 16 dependent elements", dependent, "Storm", theirs)
