"""Formulas, between the spelling of Calc's API and that of an .xlsx file."""

import re
from collections.abc import Callable
from functools import lru_cache

from supercab_py.commands.workbook.address import quote_sheet, unquote_sheet
from supercab_py.commands.workbook.formula_text import Token, our_name, tokenize
from supercab_py.functions.registry import by_name
from supercab_py.hosts.calc.identity import FUNCTIONS_SERVICE

# Calc's API calls an add-in's function by the name of its service.
PREFIX = FUNCTIONS_SERVICE.upper() + "."

_QUOTED = r"'(?:[^']|'')*+'"
_SHEET = rf"\$?(?:{_QUOTED}|\w++|\#REF!)"
_CORNER = r"(?:\$?[A-Z]{1,3}\$?[0-9]+|\$?[A-Z]{1,3}(?=:)|\$?[0-9]+(?=:))"
_LAST_CORNER = r"(?:\$?[A-Z]{1,3}\$?[0-9]+|\$?[A-Z]{1,3}|\$?[0-9]+)"
_CALC_TOKEN = re.compile(
    rf"""(?P<kept>"(?:[^"]|"")*+"?|\#(?:DIV/0|NULL|NUM|VALUE)!|\[[^\]]*+\]!?
        |(?:{_QUOTED}!|[\w.]++!)?[\w.]++(?=\())
    |(?:(?P<book>{_QUOTED})\#)?(?![0-9])(?P<sheet>{_SHEET})\.(?:
        (?P<first>{_CORNER})(?::(?:(?P<last_sheet>{_SHEET})\.)?(?P<last>{_LAST_CORNER}))?(?!\w)
        |(?P<local>\#REF!|(?<=['$]\.)\w+))
    |\#REF!|{_QUOTED}|[\w.]++|.""",
    re.VERBOSE | re.DOTALL,
)
_XLSX_SIGNS = {";": ",", "|": ";", "~": ",", "!": " "}
_NEWER_FUNCTION = re.compile(r"^(?:_xlfn\.|_xlws\.)+", re.IGNORECASE)


def from_calc(formula: str) -> str:
    """A formula of Calc's as a snapshot spells it.

    >>> from_calc("=SUM($'Pump 1'.$A$1:B2;{1;2|3;4})")
    "=SUM('Pump 1'!$A$1:B2,{1,2;3,4})"
    """
    return without_prefixes(respelled(formula))


def without_prefixes(formula: str, spell: Callable[[str], str] = str) -> str:
    return "".join(
        spell(name) if (name := bound_name(token) or our_name(token)) else token.text
        for token in tokenize(formula)
    )


@lru_cache(maxsize=65536)
def respelled(formula: str) -> str:
    """As `from_calc`, but our functions keep their prefix."""
    return _CALC_TOKEN.sub(_xlsx_token, formula)


def to_calc(formula: str) -> str:
    """A snapshot's formula as Calc's API takes it.

    >>> to_calc("=SUM('Pump 1'!$A$1:B2,{1,2;3,4})")
    "=SUM($'Pump 1'.$A$1:B2;{1;2|3;4})"
    """
    tokens = tokenize(formula)
    padding = Token("space", "")
    parts, opened = [], []
    for before, token, after in zip(
        (padding, *tokens), tokens, (*tokens[1:], padding), strict=False
    ):
        text = _calc_token(token)
        if token.kind == "space" and before.kind == after.kind == "reference":
            text = "!"
        elif text in ("(", "{"):
            opened.append(text == "{" or before.kind == "function")
        elif text in (")", "}") and opened:
            opened.pop()
        elif text == ",":
            text = ";" if opened and opened[-1] else "~"
        elif text == ";":
            text = "|"
        parts.append(text)
    return "".join(parts)


def rebound(formula: str) -> str:
    """A formula of Calc's, in which every call of ours goes to this extension."""
    return "".join(
        PREFIX + name if (name := our_name(token)) else token.text for token in tokenize(formula)
    )


def saved_name(name: str) -> str:
    """A function of ours in an .xlsx file.

    A custom one keeps its prefix: where its library is absent, nothing else shows that it is ours.
    """
    return name if name in by_name() else PREFIX + name


def bound_name(token: Token) -> str | None:
    """The function of this extension that `token` calls, custom functions included."""
    is_bound = token.kind == "function" and token.body.startswith(PREFIX)
    return token.body.removeprefix(PREFIX) if is_bound else None


def _xlsx_token(found: re.Match[str]) -> str:
    if not found["sheet"]:
        return _XLSX_SIGNS.get(found[0], found[0])
    sheet = _unquoted(found["sheet"])
    if sheet == "#REF!":
        return sheet
    last_sheet = _unquoted(found["last_sheet"] or found["sheet"])
    sheets = sheet if last_sheet == sheet else f"{sheet}:{last_sheet}"
    book = f"[{_unquoted(found['book'])}]" if found["book"] else ""
    cells = ":".join(filter(None, found.group("first", "last", "local")))
    return f"{quote_sheet(book + sheets)}!{cells}"


def _unquoted(name: str) -> str:
    return unquote_sheet(name.removeprefix("$"))


def _calc_token(token: Token) -> str:
    if token.kind == "function":
        name = our_name(token)
        return PREFIX + name if name else _NEWER_FUNCTION.sub("", token.text)
    if token.sheet is None or token.kind == "error":
        return token.body
    book, _, sheets = token.sheet.rpartition("]")
    first, _, last = sheets.partition(":")
    start = f"{_quoted(book[1:])}#" if book else ""
    if not last:
        return f"{start}{_calc_sheet(first)}.{token.body}"
    corners = token.body.split(":")
    return f"{start}{_calc_sheet(first)}.{corners[0]}:{_calc_sheet(last)}.{corners[-1]}"


def _calc_sheet(name: str) -> str:
    return "$" + quote_sheet(name)


def _quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"
