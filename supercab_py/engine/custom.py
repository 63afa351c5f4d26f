"""The chain of a custom function: rules applied for each value of `$`, from 1 to the dimension."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from supercab_py.engine.chain import Chain, Floats, StateSet
from supercab_py.engine.expression import Expression, evaluate_arithmetic, walk
from supercab_py.engine.limits import MOST_OPERATIONS, check_model_size
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.language import tr

COUNTER = "$"
# What rounding may leave of a whole number, as in 0.1*30.
_ROUNDING = 1e-9

Values = Mapping[str, ArrayLike]


@dataclass(frozen=True)
class Term:
    """An expression, with its text and where it was typed. Equal terms compute the same."""

    expression: Expression
    text: str = field(compare=False)
    place: Place = field(compare=False)

    def over(self, values: Values, counter: Floats) -> Floats:
        found = evaluate_arithmetic(self.expression, {**values, COUNTER: counter}, self.place)
        return np.broadcast_to(found, counter.shape)


@dataclass(frozen=True)
class Rule:
    """`value` at a position: a row and a column for a rate, or one state."""

    value: Term
    position: tuple[Term, ...]


@dataclass(frozen=True)
class Rules:
    dimension: Term
    rates: tuple[Rule, ...]
    states: tuple[Rule, ...]

    @cached_property
    def operations(self) -> int:
        terms = (term for rule in self.rates + self.states for term in (rule.value, *rule.position))
        return sum(len(walk(term.expression)) for term in terms)


def build_chain(rules: Rules, values: Values) -> tuple[Chain, StateSet]:
    """The chain, which starts in its first state, and the states marked 1.

    A position outside the matrix or on its diagonal is skipped. Where several meet, the last rule
    wins, and within a rule the highest `$`. A value that is skipped or beaten is never computed,
    so it may be negative or divide by zero.
    """
    size = _size(rules, values)
    cells, rates, origins = _apply(rules.rates, values, size)
    if (negative := np.flatnonzero(rates < 0)).size:
        rule, counter = divmod(int(origins[negative[0]]), size)
        reason = tr(
            "gives the negative rate {rate:g} for $ = {counter}. Check the rule and the arguments.",
            rate=rates[negative[0]],
            counter=counter + 1,
        )
        raise ModelError(reason, rules.rates[rule].value.place)
    chain = Chain.from_transitions(*np.divmod(cells, size), rates, np.arange(size) == 0)
    return chain, _wanted(rules.states, values, size)


def _size(rules: Rules, values: Values) -> int:
    place = rules.dimension.place
    dimension = float(evaluate_arithmetic(rules.dimension.expression, values, place))
    size = round(dimension)
    if size < 1 or abs(dimension - size) > _ROUNDING:
        reason = tr(
            "gives the dimension {number:.15g}, which must be a whole number, 1 or more. Check "
            "the arguments.",
            number=dimension,
        )
        raise ModelError(reason, place)
    try:
        check_model_size(size, size * len(rules.rates))
    except ModelError as error:
        raise error.at(place) from None
    if size * rules.operations > MOST_OPERATIONS:
        reason = tr(
            "gives {size} states, too many for rules of this length. Use fewer states, or fewer "
            "and shorter rules.",
            size=size,
        )
        raise ModelError(reason, place, PAST_LIMIT)
    return size


def _wanted(rules: Sequence[Rule], values: Values, size: int) -> StateSet:
    states, marks, origins = _apply(rules, values, size)
    if (neither := np.flatnonzero((marks != 0) & (marks != 1))).size:
        rule, counter = divmod(int(origins[neither[0]]), size)
        reason = tr(
            "gives {number:.15g} for $ = {counter}. A state is marked 1 or 0.",
            number=marks[neither[0]],
            counter=counter + 1,
        )
        raise ModelError(reason, rules[rule].value.place)
    if not marks.any():
        reason = tr("These rules mark no state with 1. Check them and the arguments.")
        raise ModelError(reason, rules[0].value.place)
    wanted = np.zeros(size, dtype=np.bool_)
    wanted[states] = marks
    return wanted


def _apply(
    rules: Sequence[Rule], values: Values, size: int
) -> tuple[NDArray[np.int64], Floats, NDArray[np.intp]]:
    """The cells that are set, their values, and for each: its rule times `size`, plus `$` - 1."""
    reached = np.concatenate([_cells(rule, values, size) for rule in rules])
    latest_first = np.flatnonzero(reached >= 0)[::-1]
    origins = np.sort(latest_first[np.unique(reached[latest_first], return_index=True)[1]])
    by_rule = np.split(origins, np.searchsorted(origins, np.arange(1, len(rules)) * size))
    found = [
        rule.value.over(values, (won % size + 1).astype(np.float64)) if won.size else np.empty(0)
        for rule, won in zip(rules, by_rule, strict=True)
    ]
    return reached[origins], np.concatenate(found), origins


def _cells(rule: Rule, values: Values, size: int) -> NDArray[np.int64]:
    """For each `$`, the index of a cell in reading order, or -1 if it is skipped."""
    counter = np.arange(1.0, size + 1)
    exact = np.array([term.over(values, counter) for term in rule.position])
    kept = ((exact > _ROUNDING) & (exact < size + 1 - _ROUNDING)).all(axis=0)
    whole = np.rint(exact)
    for axis, index in np.argwhere(kept & (np.abs(exact - whole) > _ROUNDING))[:1]:
        reason = tr(
            "gives {number:.15g} for $ = {counter}, which is not a state. Round it with INT, or "
            "skip it with IF(condition; position; 0).",
            number=exact[axis, index],
            counter=index + 1,
        )
        raise ModelError(reason, rule.position[axis].place)
    if len(whole) == 2:
        kept &= whole[0] != whole[1]
    cells = np.full(size, -1, dtype=np.int64)
    indices = tuple(whole[:, kept].astype(np.int64) - 1)
    cells[kept] = np.ravel_multi_index(indices, (size,) * len(whole))
    return cells
