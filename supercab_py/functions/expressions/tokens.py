"""The words and signs of an expression, and the names that it may use."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from supercab_py.errors import ModelError, Place
from supercab_py.functions.typed_text import plain, quoted
from supercab_py.language import tr

_GAP = r"[\s\u200b\u200e\u200f\ufeff]"
BOOLEAN_TOKENS = re.compile(rf'{_GAP}+|(?P<name>\w+)|(?P<quoted>"[^"]+")|(?P<sign>.)', re.S)
# In 1,0.5 the comma separates two numbers; in 1,5 it is read as a decimal comma.
ARITHMETIC_TOKENS = re.compile(
    rf"{_GAP}+"
    r"|(?P<number>(?:[0-9]++,[0-9]++(?!\.)|[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?)"
    r"|(?P<name>\$|[^\W0-9][\w.]*)|(?P<sign><=|>=|<>|.)",
    re.S,
)
_SAME_SIGNS = {"×": "*", "¬": "~", "÷": "/", "≤": "<=", "≥": ">=", "≠": "<>"}


class Token(NamedTuple):
    """`kind` is name, quoted, number, sign or end; `position` counts characters from 1."""

    kind: str
    text: str
    position: int


def tokenise(text: str, pattern: re.Pattern[str]) -> list[Token]:
    tokens = []
    for found in pattern.finditer(unicodedata.normalize("NFC", text)):
        if kind := found.lastgroup:
            word = found[0][1:-1] if kind == "quoted" else found[0]
            if kind == "quoted" or not word.isascii():
                word = _SAME_SIGNS.get(word) or plain(word)
            tokens.append(Token(kind, word, found.start() + 1))
    return [*tokens, Token("end", "", len(text) + 1)]


def name_key(name: str) -> str:
    """The form in which names are compared: case is ignored, as in Excel, but accents count."""
    return unicodedata.normalize("NFC", name).casefold()


def natural_order(name: str) -> tuple[list[tuple[str, int, str]], str]:
    """A sort key: alphabetical whatever the case and accents, with e2 before e10.

    >>> sorted(["e10", "f", "É3", "e2"], key=natural_order)
    ['e2', 'É3', 'e10', 'f']
    """
    letters = unicodedata.normalize("NFKD", name).casefold()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    pieces = re.findall(r"([^0-9]*)0*([0-9]*)", bare)
    return [(word, len(digits), digits) for word, digits in pieces], name_key(name)


class Vocabulary:
    """Declared names. Build it once when many expressions share many names."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(dict.fromkeys(names))
        self._by_key: dict[str, list[str]] = {}
        for name in self.names:
            self._by_key.setdefault(name_key(name), []).append(name)

    def find(self, typed: str, place: Place) -> str | None:
        """The declared spelling of `typed`. Between names alike but for case, the exact one."""
        matches = self._by_key.get(name_key(typed), [])
        if len(matches) < 2:
            return matches[0] if matches else None
        if typed in matches:
            return typed
        reason = tr(
            "{name} could be any of {names}. Type it with the same capitals.",
            name=quoted(typed),
            names=listed(matches),
        )
        raise ModelError(reason, place)


def listed(names: list[str] | tuple[str, ...]) -> str:
    """The first few names, short enough to stand in a message."""
    shown = [name if len(name) <= 30 else f"{name[:27]}..." for name in names[:12]]
    return ", ".join(shown + ["..."] * (len(names) > len(shown)))
