"""The frontier of a system, from the designs of its parts.

Where a better part never makes a worse system, a design on the system's frontier needs only
designs on its parts' frontiers. Merging parts two at a time and dropping the beaten designs is
then exact (Kettelle's method). It holds for blocks in series, and for the operands of an AND or
an OR that share no block. Any other group is tried in every combination, or searched if there are
too many.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.expression import And, Expression, Name, Or, names_in
from supercab_py.engine.optimisation.designs import Designs, Indices, rounded, unbeaten
from supercab_py.engine.progress import Progress, unwatched

MOST_COMBINATIONS = 20_000_000
MOST_ON_FRONTIER = 300_000

_AT_ONCE = 500_000
_RUN = 16
_MOST_SEARCHED_PER_PART = 60
_MOST_SEARCH_TRIALS = 5_000_000

# From the probabilities of the parts in many designs, those of the whole.
Combine = Callable[[Sequence[Floats]], Floats]


def in_series(parts: Sequence[Designs], progress: Progress = unwatched) -> Designs:
    return _two_at_a_time(parts, _both, progress)


def _both(pair: Sequence[Floats]) -> Floats:
    return pair[0] * pair[1]


def at_least_as_good(
    parts: Sequence[Designs], cost: float, probability: float, progress: Progress = unwatched
) -> Designs | None:
    """A piece of the frontier in series, with all its designs that reach `probability` (above 0)
    for `cost`. One must exist. It is far shorter than the whole; None if it is still too long.

    For any price, such a design weighs no more than cost - price * log(probability), and weights
    add up. So a partial design is dropped once the lightest of the other parts cannot complete it.
    """
    parts = [each.only(np.flatnonzero(each.probabilities)).frontier() for each in parts]
    price = _price_reaching(parts, probability)
    lightest = [float(_weights(each, price).min()) for each in parts]
    limit = (cost - price * math.log(probability)) * (1 + 1e-9) + price * 1e-15 * len(parts)
    whole = None
    for done, part in enumerate(parts):
        progress(done / len(parts))
        whole = part if whole is None else _combined([part, whole], _both, unwatched)
        room = limit - math.fsum(lightest[done + 1 :])
        whole = whole.only(np.flatnonzero(_weights(whole, price) <= room))
        if not whole.proven or len(whole) > MOST_ON_FRONTIER:
            return None
    assert whole is not None
    return whole


def _weights(designs: Designs, price: float) -> Floats:
    return designs.costs - price * np.log(designs.probabilities)


def _price_reaching(parts: Sequence[Designs], probability: float) -> float:
    """The price at which the lightest designs just reach `probability`: it drops the most."""
    low, high = 1e-12, 1e30
    while high > low * (1 + 1e-6):
        price = math.sqrt(low * high)
        reached = math.prod(each.probabilities[_weights(each, price).argmin()] for each in parts)
        low, high = (low, price) if reached >= probability else (price, high)
    return high


def under(
    expression: Expression, parts: Mapping[str, Designs], progress: Progress = unwatched
) -> Designs:
    """The frontier of `expression` being true. Parts that it does not name are not counted."""
    from supercab_py.engine.structure import Structure

    if isinstance(expression, Name):
        return parts[expression.name].frontier()
    if isinstance(expression, And | Or) and len(groups := _apart(expression.operands)) > 1:
        joined = [group[0] if len(group) == 1 else type(expression)(group) for group in groups]
        solved = [under(each, parts, progress) for each in joined]
        if isinstance(expression, And):
            return in_series(solved, progress)
        return _two_at_a_time(solved, lambda pair: 1 - (1 - pair[0]) * (1 - pair[1]), progress)
    structure = Structure(expression)
    members = [parts[name] for name in structure.events]

    def combine(chances: Sequence[Floats]) -> Floats:
        pairs = {name: (p, 1 - p) for name, p in zip(structure.events, chances, strict=True)}
        return np.asarray(structure.probability(pairs)[0])

    if structure.is_coherent:
        return _combined([each.frontier() for each in members], combine, progress)
    # A worse part may help here, and a frontier has lost its beaten designs.
    found = _combined(members, combine, progress)
    return replace(found, proven=found.proven and all(each.complete for each in members))


def _apart(operands: Sequence[Expression]) -> list[tuple[Expression, ...]]:
    """The operands, in as many groups as share no name."""
    groups: list[tuple[set[str], tuple[Expression, ...]]] = []
    for operand in operands:
        names, members = set(names_in(operand)), (operand,)
        linked = [group for group in groups if group[0] & names]
        groups = [group for group in groups if not group[0] & names]
        joined = tuple(each for _, others in linked for each in others) + members
        groups.append((names.union(*(others for others, _ in linked)), joined))
    return [members for _, members in groups]


def _two_at_a_time(parts: Sequence[Designs], combine: Combine, progress: Progress) -> Designs:
    whole = parts[0].frontier()
    for done, part in enumerate(parts[1:], 1):
        progress(done / len(parts))
        room = max(MOST_COMBINATIONS // len(whole), math.isqrt(MOST_COMBINATIONS))
        part = part.frontier().thinned(room)
        pair = [part, whole.thinned(MOST_COMBINATIONS // len(part))]
        whole = _merged(pair, combine).thinned(MOST_ON_FRONTIER)
    return whole


def _merged(pair: Sequence[Designs], combine: Combine) -> Designs:
    """The frontier of two frontiers, under a `combine` that rises with both.

    The second is taken in runs. No design of a run is cheaper than its first or better than its
    last, so most runs are dropped unseen, as beaten by the first design of another.
    """
    part, whole = pair
    starts = np.arange(0, len(whole), _RUN)
    ends = np.minimum(starts + _RUN, len(whole)) - 1
    own, run = np.divmod(np.arange(len(part) * len(starts)), len(starts))
    firsts = _with(None, pair, [own, starts[run]], combine)
    cheapest = rounded(part.costs[own] + whole.costs[starts[run]])
    best = combine([part.probabilities[own], whole.probabilities[ends[run]]])
    kept = best >= firsts.probabilities[np.searchsorted(firsts.costs, cheapest, "right") - 1]
    own, run, found = own[kept], run[kept], None
    for first in range(0, len(own), step := max(_AT_ONCE // _RUN, 1)):
        some = slice(first, first + step)
        others = (starts[run[some], np.newaxis] + np.arange(_RUN)).ravel()
        picks = [np.repeat(own[some], _RUN), np.minimum(others, len(whole) - 1)]
        found = _with(found, pair, picks, combine)
    assert found is not None
    return found


def _combined(parts: Sequence[Designs], combine: Combine, progress: Progress) -> Designs:
    count = math.prod(map(len, parts))
    if count > MOST_COMBINATIONS:
        return _searched(parts, combine, progress)
    found = None
    for start in range(0, count, _AT_ONCE):
        progress(start / count)
        numbers, picks = np.arange(start, min(start + _AT_ONCE, count)), []
        for part in reversed(parts):
            numbers, pick = np.divmod(numbers, len(part))
            picks.append(pick)
        found = _with(found, parts, picks[::-1], combine)
    assert found is not None
    return found


def _with(
    known: Designs | None, parts: Sequence[Designs], picks: Sequence[Indices], combine: Combine
) -> Designs:
    """The frontier of the `known` designs and of new ones, given by their picks in each part."""
    pairs = list(zip(parts, picks, strict=True))
    costs = rounded(np.asarray(sum(part.costs[pick] for part, pick in pairs)))
    chances = combine([part.probabilities[pick] for part, pick in pairs])
    kept = unbeaten(costs, chances)
    rows = np.column_stack([pick[kept] for pick in picks]).astype(np.int32)
    proven = all(part.proven for part in parts)
    new = Designs(costs[kept], chances[kept], rows, tuple(parts), proven=proven)
    if known is None:
        return new
    return replace(
        new,
        costs=np.concatenate([known.costs, new.costs]),
        probabilities=np.concatenate([known.probabilities, new.probabilities]),
        picks=np.concatenate([known.picks, new.picks]),
    ).frontier()


def _searched(parts: Sequence[Designs], combine: Combine, progress: Progress) -> Designs:
    """Pareto local search: change one part of each unbeaten design, until nothing new is found."""
    parts = [part.thinned(_MOST_SEARCHED_PER_PART) for part in parts]
    levels = np.linspace(0, 1, _MOST_SEARCHED_PER_PART)
    found = _with(None, parts, [(levels * (len(p) - 1)).astype(np.intp) for p in parts], combine)
    changed = np.concatenate([np.full(len(part), index) for index, part in enumerate(parts)])
    taken = np.concatenate([np.arange(len(part)) for part in parts])
    seen, trials = set[bytes](), 0
    while trials < _MOST_SEARCH_TRIALS:
        progress(trials / _MOST_SEARCH_TRIALS)
        fresh = [row for row in found.picks if row.tobytes() not in seen]
        if not fresh:
            break
        fresh = fresh[:: 1 + len(fresh) * len(taken) * 5 // _AT_ONCE]
        seen.update(row.tobytes() for row in fresh)
        moves = np.repeat(np.array(fresh, dtype=np.intp)[:, np.newaxis], len(taken), axis=1)
        moves[:, np.arange(len(taken)), changed] = taken
        found = _with(found, parts, list(moves.reshape(-1, len(parts)).T), combine)
        trials += len(fresh) * len(taken)
    return replace(found, proven=False)
