"""Rewrites a formula into one that formualizer computes as Excel would, or refuses it.

Names and tables become addresses. Comparisons, joins, our functions and the stand-ins become
calls of PYTHON(site, ...), where `site` is the number of a Python callable.
"""

import re
from collections.abc import Callable
from enum import Enum, IntEnum
from functools import partial
from typing import NamedTuple, Protocol

from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area
from supercab_py.commands.workbook.evaluation import signatures
from supercab_py.commands.workbook.evaluation.scope import Scope
from supercab_py.commands.workbook.evaluation.stand_ins import STAND_INS, compare, extreme_if
from supercab_py.commands.workbook.evaluation.syntax import Expression, Group, parse, unreadable
from supercab_py.commands.workbook.evaluation.values import Raw, Unsupported, each, spelled
from supercab_py.commands.workbook.formula_text import Token, absent_name, area_of, our_name
from supercab_py.language import tr

MOST_CELLS_IN_A_RANGE = 20_000_000
_MOST_NAMES = 2_000
_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_EXTREMES: dict[str, Callable[..., Raw]] = {"MINIFS": min, "MAXIFS": max}
_DECIMAL_COMMA = re.compile(r'"[<>=]* ?-?\d+,\d[-+\dEe%]*"')
_FILE_PREFIX = re.compile(r"(?:_XLFN\.|_XLWS\.)*")


class Mode(Enum):
    """What a range means where one value is wanted."""

    ARRAY = "every cell"
    PLAIN = "the cell in line with the formula"
    # As in SUM(A1:A3*2) in a plain cell, which depends on the version of Excel.
    AMBIGUOUS = "either"


class Size(IntEnum):
    ONE = 0
    UNKNOWN = 1
    MANY = 2


class Piece(NamedTuple):
    """Part of a rewritten formula. `area` is set if it is a bare reference."""

    text: str
    size: Size = Size.ONE
    area: Area | None = None


class Sites(Protocol):
    def python(self, cell: Area, function: Callable[..., Raw], *arguments: str) -> str: ...
    def ours(self, cell: Area, name: str, arguments: list[Piece | None]) -> str: ...
    def builtin(self, name: str, *arguments: Raw) -> Raw: ...
    def locate(self, cell: Area, text: Raw, a1: Raw = True) -> Raw: ...


class Translation:
    """The formula of `cell`, which covers that whole area if it is an array formula."""

    def __init__(self, scope: Scope, sites: Sites, cell: Area) -> None:
        self._scope, self._sites, self._cell = scope, sites, cell
        self._python = partial(sites.python, cell)
        self._variables: set[str] = set()
        self._names_read = 0
        self.computes_references = False

    def of(self, formula: str, mode: Mode) -> Piece:
        try:
            return self._expression(parse(formula), mode, whole=False)
        except RecursionError:
            raise Unsupported(tr("its names refer to one another without end")) from None

    def _expression(self, items: Expression, mode: Mode, whole: bool) -> Piece:
        """With `whole`, a range that stands alone is passed as it is."""
        if len(items) == 1:
            return self._operand(items[0], mode, whole)
        for signs in (_COMPARISONS, ("&",)):
            cuts = [index for index, each_one in enumerate(items) if _symbol(each_one) in signs]
            if cuts:
                spans = zip([-1, *cuts], [*cuts, len(items)], strict=True)
                sides = [self._expression(items[a + 1 : b], mode, False) for a, b in spans]
                return self._joined(sides, [_symbol(items[cut]) for cut in cuts])
        return self._arithmetic(items, mode)

    def _joined(self, sides: list[Piece], signs: list[str]) -> Piece:
        size = max(side.size for side in sides)
        if signs[0] == "&":
            return Piece("&".join(self._as_text(side).text for side in sides), size)
        text = sides[0].text
        for sign, side in zip(signs, sides[1:], strict=True):
            text = self._python(partial(compare, sign), text, side.text)
        return Piece(text, size)

    def _as_text(self, piece: Piece) -> Piece:
        if piece.text.startswith('"') and piece.text.count('"') == 2 and piece.text[-1] == '"':
            return piece
        return Piece(self._python(partial(each, spelled), piece.text), piece.size)

    def _arithmetic(self, items: Expression, mode: Mode) -> Piece:
        symbols = ["+", *map(_symbol, items), "+"]
        pieces, after_operand = [], False
        for index, each_one in enumerate(items, 1):
            symbol = symbols[index]
            if symbol == ":":
                self.computes_references = True
                pieces.append(Piece(symbol, Size.UNKNOWN))
            elif symbol in ("+", "-", "*", "/", "^", "%"):
                pieces.append(Piece(symbol))
            elif symbol == "#" and pieces and (corner := pieces[-1].area):
                pieces[-1] = self._reference(self._spilled(corner), Mode.ARRAY, whole=True)
            elif symbol or after_operand:
                raise unreadable()
            else:
                is_corner = ":" in (symbols[index - 1], symbols[index + 1])
                pieces.append(self._operand(each_one, mode, whole=is_corner))
            after_operand = symbol in ("", "%", "#")
        if not after_operand:
            raise unreadable()
        return Piece("".join(piece.text for piece in pieces), max(piece.size for piece in pieces))

    def _operand(self, operand: Token | Group, mode: Mode, whole: bool) -> Piece:
        if isinstance(operand, Group):
            if operand.function is not None:
                return self._call(operand.function, operand.arguments, mode, whole)
            if len(operand.arguments) > 1:
                raise Unsupported(tr("it joins several ranges in brackets"))
            inner = self._expression(operand.arguments[0], mode, whole)
            return inner if inner.area else inner._replace(text=f"({inner.text})")
        if area := area_of(operand, self._cell.sheet):
            return self._reference(self._scope.on_known_sheet(area), mode, whole)
        if operand.kind == "name":
            return self._name(operand, mode, whole)
        if operand.kind == "table":
            return self._reference(self._scope.table_area(operand.body, self._cell), mode, whole)
        if operand.kind == "symbol":
            raise unreadable()
        return Piece(operand.body, Size.MANY if operand.kind == "array" else Size.ONE)

    def _name(self, token: Token, mode: Mode, whole: bool) -> Piece:
        word = token.body.upper()
        if word in ("TRUE", "FALSE"):
            return Piece(word)
        if word in self._variables:
            return Piece(token.body, Size.UNKNOWN)
        definition = self._scope.definition(token, self._cell)
        if not definition:
            if self._scope.is_table(word):
                return self._operand(Token("table", token.body), mode, whole)
            return Piece("#NAME?")
        self._names_read += 1
        if self._names_read > _MOST_NAMES:
            raise RecursionError
        expression = parse(definition)
        if len(expression) == 1 and getattr(expression[0], "kind", "") == "reference":
            return self._operand(expression[0], mode, whole)
        piece = self._expression(expression, Mode.ARRAY, whole=True)
        if piece.area:
            return self._reference(piece.area, mode, whole)
        return Piece(f"({piece.text})", piece.size)

    def _reference(self, area: Area, mode: Mode, whole: bool) -> Piece:
        if area.rows == area.columns == 1:
            return Piece(self._scope.address(area), Size.ONE, area)
        if whole or mode is Mode.ARRAY:
            # One size for all sheets, so that two whole columns still match.
            used = _cut(area, *self._scope.extent)
            if used.rows * used.columns > MOST_CELLS_IN_A_RANGE:
                limit = MOST_CELLS_IN_A_RANGE
                raise Unsupported(tr("it reads a range of more than {limit} cells", limit=limit))
            return Piece(self._scope.address(used), Size.MANY, area)
        if mode is Mode.AMBIGUOUS:
            raise Unsupported(tr("it computes on a whole range but is not an array formula"))
        row = self._cell.row if area.rows > 1 else area.row
        column = self._cell.column if area.columns > 1 else area.column
        in_line = Area(area.sheet, row, column)
        return self._reference(in_line, mode, whole) if in_line.overlaps(area) else Piece("#VALUE!")

    def _spilled(self, corner: Area) -> Area:
        cell = self._scope.sheets[corner.sheet.casefold()].cells.get((corner.row, corner.column))
        return cell.array if cell and cell.array else corner

    def _call(self, token: Token, arguments: list[Expression], mode: Mode, whole: bool) -> Piece:
        arguments = [] if arguments == [[]] else arguments
        if name := our_name(token) or absent_name(token):
            given = [self._argument_of_ours(argument) for argument in arguments]
            return Piece(self._sites.ours(self._cell, name, given), Size.UNKNOWN)
        name = _FILE_PREFIX.sub("", token.text.upper(), count=1)
        if name in ("SINGLE", "ANCHORARRAY") and len(arguments) == 1:
            inner = self._expression(arguments[0], Mode.ARRAY, whole=True)
            if name == "ANCHORARRAY" and inner.area:
                return self._reference(self._spilled(inner.area), Mode.ARRAY, whole=True)
            if inner.area:
                return self._reference(inner.area, Mode.PLAIN, whole=False)
            return Piece(self._python(_top_left, inner.text))
        if name not in signatures.SIGNATURES:
            raise Unsupported(tr("the function {name} is not computed here", name=name))
        if name == "LET":
            declared = (each_one[0] for each_one in arguments[:-1:2] if each_one)
            self._variables |= {word.body.upper() for word in declared if isinstance(word, Token)}
        kinds = [signatures.argument_kind(name, position) for position in range(len(arguments))]
        pieces = [
            self._argument(argument, kind, mode, whole)
            for argument, kind in zip(arguments, kinds, strict=True)
        ]
        return self._measure(name, pieces, mode) or self._builtin(name, pieces, kinds)

    def _argument(self, argument: Expression, kind: str, mode: Mode, whole: bool) -> Piece:
        if not argument:
            return Piece("")
        if kind == "a":
            mode = Mode.ARRAY
        elif kind in "rj" and mode is Mode.PLAIN:
            mode = Mode.AMBIGUOUS
        piece = self._expression(argument, mode, kind in "arj" or (kind == "b" and whole))
        return self._as_text(piece) if kind in "tj" else piece

    def _argument_of_ours(self, argument: Expression) -> Piece | None:
        if not argument:
            return None
        piece = self._expression(argument, Mode.ARRAY, whole=True)
        if piece.area is None or piece.size is Size.ONE:
            return piece
        used = _cut(piece.area, *self._scope.extents[piece.area.sheet])
        return Piece(self._scope.address(used), piece.size, used)

    def _measure(self, name: str, pieces: list[Piece], mode: Mode) -> Piece | None:
        """What only asks where cells are must not depend on them, nor see a range cut short."""
        area = pieces[0].area if pieces else self._cell
        if area is None:
            return None
        if name in ("ROWS", "COLUMNS"):
            return Piece(str(area.rows if name == "ROWS" else area.columns))
        if name in ("ROW", "COLUMN"):
            first, count = (area.row, area.rows) if name == "ROW" else (area.column, area.columns)
            if count == 1 or mode is not Mode.ARRAY:
                return Piece(str(first))
            shape = f"{count},1" if name == "ROW" else f"1,{count}"
            return Piece(f"SEQUENCE({shape},{first})", Size.MANY)
        if name in ("COUNTBLANK", "INDEX") and pieces and area.columns <= 20:
            pieces[0] = pieces[0]._replace(text=self._scope.address(area))
        return None

    def _builtin(self, name: str, pieces: list[Piece], kinds: list[str]) -> Piece:
        texts = [piece.text for piece in pieces]
        sizes = [piece.size for piece, kind in zip(pieces, kinds, strict=True) if kind in "vtb"]
        size = max(sizes, default=Size.ONE)
        function = STAND_INS.get(name)
        if name in _EXTREMES:
            function = partial(extreme_if, _EXTREMES[name], partial(self._sites.builtin, "COUNTIF"))
        if "r" in kinds and any(map(_DECIMAL_COMMA.fullmatch, texts)):
            raise Unsupported(tr("its decimal comma is read according to the computer's language"))
        if name == "INDIRECT":
            texts = [self._python(partial(self._sites.locate, self._cell), *texts)]
        elif name == "IF" or (name == "CHOOSE" and sizes[:1] == [Size.ONE]):
            pass
        elif len(sizes) == len(pieces) and size:
            function = partial(each, function or partial(self._sites.builtin, name))
        elif size is Size.MANY:
            raise Unsupported(tr("it gives {name} an array where one value is usual", name=name))
        if name in signatures.RETURN_REFERENCES:
            self.computes_references = True
        if name in signatures.RETURN_ARRAYS:
            size = Size.MANY
        elif name in signatures.RETURN_REFERENCES or name in ("LET", "XLOOKUP", "ROW", "COLUMN"):
            size = Size.UNKNOWN
        text = self._python(function, *texts) if function else f"{name}({','.join(texts)})"
        return Piece(text, size)


def _symbol(operand: Token | Group) -> str:
    return operand.body if isinstance(operand, Token) and operand.kind == "symbol" else ""


def _top_left(raw: Raw) -> Raw:
    return raw[0][0] if isinstance(raw, list) else raw


def _cut(area: Area, last_row: int, last_column: int) -> Area:
    """Whole columns and rows stop at the last cell in use."""
    if area.last_row < LAST_ROW and area.last_column < LAST_COLUMN:
        return area
    rows = max(last_row - area.row + 1, 1) if area.last_row == LAST_ROW else area.rows
    right = max(last_column - area.column + 1, 1)
    return area._replace(
        rows=rows, columns=right if area.last_column == LAST_COLUMN else area.columns
    )
