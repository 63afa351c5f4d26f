"""Fictitious states: turns a model with delays into a plain chain of stages.

Each delay gives its state a clock with a number of steps. A stage is a state together with one
step of each of its clocks, so delays that race make a product. Entering a state sets its clocks
to step 0, except that a sub-matrix may lead back into one of its own steps.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supercab_py.engine.chain import Chain, Floats, Indices, StateSet
from supercab_py.engine.limits import (
    LARGEST_RATE,
    MOST_ERLANG_STAGES,
    MOST_SUBMATRIX_LEVELS,
    check_model_size,
)
from supercab_py.engine.model import Delay, Erlang, Model
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError, Place
from supercab_py.language import tr


class Clock(NamedTuple):
    """The progress of `delay` within `state`: one step further is `stride` stages further.

    A `returning` clock runs in the state where a sub-matrix ends, and follows its last row.
    """

    delay: Delay
    state: int
    steps: int
    stride: int
    returning: bool = False


@dataclass(frozen=True, eq=False)
class Expanded:
    """A chain of stages. Those of one state follow each other, from its `first_stage`."""

    chain: Chain
    state_of_stage: Indices
    first_stage: Indices
    clocks: tuple[Clock, ...] = ()

    @property
    def state_count(self) -> int:
        return len(self.first_stage)

    def stages_of(self, states: StateSet) -> StateSet:
        return states[self.state_of_stage] if self.clocks else states

    def by_state(self, probabilities: Floats) -> Floats:
        """Add up the stages of each state, along the last axis."""
        if not self.clocks:
            return probabilities
        return np.add.reduceat(probabilities, self.first_stage, axis=-1)

    def steps_of(self, clock: Clock) -> Indices:
        """The step of `clock`, from 0, in each stage of its state."""
        end = np.searchsorted(self.state_of_stage, np.int32(clock.state), side="right")
        ranks = np.arange(end - self.first_stage[clock.state], dtype=np.int32)
        steps: Indices = ranks // clock.stride % clock.steps
        return steps

    def labels(self, names: list[str] | None = None) -> list[str]:
        """For each stage, its state's name or number and the step of each clock: "2 (3, 1)"."""
        names = names or [str(state + 1) for state in range(self.state_count)]
        steps: list[list[str]] = [[] for _ in range(self.chain.size)]
        for clock in self.clocks:
            if clock.steps > 1:
                first = int(self.first_stage[clock.state])
                for stage, step in enumerate(self.steps_of(clock).tolist(), first):
                    steps[stage].append(str(step + 1))
        return [
            f"{names[state]} ({', '.join(shown)})" if shown else names[state]
            for state, shown in zip(self.state_of_stage.tolist(), steps, strict=True)
        ]


def expand(model: Model) -> Expanded:
    """The chain of stages of `model`. Its size is checked before any stage is allocated."""
    if not model.delays:
        states = np.arange(model.chain.size, dtype=np.int32)
        _check_rates(model.chain)
        return Expanded(model.chain, states, states)
    plans: dict[Model, _Plan] = {}
    _plan(model, plans, depth=0)
    built: dict[Model, Expanded] = {}
    # A sub-matrix is planned, and so built, before the matrices that hold it.
    for part, plan in plans.items():
        built[part] = _build(part, plan, built)
    _check_rates(built[model].chain)
    return built[model]


def check_erlang(law: Erlang, place: Place | None = None) -> None:
    """Refuse a delay that no chain of stages can follow."""
    if law.stages > MOST_ERLANG_STAGES:
        reason = tr(
            "k is past the limit of {limit} stages. Use a smaller k.", limit=MOST_ERLANG_STAGES
        )
        raise ModelError(reason, place, PAST_LIMIT)
    if law.mean == 0 or math.isinf(law.stages / law.mean):
        reason = tr("a delay of mean 0 has an infinite rate. Give a mean above 0.")
        raise ModelError(reason, place, UNDEFINED)


def _check_rates(chain: Chain) -> None:
    if np.maximum.reduce(chain.rates, initial=0.0) > LARGEST_RATE:
        reason = tr("A rate is above {limit}. Use a shorter unit of time.", limit=LARGEST_RATE)
        raise ModelError(reason, code=PAST_LIMIT)


class _Plan(NamedTuple):
    """The clocks of a model, and by state its number of stages and (at most) of transitions."""

    clocks: list[Clock]
    stages: list[int]
    transitions: list[int]
    height: int


def _plan(model: Model, plans: dict[Model, _Plan], depth: int) -> _Plan:
    if depth + (plans[model].height if model in plans else 0) > MOST_SUBMATRIX_LEVELS:
        reason = tr(
            "Sub-matrices are nested more than {limit} deep. Merge some of them.",
            limit=MOST_SUBMATRIX_LEVELS,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    if model in plans:
        return plans[model]
    stages = [1] * model.chain.size
    transitions = np.bincount(model.chain.sources, minlength=len(stages)).tolist()
    clocks: list[Clock] = []
    height = 0

    def add_clock(delay: Delay, state: int, steps: int, moves: int, returning: bool) -> None:
        clocks.append(Clock(delay, state, steps, stages[state], returning))
        transitions[state] = transitions[state] * steps + moves * stages[state]
        stages[state] *= steps
        check_model_size(stages[state])

    for delay in model.delays:
        law, ends = delay.law, len(delay.outcomes)
        if isinstance(law, Erlang):
            check_erlang(law)
            add_clock(delay, delay.source, law.stages, law.stages - 1 + ends, False)
        elif isinstance(law, Model):
            inner = _plan(law, plans, depth + 1)
            height = max(height, inner.height + 1)
            moves = sum(inner.transitions[:-1]) * ends
            add_clock(delay, delay.source, sum(inner.stages[:-1]), moves, False)
            for target, _ in delay.outcomes:
                add_clock(delay, target, inner.stages[-1], inner.transitions[-1], True)
        else:
            raise ModelError(tr("No chain follows this law exactly. Simulate it with MARK_SIM."))
    check_model_size(sum(stages), sum(transitions))
    plans[model] = _Plan(clocks, stages, transitions, height)
    return plans[model]


class _Rules(NamedTuple):
    """Transitions that apply in each stage of `state` where a clock is at `step`.

    One that `leaves` goes to the stage `to`; any other moves that clock to the step `to`.
    """

    state: Indices | int
    steps: Indices | int
    stride: Indices | int
    step: Indices | int
    leaves: bool
    to: Indices
    rates: Floats


def _build(model: Model, plan: _Plan, built: dict[Model, Expanded]) -> Expanded:
    chain = model.chain
    counts = np.array(plan.stages, dtype=np.int32)
    state_of_stage, _ = _copies(counts)
    first = np.cumsum(counts, dtype=np.int32) - counts
    rules = [_Rules(chain.sources, 1, 1, 0, True, first[chain.targets], chain.rates)]
    rules += _erlang_rules(plan.clocks, first)
    for index, clock in enumerate(plan.clocks):
        if isinstance(clock.delay.law, Model) and not clock.returning:
            returns = plan.clocks[index + 1 : index + 1 + len(clock.delay.outcomes)]
            rules += _submatrix_rules(clock, returns, built[clock.delay.law].chain, first)
    transitions = zip(*(_apply(rule, counts, first) for rule in rules), strict=True)
    sources, targets, rates = map(np.concatenate, transitions)
    initial = np.zeros(len(state_of_stage))
    initial[first] = chain.initial
    stages = Chain.from_transitions(sources, targets, rates, initial)
    return Expanded(stages, state_of_stage, first, tuple(plan.clocks))


def _erlang_rules(clocks: list[Clock], first: Indices) -> list[_Rules]:
    running = [
        (clock, clock.steps / clock.delay.law.mean)
        for clock in clocks
        if isinstance(clock.delay.law, Erlang)
    ]
    if not running:
        return []
    state, steps, stride = np.array([clock[1:4] for clock, _ in running], dtype=np.int32).T
    which, step = _copies(steps - 1)
    rates = np.array([rate for _, rate in running])[which]
    onward = _Rules(state[which], steps[which], stride[which], step, False, step + 1, rates)
    ends = [
        (index, target, rate * chance)
        for index, (clock, rate) in enumerate(running)
        for target, chance in clock.delay.outcomes
    ]
    which, target, rates = map(np.array, zip(*ends, strict=True))
    last = steps[which] - 1
    return [onward, _Rules(state[which], last + 1, stride[which], last, True, first[target], rates)]


def _submatrix_rules(
    clock: Clock, returns: list[Clock], inner: Chain, first: Indices
) -> list[_Rules]:
    """The first `clock.steps` stages of `inner` are the delay, the others its last state."""
    from_last, to_last = inner.sources >= clock.steps, inner.targets >= clock.steps
    step = inner.sources - np.int32(clock.steps) * from_last
    to = inner.targets - np.int32(clock.steps) * to_last

    def rules(kept: StateSet, own: Clock, other: Clock | None, chance: float = 1) -> _Rules:
        ends = to[kept] if other is None else first[other.state] + to[kept] * other.stride
        leaves, rates = other is not None, inner.rates[kept] * chance
        return _Rules(own.state, own.steps, own.stride, step[kept], leaves, ends, rates)

    found = [rules(~from_last & ~to_last, clock, None)]
    for back, (_, chance) in zip(returns, clock.delay.outcomes, strict=True):
        found.append(rules(~from_last & to_last, clock, back, chance))
        found.append(rules(from_last & to_last, back, None))
        found.append(rules(from_last & ~to_last, back, clock))
    return found


def _apply(rules: _Rules, counts: Indices, first: Indices) -> tuple[Indices, Indices, Floats]:
    """One transition for each rule and each setting of the state's other clocks."""
    state = np.full(len(rules.rates), rules.state, dtype=np.int32)
    which, setting = _copies(counts[state] // np.asarray(rules.steps, dtype=np.int32))
    steps, stride, step = (
        field[which] if isinstance(field, np.ndarray) else field
        for field in (rules.steps, rules.stride, rules.step)
    )
    to = rules.to[which]
    at_step_0 = first[state][which] + setting // stride * stride * steps + setting % stride
    targets = to if rules.leaves else at_step_0 + to * stride
    return at_step_0 + step * stride, targets, rules.rates[which]


def _copies(counts: Indices) -> tuple[Indices, Indices]:
    """Each index as many times as its count, and the rank of each copy."""
    which = np.arange(len(counts), dtype=np.int32).repeat(counts)
    starts = counts.cumsum(dtype=np.int32) - counts
    return which, np.arange(len(which), dtype=np.int32) - starts[which]
