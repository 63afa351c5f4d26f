"""Fills, lines and fonts, as charts and shapes both spell them."""

from supercab_py.commands.workbook.graphics import FONT
from supercab_py.hosts.xlsx.markup import EMU_PER_POINT, Element, add


def emu(points: float) -> int:
    return round(points * EMU_PER_POINT)


def fill(parent: Element, colour: str | None) -> None:
    if colour is None:
        add(parent, "a:noFill")
    else:
        add(parent, "a:solidFill/a:srgbClr", val=colour)


def line(
    parent: Element,
    colour: str | None,
    width: float = 0.75,
    *,
    dashed: bool = False,
    arrow: bool = False,
) -> None:
    stroke = add(parent, "a:ln", w=emu(width))
    fill(stroke, colour)
    if dashed:
        add(stroke, "a:prstDash", val="dash")
    if arrow:
        add(stroke, "a:tailEnd", type="triangle")


def font(parent: Element, path: str, size: float, colour: str, bold: bool = False) -> None:
    properties = add(parent, path, sz=max(round(size * 100), 100), b=bold)
    fill(properties, colour)
    add(properties, "a:latin", typeface=FONT)
