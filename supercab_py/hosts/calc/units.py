"""Calc measures in hundredths of a millimetre, and writes a colour as one number."""

from supercab_py.hosts.calc.remote import Struct, Uno, struct

_PER_POINT = 2540 / 72
_PER_PIXEL = 2540 / 96
# A column's width in an .xlsx file: so many digits of the default font, and a margin.
_PIXELS_PER_CHARACTER, _PIXELS_OF_MARGIN = 7, 5
NO_COLOUR = -1


def length(points: float) -> int:
    return round(points * _PER_POINT)


def point(x: float, y: float) -> Struct:
    return struct("awt.Point", X=length(x), Y=length(y))


def size(width: float, height: float) -> Struct:
    return struct("awt.Size", Width=length(width), Height=length(height))


def column_width(characters: float) -> int:
    return round((characters * _PIXELS_PER_CHARACTER + _PIXELS_OF_MARGIN) * _PER_PIXEL)


def width_in_characters(width: int) -> float:
    return round(max(0, width / _PER_PIXEL - _PIXELS_OF_MARGIN) / _PIXELS_PER_CHARACTER, 2)


def colour(text: str | None) -> int:
    return NO_COLOUR if text is None else int(text, 16)


def weight(bold: bool) -> float:
    return 150.0 if bold else 100.0


def format_key(document: Uno, code: str) -> int:
    """The key of a number format spelled as in an .xlsx file. It shows in the user's locale."""
    if code == "General":
        return 0
    english = struct("lang.Locale", Language="en", Country="US")
    return int(document.getNumberFormats().addNewConverted(code, english, struct("lang.Locale")))
