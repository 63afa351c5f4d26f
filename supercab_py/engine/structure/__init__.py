"""Exact analysis of a Boolean structure of independent events, on binary decision diagrams."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from supercab_py.engine.expression import Expression, names_in
from supercab_py.engine.structure.diagram import SMALL
from supercab_py.engine.structure.importance import Importance, importances
from supercab_py.engine.structure.kernels import FALLS, RISES
from supercab_py.engine.structure.minimal_sets import Chances, MinimalSets, family_of
from supercab_py.engine.structure.modules import split_into_modules
from supercab_py.engine.structure.parts import solve_modules, trends_of
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

__all__ = ["Bounds", "Chances", "Importance", "MinimalSets", "Structure"]

_NUMBERS_AT_ONCE = 4_000_000


class Bounds(NamedTuple):
    """The probability of failure, exact and by the textbook estimates."""

    exact: float
    sum_of_cuts: float
    upper: float
    lower: float


class Structure:
    """A Boolean expression, ready for any number of questions.

    Names in `top` are events or keys of `gates`, in which each gate follows those that it uses.
    `events`, if given, lists at least the events used, in the order wanted for results.
    `chances` maps each event to its probabilities of being true and false. `failure` is the truth
    value that means failed: True in a fault tree, False in a block diagram.

    >>> from supercab_py.engine.expression import Name, Or
    >>> pair = Structure(Or((Name("a"), Name("b"))))
    >>> pair.probability({"a": (1.0, 1e-30), "b": (0.5, 0.5)})
    (1.0, 5e-31)
    >>> pair.cuts(failure=False).listed()
    [('a', 'b')]
    """

    def __init__(
        self,
        top: Expression,
        gates: Mapping[str, Expression] | None = None,
        events: tuple[str, ...] | None = None,
    ) -> None:
        gates = gates or {}
        if events is None:
            names = (name for tree in (top, *gates.values()) for name in names_in(tree))
            events = tuple(name for name in dict.fromkeys(names) if name not in gates)
        self.events = events
        modules = split_into_modules(events, gates, top)
        self._parts = solve_modules(modules)
        self._top = modules[-1].node
        self._sets: dict[bool, MinimalSets] = {}

    def probability(self, chances: Chances) -> tuple[Any, Any]:
        """The probabilities that the top is true and false, neither taken from the other.

        Chances that are arrays (of times, of designs) broadcast, and give arrays.
        """
        pairs = [chances[name] for name in self.events]
        if all(isinstance(p, float | int) and isinstance(q, float | int) for p, q in pairs):
            true, false = self._weigh(pairs)
            return min(float(true), 1.0), min(float(false), 1.0)
        shape = np.broadcast_shapes(*{np.shape(side) for pair in pairs for side in pair})
        rows = [[np.broadcast_to(side, shape).reshape(-1) for side in pair] for pair in pairs]
        held = sum(min(part.diagram.size, SMALL) for part in self._parts.values())
        step = max(_NUMBERS_AT_ONCE // held, 16)
        results = np.empty((2, math.prod(shape)))
        for start in range(0, results.shape[1], step):
            cases = slice(start, start + step)
            results[0, cases], results[1, cases] = self._weigh(
                [(p[cases], q[cases]) for p, q in rows]
            )
        true, false = np.minimum(results, 1.0).reshape(2, *shape)
        return true, false

    def _weigh(self, pairs: list[tuple[Any, Any]]) -> tuple[Any, Any]:
        known = dict(enumerate(pairs))
        nothing = 0.0 * pairs[0][0]
        for node, part in self._parts.items():
            true, false = part.diagram.chances(
                *zip(*map(known.__getitem__, part.inputs), strict=True)
            )
            known[node] = true + nothing, false + nothing
        return known[self._top]

    @property
    def is_coherent(self) -> bool:
        """Whether no event, by turning true, can turn the top false."""
        return self._trends[1] is None

    @cached_property
    def _trends(self) -> tuple[dict[int, int], str | None]:
        """How the top moves with each node that matters, and an event against it, if any."""
        trends = {self._top: RISES}
        for node, part in reversed(self._parts.items()):
            if node in trends:
                for below, trend in zip(part.inputs, trends_of(part), strict=True):
                    if trend == RISES | FALLS:
                        return trends, self._an_event_of(below)
                    if trend:
                        trends[below] = RISES if trend == trends[node] else FALLS
        against = (name for event, name in enumerate(self.events) if trends.get(event) == FALLS)
        return trends, next(against, None)

    def _an_event_of(self, node: int) -> str:
        while node in self._parts:
            node = self._parts[node].inputs[min(self._parts[node].diagram.levels())]
        return self.events[node]

    def cuts(self, *, failure: bool) -> MinimalSets:
        """The smallest sets of failures that bring the system down."""
        return self._minimal_sets(failure)

    def paths(self, *, failure: bool) -> MinimalSets:
        """The smallest sets of working elements that keep the system up."""
        return self._minimal_sets(not failure)

    def _minimal_sets(self, value: bool) -> MinimalSets:
        trends, against = self._trends
        if against is not None:
            reason = tr(
                "The structure is not coherent: the failure of {name} can bring the system back "
                "up, so it has no minimal cuts or paths. Remove the negation, or ask for its "
                "probability or importance.",
                name=against,
            )
            raise ModelError(reason)
        if value not in self._sets:
            active = {node: int(value == (trend == RISES)) for node, trend in trends.items()}
            families = {
                node: family_of(part, active[node], [active.get(i, 0) for i in part.inputs])
                for node, part in self._parts.items()
                if node in active
            }
            self._sets[value] = MinimalSets(self.events, families, self._top, value)
        return self._sets[value]

    def bounds(self, chances: Chances, *, failure: bool) -> Bounds:
        cuts, paths = self.cuts(failure=failure), self.paths(failure=failure)
        return Bounds(
            exact=self.probability(chances)[not failure],
            sum_of_cuts=cuts.sum_of_probabilities(chances),
            upper=0.0 - math.expm1(cuts.log_of_none(chances)),
            lower=math.exp(paths.log_of_none(chances)),
        )

    def importance(
        self, chances: Chances, *, failure: bool, fussell_vesely: bool = True
    ) -> dict[str, Importance]:
        """The measures of each event, for chances that are plain numbers.

        Fussell-Vesely is the one costly measure. It is None if it is not asked for, if the
        structure is not coherent, or if its diagrams would pass the node limit.
        """
        try:
            wanted = fussell_vesely and self.is_coherent
            families = self.cuts(failure=failure).families if wanted else {}
        except ModelError as error:
            if error.code != PAST_LIMIT:
                raise
            families = {}
        pairs = [(float(chances[name][0]), float(chances[name][1])) for name in self.events]
        measures = importances(self._parts, self._top, pairs, failure, families)
        return dict(zip(self.events, measures, strict=True))
