"""What makes a drawing unreadable, found from its coordinates and from a real font."""

from functools import cache
from itertools import combinations, pairwise

import pytest
from PIL import ImageFont

# Calibri, or the font made to its measurements.
_FACES = [
    ("calibri.ttf", "calibrib.ttf"),
    ("Carlito-Regular.ttf", "Carlito-Bold.ttf"),
]
_TOUCH = 0.01


@cache
def _font(bold):
    for names in _FACES:
        try:
            return ImageFont.truetype(names[bold], 1000)
        except OSError:
            continue
    return pytest.skip("neither Calibri nor Carlito is installed")


def text_extent(shape):
    font, lines = _font(shape.bold), shape.text.split("\n")
    width, height = max(map(font.getlength, lines)), sum(font.getmetrics()) * len(lines)
    return width * shape.font_size / 1000, height * shape.font_size / 1000


def bounds(shape):
    return shape.x, shape.y, shape.x + shape.width, shape.y + shape.height


def span(points):
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def overlap(one, other):
    """Also for a level or upright line, as a rectangle with no thickness."""
    return all(one[i] < other[i + 2] - _TOUCH and other[i] < one[i + 2] - _TOUCH for i in (0, 1))


def within(inner, outer):
    return all(
        outer[i] - _TOUCH <= inner[i] and inner[i + 2] <= outer[i + 2] + _TOUCH for i in (0, 1)
    )


def is_dot(shape):
    return shape.kind == "ellipse" and shape.outline is None


def is_switch(shape):
    return shape.outline and not (shape.fill or shape.text or shape.dashed)


def segments(drawing):
    wires = (outline for outline in drawing.outlines if not outline.fill)
    return [span(pair) for wire in wires for pair in pairwise(wire.points)]


def faults(drawing):
    found = []
    frames = [bounds(shape) for shape in drawing.shapes if shape.dashed]
    solids = [shape for shape in drawing.shapes if not shape.dashed and not is_dot(shape)]
    symbols = [span(outline.points) for outline in drawing.outlines if outline.fill]
    wires = segments(drawing)
    for box in [*map(bounds, drawing.shapes), *symbols, *wires]:
        if not within(box, (0, 0, drawing.width, drawing.height)):
            found.append(("outside", box))
    for shape in solids:
        if shape.text:
            width, height = text_extent(shape)
            round_room = shape.kind != "ellipse" or width**2 + height**2 <= shape.width**2
            if width > shape.width or height > shape.height + _TOUCH or not round_room:
                found.append(("clipped", shape.text))
        box = bounds(shape)
        if any(overlap(box, w) and not (is_switch(shape) and within(w, box)) for w in wires):
            found.append(("crossed", shape.text))
        for other in symbols + frames:
            if overlap(box, other) and not within(box, other):
                found.append(("astride", shape.text))
    for one, other in combinations(solids, 2):
        if overlap(bounds(one), bounds(other)):
            found.append(("overlap", one.text, other.text))
    found += [("symbols", *pair) for pair in combinations(symbols, 2) if overlap(*pair)]
    for one, other in combinations(frames, 2):
        if overlap(one, other) and not (within(one, other) or within(other, one)):
            found.append(("frames", one, other))
    found += [("crossing", *pair) for pair in combinations(wires, 2) if overlap(*pair)]
    return found


def texts(drawings):
    """The text of every shape, on one line."""
    return [" ".join(s.text.split()) for drawing in drawings for s in drawing.shapes if s.text]


def conducts(drawing, closed):
    """Whether the wires join the two terminals when `closed(text)` says which boxes conduct."""
    ends = [bounds(shape) for shape in drawing.shapes if is_dot(shape)]
    boxes = [bounds(s) for s in drawing.shapes if s.fill and s.text and closed(s.text)]
    start, goal = ends
    waiting, left = [start], [*segments(drawing), *boxes, goal]
    while waiting:
        x1, y1, x2, y2 = waiting.pop()
        grown = x1 - 0.1, y1 - 0.1, x2 + 0.1, y2 + 0.1
        waiting += [each for each in left if overlap(each, grown)]
        left = [each for each in left if not overlap(each, grown)]
    return goal not in left
