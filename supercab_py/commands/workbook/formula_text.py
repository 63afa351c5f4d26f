"""The one reader of formula text, as an .xlsx file spells it. String literals are never touched."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from supercab_py.commands.workbook.address import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    column_letters,
    column_number,
    unquote_sheet,
)
from supercab_py.commands.workbook.snapshot import Name
from supercab_py.functions.custom.calls import find_custom
from supercab_py.functions.custom.naming import could_be_custom
from supercab_py.functions.registry import by_name

_WORD = r"(?:[^\W\d]|\\)[\w.\\?]*"
_QUALIFIER = r"(?:'(?:[^']|''){1,400}+'|\[[^\[\]]*+\][\w.]*+|[\w.]++(?::[\w.]++)?|\#REF)!"
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_CELLS = rf"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\]"
_TOKEN = re.compile(
    rf"""(?P<string>"(?:[^"]|"")*+"?)
    |(?P<qualifier>(?!{_COLUMN}{_ROW}:){_QUALIFIER})?(?:
        (?P<function>{_WORD})(?=\()
        |(?P<reference>{_CELLS})(?![\w.(\[!\\?])
        |(?P<table>(?:{_WORD})?{_BRACKETS})
        |(?P<name>{_WORD})
        |(?P<error>\#(?:N/A|DIV/0!|[A-Z_]+[!?])))
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]+)?)
    |(?P<space>\s+)
    |(?P<symbol><>|<=|>=|.)""",
    re.VERBOSE | re.DOTALL,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
# Excel's marks on an add-in's function, and the name of our service as Calc saves it.
_ADD_IN_PREFIX = re.compile(r"(?:_xll\.|_xludf\.|_xlfn\.|[\w.]*supercab[\w.]*\.)*", re.IGNORECASE)


class Token(NamedTuple):
    """`kind` is string, function, reference, table, name, error, number, space or symbol.

    `qualifier` is the sheet or workbook written before `body`, "!" included.
    """

    kind: str
    body: str
    qualifier: str = ""

    @property
    def text(self) -> str:
        return self.qualifier + self.body

    @property
    def sheet(self) -> str | None:
        """The qualifier without its quotes, if there is one."""
        return unquote_sheet(self.qualifier[:-1]) or None


class Call(NamedTuple):
    """A call that spans `formula[start:end]`. An omitted argument is ""."""

    name: str
    arguments: tuple[str, ...]
    start: int
    end: int


# Reading, translating and reporting each go through all the formulas of a workbook.
@lru_cache(maxsize=2**17)
def tokenize(formula: str) -> tuple[Token, ...]:
    """Any text as tokens, whose texts join back into it."""
    return tuple(map(_token, _TOKEN.findall(formula)))


@lru_cache(maxsize=4096)
def _token(groups: tuple[str, ...]) -> Token:
    found = {kind: text for kind, text in zip(_TOKEN.groupindex, groups, strict=True) if text}
    qualifier = found.pop("qualifier", "")
    kind, body = found.popitem()
    off_the_sheet = kind == "reference" and _bounds(body) is None
    return Token("name" if off_the_sheet else kind, body, qualifier)


def string_literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def our_name(token: Token) -> str | None:
    """The name, in capitals, of the function of ours that `token` calls, custom ones included."""
    name = _possible_name(token) if token.kind == "function" else None
    return name if name and (name in by_name() or find_custom(name)) else None


def absent_name(token: Token) -> str | None:
    """The name of a custom function that no library has, if its prefix shows that it is ours."""
    name = _possible_name(token) if token.kind == "function" else None
    marked = name and "supercab" in token.text[: -len(name)].lower()
    return name if marked and not our_name(token) else None


@lru_cache(maxsize=4096)
def _possible_name(token: Token) -> str | None:
    name = token.body.rpartition(".")[2]
    possible = name.upper() in by_name() or could_be_custom(name.upper())
    ours = possible and _ADD_IN_PREFIX.fullmatch(token.body.removesuffix(name))
    return name.upper() if ours else None


def strip_prefixes(formula: str) -> str:
    """`formula` with our functions under their bare names, whichever program saved it."""
    if "(" not in formula:
        return formula
    return "".join([our_name(token) or token.text for token in tokenize(formula)])


def calls_ours(formula: str, through: Collection[str] = ()) -> bool:
    """Whether `formula` calls one of our functions, or uses one of `names_calling_ours`."""
    return any(
        our_name(token)
        or absent_name(token)
        or (token.kind in ("name", "function") and token.body.casefold() in through)
        for token in (tokenize(formula) if through or "(" in formula else ())
    )


def reads_libraries(formula: str) -> bool:
    """Whether a saved value of `formula` may be out of date, since it calls a custom function."""
    names = (our_name(token) or absent_name(token) for token in tokenize(formula))
    return any(name not in by_name() or by_name()[name].reads_libraries for name in names if name)


def names_calling_ours(names: Sequence[Name]) -> set[str]:
    """The names, folded, whose formula calls our functions, directly or through other names."""
    found: set[str] = set()
    while more := {n.name.casefold() for n in names if calls_ours(n.refers_to, found)} - found:
        found |= more
    return found


def calls(formula: str, named: Callable[[Token], str | None] = our_name) -> list[Call]:
    """Our calls, each after those that it holds. `named` picks other functions than ours."""
    found: list[Call] = []
    # For each open bracket: the function, where it starts, and where its arguments are cut.
    opened: list[tuple[str | None, int, list[int]]] = []
    position, before = 0, Token("space", "")
    for token in tokenize(formula):
        if token.text in ("(", "{"):
            name = named(before) if before.kind == "function" else None
            opened.append((name, position - len(before.text), [position]))
        elif token.text == "," and opened:
            opened[-1][2].append(position)
        elif token.text in (")", "}") and opened:
            name, start, cuts = opened.pop()
            if name:
                ends = [*cuts[1:], position]
                texts = [
                    formula[cut + 1 : end].strip() for cut, end in zip(cuts, ends, strict=True)
                ]
                found.append(Call(name, tuple(texts) if texts != [""] else (), start, position + 1))
        position, before = position + len(token.text), token
    return found


@lru_cache(maxsize=4096)
def area_of(token: Token, default_sheet: str) -> Area | None:
    """The cells that a reference names, whole columns and rows included."""
    bounds = _bounds(token.body) if token.kind == "reference" else None
    if bounds is None:
        return None
    top, left, bottom, right = bounds
    return Area(token.sheet or default_sheet, top, left, bottom - top + 1, right - left + 1)


def references(formula: str, default_sheet: str) -> Iterator[Area]:
    """Every area that `formula` names directly."""
    return filter(None, (area_of(token, default_sheet) for token in tokenize(formula)))


def shift(formula: str, down: int, right: int = 0, *, wrap: bool = False) -> str:
    """`formula` copied that far. What leaves the sheet is #REF!, or comes round with `wrap`.

    >>> shift('=A1+$B2*SUM(C:C)&"A1"', 2, 1)
    '=B3+$B4*SUM(D:D)&"A1"'
    """

    def move(number: int, fixed: bool, is_row: bool) -> int:
        moved = number if fixed else number + (down if is_row else right)
        return (moved - 1) % (LAST_ROW if is_row else LAST_COLUMN) + 1 if wrap else moved

    return _rewrite(tokenize(formula), lambda _: True, move)


def after_insertion(formula: str, own_sheet: str | None, sheet: str, row: int, count: int) -> str:
    """A formula of `own_sheet`, once `count` rows are inserted above `row` of `sheet`.

    >>> after_insertion("=SUM($A$1:A5)+Other!A5", "Main", "Main", 3, 2)
    '=SUM($A$1:A7)+Other!A5'
    """

    def move(number: int, _: bool, is_row: bool) -> int:
        return min(number + count, LAST_ROW) if is_row and number >= row else number

    def concerned(token: Token) -> bool:
        return (token.sheet or own_sheet or "").casefold() == sheet.casefold()

    return _rewrite(tokenize(formula), concerned, move)


def _rewrite(
    tokens: Sequence[Token],
    concerned: Callable[[Token], bool],
    move: Callable[[int, bool, bool], int],
) -> str:
    def moved(token: Token) -> str:
        corners = []
        for column_mark, letters, row_mark, digits in _corners(token.body):
            column = move(column_number(letters), bool(column_mark), False) if letters else 1
            row = move(int(digits), bool(row_mark), True) if digits else 1
            if not (1 <= column <= LAST_COLUMN and 1 <= row <= LAST_ROW):
                return token.qualifier + "#REF!"
            left = column_mark + column_letters(column) if letters else ""
            corners.append(left + (f"{row_mark}{row}" if digits else ""))
        return token.qualifier + ":".join(corners)

    return "".join(
        moved(token) if token.kind == "reference" and concerned(token) else token.text
        for token in tokens
    )


def _corners(body: str) -> list[tuple[str, ...]]:
    return [_CORNER.findall(corner)[0] for corner in body.split(":")]


@lru_cache(maxsize=4096)
def _bounds(body: str) -> tuple[int, int, int, int] | None:
    corners = _corners(body)
    rows = [int(corner[3]) for corner in corners if corner[3]] or [1, LAST_ROW]
    columns = [column_number(corner[1]) for corner in corners if corner[1]] or [1, LAST_COLUMN]
    if min(rows) < 1 or max(rows) > LAST_ROW or max(columns) > LAST_COLUMN:
        return None
    return min(rows), min(columns), max(rows), max(columns)
