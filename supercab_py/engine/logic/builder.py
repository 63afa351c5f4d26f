"""From rules to a chain, one rule at a time over all the states at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine import graph
from supercab_py.engine.chain import Chain, Indices, StateSet
from supercab_py.engine.expression import Expression, evaluate_boolean
from supercab_py.engine.limits import MOST_JOINT_ELEMENTS, check_model_size
from supercab_py.engine.logic.rules import CommonCause, Failure, Repair, RuleSet
from supercab_py.engine.lumping import lump
from supercab_py.engine.model import Delay, Erlang, Model
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

Patterns = NDArray[np.int64]

# With more elements than a whole chain can have, the wanted states are searched, up to this many.
_MOST_SEARCHED = 200_000
_PATTERN_BITS = 62


@dataclass(frozen=True, eq=False)
class RuleChain:
    """A chain that starts in state 0, and whose rates are still rules.

    Transition i has the rate of `rule_set.rules[rules[i]]`. A pair of states may appear more than
    once: the rates add up. `patterns` tells, for each state, which elements are failed.
    """

    rule_set: RuleSet
    patterns: Patterns
    wanted: StateSet
    sources: Indices
    targets: Indices
    rules: Indices

    @property
    def size(self) -> int:
        return len(self.patterns)

    @property
    def negation(self) -> str:
        """What marks a failed element in a label. Before a longer name, n would be misread."""
        return "n" if all(len(name) == 1 for name in self.rule_set.elements) else "~"

    def labels(self) -> list[str]:
        """Such as `c nb a`, where b is failed."""
        sign, last_first = self.negation, list(enumerate(self.rule_set.elements))[::-1]
        return [
            " ".join(sign * (pattern >> bit & 1) + name for bit, name in last_first)
            for pattern in self.patterns.tolist()
        ]

    def model(self) -> Model:
        """The chain with the rates that its rules have now."""
        given = [rule.rate for rule in self.rule_set.rules]
        rates = np.array([0.0 if isinstance(rate, Erlang) else rate for rate in given])
        delays = tuple(
            Delay(int(self.sources[move]), ((int(self.targets[move]), 1.0),), law)
            for index, law in enumerate(given)
            if isinstance(law, Erlang)
            for move in np.flatnonzero(self.rules == index)
        )
        start = np.arange(self.size) == 0
        chain = Chain.from_transitions(self.sources, self.targets, rates[self.rules], start)
        return Model(chain, delays)

    def pruned(self) -> "RuleChain":
        """Without the rules whose rate is 0 now, nor the states that only they lead to."""
        acts = np.array([rule.rate != 0 for rule in self.rule_set.rules])
        return self._with_moves(acts[self.rules])._reachable()

    def merged(self, symbols: Sequence[int], progress: Progress = unwatched) -> "RuleChain":
        """The smallest chain with the same results, for constant rates of any value.

        Rules with one symbol (a number from 0) must keep the same rate as each other. A merged
        state has the pattern of its member with most failures.
        """
        chain, codes = self, np.array(symbols, dtype=np.int32)
        classes = lump(chain.sources, chain.targets, codes[chain.rules], chain.wanted, progress)
        failures = sum(chain.patterns >> bit & 1 for bit in range(len(self.rule_set.elements)))
        worst_first = np.argsort(-np.asarray(failures), kind="stable")
        members = worst_first[np.unique(classes[worst_first], return_index=True)[1]]
        speaks = members[classes[chain.sources]] == chain.sources
        chain = chain._with_moves(speaks & (classes[chain.sources] != classes[chain.targets]))
        return chain._renumbered(members, classes)

    def _with_moves(self, kept: StateSet) -> "RuleChain":
        sources, targets = self.sources[kept], self.targets[kept]
        return replace(self, sources=sources, targets=targets, rules=self.rules[kept])

    def _reachable(self) -> "RuleChain":
        ones, start = np.ones(len(self.rules)), np.arange(self.size) == 0
        reached = graph.reachable(Chain.from_transitions(self.sources, self.targets, ones, start))
        numbers = (np.cumsum(reached) - 1).astype(np.int32)
        return self._with_moves(reached[self.sources])._renumbered(np.flatnonzero(reached), numbers)

    def _renumbered(self, kept: NDArray[np.intp], numbers: Indices) -> "RuleChain":
        ends = numbers[self.sources], numbers[self.targets]
        return RuleChain(self.rule_set, self.patterns[kept], self.wanted[kept], *ends, self.rules)


def build_chain(rule_set: RuleSet, wanted: Expression | None = None) -> RuleChain:
    """All 2^n states, numbered by their pattern. A rule of rate 0 gives transitions too."""
    if len(rule_set.elements) > MOST_JOINT_ELEMENTS:
        reason = tr(
            "{count} elements would be in one chain, and the limit is {limit}. Remove a "
            "condition or a common cause that ties them, or join elements in series into one.",
            count=len(rule_set.elements),
            limit=MOST_JOINT_ELEMENTS,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    check_model_size(2 ** len(rule_set.elements), most_transitions(rule_set))
    patterns = np.arange(2 ** len(rule_set.elements), dtype=np.int64)
    sources, targets, rules = _transitions(rule_set, patterns)
    marks = _holds(wanted, _up(rule_set, patterns), len(patterns))
    return RuleChain(rule_set, patterns, marks, sources, targets.astype(np.int32), rules)


def build_until_exit(rule_set: RuleSet, wanted: Expression) -> RuleChain:
    """Enough of the chain to follow it until it first leaves `wanted`, at today's rates.

    A system of many elements that stands only a few failures has few such states.
    """
    if len(rule_set.elements) <= MOST_JOINT_ELEMENTS:
        return build_chain(rule_set, wanted)
    acts = np.array([rule.rate != 0 for rule in rule_set.rules])
    inside = frontier = np.zeros(1, dtype=np.int64)
    while len(frontier):
        if len(inside) > _MOST_SEARCHED or len(rule_set.elements) > _PATTERN_BITS:
            reason = tr(
                "The MTTF needs one chain for all {count} elements, and it has too many working "
                "states. Ask for MUT, or join elements in series into one.",
                count=len(rule_set.elements),
            )
            raise ModelError(reason, code=PAST_LIMIT)
        _, ends, rules = _transitions(rule_set, frontier)
        found = np.setdiff1d(ends[acts[rules]], inside)
        frontier = found[_holds(wanted, _up(rule_set, found), len(found))]
        inside = np.union1d(inside, frontier)
    sources, ends, rules = _transitions(rule_set, inside)
    # One last state, with every element failed, stands for all those outside.
    targets = np.where(np.isin(ends, inside), np.searchsorted(inside, ends), len(inside))
    patterns = np.append(inside, 2 ** len(rule_set.elements) - 1)
    marks = np.append(_holds(wanted, _up(rule_set, inside), len(inside)), False)
    return RuleChain(rule_set, patterns, marks, sources, targets.astype(np.int32), rules)


def most_transitions(rule_set: RuleSet) -> int:
    """How many transitions the whole chain has at most, without building it."""
    own = [rule for rule in rule_set.rules if isinstance(rule, Failure | Repair)]
    halves = len({(type(rule), rule.element) for rule in own})
    return (halves + 2 * (len(rule_set.rules) - len(own))) << len(rule_set.elements) >> 1


def _transitions(rule_set: RuleSet, patterns: Patterns) -> tuple[Indices, Patterns, Indices]:
    """For each: its source's position in `patterns`, the pattern that it leads to, its rule."""
    none = np.zeros(0, dtype=np.int32)
    parts = [(none, patterns[none], none), *_moves(rule_set, patterns)]
    sources, targets, rules = map(np.concatenate, zip(*parts, strict=True))
    return sources, targets, rules


def _moves(rule_set: RuleSet, patterns: Patterns) -> Iterator[tuple[Indices, Patterns, Indices]]:
    up = _up(rule_set, patterns)
    undecided: dict[tuple[type, str], StateSet] = {}
    for index, rule in sorted(enumerate(rule_set.rules), key=lambda it: it[1].condition is None):
        bits = sum(1 << rule_set.elements.index(name) for name in set(rule_set.changed_by(rule)))
        ends = patterns | bits if isinstance(rule, Failure | CommonCause) else patterns & ~bits
        applies = (ends != patterns) & _holds(rule.condition, up, len(patterns))
        if isinstance(rule, Failure | Repair):
            still = undecided.setdefault((type(rule), rule.element), np.ones_like(applies))
            applies &= still
            still &= ~applies
        sources = np.flatnonzero(applies).astype(np.int32)
        yield sources, ends[sources], np.full(len(sources), index, dtype=np.int32)


def _up(rule_set: RuleSet, patterns: Patterns) -> dict[str, StateSet]:
    return {name: patterns >> bit & 1 == 0 for bit, name in enumerate(rule_set.elements)}


def _holds(condition: Expression | None, up: dict[str, StateSet], size: int) -> StateSet:
    return np.ones(size, dtype=np.bool_) if condition is None else evaluate_boolean(condition, up)
