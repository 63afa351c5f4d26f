"""Marks: checksums by which the cells that a command wrote are told from the user's.

A mark ignores all that changes by itself: the references of a formula, and the way that a host
spells it. Marks are stored in workbooks, so the way they are computed must never change.
"""

import re
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence

from supercab_py.commands.forms.block import Block
from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.edits import Content, Formula
from supercab_py.commands.workbook.snapshot import Cell, Sheet

EMPTY = 0

# Not the general reader of formulas: that one may improve, and marks may not.
_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")
    | (?P<sheet>(?:'(?:[^']|'')*'|(?<![\w.\#])[\w.]+)!)
    | (?:[\w]+\.)*(?P<call>\w+)\(
    | (?P<cell>\$?[A-Z]{1,3}\$?\d+\b|\#REF!)
    | (?P<number>\d+\.?\d*(?:E[+-]?\d+)?)
    | (?P<other>\w+|\S)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def block_marks(block: Block) -> list[list[int]]:
    """The mark of each cell of `block.area()`, row by row."""
    area = block.area()
    grid = [[EMPTY] * area.columns for _ in range(area.rows)]
    contents = dict(block.contents)
    for array, formula in block.arrays.items():
        contents.update(dict.fromkeys(array.positions(), formula))
    for (row, column), content in contents.items():
        grid[row - area.row][column - area.column] = _mark(content)
    return grid


def recognise(sheet: Sheet, area: Area, marks: Sequence[Sequence[int]]) -> set[Position]:
    """The cells of `area` that still hold what was written there.

    A cell is recognised where it was written, or elsewhere if its mark is missing from there, as
    after rows are inserted. In an area that has grown, copies of a column's calls count too.
    """
    written = {
        (area.row + down, area.column + right): mark
        for down, row in enumerate(marks)
        for right, mark in enumerate(row)
        if mark != EMPTY
    }
    cells = sheet.cells_within(area)
    present = {where: _cell_mark(sheet, cell) for where, cell in cells.items()}
    ours = {where for where, mark in present.items() if written.get(where) == mark}
    missing = {where: mark for where, mark in written.items() if where not in ours}
    in_column = Counter((column, mark) for (_, column), mark in missing.items())
    anywhere = Counter(missing.values())
    for where, mark in present.items():
        if where not in ours and in_column[where[1], mark] > 0:
            in_column[where[1], mark] -= 1
            anywhere[mark] -= 1
            ours.add(where)
    if marks and area.columns != len(marks[0]):
        for where, mark in present.items():
            if where not in ours and anywhere[mark] > 0:
                anywhere[mark] -= 1
                ours.add(where)
    if area.rows > len(marks):
        ours |= _copied_calls(cells, present, written)
    return ours


def _copied_calls(
    cells: Mapping[Position, Cell], present: Mapping[Position, int], written: Mapping[Position, int]
) -> set[Position]:
    known = {(column, mark) for (_, column), mark in written.items()}
    return {
        where
        for where, cell in cells.items()
        if "(" in (cell.formula or "") and (where[1], present[where]) in known
    }


def _cell_mark(sheet: Sheet, cell: Cell) -> int:
    if cell.array is not None:
        cell = sheet.cells.get((cell.array.row, cell.array.column), cell)
    return _checksum(_outline(cell.formula) if cell.formula else _constant(cell.value))


def _mark(content: Content) -> int:
    return _checksum(_outline(content.text) if isinstance(content, Formula) else _constant(content))


def _constant(value: object) -> str:
    # Calc keeps 15 digits in a file, and may hand TRUE back as 1.
    return f"{value:.12g}" if isinstance(value, int | float) else "'" + " ".join(str(value).split())


def _outline(formula: str) -> str:
    """A formula's functions and texts; if it calls none, all of it but where it points."""
    named, arithmetic, has_call = [], [], False
    for token in _TOKEN.finditer(formula):
        kind = token.lastgroup or ""
        word = token[kind]
        if kind == "call" and word.upper() not in ("TRUE", "FALSE"):
            has_call = True
            named.append(word.upper())
        elif kind == "text":
            named.append(word)
        if kind == "number":
            arithmetic.append(_constant(float(word)))
        elif kind != "sheet":
            arithmetic.append("@" if kind == "cell" else word.upper())
    return "=" + " ".join(named if has_call else arithmetic)


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode("utf-8", "replace")) or 1
