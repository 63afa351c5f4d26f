"""The rows of the detail table: each output step, change of matrix and forcing, in order."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from supercab_py.engine.phases.schedule import Schedule, Slot, Ticks, events_between

MOST_EVENTS = 2_000


class Moment(NamedTuple):
    """`phase` applies from then on, and `opens` if another did before. Both are indices."""

    time: float
    phase: int | None
    opens: bool
    forcings: tuple[int, ...]


class Timeline(NamedTuple):
    """If events are too many, changes of matrix are left out; if still so, it stops early."""

    moments: list[Moment]
    with_phases: bool
    complete: bool


def timeline(schedule: Schedule, steps: Sequence[float]) -> Timeline:
    """`steps` run from 0 to the end."""
    asked = [schedule.ticks(step) for step in steps]
    for slots in ([*schedule.phases, *schedule.forcings], schedule.forcings):
        moments = list(_moments(schedule, slots, asked))
        complete = moments[-1].time == schedule.time(asked[-1])
        if complete:
            break
    return Timeline(moments, len(slots) > len(schedule.forcings), complete)


def _moments(schedule: Schedule, slots: Sequence[Slot], steps: list[Ticks]) -> Iterator[Moment]:
    asked, events = set(steps), 0
    for time, _ in groupby(heapq.merge(steps, events_between(slots, 0, steps[-1]))):
        events += time not in asked
        if events > MOST_EVENTS:
            return
        phase, forcings = schedule.phase_after(time), schedule.forcings_at(time)
        opens = phase is not None and phase != schedule.phase_before(time)
        if opens or forcings or time in asked:
            yield Moment(schedule.time(time), phase, opens, forcings)
