"""A block diagram from end to end, under its title, in one line or over as many pages as needed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from supercab_py.commands.diagrams.layout import ROW_GAP, Piece, disc, folded, rows_of
from supercab_py.commands.diagrams.parts import Part
from supercab_py.commands.diagrams.sketch import DETAIL_SIZE, MARGIN, Sketch, wrapped
from supercab_py.commands.forms import look
from supercab_py.commands.forms.measure import text_size
from supercab_py.commands.workbook.graphics import Drawing
from supercab_py.language import tr

# What both A4 and Letter leave within margins of 2 cm, in points.
PORTRAIT, LANDSCAPE, ONE_LINE = (480.0, 675.0), (675.0, 480.0), (math.inf, math.inf)

_TITLE_SIZE, _LEAD, _LINK, _TERMINAL = 11.0, 8.0, 18.0, 2.5
_NARROWEST_TITLE, _WIDEST_TITLE = 200.0, 600.0


class Diagram(NamedTuple):
    part: Part
    title: str
    subtitle: str = ""


def draw_pages(diagram: Diagram, page: tuple[float, float], scale: float) -> list[Drawing]:
    """Pages break between rows. A part that cannot be folded may be larger than the page."""
    width, height = (side / scale - 2 * MARGIN for side in page)
    rows = rows_of(diagram.part, width - 2 * (_LEAD + _TERMINAL))
    if _heading(diagram, width)[1] + sum(row.height + ROW_GAP for row in rows) - ROW_GAP > height:
        rows = rows_of(diagram.part, width - 2 * (_LEAD + _LINK))
    span = min(max(_NARROWEST_TITLE, *(row.width for row in rows)), width, _WIDEST_TITLE)
    pages = _paginate(rows, height - _heading(diagram, span)[1])
    if len(pages) > 1:
        # The page's number takes room in the heading, and there is at most a page for each row.
        longest = _numbered(diagram, len(rows), len(rows))
        pages = _paginate(rows, height - _heading(longest, span)[1])
    drawings = []
    for number, members in enumerate(pages, 1):
        heading, heading_height = _heading(_numbered(diagram, number, len(pages)), span)
        piece = folded(members)
        _end(piece.sketch, 0, piece.entry, -1, number - 1)
        _end(piece.sketch, piece.width, piece.exit, 1, number if number < len(pages) else 0)
        piece.sketch.paste(heading, min(piece.width, _WIDEST_TITLE) / 2, -heading_height)
        drawings.append(piece.sketch.drawing(scale))
    return drawings


def _numbered(diagram: Diagram, number: int, count: int) -> Diagram:
    if count == 1:
        return diagram
    page = tr("Page {number} of {count}", number=number, count=count)
    return diagram._replace(subtitle=" | ".join(filter(None, (page, diagram.subtitle))))


def _heading(diagram: Diagram, width: float) -> tuple[Sketch, float]:
    """Centred on the abscissa 0, with its height."""
    sketch, top = Sketch(), 0.0
    for text, size, bold in (
        (diagram.title, _TITLE_SIZE, True),
        (diagram.subtitle, DETAIL_SIZE, False),
    ):
        if lines := wrapped(text, width, size, bold):
            sketch.label(lines, 0, top, size, look.INK, bold)
            top += text_size(lines, size)[1]
    return sketch, top + 8


def _paginate(rows: Sequence[Piece], height: float) -> list[list[Piece]]:
    pages: list[list[Piece]] = []
    left = 0.0
    for row in rows:
        if row.height > left or not pages:
            pages.append([])
            left = height
        pages[-1].append(row)
        left -= row.height + ROW_GAP
    return pages


def _end(sketch: Sketch, edge: float, level: float, side: int, link: int) -> None:
    """A terminal, or the numbered circle that leads to another page."""
    tip = edge + side * _LEAD
    sketch.wire((edge, level), (tip, level))
    if link:
        sketch.shapes.append(disc(str(link), tip if side > 0 else tip - _LINK, level, _LINK))
    else:
        sketch.dot((tip, level), _TERMINAL)
