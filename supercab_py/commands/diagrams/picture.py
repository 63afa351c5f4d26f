"""A drawing painted as one picture, in a font of the user's system."""

import io
import math
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from supercab_py.commands.workbook.graphics import Drawing, Outline, Picture, Shape
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

if TYPE_CHECKING:
    from PIL.ImageDraw import ImageDraw
    from PIL.ImageFont import FreeTypeFont

# Regular and bold, by preference: Windows, Linux and macOS each have one with accents and Greek.
FONTS = (
    ("calibri.ttf", "calibrib.ttf"),
    ("Carlito-Regular.ttf", "Carlito-Bold.ttf"),
    ("arial.ttf", "arialbd.ttf"),
    ("Arial.ttf", "Arial Bold.ttf"),
    ("LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf"),
    ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"),
    ("msyh.ttc", "msyhbd.ttc"),
    ("Arial Unicode.ttf", "Arial Unicode.ttf"),
    ("NotoSansCJK-Regular.ttc", "NotoSansCJK-Bold.ttc"),
)
# Pixels for each point: 288 to the inch if memory allows, and never fewer than 108.
_FINEST, _COARSEST = 4.0, 1.5
_MOST_PIXELS, _LONGEST_SIDE = 30e6, 30_000
_LINE, _DASH, _ARROW, _LINE_SPACING = 0.75, 3.0, 5.5, 1.22
_NO_SUCH_LETTER = "\U0010ffff"


def paint(drawing: Drawing) -> Picture:
    """Paints the outlines and the shapes, which are all that a block diagram has."""
    from PIL import Image, ImageDraw

    width, height = drawing.width, drawing.height
    zoom = min(
        _FINEST, math.sqrt(_MOST_PIXELS / width / height), _LONGEST_SIDE / max(width, height)
    )
    if zoom < _COARSEST:
        reason = tr("The diagram is too large for one picture. Fold it to a page, or use shapes.")
        raise ModelError(reason, code=PAST_LIMIT)
    image = Image.new("RGB", (round(width * zoom), round(height * zoom)), "white")
    pen = ImageDraw.Draw(image)
    for outline in drawing.outlines:
        _outline(pen, outline, zoom)
    for shape in drawing.shapes:
        _shape(pen, shape, zoom)
        _text(pen, shape, zoom)
    image.save(png := io.BytesIO(), "PNG", dpi=(72 * zoom, 72 * zoom))
    return Picture(png.getvalue(), width, height)


def _outline(pen: "ImageDraw", outline: Outline, zoom: float) -> None:
    points, colour = [(x * zoom, y * zoom) for x, y in outline.points], f"#{outline.colour}"
    pen.line(points, colour, round(_LINE * zoom))
    if outline.arrow:
        start, tip = (complex(*point) for point in points[-2:])
        back = (start - tip) / abs(start - tip) * _ARROW * zoom
        corners = tip, tip + back * (1 + 0.4j), tip + back * (1 - 0.4j)
        pen.polygon([(corner.real, corner.imag) for corner in corners], colour)


def _shape(pen: "ImageDraw", shape: Shape, zoom: float) -> None:
    thickness = round(_LINE * zoom)
    left, top = shape.x * zoom, shape.y * zoom
    right, bottom = left + shape.width * zoom, top + shape.height * zoom
    fill, line = (colour and f"#{colour}" for colour in (shape.fill, shape.outline))
    if shape.dashed:
        for x, end in _dashes(left, right, zoom):
            for y in (top, bottom):
                pen.line([(x, y), (end, y)], line, thickness)
        for y, end in _dashes(top, bottom, zoom):
            for x in (left, right):
                pen.line([(x, y), (x, end)], line, thickness)
    elif fill or line:
        # Pillow draws a border inwards; a spreadsheet, astride the edge.
        half = thickness // 2
        box = left - half, top - half, right + half, bottom + half
        (pen.ellipse if shape.kind == "ellipse" else pen.rectangle)(box, fill, line, thickness)


def _dashes(start: float, end: float, zoom: float) -> list[tuple[float, float]]:
    count = max(round((end - start) / (2 * _DASH * zoom)), 1)
    step = (end - start) / (count + 0.6)
    return [(start + index * step, start + (index + 0.6) * step) for index in range(count + 1)]


def _text(pen: "ImageDraw", shape: Shape, zoom: float) -> None:
    if not shape.text:
        return
    lines, size = shape.text.split("\n"), shape.font_size * zoom
    path = _font_for(shape.text, shape.bold)
    # A font that stands in for Calibri may be wider.
    widest = max(_font(path, size).getlength(line) for line in lines)
    font = _font(path, size * min(shape.width * zoom / max(widest, 1), 1))
    x, y = (shape.x + shape.width / 2) * zoom, (shape.y + shape.height / 2) * zoom
    for index, line in enumerate(lines):
        level = y + (index - (len(lines) - 1) / 2) * size * _LINE_SPACING + 0.32 * size
        pen.text((x, level), line, f"#{shape.font_colour}", font, anchor="ms")


def _font_for(text: str, bold: bool) -> str:
    for names in FONTS:
        path = _installed(names[bold])
        if path and all(_has(path, letter) for letter in "".join(text.split())):
            return path
    reason = tr(
        "No font was found that can write {text} in a picture. Draw it as shapes.",
        text=quoted(text),
    )
    raise ModelError(reason)


@cache
def _installed(name: str) -> str | None:
    try:
        return str(_font(name, 20).path)
    except OSError:
        return None


@cache
def _has(path: str, letter: str) -> bool:
    font = _font(path, 20)
    return bytes(font.getmask(letter)) != bytes(font.getmask(_NO_SUCH_LETTER))


@lru_cache(maxsize=32)
def _font(name: str, size: float) -> "FreeTypeFont":
    from PIL import ImageFont

    return ImageFont.truetype(name, size)
