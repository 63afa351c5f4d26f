"""Charts and drawings, described once for every host. Lengths are points; colours, "RRGGBB"."""

from dataclasses import dataclass
from typing import Literal

from supercab_py.commands.workbook.address import Area

FONT = "Calibri"

Side = Literal["left", "top", "right", "bottom"]


@dataclass(frozen=True)
class Axis:
    """A bound left at None follows the data, and does not reach down to 0 without need."""

    title: str = ""
    number_format: str = "General"
    minimum: float | None = None
    maximum: float | None = None
    logarithmic: bool = False


@dataclass(frozen=True)
class Series:
    """`x` holds the abscissae of a scatter chart, or the categories of bars and columns."""

    name: str
    x: Area
    y: Area
    colour: str
    line: bool = True
    markers: bool = False


@dataclass(frozen=True)
class Chart:
    """A native chart bound to cells, with a legend if it has several series.

    Bars lie flat with the first category on top, and `x_axis` is still that of the categories.
    `overlapped` draws the series of one category on the same line, as in a tornado chart.
    """

    kind: Literal["scatter", "column", "bar"]
    title: str
    series: tuple[Series, ...]
    x_axis: Axis = Axis()
    y_axis: Axis = Axis()
    width: float = 440
    height: float = 270
    overlapped: bool = False


@dataclass(frozen=True)
class Shape:
    """A shape with centred text, which is broken only at its own newlines and has no margin.

    With neither fill nor outline it is a plain label.
    """

    kind: Literal["rectangle", "rounded", "ellipse"]
    x: float
    y: float
    width: float
    height: float
    text: str = ""
    fill: str | None = None
    outline: str | None = None
    dashed: bool = False
    font_size: float = 9
    font_colour: str = "000000"
    bold: bool = False


@dataclass(frozen=True)
class Connector:
    """A straight line. An end may be glued to (index in `Drawing.shapes`, side), where it lies."""

    start: tuple[float, float]
    end: tuple[float, float]
    glued_start: tuple[int, Side] | None = None
    glued_end: tuple[int, Side] | None = None
    arrow: bool = False
    colour: str = "404040"


@dataclass(frozen=True)
class Outline:
    """A line through `points`; with a fill, a polygon. An arrow goes on the last point."""

    points: tuple[tuple[float, float], ...]
    fill: str | None = None
    arrow: bool = False
    colour: str = "404040"


@dataclass(frozen=True)
class Drawing:
    """One group of native shapes, placed from its own top left corner.

    Outlines are painted first, then shapes in their order, then connectors.
    """

    width: float
    height: float
    shapes: tuple[Shape, ...]
    connectors: tuple[Connector, ...] = ()
    outlines: tuple[Outline, ...] = ()


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float
    height: float


Graphic = Chart | Drawing | Picture
