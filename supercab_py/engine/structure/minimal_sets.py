"""The minimal cuts or paths of a coherent structure, held as diagrams rather than as a list."""

import decimal
import heapq
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from supercab_py.engine.structure import kernels
from supercab_py.engine.structure.diagram import Diagram, Workspace, within_limit
from supercab_py.engine.structure.kernels import FALSE, TRUE
from supercab_py.engine.structure.parts import Part

Total = TypeVar("Total")
# For each event, the probabilities that it is true and that it is false.
Chances = Mapping[str, tuple[Any, Any]]

# The cost of an event that cannot happen: finite, so that its sets are listed too, last.
_IMPOSSIBLE = 1e9
_LOG_OF_NOTHING = -750.0


def digits(count: int) -> decimal.Context:
    """Decimal arithmetic that neither overflows nor underflows."""
    return decimal.Context(count, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)


class Family(NamedTuple):
    """A part's minimal sets, whose members are its inputs at their `active` values."""

    inputs: list[int]
    active: list[int]
    diagram: Diagram


def family_of(part: Part, value: int, active: list[int]) -> Family:
    """The minimal sets that give `part` that `value`."""
    root = part.diagram.root ^ 1 ^ value
    reached = part.diagram.reached(root)

    def attempt(space: Workspace) -> Diagram:
        families = space.zeros(len(reached))
        given = map(space.vector, (part.diagram.nodes, reached, active))
        space.run(kernels.minimal_family, *space.store, *given, families)
        return space.extract(int(families[root]))

    diagram = within_limit([attempt], len(active), least=part.diagram.size)
    return Family(part.inputs, active, Diagram(diagram.as_list(), diagram.root))


class MinimalSets:
    """The smallest sets of events that, by all having `value`, give the top that value."""

    def __init__(
        self, events: Sequence[str], families: dict[int, Family], top: int, value: bool
    ) -> None:
        self._events, self._top, self._value = events, top, value
        self.families = families

    def count(self) -> int:
        """How many there are, without listing them."""
        return self._total([1] * len(self._events), 0, 1, _add_product)

    def count_by_order(self, max_order: float = math.inf) -> dict[int, int]:
        """How many there are of each size up to `max_order`, without listing them."""

        def combine(low: Counter[int], member: Counter[int], high: Counter[int]) -> Counter[int]:
            counts = low.copy()
            for (one, ways), (other, more) in itertools.product(member.items(), high.items()):
                if one + other <= max_order:
                    counts[one + other] += ways * more
            return counts

        singles = [Counter({1: 1})] * len(self._events)
        return dict(sorted(self._total(singles, Counter[int](), Counter({0: 1}), combine).items()))

    def order_range(self) -> tuple[float, float]:
        """The sizes of the smallest set and of the largest."""
        ones = [1.0] * len(self._events)
        largest = self._total(ones, -math.inf, 0.0, lambda low, one, high: max(low, one + high))
        return self._total(ones, math.inf, 0.0, _cheaper), largest

    def listed(self, max_order: float = math.inf) -> list[tuple[str, ...]]:
        """The sets, smallest first and then in the order of the events. Count them first."""
        found = self._cheapest_first([1.0] * len(self._events), max_order)
        return [self._named(members) for _, members in sorted(found)]

    def most_probable(self, chances: Chances, count: int) -> list[tuple[tuple[str, ...], float]]:
        """The `count` most probable sets with their probabilities, without listing the others."""
        weights = [pair[0] for pair in self._weights(chances)]
        found = itertools.islice(self._cheapest_first(self._costs(chances)), count)
        ranked = sorted((-math.prod(weights[e] for e in members), members) for _, members in found)
        return [(self._named(members), -negated) for negated, members in ranked]

    def sum_of_probabilities(self, chances: Chances) -> float:
        with decimal.localcontext(digits(30)):
            return float(self._sum_of_powers(chances, 1))

    def log_of_none(self, chances: Chances) -> float:
        """ln Π(1 - P(set)), which treats the sets as independent, without listing them.

        Sets more likely than 1/2 are taken one by one: a thousand take the product to 0. For the
        rest, ln(1 - x) = -Σ x^k/k, and the diagram gives each sum of powers at once.
        """
        total, likely = 0.0, []
        for cost, _ in self._cheapest_first(self._costs(chances), math.log(2)):
            total += math.log(-math.expm1(-cost)) if cost else -math.inf
            likely.append(Decimal(cost))
            if total < _LOG_OF_NOTHING:
                return -math.inf
        with decimal.localcontext(digits(30)):
            taken = [(-cost).exp() for cost in likely]
            for power in range(1, 61):
                rest = self._sum_of_powers(chances, power) - sum(x**power for x in taken)
                total -= float(rest) / power
                if total < _LOG_OF_NOTHING or float(rest) <= -1e-17 * total:
                    break
        return total

    def _weights(self, chances: Chances) -> list[tuple[float, float]]:
        pairs = (chances[name] for name in self._events)
        return [(float(p), float(q)) if self._value else (float(q), float(p)) for p, q in pairs]

    def _costs(self, chances: Chances) -> list[float]:
        return [
            -math.log1p(-q) if q < p else -math.log(p) if p else _IMPOSSIBLE
            for p, q in self._weights(chances)
        ]

    def _sum_of_powers(self, chances: Chances, power: int) -> Decimal:
        weights = (1 - Decimal(q) if q < p else +Decimal(p) for p, q in self._weights(chances))
        return self._total([x**power for x in weights], Decimal(0), Decimal(1), _add_product)

    def _named(self, members: list[int]) -> tuple[str, ...]:
        return tuple(self._events[event] for event in members)

    def _sweep(
        self,
        leaves: Sequence[Total],
        nothing: Total,
        empty_set: Total,
        combine: Callable[[Total, Total, Total], Total],
    ) -> Iterator[tuple[int, list[Total]]]:
        """For each family, `combine(low side, input, high side)` at each of its edges."""
        totals = dict(enumerate(leaves))
        for part, (inputs, _, (nodes, root)) in self.families.items():
            edges = [nothing, empty_set]
            for at in range(3, len(nodes), 3):
                member = totals[inputs[nodes[at]]]
                edges += combine(edges[nodes[at + 1]], member, edges[nodes[at + 2]]), nothing
            totals[part] = edges[root]
            yield part, edges

    def _total(
        self,
        leaves: Sequence[Total],
        nothing: Total,
        empty_set: Total,
        combine: Callable[[Total, Total, Total], Total],
    ) -> Total:
        sweep = self._sweep(leaves, nothing, empty_set, combine)
        root = self.families[self._top].diagram.root
        return next(edges[root] for part, edges in sweep if part == self._top)

    def _cheapest_first(
        self, costs: Sequence[float], most: float = math.inf
    ) -> Iterator[tuple[float, list[int]]]:
        """Sets by rising cost. Each is completed greedily, and its turnings are kept for later.

        `chosen` and `pending` are linked lists, which turnings share. A pending link holds a
        family, an edge in it, the next link, and the least cost of all three.
        """
        least = dict(self._sweep(costs, math.inf, 0.0, _cheaper))
        turnings: list[Any] = []
        later = itertools.count(0, -1)

        def link(part: int, edge: int, rest: Any) -> Any:
            if edge == TRUE:
                return rest
            return part, edge, rest, least[part][edge] + (rest[3] if rest else 0.0)

        def state(spent: float, chosen: Any, pending: Any) -> Any:
            return spent + (pending[3] if pending else 0.0), next(later), spent, chosen, pending

        def keep(turning: Any) -> None:
            if turning[0] <= most and turning[0] < math.inf:
                heapq.heappush(turnings, turning)

        keep(state(0.0, None, link(self._top, self.families[self._top].diagram.root, None)))
        while turnings:
            _, _, spent, chosen, pending = heapq.heappop(turnings)
            while pending:
                part, edge, rest, _ = pending
                inputs, _, (nodes, _) = self.families[part]
                level, low, high = nodes[3 * (edge >> 1) : 3 * (edge >> 1) + 3]
                member, after = inputs[level], link(part, high, rest)
                if member in self.families:
                    inner = link(member, self.families[member].diagram.root, after)
                    best = state(spent, chosen, inner)
                else:
                    best = state(spent + costs[member], (member, chosen), after)
                if low != FALSE:
                    other = state(spent, chosen, link(part, low, rest))
                    if other[0] < best[0]:
                        best, other = other, best
                    keep(other)
                _, _, spent, chosen, pending = best
            members = []
            while chosen:
                member, chosen = chosen
                members.append(member)
            yield spent, sorted(members)


def _add_product(low: Any, member: Any, high: Any) -> Any:
    return low + member * high


def _cheaper(low: float, member: float, high: float) -> float:
    return min(low, member + high)
