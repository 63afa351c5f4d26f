"""All that a command can ask of a host. Edits apply in order, each on the result of the last."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.graphics import Graphic
from supercab_py.functions.cells import CellError

# The characters that Excel takes in a cell, a formula and a drop-down list.
LONGEST_TEXT, LONGEST_FORMULA, LONGEST_LIST = 32_767, 8_192, 255


@dataclass(frozen=True)
class Formula:
    """A formula spelled as in a snapshot, "=" included. A plain `str` is always written as text."""

    text: str


Content = float | str | bool | CellError | Formula | None


@dataclass(frozen=True)
class Style:
    """A whole format: what is left at its default is reset. `border` colours thin lines."""

    number_format: str = "General"
    bold: bool = False
    italic: bool = False
    font_size: float | None = None
    font_colour: str | None = None
    fill: str | None = None
    border: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False


@dataclass(frozen=True)
class AddSheet:
    """A new last sheet."""

    name: str


@dataclass(frozen=True)
class InsertRows:
    """Empty rows above `row`. Formulas, names, lists and graphics follow the cells that move."""

    sheet: str
    row: int
    count: int


@dataclass(frozen=True)
class Clear:
    """Remove contents, formats and drop-down lists. An array formula is cleared whole."""

    area: Area


@dataclass(frozen=True)
class SetCells:
    """A rectangle of contents from the top left of `corner`. None empties a cell; formats stay."""

    corner: Area
    rows: Sequence[Sequence[Content]]


@dataclass(frozen=True)
class SetArrayFormula:
    """One formula over a fixed area, as Ctrl+Shift+Enter gives."""

    area: Area
    formula: Formula


@dataclass(frozen=True)
class SetStyle:
    area: Area
    style: Style


@dataclass(frozen=True)
class SetChoices:
    """A drop-down list that also lets other values be typed. No choice holds a comma."""

    area: Area
    choices: tuple[str, ...]


@dataclass(frozen=True)
class SetColumnWidth:
    """The width, in characters, of every column of `area`."""

    area: Area
    width: float


@dataclass(frozen=True)
class DefineName:
    """Create or replace a name of the whole workbook."""

    name: str
    refers_to: Formula
    hidden: bool = False


@dataclass(frozen=True)
class DeleteName:
    name: str


@dataclass(frozen=True)
class AddGraphic:
    """Float a graphic from the top left of `corner`. It moves with cells and keeps its size."""

    name: str
    corner: Area
    graphic: Graphic


@dataclass(frozen=True)
class DeleteGraphic:
    sheet: str
    name: str


@dataclass(frozen=True)
class SetView:
    """None leaves a setting as it is."""

    sheet: str
    shows_formulas: bool | None = None
    shows_gridlines: bool | None = None


@dataclass(frozen=True)
class SetPrintLayout:
    """Print `area`, one page wide."""

    area: Area
    landscape: bool = True


@dataclass(frozen=True)
class Select:
    area: Area


@dataclass(frozen=True)
class Relink:
    """Bind every call of our functions to this installation, wherever it pointed before."""


Edit = (
    AddSheet
    | InsertRows
    | Clear
    | SetCells
    | SetArrayFormula
    | SetStyle
    | SetChoices
    | SetColumnWidth
    | DefineName
    | DeleteName
    | AddGraphic
    | DeleteGraphic
    | SetView
    | SetPrintLayout
    | Select
    | Relink
)


def touched_area(edit: Edit) -> Area | None:
    """The cells that an edit changes, or the one at which it does."""
    match edit:
        case SetCells(corner, rows):
            return corner.offset(0, 0, len(rows), len(rows[0])) if rows and rows[0] else None
        case AddGraphic(corner=corner):
            return corner.offset()
        case InsertRows(sheet, row, _):
            return Area(sheet, row, 1)
        case DeleteGraphic(sheet, _):
            return Area(sheet, 1, 1)
        case Select():
            return None
    area: Area | None = getattr(edit, "area", None)
    return area
