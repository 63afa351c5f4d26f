"""What a block diagram is made of, before it is given a place."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from supercab_py.engine.expression import And, AtLeast, Expression, Name, Not, fold_tree
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.language import tr

MOST_LEVELS = 40

Role = Literal["plain", "standby", "negated", "complex", "repeated"]


@dataclass(frozen=True)
class Box:
    """It is at least as wide as its `twin`."""

    name: str
    details: tuple[str, ...] = ()
    role: Role = "plain"
    twin: "Box | None" = None


@dataclass(frozen=True)
class Series:
    parts: tuple["Part", ...]


@dataclass(frozen=True)
class Parallel:
    """`omitted` stands for branches that are not drawn, before the last one."""

    parts: tuple["Part", ...]
    voter: str = ""
    switched: bool = False
    omitted: str = ""


@dataclass(frozen=True)
class Frame:
    """A dashed line around a part, with a name and details at the top."""

    part: "Part"
    name: str
    details: tuple[str, ...] = ()
    negated: bool = False


Part = Box | Series | Parallel | Frame


def negation(name: str) -> str:
    return tr("NOT {name}", name=name).strip()


def from_expression(
    expression: Expression, place: Place, leaf: Callable[[str, bool], Part]
) -> Part:
    """AND is a series and OR a parallel. `leaf(name, negated)` is called from left to right."""
    if fold_tree(expression, lambda _, depths: 1 + max(depths, default=0)) > MOST_LEVELS:
        reason = tr(
            "is nested more than {most} levels deep, too deep to draw. Draw it in parts.",
            most=MOST_LEVELS,
        )
        raise ModelError(reason, place, PAST_LIMIT)

    def convert(node: Expression, negated: bool = False) -> Part:
        if isinstance(node, Not):
            return convert(node.operands[0], not negated)
        if isinstance(node, Name):
            return leaf(node.name, negated)
        if negated:
            return Frame(convert(node), negation(""), negated=True)
        parts = tuple(map(convert, node.children))
        if isinstance(node, And):
            return Series(parts)
        return Parallel(parts, f"{node.needed}/{len(parts)}" if isinstance(node, AtLeast) else "")

    return convert(expression)


def count_boxes(part: Part) -> int:
    if isinstance(part, Box):
        return 1
    return count_boxes(part.part) if isinstance(part, Frame) else sum(map(count_boxes, part.parts))
