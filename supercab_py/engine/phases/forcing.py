"""A forcing: the probability of each state, as an expression of those just before.

The linear parts of an expression are worked out in fractions, with 1 read as P1 + ... + Pn. So
`1-P1` becomes P2 + ... + Pn, and a tiny probability never comes from a subtraction.
"""

import sys
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.exponential import stochastic
from supercab_py.engine.expression import (
    Expression,
    Name,
    Number,
    Operation,
    evaluate_arithmetic,
    fold_tree,
)
from supercab_py.errors import ModelError, Place
from supercab_py.language import tr

_TOLERANCE = 1e-9
_ROUNDING = 1e-15
# Past this size a fraction is left to floating point, which bounds the work.
_MOST_BITS = 2_000


class Rule(NamedTuple):
    """What one state is set to. With no expression it is unchanged."""

    expression: Expression | None
    place: Place


class _Affine(NamedTuple):
    constant: Fraction
    weights: Mapping[int, Fraction]

    def times(self, factor: Fraction) -> "_Affine":
        weights = {state: weight * factor for state, weight in self.weights.items()}
        return _Affine(self.constant * factor, weights)

    def plus(self, other: "_Affine") -> "_Affine":
        weights = dict(self.weights)
        for state, weight in other.weights.items():
            weights[state] = weights.get(state, 0) + weight
        return _Affine(self.constant + other.constant, weights)

    def is_modest(self) -> bool:
        return all(
            each.denominator.bit_length() < _MOST_BITS and abs(each) < sys.float_info.max / 4
            for each in (self.constant, *self.weights.values())
        )


def state_names(size: int) -> list[str]:
    return [f"P{number}" for number in range(1, size + 1)]


class Forcing:
    """`matrix` sends the row's state to the column's. It is None unless the forcing is linear
    and gives probabilities whatever they were before; `apply` then takes one case at a time.
    """

    def __init__(self, rules: Sequence[Rule], values: Mapping[str, float], place: Place) -> None:
        self._size, self._place = len(rules), place
        self._places = [rule.place for rule in rules]
        names = state_names(self._size)
        self._known = {name: _constant(value) for name, value in values.items()}
        self._known |= {n: _Affine(Fraction(0), {i: Fraction(1)}) for i, n in enumerate(names)}
        self._parts: list[Floats] = []
        results = [self._reduce(rule, name) for rule, name in zip(rules, names, strict=True)]
        self._others = {i: each for i, each in enumerate(results) if isinstance(each, Expression)}
        self._linear = np.zeros((self._size, self._size))
        for state, result in enumerate(results):
            if isinstance(result, _Affine):
                self._linear[:, state] = self._weights(result)
        self._gains = self._linear.sum(axis=1) - 1
        self._gains[abs(self._gains) <= _TOLERANCE] = 0
        sound = not self._others and not self._gains.any() and (self._linear >= 0).all()
        self.matrix = stochastic(self._linear.copy()) if sound else None

    def apply(self, before: Floats, time: float) -> Floats:
        after = before.dot(self._linear)
        parts = {str(index): before.dot(part) for index, part in enumerate(self._parts)}
        for state, expression in self._others.items():
            after[state] = evaluate_arithmetic(expression, parts, self._places[state])
        if after.min() < -10 * _ROUNDING:
            reason = tr(
                "gives {value:.6g} at t = {time:.12g}. A probability cannot be negative: mend "
                "the expression.",
                value=after.min(),
                time=time,
            )
            raise ModelError(reason, self._places[int(after.argmin())])
        # A linear forcing that drops a state is caught however unlikely that state is.
        gain = after.sum() - 1 if self._others else before.dot(self._gains)
        if abs(gain) > _TOLERANCE * (1 if self._others else before.dot(abs(self._gains))):
            reason = tr(
                "changes the total probability by {gain:+.3g} at t = {time:.12g}. Give to other "
                "states all that it takes from one; an empty cell leaves its state unchanged.",
                gain=gain,
                time=time,
            )
            raise ModelError(reason, self._place)
        return stochastic(np.maximum(after, 0))

    def _reduce(self, rule: Rule, own_name: str) -> _Affine | Expression:
        def combine(node: Expression, operands: list[_Affine | Expression]) -> _Affine | Expression:
            if isinstance(node, Name):
                return self._known[node.name]
            if isinstance(node, Number):
                return _constant(node.value)
            assert isinstance(node, Operation)
            affine = [each for each in operands if isinstance(each, _Affine)]
            if len(affine) == len(operands):
                result = _operate(node.symbol, affine)
                if result is not None and result.is_modest():
                    return result
            return Operation(node.symbol, tuple(map(self._as_expression, operands)))

        return fold_tree(rule.expression or Name(own_name), combine)

    def _as_expression(self, operand: _Affine | Expression) -> Expression:
        if isinstance(operand, Expression):
            return operand
        if not operand.weights:
            return Number(float(operand.constant))
        self._parts.append(self._weights(operand))
        return Name(str(len(self._parts) - 1))

    def _weights(self, form: _Affine) -> Floats:
        weights = np.full(self._size, float(form.constant))
        for state, weight in form.weights.items():
            weights[state] = float(form.constant + weight)
        # Shares that formulas computed, such as 1-a-b, may miss 0 by a rounding.
        weights[(weights < 0) & (weights > -_ROUNDING)] = 0
        return weights


def _constant(number: float) -> _Affine:
    return _Affine(Fraction(repr(number)), {})


def _operate(symbol: str, operands: list[_Affine]) -> _Affine | None:
    """None if the result is not affine, or has a fault that evaluating it will report."""
    first, last = operands[0], operands[-1]
    if symbol == "negative":
        return first.times(Fraction(-1))
    if symbol in ("+", "-"):
        return first.plus(last if symbol == "+" else last.times(Fraction(-1)))
    if symbol == "*" and not (first.weights and last.weights):
        return first.times(last.constant) if first.weights else last.times(first.constant)
    if symbol == "/" and last.constant and not last.weights:
        return first.times(1 / last.constant)
    if symbol == "IF" and not first.weights:
        return operands[1] if first.constant else last
    if any(operand.weights for operand in operands):
        return None
    numbers = tuple(Number(float(operand.constant)) for operand in operands)
    try:
        return _constant(float(evaluate_arithmetic(Operation(symbol, numbers), {})))
    except ModelError:
        return None
