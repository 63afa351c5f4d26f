"""The results of a rule set with constant rates. Each independent group is solved alone."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from supercab_py.engine import graph, mean_times, steady, transient
from supercab_py.engine.chain import Chain, Floats
from supercab_py.engine.expression import Expression, Not, names_in
from supercab_py.engine.logic.builder import RuleChain, build_chain, build_until_exit
from supercab_py.engine.logic.groups import bearing_on, independent_groups
from supercab_py.engine.logic.layers import cut_into_layers, exit_flow, false_and_true
from supercab_py.engine.logic.rules import CommonCause, RuleSet
from supercab_py.engine.stages import expand
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

_NUMBERS_AT_ONCE = 20_000_000
_SMALLEST_FLOW = 1e-290


class System:
    """Results come in pairs, indexed by the truth of `wanted`: outside it first, then inside."""

    def __init__(self, rule_set: RuleSet, wanted: Expression) -> None:
        self._wanted = wanted
        self._rule_set = bearing_on(_without_idle_causes(rule_set), names_in(wanted))
        groups = independent_groups(self._rule_set)
        self._chains = [_constant(build_chain(group)) for group in groups]
        self._layers = cut_into_layers(wanted, [group.elements for group in groups])
        # A sheet asks for each time twice, and for a mean time twice again.
        self._at_times: dict[float, Floats] = {}
        self._first_stays: dict[bool, float] = {}

    def probabilities_at(self, times: Sequence[float]) -> Floats:
        """One row for each time."""
        new = sorted(set(times) - self._at_times.keys())
        step = max(_NUMBERS_AT_ONCE // sum(chain.size for chain in self._chains), 1)
        for start in range(0, len(new), step):
            batch = new[start : start + step]
            tables = [transient.probabilities_at(chain, batch) for chain in self._chains]
            for time, shares in zip(batch, zip(*tables, strict=True), strict=True):
                self._at_times[time] = self._combine(shares)
        return np.array([self._at_times[time] for time in times])

    def limit(self) -> Floats:
        return self._combine(self._each_group(steady.limit))

    def steady_state(self) -> Floats:
        return self._combine(self._steady_shares)

    def mean_stays(self) -> Floats:
        """The mean length of a stay in the steady state: MDT, then MUT."""
        flow = exit_flow(self._layers, self._chains, self._steady_shares)
        if flow == 0:
            raise mean_times.no_steady_failures()
        if flow < _SMALLEST_FLOW:
            reason = tr(
                "Failures are too rare for this mean time to be computed accurately. Use a longer "
                "unit of time."
            )
            raise ModelError(reason, code=PAST_LIMIT)
        return self.steady_state() / flow

    def mean_first_stay(self, inside: bool) -> float:
        """The MTTF of `wanted`, or of its negation. It alone needs a chain of all the groups."""
        if inside not in self._first_stays:
            chain = build_until_exit(
                self._rule_set, self._wanted if inside else Not((self._wanted,))
            )
            found = mean_times.mean_time_to_failure(_constant(chain), chain.wanted)
            self._first_stays[inside] = found
        return self._first_stays[inside]

    @cached_property
    def _steady_shares(self) -> list[Floats]:
        return self._each_group(steady.steady_state)

    def _each_group(self, solve: Callable[[Chain], Floats]) -> list[Floats]:
        """States that the rules never lead to must not count as other ways to end."""
        results = [np.zeros(chain.size) for chain in self._chains]
        for chain, shares in zip(self._chains, results, strict=True):
            reached = graph.reachable(chain)
            shares[reached] = solve(chain.restricted_to(reached))
        return results

    def _combine(self, shares: Sequence[Floats]) -> Floats:
        pairs = zip(self._layers, shares, strict=True)
        return false_and_true(self._layers, [layer.by_effect(each) for layer, each in pairs])


def _without_idle_causes(rule_set: RuleSet) -> RuleSet:
    """A conditional rate of 0 still hides the next rule, but a common cause of 0 ties nothing."""
    rules = (r for r in rule_set.rules if r.rate != 0 or not isinstance(r, CommonCause))
    return RuleSet(rule_set.elements, tuple(rules))


def _constant(chain: RuleChain) -> Chain:
    model = chain.model()
    assert not model.delays, "a delay restarts with any element, so no group is independent"
    return expand(model).chain
