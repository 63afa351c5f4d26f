"""A block: cells, styles, lists and graphics, drawn from a top left corner."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from supercab_py.commands.forms import look
from supercab_py.commands.forms.measure import width_for
from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.edits import (
    Content,
    Edit,
    Formula,
    SetArrayFormula,
    SetCells,
    SetChoices,
    SetStyle,
    Style,
)
from supercab_py.commands.workbook.formula_text import string_literal
from supercab_py.commands.workbook.graphics import Graphic

Shared = TypeVar("Shared")

_WIDEST_COLUMN = 60.0
_LONGEST_TEXT = 250


class Block:
    """Rows and columns given to its methods count from 0 at `corner`; areas are the sheet's."""

    def __init__(self, corner: Area) -> None:
        self.corner = corner.offset()
        self.contents: dict[Position, Content] = {}
        self.styles: dict[Position, Style] = {}
        self.arrays: dict[Area, Formula] = {}
        self.choices: dict[Area, tuple[str, ...]] = {}
        self.graphics: list[tuple[Area, Graphic]] = []
        self.widths: dict[int, float] = defaultdict(float)

    def at(self, row: int, column: int, rows: int = 1, columns: int = 1) -> Area:
        return self.corner.offset(row, column, rows, columns)

    def put(self, row: int, column: int, content: Content, style: Style | None = None) -> Area:
        """Fill one cell. Its column widens to fit, except for titles and notes, which run on."""
        position = (self.corner.row + row, self.corner.column + column)
        if content is not None and content != "":
            self.contents[position] = content
        if style is not None:
            self.styles[position] = style
            if style.border and not style.wrap:
                self.widen(column, _width_needed(content, style))
        return Area(self.corner.sheet, *position)

    def put_row(self, row: int, column: int, contents: Iterable[Content], style: Style) -> None:
        for index, content in enumerate(contents):
            self.put(row, column + index, content, style)

    def put_array(self, row: int, column: int, formula: Formula, styles: list[Style]) -> Area:
        """An array formula over one row, a cell for each style.

        One row only, because a taller array stops the user from inserting rows beside it.
        """
        area = self.at(row, column, 1, len(styles))
        self.arrays[area] = formula
        for index, style in enumerate(styles):
            self.put(row, column + index, None, style)
        return area

    def offer(self, area: Area, choices: Iterable[str]) -> None:
        """Give cells a drop-down list."""
        self.choices[area] = tuple(choices)

    def float_graphic(self, row: int, column: int, graphic: Graphic) -> None:
        self.graphics.append((self.at(row, column), graphic))

    def widen(self, column: int, width: float) -> None:
        """Ask for at least `width` characters. A wider column is left as it is."""
        column += self.corner.column
        self.widths[column] = max(self.widths[column], min(width, _WIDEST_COLUMN))

    def ref(self, area: Area) -> str:
        """`area` as a formula of this block spells it."""
        return area.reference(with_sheet=area.sheet != self.corner.sheet)

    def call(self, function: str, *arguments: Area | str | float | None) -> str:
        """The text of a call. A `str` is formula text (see `literal`); None is left out.

        >>> Block(Area("S", 1, 1)).call("F", Area("S", 2, 2), None, literal("MTTF"), 2, None)
        'F($B$2,,"MTTF",2)'
        """
        spelled = [
            self.ref(each) if isinstance(each, Area) else "" if each is None else str(each)
            for each in arguments
        ]
        return f"{function}({','.join(spelled).rstrip(',')})"

    def positions(self) -> set[Position]:
        """The cells that it fills or formats."""
        return self.contents.keys() | self.styles.keys()

    def area(self) -> Area:
        """From the corner to the last cell, graphics aside."""
        rows, columns = zip(self.corner[1:3], *self.positions(), strict=True)
        return self.at(0, 0, max(rows) - self.corner.row + 1, max(columns) - self.corner.column + 1)

    def cell_edits(self) -> Iterator[Edit]:
        """Edits by rectangles, which touch no cell but the block's own."""
        sheet = self.corner.sheet
        for area, style in rectangles(sheet, self.styles):
            yield SetStyle(area, style)
        in_arrays = {position for area in self.arrays for position in area.positions()}
        for area, _ in rectangles(sheet, dict.fromkeys(self.positions() - in_arrays)):
            columns = range(area.column, area.last_column + 1)
            rows = [
                [self.contents.get((row, column)) for column in columns]
                for row in range(area.row, area.last_row + 1)
            ]
            yield SetCells(area.offset(), rows)
        yield from (SetArrayFormula(area, formula) for area, formula in self.arrays.items())
        yield from (SetChoices(area, choices) for area, choices in self.choices.items())


# Draws on the block that it is given. It may be called at several corners, to find room.
Draw = Callable[[Block], object]


def literal(text: str) -> str:
    """`text` as a constant in a formula. Excel takes a long one only in pieces."""
    pieces = [text[at : at + _LONGEST_TEXT] for at in range(0, len(text) or 1, _LONGEST_TEXT)]
    return "&".join(map(string_literal, pieces))


def rectangles(sheet: str, cells: Mapping[Position, Shared]) -> list[tuple[Area, Shared]]:
    """Cover `cells` with rectangles of equal values: runs along rows, stacked where they match."""
    runs: list[tuple[int, int, int, Shared]] = []
    for row, column in sorted(cells):
        value = cells[row, column]
        if runs and runs[-1][0] == row and runs[-1][2] == column - 1 and runs[-1][3] == value:
            runs[-1] = (row, runs[-1][1], column, value)
        else:
            runs.append((row, column, column, value))
    found: list[tuple[Area, Shared]] = []
    latest: dict[tuple[int, int], int] = {}
    for row, left, right, value in runs:
        index = latest.get((left, right))
        if index is not None and found[index][0].last_row == row - 1 and found[index][1] == value:
            area = found[index][0]
            found[index] = (area._replace(rows=area.rows + 1), value)
        else:
            latest[left, right] = len(found)
            found.append((Area(sheet, row, left, 1, right - left + 1), value))
    return found


def _width_needed(content: Content, style: Style) -> float:
    if isinstance(content, str):
        return width_for(content, style.bold)
    return look.NUMBER_WIDTHS.get(style.number_format, look.OTHER_NUMBER_WIDTH)
