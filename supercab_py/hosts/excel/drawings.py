"""Floating graphics: a chart, a picture, or a group of shapes."""

from pathlib import Path
from tempfile import TemporaryDirectory

from supercab_py.commands.workbook.edits import AddGraphic
from supercab_py.commands.workbook.graphics import (
    FONT,
    Chart,
    Connector,
    Drawing,
    Outline,
    Picture,
    Shape,
)
from supercab_py.hosts.excel.charts import add_chart
from supercab_py.hosts.excel.com import Com, colour

_KINDS = {"rectangle": 1, "rounded": 5, "ellipse": 9}
# Connection sites run anticlockwise from the top: four on a rectangle, eight on an ellipse.
_SIDES = ("top", "left", "bottom", "right")
_MOVES_WITH_CELLS = 2
_STRAIGHT, _TRIANGLE, _DASH, _MIDDLE, _CENTRE = 1, 2, 4, 3, 2
_AUTO_EDITING = _LINE_SEGMENT = 0


def add_graphic(sheet: Com, edit: AddGraphic) -> None:
    corner = sheet.Range(edit.corner.offset().reference())
    # On the very edge, rounding would anchor the graphic to the cell before.
    left, top = corner.Left + 0.75, corner.Top + 0.75
    shapes = sheet.Shapes
    match edit.graphic:
        case Chart():
            add_chart(sheet, edit.graphic, left, top)
        case Picture(png, width, height):
            with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                (path := Path(folder) / "picture.png").write_bytes(png)
                shapes.AddPicture(str(path), False, True, left, top, width, height)
        case Drawing():
            _add_drawing(shapes, edit.graphic, left, top)
    added = shapes.Item(shapes.Count)
    added.Name, added.Placement = edit.name, _MOVES_WITH_CELLS


def _add_drawing(shapes: Com, drawing: Drawing, left: float, top: float) -> None:
    first = shapes.Count + 1
    # An unseen frame gives the group the drawing's size, and something to group a lone shape with.
    _add_shape(shapes, Shape("rectangle", 0, 0, drawing.width, drawing.height), left, top)
    for outline in drawing.outlines:
        _add_outline(shapes, outline, left, top)
    added = [(shape, _add_shape(shapes, shape, left, top)) for shape in drawing.shapes]
    for connector in drawing.connectors:
        _add_connector(shapes, connector, added, left, top)
    if shapes.Count > first:
        shapes.Range(list(range(first, shapes.Count + 1))).Group()


def _add_shape(shapes: Com, shape: Shape, left: float, top: float) -> Com:
    kind = _KINDS[shape.kind]
    native = shapes.AddShape(kind, left + shape.x, top + shape.y, shape.width, shape.height)
    _paint(native, shape.fill, shape.outline)
    if shape.dashed and shape.outline:
        native.Line.DashStyle = _DASH
    if shape.text:
        frame = native.TextFrame2
        frame.MarginLeft = frame.MarginRight = frame.MarginTop = frame.MarginBottom = 0
        frame.WordWrap, frame.VerticalAnchor = False, _MIDDLE
        text = frame.TextRange
        text.Text = shape.text
        text.ParagraphFormat.Alignment = _CENTRE
        font = text.Font
        font.Name, font.Size, font.Bold = FONT, shape.font_size, shape.bold
        font.Fill.ForeColor.RGB = colour(shape.font_colour)
    return native


def _add_outline(shapes: Com, outline: Outline, left: float, top: float) -> None:
    start, *rest = [(left + x, top + y) for x, y in outline.points]
    builder = shapes.BuildFreeform(_AUTO_EDITING, *start)
    for point in [*rest, start] if outline.fill else rest:
        builder.AddNodes(_LINE_SEGMENT, _AUTO_EDITING, *point)
    native = builder.ConvertToShape()
    _paint(native, outline.fill, outline.colour)
    if outline.arrow:
        native.Line.EndArrowheadStyle = _TRIANGLE


def _add_connector(
    shapes: Com, connector: Connector, added: list[tuple[Shape, Com]], left: float, top: float
) -> None:
    (x1, y1), (x2, y2) = connector.start, connector.end
    native = shapes.AddConnector(_STRAIGHT, left + x1, top + y1, left + x2, top + y2)
    line = native.Line
    line.ForeColor.RGB, line.Weight = colour(connector.colour), 1
    if connector.arrow:
        line.EndArrowheadStyle = _TRIANGLE
    for glued, end in (connector.glued_start, "BeginConnect"), (connector.glued_end, "EndConnect"):
        if glued:
            shape, target = added[glued[0]]
            site = 1 + _SIDES.index(glued[1]) * (2 if shape.kind == "ellipse" else 1)
            getattr(native.ConnectorFormat, end)(target, site)


def _paint(native: Com, fill: str | None, outline: str | None) -> None:
    for part, code in (native.Fill, fill), (native.Line, outline):
        part.Visible = code is not None
        if code:
            part.ForeColor.RGB = colour(code)
    if outline:
        native.Line.Weight = 1
