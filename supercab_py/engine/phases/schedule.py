"""Which matrix applies, and which forcings fall, at any time. All of it is exact arithmetic."""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count, groupby, takewhile
from typing import NamedTuple, TypeAlias

from supercab_py.engine.phases.instants import Recurrence, commensurate, exact, snapped

# A time in ticks. Events fall on whole ticks; a time that is asked for need not.
Ticks: TypeAlias = int | Fraction

# An event is never moved by more than this share of the shortest duration or period.
_LARGEST_SHIFT = 1e-6


class Timing(NamedTuple):
    """As typed. No `period` means once; a forcing has no `duration`, and a phase's may be inf."""

    start: float
    period: float | None = None
    duration: float = 0.0


class Slot(NamedTuple):
    """A timing in ticks. `end` is that of its first turn, or None if it never ends."""

    start: int
    period: int | None
    end: int | None

    def holds_after(self, time: Ticks) -> bool:
        if time < self.start or self.end is None:
            return time >= self.start
        elapsed = (time - self.start) % self.period if self.period else time - self.start
        return elapsed < self.end - self.start

    def falls_at(self, time: Ticks) -> bool:
        if self.period and time > self.start:
            return (time - self.start) % self.period == 0
        return time == self.start

    def edges(self) -> set[int]:
        return {self.start} if self.end is None else {self.start, self.end}


class Schedule:
    """Phases and forcings are known by their index. Of phases that overlap, the last applies."""

    def __init__(self, phases: Sequence[Timing], forcings: Sequence[Timing]) -> None:
        timings = [*phases, *forcings]
        lengths = [each for timing in timings for each in timing[1:] if each]
        self._shift = _LARGEST_SHIFT * min(lengths, default=math.inf)
        self._events: dict[Recurrence, None] = {Recurrence(Fraction(0), None): None}
        periods: dict[float | None, Fraction] = {}
        for period in sorted({timing.period for timing in timings if timing.period}):
            periods[period] = commensurate(period, periods.values())
        starts = [self._settle(exact(each.start), periods.get(each.period)) for each in timings]
        spans = [
            (start, periods.get(each.period), self._end(start, periods.get(each.period), each))
            for start, each in zip(starts, timings, strict=True)
        ]
        self._per_unit = math.lcm(*(each.denominator for span in spans for each in span if each))
        slots = [
            Slot(
                int(start * self._per_unit),
                None if period is None else int(period * self._per_unit),
                None if end is None else int(end * self._per_unit),
            )
            for start, period, end in spans
        ]
        self.phases, self.forcings = slots[: len(phases)], slots[len(phases) :]

    def ticks(self, time: float) -> Ticks:
        ticks = snapped(exact(time), self._events, self._shift) * self._per_unit
        return ticks.numerator if ticks.denominator == 1 else ticks

    def time(self, ticks: Ticks) -> float:
        return float(ticks / self._per_unit)

    def phase_after(self, time: Ticks) -> int | None:
        """The phase that applies just after `time`, if any does."""
        for index in reversed(range(len(self.phases))):
            if self.phases[index].holds_after(time):
                return index
        return None

    def phase_before(self, time: Ticks) -> int | None:
        return self.phase_after(math.ceil(time) - 1)

    def forcings_at(self, time: Ticks) -> tuple[int, ...]:
        return tuple(index for index, slot in enumerate(self.forcings) if slot.falls_at(time))

    def _end(self, start: Fraction, period: Fraction | None, timing: Timing) -> Fraction | None:
        if timing.duration == math.inf:
            return None
        return self._settle(start + exact(timing.duration), period) if timing.duration else start

    def _settle(self, time: Fraction, period: Fraction | None) -> Fraction:
        """Join an event that is known already: a phase of 24 - x that starts at x ends at 24."""
        in_step = (Recurrence(event.first, period) for event in self._events if period)
        time = snapped(time, [*self._events, *in_step], self._shift)
        self._events[Recurrence(time, period)] = None
        return time


def events_between(slots: Iterable[Slot], start: Ticks, end: Ticks) -> Iterator[int]:
    """The instants strictly between two times at which a slot opens or closes, in order."""
    series: list[Iterable[int]] = []
    for slot in slots:
        for edge in slot.edges():
            if slot.period:
                turns = max((start - edge) // slot.period + 1, 0)
                series.append(count(edge + turns * slot.period, slot.period))
            elif edge > start:
                series.append([edge])
    merged = (time for time, _ in groupby(heapq.merge(*series)))
    return takewhile(lambda time: time < end, merged)
