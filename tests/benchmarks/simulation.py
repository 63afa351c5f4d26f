"""A million histories, beside a plain Python loop."""

import math
import random
from functools import partial

from supercab_py.functions import MARK_SIM
from tests.benchmarks.measure import apart, check, row, timed

# Two repairable units. States: both up, first down, second down, both down.
RATES = [[0, 1e-3, 2e-3, 0], [0.1, 0, 0, 2e-3], [0.05, 0, 0, 1e-3], [0, 0.05, 0.1, 0]]
MISSION = 8760.0
HISTORIES = 1_000_000
BOTH_UP = 0.1 / 0.101 * 0.05 / 0.052


def plain_loop(histories):
    generator = random.Random(0)
    exits = [sum(row) for row in RATES]
    moves = [[(to, rate) for to, rate in enumerate(row) if rate] for row in RATES]
    successes = 0
    for _ in range(histories):
        state, now = 0, 0.0
        while (now := now + generator.expovariate(exits[state])) <= MISSION:
            chance = generator.random() * exits[state]
            for state, rate in moves[state]:  # noqa: B007, B020
                chance -= rate
                if chance < 0:
                    break
        successes += state == 0
    return successes / histories


def ours(histories):
    return MARK_SIM(RATES, [1, 0, 0, 0], [1, 0, 0, 0], MISSION, histories)


def measure(method, histories):
    method(10)
    five_deviations = 5 * math.sqrt((1 / BOTH_UP - 1) / histories)
    return check(timed(partial(method, histories)), BOTH_UP, five_deviations)


def rows():
    million = apart(measure, ours, HISTORIES)
    plain = apart(measure, plain_loop, HISTORIES)
    yield row("MARK_SIM, a million histories", million, "a Python loop", plain, 1 / 30)
    more = apart(measure, ours, 10 * HISTORIES)
    yield row(
        "MARK_SIM, ten million", more, "a million", million, None, round(1.05 * million.megabytes)
    )
