"""The model of repairable elements at 4,096 and 65,536 states, from its transition list."""

from functools import partial

import numpy as np

from supercab_py.functions import MARKOV_LISTE
from tests.benchmarks import peers
from tests.benchmarks.measure import apart, check, error, row, timed
from tests.benchmarks.models import steady_unavailability, transition_list

MISSION = 87_600
ACCURACY = 1e-9
# Sixty times the slowest repair: the survivors' distribution no longer moves.
SETTLED = 3_000


def model(count, absorbing=False):
    transitions, down = transition_list(count)
    return transitions[~np.isin(transitions[:, 0], down)] if absorbing else transitions, down


def ours(count, t, absorbing=False):
    transitions, down = model(count, absorbing)
    wanted = np.setdiff1d(np.arange(2**count), down) if t == "MTTF" else down
    # Loads the solvers, which a workbook does once.
    for other in None, 1:
        MARKOV_LISTE(transition_list(15)[0], 0, 1, other)
    return timed(partial(MARKOV_LISTE, transitions, 0, wanted, t))


def storm(count, t):
    transitions, down = model(count)
    return timed(peers.storm(transitions, 2**count, down, t))


def plain(count, t):
    transitions, down = model(count)
    return timed(lambda: peers.plain_uniformisation(transitions, 2**count, t)[down].sum())


def unreliability_and_mttf(count):
    """Once settled, the survivors fail at a constant rate."""
    transitions, down = model(count, absorbing=True)
    settled = peers.plain_uniformisation(transitions, 2**count, SETTLED)
    failed = settled[down].sum()
    hazard = (settled @ peers.rate_matrix(transitions, 2**count))[down].sum() / (1 - failed)
    later = -np.expm1(-hazard * (MISSION - SETTLED))
    return failed + (1 - failed) * later, SETTLED + (1 - failed) / hazard


def rows():
    expected = steady_unavailability(12)
    work, twelve = "12 elements, T = 87,600", check(apart(ours, 12, MISSION), expected, ACCURACY)
    yield row(work, twelve, "Storm", check(apart(storm, 12, MISSION), expected, 1e-6), 1 / 20)
    textbook = check(apart(plain, 12, MISSION), expected, ACCURACY)
    yield row(work, twelve, "plain uniformisation", textbook, 1 / 20)

    expected = apart(plain, 16, 1000).answer
    sixteen = check(apart(ours, 16, 1000), expected, ACCURACY)
    theirs = check(apart(storm, 16, 1000), expected, 1e-6)
    yield row("16 elements, T = 1,000", sixteen, "Storm", theirs, 1 / 2, megabytes=500)

    unreliability, mttf = apart(unreliability_and_mttf, 16)
    for name, arguments, expected in (
        ("unreliability at 87,600", (MISSION, True), unreliability),
        ("MTTF", ("MTTF",), mttf),
        ("steady unavailability", (None,), steady_unavailability(16)),
    ):
        timing = check(apart(ours, 16, *arguments), expected, ACCURACY)
        work = f"16 elements, {name} (error {error(timing.answer, expected):.0e})"
        yield row(work, timing, "ours at T = 1,000", sixteen, 3)
