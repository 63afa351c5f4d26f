"""A drawing as one group of native shapes, with connectors that stay glued."""

from supercab_py.commands.workbook.graphics import Connector, Drawing, Outline, Shape
from supercab_py.hosts.xlsx import paint
from supercab_py.hosts.xlsx.markup import Element, add
from supercab_py.hosts.xlsx.paint import emu

Point = tuple[float, float]

_GEOMETRIES = {"rectangle": "rect", "rounded": "roundRect", "ellipse": "ellipse"}
# Glue points go anticlockwise from the top. An ellipse has eight, and the others four.
_SIDES = ("top", "left", "bottom", "right")


def frame(parent: Element, path: str, corner: Point, size: Point, **flips: object) -> Element:
    placed = add(parent, path, **flips)
    add(placed, "a:off", x=emu(corner[0]), y=emu(corner[1]))
    add(placed, "a:ext", cx=emu(size[0]), cy=emu(size[1]))
    return placed


def geometry(properties: Element, preset: str) -> None:
    add(add(properties, "a:prstGeom", prst=preset), "a:avLst")


def add_group(anchor: Element, drawing: Drawing, name: str, number: int, corner: Point) -> None:
    """The group takes the id `number`, and its members the next ones."""
    group = add(anchor, "xdr:grpSp")
    _identify(group, "GrpSp", number, name)
    size = drawing.width, drawing.height
    placed = frame(group, "xdr:grpSpPr/a:xfrm", corner, size)
    add(placed, "a:chOff", x=0, y=0)
    add(placed, "a:chExt", cx=emu(size[0]), cy=emu(size[1]))
    # A group is only as large as its members: an unseen one keeps the margins of the drawing.
    _shape(group, Shape("rectangle", 0, 0, *size), number + 1)
    for index, outline in enumerate(drawing.outlines, number + 2):
        _outline(group, outline, index)
    first_shape = number + 2 + len(drawing.outlines)
    for index, shape in enumerate(drawing.shapes, first_shape):
        _shape(group, shape, index)
    for index, connector in enumerate(drawing.connectors, first_shape + len(drawing.shapes)):
        _connector(group, connector, index, drawing, first_shape)


def _identify(element: Element, kind: str, number: int, name: str) -> Element:
    identity = add(element, f"xdr:nv{kind}Pr")
    add(identity, "xdr:cNvPr", id=number, name=name)
    return add(identity, f"xdr:cNv{kind}Pr")


def _shape(group: Element, shape: Shape, number: int) -> None:
    _identify(element := add(group, "xdr:sp"), "Sp", number, f"Shape {number}")
    look = add(element, "xdr:spPr")
    frame(look, "a:xfrm", (shape.x, shape.y), (shape.width, shape.height))
    geometry(look, _GEOMETRIES[shape.kind])
    paint.fill(look, shape.fill)
    paint.line(look, shape.outline, 1, dashed=shape.dashed)
    if not shape.text:
        return
    body = add(element, "xdr:txBody")
    margins = dict.fromkeys(("lIns", "tIns", "rIns", "bIns"), 0)
    overflow = dict.fromkeys(("vertOverflow", "horzOverflow"), "overflow")
    add(body, "a:bodyPr", **overflow, wrap="none", **margins, anchor="ctr")
    for line in shape.text.split("\n"):
        add(paragraph := add(body, "a:p"), "a:pPr", algn="ctr")
        run = add(paragraph, "a:r")
        paint.font(run, "a:rPr", shape.font_size, shape.font_colour, shape.bold)
        add(run, "a:t", line)


def _outline(group: Element, outline: Outline, number: int) -> None:
    _identify(element := add(group, "xdr:sp"), "Sp", number, f"Outline {number}")
    xs, ys = zip(*outline.points, strict=True)
    left, top = min(xs), min(ys)
    size = max(max(xs) - left, 0.01), max(max(ys) - top, 0.01)
    frame(look := add(element, "xdr:spPr"), "a:xfrm", (left, top), size)
    path = add(
        look,
        "a:custGeom/a:pathLst/a:path",
        w=emu(size[0]),
        h=emu(size[1]),
        fill=None if outline.fill else "none",
    )
    for index, (x, y) in enumerate(outline.points):
        add(path, "a:lnTo/a:pt" if index else "a:moveTo/a:pt", x=emu(x - left), y=emu(y - top))
    if outline.fill:
        add(path, "a:close")
    paint.fill(look, outline.fill)
    paint.line(look, outline.colour, 1, arrow=outline.arrow)


def _connector(
    group: Element, connector: Connector, number: int, drawing: Drawing, first_shape: int
) -> None:
    glue = _identify(element := add(group, "xdr:cxnSp"), "CxnSp", number, f"Connector {number}")
    for end, glued in (("a:stCxn", connector.glued_start), ("a:endCxn", connector.glued_end)):
        if glued is not None:
            index, side = glued
            step = 2 if drawing.shapes[index].kind == "ellipse" else 1
            add(glue, end, id=first_shape + index, idx=_SIDES.index(side) * step)
    (x1, y1), (x2, y2) = connector.start, connector.end
    look = add(element, "xdr:spPr")
    corner, size = (min(x1, x2), min(y1, y2)), (abs(x2 - x1), abs(y2 - y1))
    frame(look, "a:xfrm", corner, size, flipH=x2 < x1 or None, flipV=y2 < y1 or None)
    geometry(look, "straightConnector1")
    paint.line(look, connector.colour, 1, arrow=connector.arrow)
