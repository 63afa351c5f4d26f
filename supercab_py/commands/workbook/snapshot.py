"""What a host read from a workbook just before a command ran.

Formulas are spelled as in an .xlsx file, whatever the host and its language: a leading "=",
English function names, commas, A1 references. Calls of our functions carry no prefix.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.errors import ModelError
from supercab_py.functions.cells import Grid, Value
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

# In characters, and in points.
DEFAULT_COLUMN_WIDTH = 8.43
DEFAULT_ROW_HEIGHT = 15.0


class Cell(NamedTuple):
    """A cell and its current value. Numbers are floats; one formatted as a date is a datetime.

    Every cell of an array formula has `array`; only the top left one has `formula`.
    `percent` tells a number shown as 10% from one shown as 0.1.
    """

    value: Value = None
    formula: str | None = None
    array: Area | None = None
    percent: bool = False


class Name(NamedTuple):
    """A defined name. `refers_to` is a formula; `sheet` is set if only that sheet sees it."""

    name: str
    refers_to: str
    sheet: str | None = None
    hidden: bool = False


class Floating(NamedTuple):
    """A chart, picture, shape or group of shapes, with the cells that it covers."""

    name: str
    area: Area


@dataclass(frozen=True)
class Sheet:
    """`cells` holds, by (row, column), only the cells with a value or a formula."""

    name: str
    cells: Mapping[Position, Cell] = field(default_factory=dict)
    merged: tuple[Area, ...] = ()
    floating: tuple[Floating, ...] = ()
    column_widths: Mapping[int, float] = field(default_factory=dict)
    hidden: bool = False
    protected: bool = False
    shows_formulas: bool = False
    shows_gridlines: bool = True

    def cells_within(self, area: Area) -> dict[Position, Cell]:
        """The filled cells of `area`, in reading order."""
        return {where: self.cells[where] for where in area.positions_among(self.cells)}


@dataclass(frozen=True)
class Snapshot:
    """`selection` is on the active sheet. `path` is None until the workbook is saved.

    `pointed` is false when nobody chose the selection for this command, as on a command line
    without --cell: a command that can work on the whole workbook then does.
    """

    sheets: tuple[Sheet, ...]
    selection: Area
    names: tuple[Name, ...] = ()
    path: Path | None = None
    pointed: bool = True

    def sheet(self, name: str) -> Sheet:
        for sheet in self.sheets:
            if sheet.name.casefold() == name.casefold():
                return sheet
        reason = tr(
            "There is no sheet {name}. Choose one of: {sheets}.",
            name=quoted(name),
            sheets=", ".join(sheet.name for sheet in self.sheets),
        )
        raise ModelError(reason)

    def cell(self, area: Area) -> Cell:
        """The top left cell of `area`."""
        return self.sheet(area.sheet).cells.get((area.row, area.column), _EMPTY)

    def values(self, area: Area) -> Grid:
        cells = self.sheet(area.sheet).cells
        columns = range(area.column, area.last_column + 1)
        return [
            [cells.get((row, column), _EMPTY).value for column in columns]
            for row in range(area.row, area.last_row + 1)
        ]


_EMPTY = Cell()
