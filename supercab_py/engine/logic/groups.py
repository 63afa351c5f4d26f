"""The elements that matter to a question, and the groups of them that evolve apart."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from supercab_py.engine.expression import names_in
from supercab_py.engine.logic.rules import CommonCause, Rule, RuleSet


def bearing_on(rule_set: RuleSet, names: Sequence[str]) -> RuleSet:
    """`names` in their order, then the elements on which their rates depend, directly or not."""
    kept = dict.fromkeys(names)
    count = 0
    while count < len(kept):
        count = len(kept)
        for rule in rule_set.rules:
            if not kept.keys().isdisjoint(rule_set.changed_by(rule)):
                kept |= dict.fromkeys(_watched(rule))
    return _restricted(rule_set, kept)


def independent_groups(rule_set: RuleSet) -> list[RuleSet]:
    """The smallest groups that no rule ties together, in the order of the elements."""
    group_of = {name: frozenset({name}) for name in rule_set.elements}
    for rule in rule_set.rules:
        tied = (*rule_set.changed_by(rule), *_watched(rule))
        joined = frozenset().union(*(group_of[name] for name in tied))
        group_of |= dict.fromkeys(joined, joined)
    return [
        _restricted(rule_set, filter(group.__contains__, rule_set.elements))
        for group in dict.fromkeys(group_of.values())
    ]


def _watched(rule: Rule) -> tuple[str, ...]:
    return () if rule.condition is None else names_in(rule.condition)


def _restricted(rule_set: RuleSet, names: Iterable[str]) -> RuleSet:
    elements = tuple(names)
    rules = []
    for rule in rule_set.rules:
        if changed := tuple(name for name in rule_set.changed_by(rule) if name in elements):
            rules.append(replace(rule, elements=changed) if isinstance(rule, CommonCause) else rule)
    return RuleSet(elements, tuple(rules))
