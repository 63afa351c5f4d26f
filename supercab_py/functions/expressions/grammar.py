"""The grammar that Boolean and arithmetic expressions share, read without recursion."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import ClassVar

from supercab_py.engine.expression import Expression, Name
from supercab_py.engine.limits import MOST_BRACKET_LEVELS, MOST_EXPRESSION_CHARACTERS
from supercab_py.errors import BAD_INPUT, PAST_LIMIT, ModelError, Place
from supercab_py.functions.expressions.tokens import (
    Token,
    Vocabulary,
    listed,
    name_key,
    tokenise,
)
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

Declared = Iterable[str] | Vocabulary | None

_CLOSERS = {"(": ")", "[": "]"}


@dataclass
class Bracket:
    """What has been read since a bracket opened. `terms[i + 1]` follows `operators[i]`."""

    opening: Token
    function: Token | None = None
    negated: bool = False
    arguments: list[Expression] = field(default_factory=list)
    separators: set[str] = field(default_factory=set)
    terms: list[Expression] = field(default_factory=list)
    operators: list[str] = field(default_factory=list)
    decimal_comma: Token | None = None


class Parser(ABC):
    """Reads terms between operators, brackets and calls. A subclass says what they mean."""

    pattern: ClassVar[re.Pattern[str]]
    # From the operators that bind most tightly to those that bind least.
    precedence: ClassVar[tuple[tuple[str, ...], ...]]
    # Whether each sign before a term negates it.
    prefixes: ClassVar[dict[str, bool]]
    advice: ClassVar[str]

    def __init__(self, text: str, place: Place, declared: Declared) -> None:
        if len(text) > MOST_EXPRESSION_CHARACTERS:
            reason = tr(
                "The expression has more than {limit} characters. Split it into named parts.",
                limit=MOST_EXPRESSION_CHARACTERS,
            )
            raise ModelError(reason, place, PAST_LIMIT)
        self.text, self.place = text, place
        self.declared = (
            declared
            if declared is None or isinstance(declared, Vocabulary)
            else Vocabulary(declared)
        )
        self.spellings: dict[str, str] = {}
        self.unread = tokenise(text, self.pattern)[::-1]
        self.brackets = [Bracket(Token("sign", "", 0))]

    def parse(self) -> Expression:
        self.accept("=")
        if self.unread[-1].kind == "end":
            raise ModelError(f"{tr('The expression is empty.')} {tr(self.advice)}", self.place)
        operators = {operator for level in self.precedence for operator in level}
        while True:
            term = self.read_term()
            while True:
                bracket = self.brackets[-1]
                bracket.terms.append(self.with_suffixes(term))
                token = self.unread.pop()
                if token.kind != "sign" or token.text != _CLOSERS.get(bracket.opening.text):
                    break
                term = self.close(self.brackets.pop())
            if token.kind == "end":
                if len(self.brackets) > 1:
                    reason = tr("this bracket is never closed. Close it or remove it.")
                    raise self.error(bracket.opening, reason)
                return self.gather(bracket)
            if token.kind == "sign" and token.text in operators:
                bracket.operators.append(token.text)
            elif token.kind == "sign" and token.text in (";", ",") and bracket.function:
                bracket.separators.add(token.text)
                if len(bracket.separators) > 1:
                    reason = tr("arguments are separated by both , and ; here. Use ; alone.")
                    raise self.error(token, reason)
                bracket.arguments.append(self.gather(bracket))
            else:
                raise self.unexpected(token)

    def read_term(self) -> Expression:
        """The next name or number, after opening the brackets that stand before it."""
        negated = False
        while True:
            token = self.unread.pop()
            if token.kind == "sign" and token.text in self.prefixes:
                negated ^= self.prefixes[token.text]
            elif token.kind == "sign" and token.text in _CLOSERS:
                self.open(Bracket(token, None, negated))
                negated = False
            elif token.kind in ("sign", "end"):
                raise self.unexpected(token)
            elif self.is_negation(token):
                negated = not negated
            elif token.kind == "name" and self.is_function(token):
                self.open(Bracket(self.unread.pop(), token, negated))
                negated = False
            else:
                leaf = self.leaf(token)
                return self.negate(leaf) if negated else leaf

    def open(self, bracket: Bracket) -> None:
        if len(self.brackets) > MOST_BRACKET_LEVELS:
            reason = tr(
                "brackets are nested more than {limit} deep. Remove some.",
                limit=MOST_BRACKET_LEVELS,
            )
            raise self.error(bracket.opening, reason, PAST_LIMIT)
        self.brackets.append(bracket)

    def close(self, bracket: Bracket) -> Expression:
        term = self.gather(bracket)
        if bracket.function:
            term = self.call(bracket.function, (*bracket.arguments, term), bracket)
        return self.negate(term) if bracket.negated else term

    def gather(self, bracket: Bracket) -> Expression:
        """Take the bracket's terms and operators, as one tree."""
        terms, operators = bracket.terms, bracket.operators
        bracket.terms, bracket.operators = [], []
        for level in self.precedence:
            runs: list[tuple[list[Expression], list[str]]] = [([terms[0]], [])]
            looser = []
            for operator, term in zip(operators, terms[1:], strict=True):
                if operator in level:
                    runs[-1][0].append(term)
                    runs[-1][1].append(operator)
                else:
                    looser.append(operator)
                    runs.append(([term], []))
            terms = [self.join(run, signs) if signs else run[0] for run, signs in runs]
            operators = looser
        return terms[0]

    def name(self, token: Token) -> Name:
        if self.declared is None:
            return Name(self.spellings.setdefault(name_key(token.text), token.text))
        if (spelling := self.declared.find(token.text, self.place)) is not None:
            return Name(spelling)
        reason = tr(
            "{name} is not known. Use one of: {names}.",
            name=quoted(token.text),
            names=listed(self.declared.names) or "-",
        )
        raise self.error(token, reason)

    def comes_next(self, sign: str) -> bool:
        return self.unread[-1][:2] == ("sign", sign)

    def accept(self, sign: str) -> bool:
        return self.comes_next(sign) and bool(self.unread.pop())

    def unexpected(self, token: Token) -> ModelError:
        if token.kind == "end":
            reason = tr("the expression stops too soon. Finish it, or remove its last sign.")
        elif token.kind == "sign" and token.text in (")", "]"):
            reason = tr("this bracket closes nothing, or comes too soon. Check the brackets.")
        else:
            reason = f"{tr('{text} is out of place.', text=quoted(token.text))} {tr(self.advice)}"
        return self.error(token, reason)

    def error(self, token: Token, reason: str, code: str = BAD_INPUT) -> ModelError:
        start = token.position - 25 if len(self.text) > 60 else 0
        located = tr(
            "character {position} of {text}: {reason}",
            position=token.position,
            text=quoted(f"...{self.text[start:]}" if start > 0 else self.text),
            reason=reason,
        )
        return ModelError(located, self.place, code)

    def is_negation(self, token: Token) -> bool:
        return False

    def with_suffixes(self, term: Expression) -> Expression:
        return term

    @abstractmethod
    def is_function(self, token: Token) -> bool: ...

    @abstractmethod
    def leaf(self, token: Token) -> Expression: ...

    @abstractmethod
    def negate(self, term: Expression) -> Expression: ...

    @abstractmethod
    def join(self, terms: list[Expression], operators: list[str]) -> Expression: ...

    @abstractmethod
    def call(
        self, name: Token, arguments: tuple[Expression, ...], bracket: Bracket
    ) -> Expression: ...
