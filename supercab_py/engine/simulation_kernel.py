"""The compiled loop that plays histories. Importing it loads numba, so do that on use."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from supercab_py.engine.chain import Floats
from supercab_py.engine.clocks import EXPONENTIAL, FIXED, GAMMA, LOGNORMAL, UNIFORM, WEIBULL, Clocks

# Instants this close, relatively, are one: D(0.1) three times over ends with D(0.3).
SAME_INSTANT = 1e-9


@njit(cache=True, nogil=True)
def play_histories(
    clocks: Clocks,
    times: Floats,
    random: np.random.Generator,
    histories: int,
    most_jumps: int,
    most_jumps_each: int,
) -> tuple[NDArray[np.int64], int, int]:
    """Counts by time and state, histories played, and jumps made. `times` is increasing.

    Stops after the history that passes `most_jumps`. If one passes `most_jumps_each`, it
    reports no history played.
    """
    law, parameters, lineage, first_outcome, threshold, entries, depths = clocks[:7]
    states, first_started, started, plain_stay, initial = clocks[7:]
    # A stay adds 1 at the first time that sees it, and takes 1 off after the last.
    changes = np.zeros((len(times) + 1, len(initial)), dtype=np.int64)
    running = np.empty(len(law), dtype=np.int32)
    # Time left, not the date due, so that short delays still race fairly late in a history.
    left = np.empty(len(law))
    played = jumps = 0
    while played < histories and jumps <= most_jumps:
        entry = _pick(initial, 0, len(initial), random.random())
        now, seen, count = 0.0, 0, 0
        next_time = times[0]
        played += 1
        for _ in range(most_jumps_each):
            jumps += 1
            state = states[entry]
            winner, stay = 0, plain_stay[state]
            plain = stay >= 0
            if plain:
                stay *= random.standard_exponential()
            else:
                for clock in started[first_started[entry] : first_started[entry + 1]]:
                    running[count] = clock
                    first, second = parameters[clock, 0], parameters[clock, 1]
                    left[count] = _draw(law[clock], first, second, random)
                    count += 1
                stay = math.inf
                for slot in range(count):
                    if left[slot] < stay:
                        winner, stay = slot, left[slot]
            now += stay
            if not now <= next_time:
                changes[seen, state] += 1
                if not now <= times[-1]:
                    break
                seen = np.searchsorted(times, now)
                changes[seen, state] -= 1
                next_time = times[seen]
            if not plain and law[running[winner]] == FIXED:
                winner = _break_tie(clocks, running[:count], left, winner, random.random())
            ended = state if plain else running[winner]
            outcome, end = first_outcome[ended], first_outcome[ended + 1]
            if end - outcome > 1:
                outcome = _pick(threshold, outcome, end, random.random())
            entry = entries[outcome]
            if not plain:
                depth, kept = depths[outcome], 0
                for slot in range(count if depth else 0):
                    if lineage[running[slot], depth] != lineage[ended, depth]:
                        running[kept], left[kept] = running[slot], max(left[slot] - stay, 0.0)
                        kept += 1
                count = kept
        else:
            return changes[:-1], 0, jumps
    for row in range(1, len(times)):
        for column in range(len(initial)):
            changes[row, column] += changes[row - 1, column]
    return changes[:-1], played, jumps


@njit(inline="always")
def _pick(thresholds: Floats, start: int, end: int, chance: float) -> int:
    """The first index whose threshold exceeds `chance`. The last threshold is 1."""
    low, high = np.int64(start), np.int64(end - 1)
    while high - low > 8:
        middle = (low + high) // 2
        if thresholds[middle] <= chance:
            low = middle + 1
        else:
            high = middle
    # Counting has no branch for the processor to guess wrong.
    picked = low
    for index in range(low, high):
        picked += thresholds[index] <= chance
    return int(picked)


@njit(inline="always")
def _draw(law: int, first: float, second: float, random: np.random.Generator) -> float:
    if law == EXPONENTIAL:
        return first * random.standard_exponential()
    if law == GAMMA:
        return first * random.standard_gamma(second)
    if law == WEIBULL:
        return first * math.pow(random.standard_exponential(), second)
    if law == LOGNORMAL:
        return math.exp(first + second * random.standard_normal())
    if law == UNIFORM:
        return first + second * random.random()
    return first


@njit
def _break_tie(
    clocks: Clocks, running: NDArray[np.int32], left: Floats, winner: int, chance: float
) -> int:
    """One of the fixed delays that end together with the `winner`, each as likely as the rest."""
    duration, stay = clocks.parameters[running[winner], 0], left[winner]
    tied = 0
    for slot, clock in enumerate(running):
        margin = SAME_INSTANT * max(duration, clocks.parameters[clock, 0])
        if clocks.law[clock] == FIXED and left[slot] - stay <= margin:
            # Reservoir sampling, which stretches what is left of the one random number.
            tied += 1
            chance *= tied
            if chance < 1:
                winner = slot
            else:
                chance = (chance - 1) / (tied - 1)
    return winner
