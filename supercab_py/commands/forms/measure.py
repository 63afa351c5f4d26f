"""The room that text takes, estimated a little generously since fonts differ between hosts."""

import unicodedata

CELL_FONT_SIZE = 11.0
_LINE_SPACING = 1.25
# In ems. Wide enough for Calibri and for the Arial-like fonts that stand in for it.
_WIDTHS = dict.fromkeys(" .,:;'!|iljI", 0.28) | dict.fromkeys("()[]-/ftr*", 0.37)
_WIDTHS |= dict.fromkeys("mwMW%@", 0.88)
_POINTS_PER_CHARACTER, _COLUMN_PADDING = 5.25, 3.75


def text_size(text: str, font_size: float = 9, bold: bool = False) -> tuple[float, float]:
    """Width and height in points of text that is broken only at its own newlines."""
    lines = text.split("\n")
    ems = max(sum(map(_letter_width, line)) for line in lines)
    return ems * font_size * (1.06 if bold else 1), len(lines) * font_size * _LINE_SPACING


def width_for(text: str, bold: bool = False) -> float:
    """The column width, in characters, that shows `text` whole."""
    return float(round(text_size(text, CELL_FONT_SIZE, bold)[0] / _POINTS_PER_CHARACTER + 1))


def column_points(width: float) -> float:
    return width * _POINTS_PER_CHARACTER + _COLUMN_PADDING


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.68 if letter.isupper() else 0.56
