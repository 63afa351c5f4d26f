"""The one expression parser: from what a user types to a tree of `engine.expression`.

Names ignore case. Each `Name` of a tree carries the declared spelling or, where no names are
declared, the first spelling in the text.
"""

import re
from typing import ClassVar

from supercab_py.engine.expression import (
    And,
    AtLeast,
    Expression,
    Name,
    Not,
    Number,
    Operation,
    Or,
    fold_tree,
)
from supercab_py.errors import ModelError, Place
from supercab_py.functions.expressions.grammar import Bracket, Declared, Parser
from supercab_py.functions.expressions.tokens import (
    ARITHMETIC_TOKENS,
    BOOLEAN_TOKENS,
    Token,
)
from supercab_py.functions.typed_text import parse_number, quoted
from supercab_py.language import tr, translatable

# The number of arguments of each function; None for any number.
_FUNCTIONS: dict[str, int | None] = {"IF": 3, "MOD": 2}
_FUNCTIONS |= dict.fromkeys(("ABS", "EXP", "INT", "LN", "LOG10", "SQRT"), 1)
_FUNCTIONS |= dict.fromkeys(("MIN", "MAX", "AND", "OR"))
_FRENCH_FUNCTIONS = {"SI": "IF", "ENT": "INT", "RACINE": "SQRT", "ET": "AND", "OU": "OR"}


def parse_boolean(
    text: str,
    place: Place,
    declared: Declared = None,
    *,
    n_negates: bool = False,
    spellings: dict[str, str] | None = None,
) -> Expression:
    """Read `+` (or), `*` (and), `~` (not), brackets and `KN(k; a; b...)`.

    With `declared`, any other name is refused. With `n_negates` as well, `na` and `n(a+b)` are
    negations, unless `na` or `n` is declared. Expressions that share a `spellings` dictionary, by
    `name_key`, spell each undeclared name alike.

    >>> parse_boolean("A + n(b*nc)", Place("ETATS"), ["a", "b", "c"], n_negates=True)
    Or(Name('a'), Not(And(Name('b'), Not(Name('c')))))
    """
    parser = _BooleanParser(text, place, declared)
    parser.n_negates = n_negates
    if spellings is not None:
        parser.spellings = spellings
    return parser.parse()


def spell_boolean(expression: Expression) -> str:
    """A tree as `parse_boolean` reads it, with no needless brackets. Names are not quoted."""

    def spell(node: Expression, texts: list[str]) -> str:
        if isinstance(node, Name):
            return node.name
        if isinstance(node, AtLeast):
            return f"KN({node.needed};{';'.join(texts)})"
        looser = (And, Or) if isinstance(node, Not) else (Or,)
        texts = [
            f"({text})" if isinstance(operand, looser) else text
            for operand, text in zip(node.children, texts, strict=True)
        ]
        if isinstance(node, Not):
            return f"~{texts[0]}"
        return ("*" if isinstance(node, And) else "+").join(texts)

    return fold_tree(expression, spell)


def parse_arithmetic(text: str, place: Place, declared: Declared = None) -> Expression:
    """Read `+ - * / ^ %`, comparisons and a few functions, with Excel's precedence.

    `$` is a name like any other. With `declared`, any other name is refused.

    >>> parse_arithmetic("0,9*p2", Place("Forcing"), ["P1", "P2"])
    Operation('*', Number(0.9), Name('P2'))
    """
    return _ArithmeticParser(text, place, declared).parse()


class _BooleanParser(Parser):
    pattern = BOOLEAN_TOKENS
    precedence = (("*",), ("+",))
    prefixes: ClassVar = {"~": True}
    advice = translatable(
        "Join names with + (or), * (and), ~ (not) or KN(k;a;b). Put double quotes around a name "
        "that holds spaces or signs."
    )
    n_negates = False

    def is_declared(self, name: str) -> bool:
        return self.declared is not None and self.declared.find(name, self.place) is not None

    def is_negation(self, token: Token) -> bool:
        """Whether the word starts with an `n` for "not". The rest of it is read next."""
        if not (self.n_negates and token.kind == "name" and token.text[0] in "nN"):
            return False
        rest = token.text[1:]
        if self.is_declared(token.text):
            if not rest and self.comes_next("("):
                reason = tr("n is an element here. Type ~( for a negation, or n*( for n and.")
                raise self.error(token, reason)
            return False
        if not rest:
            return self.unread[-1].kind in ("name", "quoted") or self.comes_next("(")
        if not (self.is_declared(rest) or rest.upper() == "KN"):
            return False
        self.unread.append(Token("name", rest, token.position + 1))
        return True

    def is_function(self, token: Token) -> bool:
        return token.text.upper() == "KN" and self.comes_next("(")

    def leaf(self, token: Token) -> Expression:
        bracket = self.brackets[-1]
        if not bracket.function or bracket.arguments:
            return self.name(token)
        if not re.fullmatch("[0-9]{1,9}", token.text):
            raise self.bad_vote(token)
        return Number(int(token.text))

    def negate(self, term: Expression) -> Expression:
        return Not((term,))

    def join(self, terms: list[Expression], operators: list[str]) -> Expression:
        return And(tuple(terms)) if operators[0] == "*" else Or(tuple(terms))

    def call(self, name: Token, arguments: tuple[Expression, ...], bracket: Bracket) -> Expression:
        needed, operands = arguments[0], arguments[1:]
        if not isinstance(needed, Number) or not 1 <= needed.value <= len(operands):
            raise self.bad_vote(name)
        return AtLeast(int(needed.value), operands)

    def bad_vote(self, token: Token) -> ModelError:
        reason = tr(
            "KN starts with a whole number, from 1 to the number of terms that follow. Type it "
            "as in KN(2;a;b;c)."
        )
        return self.error(token, reason)


class _ArithmeticParser(Parser):
    pattern = ARITHMETIC_TOKENS
    precedence = (("^",), ("*", "/"), ("+", "-"), ("=", "<>", "<", "<=", ">", ">="))
    prefixes: ClassVar = {"-": True, "+": False}
    advice = translatable("Join numbers and names with + - * / ^, as in 0.9*P2+P3.")

    def is_function(self, token: Token) -> bool:
        if not self.comes_next("("):
            return False
        if token.text.upper() in _FUNCTIONS or token.text.upper() in _FRENCH_FUNCTIONS:
            return True
        reason = tr(
            "{name} is not a function. Type * before the bracket, or use one of: {names}.",
            name=quoted(token.text),
            names=", ".join(sorted([*_FUNCTIONS, *_FRENCH_FUNCTIONS])),
        )
        raise self.error(token, reason)

    def leaf(self, token: Token) -> Expression:
        if token.kind == "name":
            return self.name(token)
        if "," in token.text:
            self.brackets[-1].decimal_comma = token
        try:
            number = parse_number(token.text + "%" * self.accept("%"), self.place)
        except ModelError as error:
            raise self.error(token, error.reason) from error
        if number is None:
            raise self.unexpected(token)
        return Number(number)

    def with_suffixes(self, term: Expression) -> Expression:
        while self.accept("%"):
            term = Operation("/", (term, Number(100.0)))
        return term

    def negate(self, term: Expression) -> Expression:
        return Operation("negative", (term,))

    def join(self, terms: list[Expression], operators: list[str]) -> Expression:
        tree = terms[0]
        for operator, term in zip(operators, terms[1:], strict=True):
            tree = Operation(operator, (tree, term))
        return tree

    def call(self, name: Token, arguments: tuple[Expression, ...], bracket: Bracket) -> Expression:
        symbol = _FRENCH_FUNCTIONS.get(name.text.upper(), name.text.upper())
        count = _FUNCTIONS[symbol]
        if bracket.decimal_comma and count != 1 and ";" not in bracket.separators:
            reason = tr(
                "{text} could be one number or two. Separate the arguments with ; instead.",
                text=quoted(bracket.decimal_comma.text),
            )
            raise self.error(bracket.decimal_comma, reason)
        if count not in (None, len(arguments)):
            reason = tr(
                "{name} takes {count} argument(s), not {given}. Separate them with ;.",
                name=name.text,
                count=count,
                given=len(arguments),
            )
            raise self.error(name, reason)
        return Operation(symbol, arguments)
