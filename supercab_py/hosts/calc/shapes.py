"""Drawings as groups of native shapes."""

from supercab_py.commands.workbook.graphics import FONT, Connector, Drawing, Outline, Shape
from supercab_py.hosts.calc import units
from supercab_py.hosts.calc.remote import Uno, assign, assign_together, enum, struct, typed

_GLUE_POINTS = {"top": 0, "right": 1, "bottom": 2, "left": 3}
_LINE_WIDTH, _ARROW_WIDTH, _CORNER_RADIUS = 0.75, 5.5, 5


def add_drawing(document: Uno, page: Uno, drawing: Drawing) -> Uno:
    group = _add(document, page, "Group")
    # An unseen frame gives the group the drawing's own corner and size.
    _add_shape(document, group, Shape("rectangle", 0, 0, drawing.width, drawing.height))
    for outline in drawing.outlines:
        _add_outline(document, group, outline)
    shapes = [_add_shape(document, group, shape) for shape in drawing.shapes]
    for connector in drawing.connectors:
        _add_connector(document, group, connector, shapes)
    return group


def _add(document: Uno, parent: Uno, kind: str) -> Uno:
    shape = document.createInstance(f"com.sun.star.drawing.{kind}Shape")
    parent.add(shape)
    return shape


def _add_shape(document: Uno, group: Uno, shape: Shape) -> Uno:
    made = _add(document, group, "Ellipse" if shape.kind == "ellipse" else "Rectangle")
    made.setPosition(units.point(shape.x, shape.y))
    made.setSize(units.size(shape.width, shape.height))
    assign_together(made, _fill(shape.fill) | _line(shape.outline, dashed=shape.dashed))
    if shape.kind == "rounded":
        made.CornerRadius = units.length(min(_CORNER_RADIUS, shape.height / 2))
    if shape.text:
        made.setString(shape.text)
        margins = {f"Text{side}Distance": 0 for side in ("Left", "Right", "Upper", "Lower")}
        text: dict[str, object] = {
            "CharFontName": FONT,
            "CharHeight": float(shape.font_size),
            "CharColor": units.colour(shape.font_colour),
            "CharWeight": units.weight(shape.bold),
            "ParaAdjust": enum("style.ParagraphAdjust", "CENTER"),
            "TextHorizontalAdjust": enum("drawing.TextHorizontalAdjust", "CENTER"),
            "TextVerticalAdjust": enum("drawing.TextVerticalAdjust", "CENTER"),
            "TextWordWrap": False,
        }
        assign_together(made, text | margins)
    return made


def _add_outline(document: Uno, group: Uno, outline: Outline) -> None:
    made = _add(document, group, "PolyPolygon" if outline.fill else "PolyLine")
    points = [units.point(*each) for each in outline.points]
    made.setPropertyValue("PolyPolygon", typed("[][]com.sun.star.awt.Point", [points]))
    assign_together(made, _line(outline.colour) | (_fill(outline.fill) if outline.fill else {}))
    if outline.arrow:
        _add_arrow(made)


def _add_connector(document: Uno, group: Uno, connector: Connector, shapes: list[Uno]) -> None:
    made = _add(document, group, "Connector")
    assign(
        made,
        EdgeKind=enum("drawing.ConnectorType", "LINE"),
        StartPosition=units.point(*connector.start),
        EndPosition=units.point(*connector.end),
    )
    for end, glued in (("Start", connector.glued_start), ("End", connector.glued_end)):
        if glued is not None:
            setattr(made, f"{end}Shape", shapes[glued[0]])
            setattr(made, f"{end}GluePointIndex", _GLUE_POINTS[glued[1]])
    assign_together(made, _line(connector.colour))
    if connector.arrow:
        _add_arrow(made)


def _add_arrow(made: Uno) -> None:
    corners = [struct("awt.Point", X=x, Y=y) for x, y in ((10, 0), (0, 26), (20, 26), (10, 0))]
    flags = [enum("drawing.PolygonFlags", "NORMAL")] * len(corners)
    made.LineEnd = struct("drawing.PolyPolygonBezierCoords", Coordinates=[corners], Flags=[flags])
    made.LineEndWidth = units.length(_ARROW_WIDTH)


def _fill(colour: str | None) -> dict[str, object]:
    if colour is None:
        return {"FillStyle": enum("drawing.FillStyle", "NONE")}
    return {"FillStyle": enum("drawing.FillStyle", "SOLID"), "FillColor": units.colour(colour)}


def _line(colour: str | None, dashed: bool = False) -> dict[str, object]:
    if colour is None:
        return {"LineStyle": enum("drawing.LineStyle", "NONE")}
    line: dict[str, object] = {
        "LineStyle": enum("drawing.LineStyle", "DASH" if dashed else "SOLID"),
        "LineColor": units.colour(colour),
        "LineWidth": units.length(_LINE_WIDTH),
    }
    if dashed:
        dash, gap = units.length(3), units.length(2)
        line["LineDash"] = struct("drawing.LineDash", Dashes=1, DashLen=dash, Distance=gap)
    return line
