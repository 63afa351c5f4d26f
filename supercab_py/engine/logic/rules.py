"""The rules of a logical model. In a condition, a name is true while its element is up.

Of the `Failure` rules of one element, the first whose condition holds gives the rate. If none
holds, the rule without a condition does, wherever it stands; without one, the rate is 0. The same
goes for its `Repair` rules. Common causes and restorations each act on their own.

An `Erlang` in place of a rate is a delay as in a matrix: it starts again at each change of state.
"""

from dataclasses import dataclass

from supercab_py.engine.expression import Expression
from supercab_py.engine.model import Erlang

Rate = float | Erlang


@dataclass(frozen=True)
class Failure:
    element: str
    rate: Rate
    condition: Expression | None = None


@dataclass(frozen=True)
class Repair:
    element: str
    rate: Rate
    condition: Expression | None = None


@dataclass(frozen=True)
class CommonCause:
    """One event that fails all of `elements` that are up."""

    elements: tuple[str, ...]
    rate: Rate
    condition: Expression | None = None


@dataclass(frozen=True)
class Restoration:
    """One repair that brings every element back up, from any state with a failure."""

    rate: Rate
    condition: Expression | None = None


Rule = Failure | Repair | CommonCause | Restoration


@dataclass(frozen=True)
class RuleSet:
    """All elements start up. A state is a number whose bit i is set while element i is failed."""

    elements: tuple[str, ...]
    rules: tuple[Rule, ...]

    def changed_by(self, rule: Rule) -> tuple[str, ...]:
        if isinstance(rule, Restoration):
            return self.elements
        return rule.elements if isinstance(rule, CommonCause) else (rule.element,)
