"""The one look of forms, results and charts: yellow cells are typed, blue ones are computed."""

from collections.abc import Sequence
from dataclasses import replace

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Style
from supercab_py.commands.workbook.graphics import Axis, Chart, Series

INK, GREY, RULE = "1F3864", "6B7280", "C5CCD8"
UP_FILL, UP_LINE, DOWN_FILL, DOWN_LINE = "E2F0D9", "4E8542", "FBE5E1", "B5483A"
PLAIN_FILL = "EAF1FB"
# Told apart by colour-blind readers too.
PALETTE = ("1F5FA8", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "6A51A3", "555555")

# A format chooses by the value, so it stays right when a rate changes.
PROBABILITY_FORMAT = "[=0]0;[<0.001]0.0000E+00;0.000000000"
DURATION_FORMAT = "[>=1000000000]0.0000E+00;[<1]0.0000E+00;#,##0.00"
RATE_FORMAT = "[=0]0;0.000E+00"

TITLE = Style(bold=True, font_size=13, font_colour=INK)
NOTE = Style(italic=True, font_size=9, font_colour=GREY)
HEADER = Style(bold=True, font_colour="FFFFFF", fill=INK, border=RULE, align="center")
ANCHOR = replace(HEADER, align="left")
LABEL = Style(font_colour=INK, fill="DDE3EE", border=RULE, align="left")
INPUT = Style(fill="FFF9E0", border=RULE, align="center")
UNUSED = Style(font_colour=GREY, fill="EEEEEE", border=RULE, align="center")
RESULT = Style(fill="F3F7FD", border=RULE, align="right")
LINKED = replace(RESULT, align="center")
PROBABILITY = replace(RESULT, number_format=PROBABILITY_FORMAT)
ESTIMATE = replace(RESULT, number_format="[=0]0;[<0.001]0.00E+00;0.00000")
DURATION = replace(RESULT, number_format=DURATION_FORMAT)
RATE = replace(RESULT, number_format=RATE_FORMAT)

# In characters: what the widest number of each format needs.
NUMBER_WIDTHS = {"General": 11.0, PROBABILITY_FORMAT: 14.0, DURATION_FORMAT: 16.0}
OTHER_NUMBER_WIDTH = 13.0


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def curve_chart(
    title: str,
    x_title: str,
    y_title: str,
    x: Area,
    curves: Sequence[tuple[str, Area]],
    ceiling: float | None = None,
) -> Chart:
    """Named curves against `x`.

    The axes have no fixed floor and no fixed decimals: they zoom on an availability close to 1,
    and follow when a rate changes. Give a `ceiling` of 1 for a probability that starts there.
    """
    series = tuple(Series(name, x, y, colour(index)) for index, (name, y) in enumerate(curves))
    return Chart("scatter", title, series, Axis(x_title), Axis(y_title, maximum=ceiling))
