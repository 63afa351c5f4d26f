"""The probabilities of an evolving system over time.

Between two events of one rhythm only faster rhythms act, and their cycle is crossed by repeated
squaring. The work thus grows with the logarithm of the time, even where a yearly test falls
among daily phases.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from supercab_py.engine.blas import threads_for
from supercab_py.engine.chain import Floats
from supercab_py.engine.limits import MOST_GENERAL_FORCINGS, MOST_PHASE_STAGES, MOST_SCHEDULE_EVENTS
from supercab_py.engine.phases import passages, rhythms
from supercab_py.engine.phases.forcing import Forcing
from supercab_py.engine.phases.passages import Passage
from supercab_py.engine.phases.rhythms import Rhythm
from supercab_py.engine.phases.schedule import Schedule, Ticks, events_between
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.engine.stages import Expanded
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

_MOST_MULTIPLICATIONS = 4e12
_PRODUCTS_PER_EXPONENTIAL = 20
# How many numbers each store of matrices may hold.
_STORED = 20_000_000


@dataclass(frozen=True, eq=False)
class EvolvingSystem:
    """`phases` and `forcings` are in the order of the schedule's; all have the same states."""

    schedule: Schedule
    phases: Sequence[Expanded]
    forcings: Sequence[Forcing]
    initial: Floats

    @property
    def linear(self) -> list[bool]:
        return [forcing.matrix is not None for forcing in self.forcings]

    def steps_to(self, time: float) -> float:
        """A measure of the work that `time` takes."""
        return rhythms.steps_to(self.schedule, self.linear, self.schedule.ticks(time))


class History(NamedTuple):
    """By time (rows) and state: the probability on each side of the instant, and its mean since 0.

    `overlaps` gives, for a phase and the one that hides it, the first time that this happens.
    """

    before: Floats
    after: Floats
    means: Floats
    overlaps: dict[tuple[int, int], float]


def evolve(
    system: EvolvingSystem,
    times: Sequence[float],
    with_means: bool = False,
    progress: Progress = unwatched,
) -> History:
    """The history at `times`, in any order. `means` has no column unless it is asked for."""
    asked = [system.schedule.ticks(time) for time in times]
    end, states = max(asked), len(system.initial)
    _check_work(system, max(times))
    walk = _Walk(system, with_means)
    stops = sorted({*asked, *(each for each in rhythms.borders(system.schedule) if each < end)})
    before, after = np.empty((2, len(stops), states))
    means = np.empty((len(stops), walk.stay_columns))
    passage = walk.start()
    with threads_for(walk.largest**3):
        for row, stop in enumerate(stops):
            progress(row / len(stops))
            if row:
                passage = walk.cross(passage, stops[row - 1], stop)
            old, new = walk.sides(stop)
            before[row] = system.phases[old].by_state(passage.moves[0])
            passage = walk.instant(passage, stop)
            after[row] = system.phases[new].by_state(passage.moves[0])
            if with_means:
                means[row] = passage.stays[0] / system.schedule.time(stop) if stop else after[row]
    row_of = {stop: row for row, stop in enumerate(stops)}
    rows = [row_of[each] for each in asked]
    return History(before[rows], after[rows], means[rows], walk.overlaps)


def _check_work(system: EvolvingSystem, time: float) -> None:
    if max(phase.chain.size for phase in system.phases) > MOST_PHASE_STAGES:
        reason = tr(
            "A phase has more than {limit} states and stages. Use fewer states or a smaller k.",
            limit=MOST_PHASE_STAGES,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    end = system.schedule.ticks(time)
    slots = zip(system.schedule.forcings, system.linear, strict=True)
    turns = sum(rhythms.turns_to(slot, end) for slot, linear in slots if not linear)
    if turns > MOST_GENERAL_FORCINGS:
        reason = tr(
            "Forcings that are not linear, or do not always keep the total, fall more than "
            "{limit} times. Write them as shares of P1..Pn, or give a shorter time.",
            limit=MOST_GENERAL_FORCINGS,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    if system.steps_to(time) > MOST_SCHEDULE_EVENTS:
        reason = tr(
            "The schedule has more than {limit} events before it repeats. Choose periods that are "
            "multiples of each other, or give a shorter time.",
            limit=MOST_SCHEDULE_EVENTS,
        )
        raise ModelError(reason, code=PAST_LIMIT)


class _Walk:
    """Stretches are open: the instant at either end is applied by whoever split the time there."""

    def __init__(self, system: EvolvingSystem, with_means: bool) -> None:
        self.system, self.schedule = system, system.schedule
        self.stay_columns = len(system.initial) * with_means
        self.largest = max(phase.chain.size for phase in system.phases)
        self.overlaps: dict[tuple[int, int], float] = {}
        self._linear = system.linear
        self._multiplications = 0.0
        stored = lru_cache(max(_STORED // (self.largest**2 + 1_000), 4))
        self._stretch, self._jump = stored(self._new_stretch), stored(self._new_jump)
        self._powers: dict[tuple[Rhythm, frozenset[int]], list[Passage]] = {}

    def start(self) -> Passage:
        phase = self.system.phases[self.sides(0)[0]]
        stages = np.zeros((1, phase.chain.size))
        stages[0, phase.first_stage] = self.system.initial
        return Passage(stages, np.zeros((1, self.stay_columns)))

    def sides(self, time: Ticks) -> tuple[int, int]:
        """The phases before and after an instant. The last phase may end with the mission."""
        new = self.schedule.phase_after(time)
        old = self.schedule.phase_before(time) if time else new
        if old is None:
            raise self._uncovered(time)
        return old, old if new is None else new

    def cross(self, passage: Passage, start: Ticks, end: Ticks) -> Passage:
        """From just after `start` to just before `end`, with no border in between."""
        once = frozenset(
            index
            for index, slot in enumerate(self.schedule.phases)
            if not slot.period and slot.holds_after(start)
        )
        rhythm = rhythms.rhythms_after(self.schedule, self._linear, start)
        return self._cross(passage, rhythm, once, start, end)

    def instant(self, passage: Passage, time: Ticks) -> Passage:
        old, new = self.sides(time)
        phase = self.system.phases[new]
        if old != new and (phase.clocks or self.system.phases[old].clocks):
            passage = passage.moved(self._jump(old, new, None))
        for index in self.schedule.forcings_at(time):
            if self._linear[index]:
                passage = passage.moved(self._jump(new, new, index))
            else:
                (stages,), forcing = passage.moves, self.system.forcings[index]
                totals = forcing.apply(phase.by_state(stages), self.schedule.time(time))
                passage = passage._replace(moves=passages.rescaled(phase, stages, totals)[None])
        return passage

    def _cross(
        self, passage: Passage, rhythm: Rhythm | None, due: frozenset[int], start: Ticks, end: Ticks
    ) -> Passage:
        """`due` are the phases of slower rhythms that hold all the way."""
        if rhythm is None:
            if not due:
                raise self._uncovered(start)
            for hidden in due - {max(due)}:
                self.overlaps.setdefault((hidden, max(due)), self.schedule.time(start))
            return self._then(passage, self._stretch(max(due), end - start))
        if rhythm.repeats_within(end - start):
            # Cycles all begin at the same point of the rhythm, so they share their powers.
            first = start + (rhythm.slots[0].start - start) % rhythm.cycle
            if first > start:
                passage = self.instant(self._follow(passage, rhythm, due, start, first), first)
            cycles = -((first - end) // rhythm.cycle) - 1
            passage = self._repeat(passage, rhythm, due, first, cycles)
            start = first + cycles * rhythm.cycle
        return self._follow(passage, rhythm, due, start, end)

    def _follow(
        self, passage: Passage, rhythm: Rhythm, due: frozenset[int], start: Ticks, end: Ticks
    ) -> Passage:
        slots = self.schedule.phases
        for stop in (*events_between(rhythm.slots, start, end), end):
            held = due.union(each for each in rhythm.phases if slots[each].holds_after(start))
            passage = self._cross(passage, rhythm.faster, held, start, stop)
            if stop < end:
                passage, start = self.instant(passage, stop), stop
        return passage

    def _repeat(
        self, passage: Passage, rhythm: Rhythm, due: frozenset[int], first: Ticks, cycles: int
    ) -> Passage:
        if (rhythm, due) not in self._powers:
            if sum(map(len, self._powers.values())) * self.largest**2 > _STORED:
                self._powers.clear()
            size, last = passage.moves.shape[1], first + rhythm.cycle
            still = Passage(np.eye(size), np.zeros((size, self.stay_columns)))
            cycle = self.instant(self._follow(still, rhythm, due, first, last), last)
            self._powers[rhythm, due] = [cycle]
        powers = self._powers[rhythm, due]
        for digit in range(cycles.bit_length()):
            if digit == len(powers):
                powers.append(self._then(powers[-1], powers[-1]))
            if cycles >> digit & 1:
                passage = self._then(passage, powers[digit])
        return passage

    def _then(self, first: Passage, second: Passage) -> Passage:
        self._spend(len(first.moves) * (second.moves.size + second.stays.size))
        return first.then(second)

    def _new_stretch(self, index: int, length: Ticks) -> Passage:
        phase, with_stays = self.system.phases[index], self.stay_columns > 0
        self._spend(_PRODUCTS_PER_EXPONENTIAL * (1 + 2 * with_stays) * phase.chain.size**3)
        return passages.stretch(phase, self.schedule.time(length), with_stays)

    def _new_jump(self, old: int, new: int, forcing: int | None) -> Floats:
        phases = self.system.phases
        matrix = None if forcing is None else self.system.forcings[forcing].matrix
        if matrix is None:
            return passages.handover(phases[old], phases[new])
        return passages.on_stages(phases[new], matrix)

    def _spend(self, multiplications: int) -> None:
        self._multiplications += multiplications
        if self._multiplications > _MOST_MULTIPLICATIONS:
            reason = tr(
                "These phases have too many states for so many different durations. Use fewer "
                "states, a smaller k, or fewer times."
            )
            raise ModelError(reason, code=PAST_LIMIT)

    def _uncovered(self, time: Ticks) -> ModelError:
        reason = tr(
            "No matrix covers the time from t = {time:.12g}. Lengthen a phase, or add one there.",
            time=self.schedule.time(time),
        )
        return ModelError(reason)
