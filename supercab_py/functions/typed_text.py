"""Numbers and keywords as people type them."""

import math
import re
import unicodedata

from supercab_py.errors import ModelError, Place
from supercab_py.language import tr

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\t\r\n", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"’": "'"}
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,](?:[0-9., ']*[0-9.,])?)"
    r"(?: ?[eE] ?(?P<exponent>[+-]? ?[0-9]{1,5}))? ?(?P<percent>%?)"
)
_DECIMALS = r"(?:[0-9]*|(?:[0-9]{3} )+[0-9]{1,3})"
_UNGROUPED = re.compile(rf"([0-9]*)(?:[.,]({_DECIMALS}))?")
_GROUPED = re.compile(
    rf"([1-9][0-9]{{0,2}}(?P<gap>[ ',.])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
    rf"(?:(?!(?P=gap))[.,]({_DECIMALS}))?"
)
_ONE_OR_A_THOUSAND = re.compile(r"([1-9][0-9]{0,2})[,.]([0-9]{3})")


def plain(text: str) -> str:
    """`text` with ordinary dashes, single ordinary spaces, and none at either end."""
    return " ".join((text if text.isascii() else text.translate(_PLAIN_SIGNS)).split())


def fold(text: str) -> str:
    """The form in which keywords and labels are compared: plain, lower case, no accents.

    >>> fold(" Défiabilité ")
    'defiabilite'
    """
    if text.isascii():
        return plain(text).lower()
    # Calc corrects a typed 1/2 to ½, which decomposes with a slash of its own.
    letters = unicodedata.normalize("NFKD", plain(text)).replace("\u2044", "/")
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


def quoted(text: object) -> str:
    """A user's text, short enough to stand in a message."""
    shown = plain(str(text))
    return f'"{shown}"' if len(shown) <= 60 else f'"{shown[:57]}..."'


def refuse_one_or_a_thousand(text: str, place: Place) -> None:
    """Countries read `87,600` and `87.600` differently. Both suggestions are unambiguous."""
    if found := _ONE_OR_A_THOUSAND.fullmatch(plain(text)):
        whole, decimals = found[1], found[2].rstrip("0")
        small = f"{whole}.{decimals}0" if len(decimals) == 3 else f"{whole}.{decimals}".rstrip(".")
        reason = tr(
            "{text} could be {small} or {large}. Type the one that you mean.",
            text=quoted(text),
            small=small,
            large=whole + found[2],
        )
        raise ModelError(reason, place)


def parse_number(text: str, place: Place) -> float | None:
    """The number that `text` spells, or None if it spells none. Ambiguous text is refused.

    >>> [parse_number(text, Place("T")) for text in ("1 200,5", "50 %", "1E-5", "soon")]
    [1200.5, 0.5, 1e-05, None]
    """
    found = _NUMBER.fullmatch(plain(text))
    if found is None:
        return None
    digits = found["digits"]
    if "," in digits and not found["exponent"]:
        refuse_one_or_a_thousand(digits, place)
    parts = _UNGROUPED.fullmatch(digits) or _GROUPED.fullmatch(digits)
    if parts is None:
        return None
    whole, decimals = (re.sub(r"\D", "", part or "") for part in (parts[1], parts.groups()[-1]))
    if not whole and not decimals:
        return None
    # Shifting the exponent keeps 0,07 % the same float as 0.0007.
    exponent = int((found["exponent"] or "0").replace(" ", "")) - 2 * len(found["percent"])
    number = float(f"{found['sign']}{whole or 0}.{decimals}e{exponent}")
    if math.isinf(number) or (number == 0 and (whole + decimals).strip("0")):
        reason = tr(
            "{text} is too large or too small for a cell. Use another unit.", text=quoted(text)
        )
        raise ModelError(reason, place)
    return number
