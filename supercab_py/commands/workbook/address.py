"""Cells and rectangles of cells. Rows and columns count from 1, as on the sheet."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from supercab_py.errors import ModelError, Place
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

# A row and a column.
Position = tuple[int, int]

_CORNER = r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})"
_AREA = re.compile(rf"(?:(?:'((?:[^']|'')+)'|([^!]+))!)?{_CORNER}(?::{_CORNER})?")
# A sheet name that could be read as a reference, such as AB1 or R2C3, needs its quotes.
_BARE_SHEET = re.compile(r"(?![A-Za-z]{1,3}\d+$|[Rr]?\d*[Cc]?\d*$)[A-Za-z_]\w*", re.ASCII)


class Area(NamedTuple):
    """A rectangle of cells, by its top left corner and its size. One cell by default."""

    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @property
    def last_row(self) -> int:
        return self.row + self.rows - 1

    @property
    def last_column(self) -> int:
        return self.column + self.columns - 1

    @property
    def place(self) -> Place:
        """This area, as an error message names it."""
        return Place(self.reference(absolute=False, with_sheet=True))

    def offset(self, down: int = 0, right: int = 0, rows: int = 1, columns: int = 1) -> "Area":
        """The area of the given size whose corner lies that far from this one's."""
        return Area(self.sheet, self.row + down, self.column + right, rows, columns)

    def positions(self) -> Iterator[Position]:
        for row in range(self.row, self.last_row + 1):
            for column in range(self.column, self.last_column + 1):
                yield row, column

    def positions_among(self, filled: Collection[Position]) -> list[Position]:
        """Those of `filled` that lie here, in reading order. It goes over the smaller only."""
        if self.rows * self.columns <= len(filled):
            return [position for position in self.positions() if position in filled]
        return sorted(each for each in filled if self.overlaps(Area(self.sheet, *each)))

    def overlaps(self, other: "Area") -> bool:
        return (
            self.sheet == other.sheet
            and self.row <= other.last_row
            and other.row <= self.last_row
            and self.column <= other.last_column
            and other.column <= self.last_column
        )

    def contains(self, other: "Area") -> bool:
        return self.overlaps(other) and self.intersection(other) == other

    def intersection(self, other: "Area") -> "Area":
        """The cells shared with an area that overlaps this one."""
        row, column = max(self.row, other.row), max(self.column, other.column)
        rows = min(self.last_row, other.last_row) - row + 1
        columns = min(self.last_column, other.last_column) - column + 1
        return Area(self.sheet, row, column, rows, columns)

    def reference(self, *, absolute: bool = True, with_sheet: bool = False) -> str:
        """The area as a formula spells it.

        >>> Area("Pump 1", 2, 3, 2, 2).reference(with_sheet=True)
        "'Pump 1'!$C$2:$D$3"
        """
        fixed = "$" if absolute else ""
        corners = dict.fromkeys([(self.row, self.column), (self.last_row, self.last_column)])
        cells = ":".join(f"{fixed}{column_letters(column)}{fixed}{row}" for row, column in corners)
        return f"{quote_sheet(self.sheet)}!{cells}" if with_sheet else cells


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def quote_sheet(name: str) -> str:
    return name if _BARE_SHEET.fullmatch(name) else "'" + name.replace("'", "''") + "'"


def unquote_sheet(text: str) -> str:
    return text[1:-1].replace("''", "'") if text.startswith("'") else text


def find_area(text: str, default_sheet: str) -> Area | None:
    """The area that `text` spells, such as B2 or 'Pump 1'!$B$2:$D$4, or None."""
    found = _AREA.fullmatch(text.strip().removeprefix("="))
    if found is None:
        return None
    in_quotes, bare, left, top, right, bottom = found.groups()
    first_row, last_row = sorted((int(top), int(bottom or top)))
    first_column, last_column = sorted((column_number(left), column_number(right or left)))
    if first_row < 1 or last_row > LAST_ROW or last_column > LAST_COLUMN:
        return None
    sheet = in_quotes.replace("''", "'") if in_quotes else bare or default_sheet
    size = last_row - first_row + 1, last_column - first_column + 1
    return Area(sheet, first_row, first_column, *size)


def parse_area(text: str, default_sheet: str) -> Area:
    """As `find_area`, but text that is no address is refused."""
    area = find_area(text, default_sheet)
    if area is None:
        reason = tr("{text} is not a cell address. Type one such as Sheet1!B2.", text=quoted(text))
        raise ModelError(reason)
    return area
