"""The headers of the columns that only Optimise reads."""

import re
from enum import Enum

from supercab_py.functions.typed_text import fold


def _bounding(what: str, end: str) -> str:
    word = rf"{end}(i|imum|imale?)?\.?"
    return rf"({what})[ _]?{word}|{word}[ _]?({what})"


class Column(Enum):
    """Each with the pattern of its folded header, in both languages."""

    MIN_STOCK = _bounding("stocks?", "min")
    MAX_STOCK = _bounding("stocks?", "max")
    MIN_UNITS = _bounding("n|units|unites", "min")
    MAX_UNITS = _bounding("n|units|unites", "max")
    BEST_MTTF = "(best|meilleur) mttf|" + _bounding("mttf", "max")
    MTTF_PRICE = "(price of|prix du) mttf|mttf price"
    BEST_TAT = "(best|meilleur) tat"
    TAT_PRICE = "(price of|prix du) tat"


def bound_named(header: str) -> Column | None:
    words = fold(header).split("(")[0].strip(" :")
    return next((each for each in Column if re.fullmatch(each.value, words)), None)
