"""The names of custom functions.

Each holds an underscore. No cell address does, and no function of Excel in any language, so no
list of theirs has to be kept. Calc has a few, which their endings tell.
"""

import re

from supercab_py.errors import ModelError, Place
from supercab_py.functions import registry
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

LONGEST_NAME = 60

_NAME = re.compile(r"[A-Z][A-Z0-9]*(?:_[A-Z0-9]+)+")
_OF_CALC = re.compile(r".*_(?:ADD|EXCEL2003|OOO|XCL)")


def could_be_custom(name: str) -> bool:
    """Whether a name in capitals has the shape of a custom function's."""
    return (
        len(name) <= LONGEST_NAME and bool(_NAME.fullmatch(name)) and not _OF_CALC.fullmatch(name)
    )


def checked_name(text: str, place: Place) -> str:
    """`text` in capitals, if every host can call a function by that name."""
    name = text.upper()
    if name in registry.by_name() or _OF_CALC.fullmatch(name):
        reason = tr(
            "{name} would hide the function of that name. Choose another.", name=quoted(name)
        )
    elif not text.isascii() or not could_be_custom(name):
        reason = tr(
            "{name} cannot name a function. Join two or more unaccented words with _, as in "
            "{other}, in {most} characters at most: such a name is never taken for a cell or for "
            "a function of the spreadsheet.",
            name=quoted(text),
            other=_suggestion(text),
            most=LONGEST_NAME,
        )
    else:
        return name
    raise ModelError(reason, place)


def _suggestion(text: str) -> str:
    joined = "_".join(re.findall("[A-Z0-9]+", fold(text).upper()))
    return next(filter(could_be_custom, (joined, f"PERSO_{joined}", "PERSO_1")))
