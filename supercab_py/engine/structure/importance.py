"""Importance measures that keep their relative accuracy, in time linear in the diagrams.

Birnbaum's measure is a sum of differences between the two sides of a node, which can agree to
hundreds of digits. So this works with 360 of them: rounding stays below the smallest float, even
in a ratio to a probability of failure that itself underflows.
"""

import decimal
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from supercab_py.engine.limits import MOST_DIAGRAM_NODES
from supercab_py.engine.structure import kernels
from supercab_py.engine.structure.diagram import (
    SMALL,
    Diagram,
    Workspace,
    within_limit,
)
from supercab_py.engine.structure.minimal_sets import Family, digits
from supercab_py.engine.structure.parts import Part
from supercab_py.errors import ModelError

_ALL_DIGITS, _FEW_DIGITS = 360, 45
_NOISE, _DOUBTFUL = Decimal("1e-345"), Decimal("1e-22")
_MOST_UNION_WORK = 50 * MOST_DIAGRAM_NODES

# The probabilities of false and of true, so that a truth value is an index.
_Pair = tuple[Decimal, Decimal]


class Importance(NamedTuple):
    """What one event means for the system's failure. A ratio of 0 to 0 is NaN."""

    if_failed: float
    if_working: float
    birnbaum: float
    criticality: float
    fussell_vesely: float | None
    raw: float
    rrw: float
    essential: bool


class _Pivot(NamedTuple):
    """A function's chances given that an input is false and true, and the slope of P(true)."""

    given: tuple[_Pair, _Pair]
    slope: Decimal


def importances(
    parts: dict[int, Part],
    top: int,
    chances: Sequence[tuple[float, float]],
    failure: bool,
    families: Mapping[int, Family],
) -> list[Importance]:
    """One for each event. Fussell-Vesely is given for the events in `families`, the cuts."""
    with decimal.localcontext(digits(_ALL_DIGITS)):
        pairs = {event: _pair(Decimal(q), Decimal(p)) for event, (p, q) in enumerate(chances)}
        pivots = {}
        for node, part in parts.items():
            pairs[node], pivots[node] = _pivots(part.diagram, [pairs[i] for i in part.inputs])
        zero, one = Decimal(0), Decimal(1)
        of_top = {top: _Pivot(((one, zero), (zero, one)), one)}
        # The chance that some cut which holds a node has all of its other members failed.
        others: dict[int, Decimal] = {top: one} if families else {}
        for node, part in reversed(parts.items()):
            if node in of_top:
                for level, pivot in pivots[node].items():
                    of_top[part.inputs[level]] = _chain(of_top[node], pivot)
            if node in others:
                for level, chance in _unions(part, families[node], pivots[node], pairs).items():
                    others[part.inputs[level]] = others[node] * chance
        total = pairs[top][failure]
        idle = _Pivot((pairs[top], pairs[top]), zero)
        results = []
        for event in range(len(chances)):
            given, slope = of_top.get(event, idle)
            if_failed, if_working = given[failure][failure], given[not failure][failure]
            failed = pairs[event][failure]
            union = others.get(event, zero if families and event not in of_top else None)
            results.append(
                Importance(
                    if_failed=float(if_failed),
                    if_working=float(if_working),
                    birnbaum=float(slope) + 0.0,
                    criticality=_ratio(slope * failed, total),
                    fussell_vesely=None if union is None else _ratio(union * failed, total),
                    raw=_ratio(if_failed, total),
                    rrw=_ratio(total, if_working),
                    essential=event in of_top,
                )
            )
        return results


def _pair(false: Decimal, true: Decimal) -> _Pair:
    """Two chances that sum to 1: the smaller is the one that is known to all its digits."""
    return (+false, 1 - false) if false < true else (1 - true, +true)


def _ratio(above: Decimal, below: Decimal) -> float:
    return float(above / below) + 0.0 if below else math.inf if above else math.nan


def _chain(outer: _Pivot, inner: _Pivot) -> _Pivot:
    """The top's pivot on an input, from the top's on a part and the part's on that input."""
    if_false, if_true = outer.given
    low, high = (
        (false * if_false[0] + true * if_true[0], false * if_false[1] + true * if_true[1])
        for false, true in inner.given
    )
    return _Pivot((low, high), outer.slope * inner.slope)


def _pivots(diagram: Diagram, inputs: list[_Pair]) -> tuple[_Pair, dict[int, _Pivot]]:
    """A diagram's chances, and its pivot on each input that matters."""
    true, false = diagram.chances(*([float(pair[side]) for pair in inputs] for side in (1, 0)))
    # Working on the rarer outcome keeps the rounding small beside both.
    turned = int(false < true)
    if diagram.size > SMALL:
        with decimal.localcontext(digits(_FEW_DIGITS)):
            quick = _pivots_of_side(diagram, turned, [_pair(*pair) for pair in inputs], _DOUBTFUL)
        if all(slope and all(low + high) for (low, high), slope in quick[1].values()):
            return _pair(*quick[0]), quick[1]
    return _pivots_of_side(diagram, turned, inputs, _NOISE)


def _pivots_of_side(
    diagram: Diagram, turned: int, inputs: list[_Pair], noise: Decimal
) -> tuple[_Pair, dict[int, _Pivot]]:
    """What is smaller than `noise`, beside the terms that it came from, is returned as 0."""
    nodes, root = diagram.as_list(), diagram.root ^ turned
    edges = [edge for edge, reached in enumerate(diagram.reached(root)) if reached and edge > 1]
    chance: list[Any] = [Decimal(0), Decimal(1)] * diagram.size
    for edge in edges:
        at, negated = 3 * (edge >> 1), edge & 1
        q, p = inputs[nodes[at]]
        chance[edge] = q * chance[nodes[at + 1] ^ negated] + p * chance[nodes[at + 2] ^ negated]
    arrival: dict[int, Decimal] = {root: Decimal(1)}
    slopes: dict[int, Decimal] = {}
    total = chance[root]
    for edge in reversed(edges):
        at, negated = 3 * (edge >> 1), edge & 1
        level, low, high = nodes[at], nodes[at + 1] ^ negated, nodes[at + 2] ^ negated
        (q, p), here = inputs[level], arrival.pop(edge)
        slopes[level] = slopes.get(level, 0) + here * (chance[high] - chance[low])
        arrival[low] = arrival.get(low, 0) + here * q
        arrival[high] = arrival.get(high, 0) + here * p
        chance[edge] = None

    def denoised(value: Decimal, scale: Decimal | int) -> Decimal:
        return value if abs(value) > noise * scale else Decimal(0)

    def both_sides(value: Decimal, scale: Decimal) -> _Pair:
        own, other = denoised(value, scale), denoised(1 - value, 1)
        return (own, other) if turned else (other, own)

    pivots = {}
    for level, slope in slopes.items():
        q, p = inputs[level]
        low_side, high_side = total - p * slope, total + q * slope
        scale = low_side + high_side
        given = both_sides(low_side, scale), both_sides(high_side, scale)
        pivots[level] = _Pivot(given, denoised(-slope if turned else slope, scale))
    return both_sides(total, total), pivots


def _unions(
    part: Part, family: Family, pivots: Mapping[int, _Pivot], pairs: Mapping[int, _Pair]
) -> dict[int, Decimal]:
    """For each input, the chance that the rest of some minimal set that holds it is active.

    Each needs a diagram of its own. If they prove too large, none is returned.
    """
    if part.is_plain_vote:
        # Any set of a vote that lacks an input can trade a member for it.
        negated = part.module.votes[part.module.node].literals[0] & 1
        value = family.active[0] ^ negated
        return {level: pivot.given[family.active[level]][value] for level, pivot in pivots.items()}
    on = [pairs[node][side] for node, side in zip(part.inputs, family.active, strict=True)]
    off = [pairs[node][1 - side] for node, side in zip(part.inputs, family.active, strict=True)]
    floats = list(map(float, on)), list(map(float, off))
    sets, work = family.diagram.nodes, 0

    def attempt(level: int, space: Workspace) -> Diagram:
        nonlocal sets, work
        sets, unions = space.vector(sets), space.zeros(2 * family.diagram.size)
        root = space.run(kernels.union_holding, *space.store, sets, level, unions)
        work += space.steps_taken() + family.diagram.size
        return space.extract(root)

    chances = {}
    least = min(len(on) * family.diagram.size // 4, max(SMALL + 1, family.diagram.size))
    for level in pivots:
        try:
            union = within_limit([partial(attempt, level)], len(on), least)
        except ModelError:
            return {}
        if work > _MOST_UNION_WORK:
            return {}
        chances[level] = Decimal(union.chances(*floats)[0])
        if chances[level] < Decimal("1e-290"):
            edges: list[Any] = [Decimal(0), Decimal(1)] * union.size
            with decimal.localcontext(digits(_FEW_DIGITS)):
                kernels.weigh(union.as_list(), on, off, edges)
            chances[level] = edges[union.root]
    return chances
