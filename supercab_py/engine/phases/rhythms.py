"""A schedule as nested rhythms, from the fastest period to the slowest, and the work they take."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from supercab_py.engine.phases.schedule import Schedule, Slot, Ticks

# Counts are capped here, far past any limit, so that they fit in a float.
_COUNTLESS = 10**30


class Rhythm(NamedTuple):
    """The slots that share a period. With all the `faster` ones, they repeat after `cycle`.

    `linear` says that every forcing among them all has a matrix.
    """

    slots: tuple[Slot, ...]
    phases: tuple[int, ...]
    period: int
    cycle: int
    linear: bool
    faster: "Rhythm | None"

    def repeats_within(self, length: Ticks) -> bool:
        """Whether a stretch of this length is best crossed by powers of the cycle."""
        return self.linear and length > 3 * self.cycle


def borders(schedule: Schedule) -> list[int]:
    """The instants that do not recur. Between two of them, the schedule is purely periodic."""
    slots = (*schedule.phases, *schedule.forcings)
    return sorted({0}.union(*({each.start} if each.period else each.edges() for each in slots)))


def rhythms_after(schedule: Schedule, linear: Sequence[bool], time: Ticks) -> Rhythm | None:
    """The slowest rhythm of the periodic slots that have started by `time`."""
    slots = [*schedule.phases, *schedule.forcings]
    composable = [*[True] * len(schedule.phases), *linear]
    by_period: dict[int, list[int]] = {}
    for index, slot in enumerate(slots):
        if slot.period and slot.start <= time:
            by_period.setdefault(slot.period, []).append(index)
    rhythm, cycle, all_linear = None, 1, True
    for period, members in sorted(by_period.items()):
        cycle = math.lcm(cycle, period)
        all_linear = all_linear and all(composable[index] for index in members)
        phases = tuple(index for index in members if index < len(schedule.phases))
        own = tuple(slots[index] for index in members)
        rhythm = Rhythm(own, phases, period, cycle, all_linear, rhythm)
    return rhythm


def steps_to(schedule: Schedule, linear: Sequence[bool], end: Ticks) -> float:
    """About how many stretches must be crossed one by one to reach `end`."""
    limits = [*(border for border in borders(schedule) if border < end), end]
    return sum(
        _steps(rhythms_after(schedule, linear, start), stop - start)
        for start, stop in pairwise(limits)
    )


def turns_to(slot: Slot, end: Ticks) -> int:
    """How many times `slot` has opened by `end`."""
    if slot.start > end:
        return 0
    return 1 + (end - slot.start) // slot.period if slot.period else 1


def _steps(rhythm: Rhythm | None, length: Ticks) -> float:
    if rhythm is None:
        return 1.0
    powers = 0
    if rhythm.repeats_within(length):
        powers, length = (length // rhythm.cycle).bit_length(), 2 * rhythm.cycle
    edges = {edge % rhythm.period for slot in rhythm.slots for edge in slot.edges()}
    parts = 1 + len(edges) * length // rhythm.period
    return powers + min(parts, _COUNTLESS) * _steps(rhythm.faster, length // parts)
