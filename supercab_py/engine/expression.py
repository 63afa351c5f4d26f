"""Boolean and arithmetic expressions as frozen trees, and their evaluation.

A tree can be thousands of levels deep, so nothing here recurses: walk one with `fold_tree`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from supercab_py.errors import BAD_INPUT, PAST_LIMIT, UNDEFINED, ModelError, Place
from supercab_py.language import tr, translatable

Result = TypeVar("Result")
_Step = tuple[type["Expression"], tuple[Any, ...], int]


class Expression:
    """A node of a tree. Two trees are equal when they have the same shape and names."""

    @property
    def children(self) -> tuple["Expression", ...]:
        return getattr(self, "operands", ())

    def _steps(self) -> tuple[_Step, ...]:
        return tuple((type(node), node._labels(), len(node.children)) for node in walk(self))

    def _labels(self) -> tuple[Any, ...]:
        own = fields(self)  # type: ignore[arg-type]
        return tuple(getattr(self, field.name) for field in own if field.name != "operands")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self._steps() == other._steps()

    def __hash__(self) -> int:
        return hash(self._steps())

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._steps(),)

    def __repr__(self) -> str:
        def spell(node: Expression, parts: list[str]) -> str:
            return f"{type(node).__name__}({', '.join([*map(repr, node._labels()), *parts])})"

        return fold_tree(self, spell)


@dataclass(frozen=True, eq=False, repr=False)
class Name(Expression):
    name: str


@dataclass(frozen=True, eq=False, repr=False)
class Not(Expression):
    operands: tuple[Expression]


@dataclass(frozen=True, eq=False, repr=False)
class And(Expression):
    operands: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Or(Expression):
    operands: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class AtLeast(Expression):
    needed: int
    operands: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Number(Expression):
    value: float


@dataclass(frozen=True, eq=False, repr=False)
class Operation(Expression):
    """An arithmetic operator or function: `symbol` is "IF" or a key of `OPERATIONS`."""

    symbol: str
    operands: tuple[Expression, ...]


def walk(expression: Expression) -> list[Expression]:
    """Every node, from left to right, each one after its operands."""
    nodes, waiting = [], [expression]
    while waiting:
        nodes.append(waiting.pop())
        waiting += nodes[-1].children
    return nodes[::-1]


def fold_tree(
    expression: Expression, combine: Callable[[Expression, list[Result]], Result]
) -> Result:
    """Apply `combine(node, results of its operands)` from the leaves up."""
    results: list[Result] = []
    for node in walk(expression):
        first = len(results) - len(node.children)
        results[first:] = [combine(node, results[first:])]
    return results[0]


def names_in(expression: Expression) -> tuple[str, ...]:
    """Each name once, in order of appearance."""
    return tuple(dict.fromkeys(node.name for node in walk(expression) if isinstance(node, Name)))


def _rebuild(steps: Iterable[_Step]) -> Expression:
    nodes: list[Expression] = []
    for kind, labels, count in steps:
        first = len(nodes) - count
        nodes[first:] = [kind(*labels, *([tuple(nodes[first:])] if count else []))]
    return nodes[0]


def evaluate_boolean(expression: Expression, values: Mapping[str, ArrayLike]) -> NDArray[np.bool_]:
    """The truth of a Boolean tree. Values are Booleans, or arrays of them that broadcast."""

    def combine(node: Expression, operands: list[Any]) -> Any:
        if isinstance(node, Name):
            return np.asarray(values[node.name], dtype=bool)
        if isinstance(node, Not):
            return np.logical_not(operands[0])
        if isinstance(node, AtLeast):
            return sum(operand.astype(np.int32) for operand in operands) >= node.needed
        return reduce(np.logical_and if isinstance(node, And) else np.logical_or, operands)

    return np.asarray(fold_tree(expression, combine))


OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "=": np.equal,
    "<>": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "ABS": np.abs,
    "EXP": np.exp,
    "INT": np.floor,
    "LN": np.log,
    "LOG10": np.log10,
    "MOD": np.mod,
    "SQRT": np.sqrt,
    "MIN": lambda *operands: reduce(np.minimum, operands),
    "MAX": lambda *operands: reduce(np.maximum, operands),
    "AND": lambda *operands: reduce(np.logical_and, operands, True),
    "OR": lambda *operands: reduce(np.logical_or, operands, False),
}

_DIVISION, _OVERFLOW, _DOMAIN = 1, 2, 3
_FAULTS = {
    _DIVISION: (translatable("The expression divides by zero. Check its divisors."), UNDEFINED),
    _OVERFLOW: (
        translatable("The expression gives a number too large for a cell. Check its values."),
        PAST_LIMIT,
    ),
    _DOMAIN: (
        translatable(
            "The expression takes a root, a power or a logarithm that does not exist, such as "
            "LN(0) or SQRT(-1). Check its values."
        ),
        BAD_INPUT,
    ),
}


class _Outcome(NamedTuple):
    """Faults travel with the values, so that IF can drop those of the branch not taken."""

    value: Any
    fault: Any = 0


def evaluate_arithmetic(
    expression: Expression, values: Mapping[str, ArrayLike], place: Place | None = None
) -> NDArray[np.float64]:
    """The finite value of an arithmetic tree, with the shape of the values that it uses.

    Wrap it in `float` when all of them are plain numbers. A comparison gives 1 or 0.
    """

    def combine(node: Expression, operands: list[_Outcome]) -> _Outcome:
        if isinstance(node, Name):
            value = np.asarray(values[node.name], dtype=float)
            return _Outcome(value, np.where(np.isfinite(value), 0, _OVERFLOW))
        if isinstance(node, Number):
            return _Outcome(node.value)
        assert isinstance(node, Operation)
        return _choose(*operands) if node.symbol == "IF" else _operate(node.symbol, operands)

    with np.errstate(all="ignore"):
        outcome = fold_tree(expression, combine)
    if fault := int(np.max(outcome.fault, initial=0)):
        reason, code = _FAULTS[fault]
        raise ModelError(tr(reason), place, code)
    return np.array(outcome.value, dtype=float)


def _choose(test: _Outcome, then: _Outcome, otherwise: _Outcome) -> _Outcome:
    holds = test.value != 0
    fault = np.where(test.fault, test.fault, np.where(holds, then.fault, otherwise.fault))
    return _Outcome(np.where(holds, then.value, otherwise.value), fault)


def _operate(symbol: str, operands: Sequence[_Outcome]) -> _Outcome:
    numbers = [operand.value for operand in operands]
    value = np.asarray(OPERATIONS[symbol](*numbers), dtype=float)
    fault: Any = 0
    if not np.isfinite(value).all():
        fault = np.where(np.isnan(value), _DOMAIN, np.isinf(value) * _OVERFLOW)
        if symbol in ("/", "MOD"):
            fault = np.where(numbers[1] == 0, _DIVISION, fault)
        elif symbol in ("^", "LN", "LOG10"):
            at_zero = _DIVISION if symbol == "^" else _DOMAIN
            fault = np.where(np.isinf(value) & (numbers[0] == 0), at_zero, fault)
    for operand in reversed(operands):
        fault = np.where(operand.fault, operand.fault, fault)
    return _Outcome(value, fault)
