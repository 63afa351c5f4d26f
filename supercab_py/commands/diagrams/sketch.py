"""Shapes and lines being put together, and the text that goes in them. Lengths are points."""

from dataclasses import dataclass, field, replace

from supercab_py.commands.forms import look
from supercab_py.commands.forms.measure import text_size
from supercab_py.commands.workbook.graphics import Drawing, Outline, Shape
from supercab_py.functions.typed_text import plain
from supercab_py.language import current_language

Point = tuple[float, float]

NAME_SIZE, DETAIL_SIZE = 9.0, 8.0
WHITE, DETAIL_COLOUR = "FFFFFF", "404040"
MARGIN = 6.0
# A cell may hold 32,767 characters, which no box could.
_LONGEST_TEXT = 400


@dataclass
class Sketch:
    shapes: list[Shape] = field(default_factory=list)
    outlines: list[Outline] = field(default_factory=list)

    def wire(self, *points: Point, arrow: bool = False) -> None:
        distinct = tuple(dict.fromkeys((round(x, 6), round(y, 6)) for x, y in points))
        if len(distinct) > 1:
            self.outlines.append(Outline(distinct, arrow=arrow))

    def dot(self, centre: Point, radius: float) -> None:
        corner = centre[0] - radius, centre[1] - radius
        self.shapes.append(Shape("ellipse", *corner, 2 * radius, 2 * radius, fill=DETAIL_COLOUR))

    def label(
        self,
        text: str,
        centre: float,
        top: float,
        size: float = DETAIL_SIZE,
        colour: str = DETAIL_COLOUR,
        bold: bool = False,
    ) -> None:
        if text:
            width, height = text_size(text, size, bold)
            frame = Shape("rectangle", centre - width / 2, top, width, height, text)
            self.shapes.append(replace(frame, font_size=size, font_colour=colour, bold=bold))

    def card(self, name: str, details: str, corner: Point, width: float, style: Shape) -> None:
        """A box with its name in bold, painted as `style`, over a white one with any details."""
        (x, y), (upper, lower) = corner, card_heights(name, details)
        head = replace(style, x=x, y=y, width=width, height=upper, text=name)
        self.shapes.append(head)
        if details:
            foot = replace(head, y=y + upper, height=lower, text=details, fill=WHITE, bold=False)
            self.shapes.append(replace(foot, font_size=DETAIL_SIZE, font_colour=DETAIL_COLOUR))

    def paste(self, other: "Sketch", right: float, down: float) -> None:
        self.shapes += [replace(each, x=each.x + right, y=each.y + down) for each in other.shapes]
        self.outlines += [
            replace(each, points=tuple((x + right, y + down) for x, y in each.points))
            for each in other.outlines
        ]

    def drawing(self, scale: float = 1.0) -> Drawing:
        """All of it at `scale`, within a margin."""
        corners = [point for outline in self.outlines for point in outline.points]
        for shape in self.shapes:
            corners += [(shape.x, shape.y), (shape.x + shape.width, shape.y + shape.height)]
        xs, ys = zip(*corners, strict=True)
        left, top = min(xs) - MARGIN, min(ys) - MARGIN

        def moved(x: float, y: float) -> Point:
            return (x - left) * scale, (y - top) * scale

        shapes = tuple(
            replace(
                each,
                x=(each.x - left) * scale,
                y=(each.y - top) * scale,
                width=each.width * scale,
                height=each.height * scale,
                font_size=each.font_size * scale,
            )
            for each in self.shapes
        )
        outlines = tuple(
            replace(each, points=tuple(moved(*point) for point in each.points))
            for each in self.outlines
        )
        return Drawing(*moved(max(xs) + MARGIN, max(ys) + MARGIN), shapes, (), outlines)


def card_style(fill: str, line: str = look.INK, dashed: bool = False) -> Shape:
    return Shape("rectangle", 0, 0, 0, 0, "", fill, line, dashed, NAME_SIZE, line, bold=True)


def card_heights(name: str, details: str) -> tuple[float, float]:
    upper = text_size(name, NAME_SIZE)[1]
    return (upper + 7, text_size(details, DETAIL_SIZE)[1] + 6) if details else (upper + 13, 0.0)


def wrapped(text: str, width: float, size: float, bold: bool = False) -> str:
    """`text` in lines no wider than `width`. A word is cut only if it is wider than a line.

    >>> wrapped("Main feed pump", 50, 9)
    'Main feed\\npump'
    """

    def fits(line: str) -> bool:
        return text_size(line, size, bold)[0] <= width

    text = plain("".join(letter if letter.isprintable() else " " for letter in text))
    if len(text) > _LONGEST_TEXT:
        text = text[: _LONGEST_TEXT - 1] + "…"
    lines: list[str] = []
    for word in text.split():
        if lines and fits(f"{lines[-1]} {word}"):
            lines[-1] += f" {word}"
            continue
        while not fits(word):
            end = next(end for end in range(1, len(word) + 1) if not fits(word[: end + 1]))
            end = max(word.rfind(sign, 2, end) for sign in "_-/+*") + 1 or end
            lines.append(word[:end])
            word = word[end:]
        if word:
            lines.append(word)
    return "\n".join(lines)


def figure(number: float) -> str:
    """A number as a drawing shows it, to six figures.

    >>> figure(1250000), figure(0.25), figure(8e-7)
    ('1,250,000', '0.25', '8E-7')
    """
    if 1000 <= abs(number) < 1e10:
        text = f"{number:,.0f}" if abs(number) >= 1e5 else f"{number:,.6g}"
    elif number == 0 or 0.001 <= abs(number) < 1000:
        # 0.9999999 must not pass for a certainty.
        text = f"{number:.15g}" if 0.999 < number < 1 else f"{number:.6g}"
    else:
        digits, exponent = f"{number:.5E}".split("E")
        text = f"{digits.rstrip('0').rstrip('.')}E{int(exponent)}"
    return text.replace(",", " ").replace(".", ",") if current_language() == "fr" else text
