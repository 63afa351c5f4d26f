"""A formula as a tree, as deep as its brackets and no deeper."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from supercab_py.commands.workbook.evaluation.values import Unsupported
from supercab_py.commands.workbook.formula_text import Token, tokenize
from supercab_py.language import tr

# Excel's own limits are 8,192 characters and 64 nested functions.
_LONGEST, _DEEPEST = 16_384, 70


class Group(NamedTuple):
    """A call, or (with no `function`) brackets, and the expressions between its commas."""

    function: Token | None
    arguments: list["Expression"]


Expression: TypeAlias = list[Token | Group]


@lru_cache(maxsize=256)
def parse(formula: str) -> Expression:
    """An array constant comes out as one token of the kind "array"."""
    if len(formula) > _LONGEST:
        raise unreadable()
    tokens = (
        token for token in tokenize(formula)[formula.startswith("=") :] if token.kind != "space"
    )
    expression, *others = _arguments(tokens, 0)
    if others or not expression:
        raise unreadable()
    return expression


def unreadable() -> Unsupported:
    return Unsupported(tr("it is not written as an .xlsx file spells formulas, or is too long"))


def _arguments(tokens: Iterator[Token], depth: int) -> list[Expression]:
    arguments: list[Expression] = [[]]
    for token in tokens:
        if token.kind == "function" or token.body == "(":
            if depth > _DEEPEST:
                raise unreadable()
            function = token if token.kind == "function" and next(tokens) else None
            arguments[-1].append(Group(function, _arguments(tokens, depth + 1)))
        elif token.kind != "symbol":
            arguments[-1].append(token)
        elif token.body == ",":
            arguments.append([])
        elif token.body == ")" and depth:
            return arguments
        elif token.body == "{":
            arguments[-1].append(_array_constant(tokens))
        else:
            arguments[-1].append(token)
    if depth:
        raise unreadable()
    return arguments


def _array_constant(tokens: Iterator[Token]) -> Token:
    text = "{"
    for token in tokens:
        text += token.text
        if token.body == "}":
            return Token("array", text)
    raise unreadable()
