"""The compiled loop that plays histories. Importing it loads numba, so do that on use."""

import math

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Floats, Indices
from supercab_py.engine.compiled import compiled
from supercab_py.engine.simulation.clocks import (
    EXPONENTIAL,
    FIXED,
    GAMMA,
    LOGNORMAL,
    UNIFORM,
    WEIBULL,
    Clocks,
)

# Instants this close, relatively, are one: D(0.1) three times over ends with D(0.3).
SAME_INSTANT = 1e-9


@compiled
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
        entry = np.uint32(_pick(initial, 0, len(initial), random))
        now, seen, count = 0.0, 0, 0
        next_time = times[0]
        played += 1
        last_jump = jumps + most_jumps_each
        while True:
            state = np.uint32(states[entry])
            # Most jumps join states that have constant rates only, with no time asked in between.
            stay = plain_stay[state]
            while stay >= 0:
                now += stay * random.standard_exponential()
                if not now <= next_time or jumps >= last_jump:
                    break
                jumps += 1
                outcome = _pick(threshold, first_outcome[state], first_outcome[state + 1], random)
                state = entry = np.uint32(entries[outcome])
                stay = plain_stay[state]
            winner, plain = 0, stay >= 0
            if not plain:
                for index in range(first_started[entry], first_started[entry + 1]):
                    clock = running[count] = started[index]
                    first, second = parameters[clock, 0], parameters[clock, 1]
                    left[count] = _draw(law[clock], first, second, random)
                    count += 1
                stay = math.inf
                for slot in range(count):
                    if left[slot] < stay:
                        winner, stay = slot, left[slot]
                now += stay
            jumps += 1
            if jumps > last_jump:
                return changes[:-1], 0, jumps
            if not now <= next_time:
                changes[seen, state] += 1
                if not now <= times[-1]:
                    break
                seen = int(np.searchsorted(times, now))
                changes[seen, state] -= 1
                next_time = times[seen]
            if not plain and count > 1 and law[running[winner]] == FIXED:
                winner = _break_tie(law, parameters, running[:count], left, winner, random.random())
            ended = state if plain else np.uint32(running[winner])
            outcome = _pick(threshold, first_outcome[ended], first_outcome[ended + 1], random)
            entry = np.uint32(entries[outcome])
            depth, kept = depths[outcome], 0
            for slot in range(count if depth else 0):
                if lineage[running[slot], depth] != lineage[ended, depth]:
                    running[kept], left[kept] = running[slot], max(left[slot] - stay, 0.0)
                    kept += 1
            count = kept
    for row in range(1, len(times)):
        for column in range(len(initial)):
            changes[row, column] += changes[row - 1, column]
    return changes[:-1], played, jumps


@compiled
def _pick(thresholds: Floats, start: int, end: int, random: np.random.Generator) -> np.uint64:
    """An index at random, by cumulative probabilities. Unsigned indices spare numba a test."""
    low, high, one = np.uint64(start), np.uint64(end - 1), np.uint64(1)
    chance = random.random()
    while high - low > np.uint64(8):
        middle = (low + high) >> one
        if thresholds[middle] <= chance:
            low = middle + one
        else:
            high = middle
    # Counting has no branch for the processor to guess wrong.
    picked = low
    while low < high:
        picked += np.uint64(thresholds[low] <= chance)
        low += one
    return picked


@compiled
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


@compiled
def _break_tie(
    law: Indices, parameters: Floats, running: Indices, left: Floats, winner: int, chance: float
) -> int:
    """One of the fixed delays that end together with the `winner`, each as likely as the rest."""
    duration, stay = parameters[running[winner], 0], left[winner]
    tied = 0
    for slot, clock in enumerate(running):
        margin = SAME_INSTANT * max(duration, parameters[clock, 0])
        if law[clock] == FIXED and left[slot] - stay <= margin:
            # Reservoir sampling, which stretches what is left of the one random number.
            tied += 1
            chance *= tied
            if chance < 1:
                winner = slot
            else:
                chance = (chance - 1) / (tied - 1)
    return winner
