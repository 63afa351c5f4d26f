"""From a system and a goal to the frontier, the chosen design and the textbook order."""

from collections.abc import Callable, Sequence
from decimal import ROUND_DOWN, Decimal
from functools import partial
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from supercab_py.commands.architecture.evaluation import Chances, block_cost
from supercab_py.commands.architecture.table import Block
from supercab_py.commands.optimisation.bounds import Bounds
from supercab_py.commands.optimisation.system import Choice, Design, System, built
from supercab_py.engine.optimisation.combining import at_least_as_good
from supercab_py.engine.optimisation.continuous import Goal, refine
from supercab_py.engine.optimisation.designs import Designs, rounded
from supercab_py.engine.optimisation.textbook import textbook_steps
from supercab_py.engine.progress import Progress
from supercab_py.errors import ModelError
from supercab_py.language import tr, with_decimal_mark

# Where a continuous parameter is tried, before the optimiser refines it.
_SHARES = (0.0, 0.1, 0.3, 0.6, 1.0)
_MOST_REFINED = 6
_NEIGHBOURS = 200


class Step(NamedTuple):
    """`block` is what that step made of the block at `position`; None at the start."""

    position: int | None
    block: Block | None
    cost: float
    probability: float


class Solution(NamedTuple):
    """`options` are each block's, as the frontier numbers them. `place` is the frontier's design
    that `chosen` is, or improves on."""

    present: Design
    chosen: Design
    proven: bool
    frontier: Designs
    options: list[list[Choice]]
    place: int
    textbook: list[Step]


def solve(system: System, goal: Goal, progress: Progress) -> Solution:
    options = [_choices(bounds) for bounds in system.bounds]
    variants, blocks = list[list[Block]](), list[Designs]()
    for index, (block, bounds) in enumerate(zip(system.blocks, system.bounds, strict=True)):
        variants.append([built(block, bounds, choice) for choice in options[index]])
        chances = []
        for variant in variants[-1]:
            progress(0.4 * index / len(options))
            chances.append(system.probability_of(variant))
        blocks.append(Designs.of_block(index, list(map(block_cost, variants[-1])), chances))
    frontier = system.frontier(blocks, lambda share: progress(0.4 + 0.4 * share))
    place = _place(frontier, goal)
    exact = frontier
    if system.is_series and not frontier.proven and frontier.probabilities[place]:
        cost = frontier.costs[place] if goal.budget is None else goal.budget
        probability = goal.target or frontier.probabilities[place]
        exact = at_least_as_good(blocks, cost, probability, lambda _: progress(0.8)) or frontier
    picks = exact.options(_place(exact, goal))
    chosen = system.design([each[picks[index]] for index, each in enumerate(variants)])
    continuous = any(bounds.levers for bounds in system.bounds)
    starts = _starts(frontier, place, options) if continuous else []
    for done, start in enumerate(starts):
        found = _refined(system, start, goal, partial(progress, 0.8 + 0.2 * done / len(starts)))
        chosen = min(chosen, found, key=lambda design: goal.rank(*design[1:]))
    plain = [
        each.only(np.flatnonzero([not any(choice.shares) for choice in own]))
        for each, own in zip(blocks, options, strict=True)
    ]
    textbook = _textbook(system, plain, variants, goal)
    proven = exact.proven and not continuous
    return Solution(
        system.design(system.blocks), chosen, proven, frontier, options, place, textbook
    )


def _choices(bounds: Bounds) -> list[Choice]:
    shares = product(_SHARES, repeat=len(bounds.levers))
    return [Choice(*each) for each in product(bounds.units, bounds.stocks, shares)]


def _place(frontier: Designs, goal: Goal) -> int:
    if goal.target is not None:
        place = frontier.cheapest_reaching(goal.target)
        reason = tr(
            "{target:.12g} is out of reach. The best within the bounds is {best}, for {cost:.12g}. "
            "Lower the target, or widen the bounds.",
            target=goal.target,
            best=digits_of(frontier.probabilities[-1]),
            cost=frontier.costs[-1],
        )
        if not frontier.proven:
            reason += " " + tr("That is the best found: not every design could be tried.")
    else:
        place = frontier.best_within(goal.budget or 0.0)
        reason = tr(
            "{budget:.12g} is not enough. The cheapest design costs {cost:.12g}, and gives {best}.",
            budget=goal.budget,
            cost=frontier.costs[0],
            best=digits_of(frontier.probabilities[0]),
        )
    if place is None:
        raise OutOfReach(reason)
    return place


class OutOfReach(ModelError):
    """No design meets the goal."""


def digits_of(probability: float) -> str:
    """Never rounded up, so that it can be typed as a target.

    >>> digits_of(0.9600491), digits_of(0.99999991239)
    ('0.96004', '0.99999991239')
    """
    if not 0 < probability < 1:
        return f"{probability:g}"
    exact = Decimal(repr(float(probability)))
    last = min(exact, 1 - exact).adjusted() - 3
    cut = exact.quantize(Decimal(1).scaleb(last), ROUND_DOWN)
    return with_decimal_mark(f"{cut.normalize():f}")


def _starts(frontier: Designs, place: int, options: list[list[Choice]]) -> list[list[Choice]]:
    """The nearest designs on the frontier that differ in their stocks or redundancy."""
    near = range(max(place - _NEIGHBOURS, 0), min(place + _NEIGHBOURS, len(frontier)))
    found: dict[tuple[tuple[int, int], ...], list[Choice]] = {}
    for design in sorted(near, key=lambda each: abs(each - place)):
        picks = frontier.options(design)
        choices = [own[picks[index]] for index, own in enumerate(options)]
        found.setdefault(tuple(choice[:2] for choice in choices), choices)
        if len(found) == _MOST_REFINED:
            break
    return list(found.values())


def _refined(
    system: System, start: Sequence[Choice], goal: Goal, report: Callable[[], None]
) -> Design:
    def design(shares: tuple[float, ...]) -> Design:
        report()
        rest = iter(shares)
        choices = (each._replace(shares=tuple(islice(rest, len(each.shares)))) for each in start)
        return system.design(list(map(built, system.blocks, system.bounds, choices)))

    first = tuple(share for choice in start for share in choice.shares)
    return design(refine(lambda shares: design(shares)[1:], first, goal))


def _textbook(
    system: System, blocks: Sequence[Designs], variants: list[list[Block]], goal: Goal
) -> list[Step]:
    """The steps up to the target, or as many as the budget pays for."""
    improved, picks = zip(*textbook_steps(blocks), strict=True)
    costs, chances = np.zeros(len(picks)), []
    for own, taken in zip(variants, np.array(picks).T, strict=True):
        costs += np.array(list(map(block_cost, own)))[taken]
        sides = np.array([system.chances(variant) for variant in own])[taken, :, 0]
        chances.append(Chances(*sides.T))
    totals = zip(rounded(costs).tolist(), system.total(chances).tolist(), strict=True)
    steps: list[Step] = []
    for index, taken, figures in zip(improved, picks, totals, strict=True):
        if goal.target is None and not goal.is_met(*figures):
            break
        steps.append(
            Step(index, None if index is None else variants[index][taken[index]], *figures)
        )
        if goal.target is not None and goal.is_met(*figures):
            break
    return steps
