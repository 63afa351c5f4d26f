"""Delays typed in a cell: E(m;k), and the laws that only simulation takes."""

import re

from supercab_py.engine.model import Erlang, Fixed, GeneralLaw, Lognormal, Uniform, Weibull
from supercab_py.engine.stages import check_erlang
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Item,
    read_non_negative,
    read_number,
    read_single,
    read_whole,
)
from supercab_py.functions.registry import cell_function
from supercab_py.functions.typed_text import plain, quoted
from supercab_py.language import tr

_CALL = re.compile(r"(E|W|LN|U|D) ?\((.*)\)", re.IGNORECASE)
_EXAMPLES = {
    "E": "E(48;4)",
    "W": "W(1000;1.5)",
    "LN": "LN(24;6)",
    "U": "U(10;20)",
    "D": "D(24)",
}


def parse_law(text: str, place: Place) -> Erlang | GeneralLaw | None:
    """The law that `text` spells, or None if it is not of the form NAME(...).

    >>> parse_law("e(1,5 ; 3)", Place("MAT", 1, 2))
    Erlang(mean=1.5, stages=3)
    """
    found = _CALL.fullmatch(plain(text))
    if found is None:
        return None
    name = found[1].upper()
    # Within a law a point is always decimal: ERLANG writes it so.
    texts = _split(name, found[2], text, place)
    values = [Item(read_number(each, place), place) for each in texts]
    if name == "E":
        return read_erlang(*values)
    numbers = [read_non_negative(*value) for value in values]
    if name == "U":
        low, high = numbers
        if low > high or high == 0:
            reason = tr(
                "{text} is not a range of delays. Type U(a;b) with b above 0 and not below a.",
                text=quoted(text),
            )
            raise ModelError(reason, place)
        return Uniform(low, high)
    if 0 in numbers:
        raise ModelError(tr("{text} holds a 0. Type values above 0.", text=quoted(text)), place)
    if name == "D":
        return Fixed(*numbers)
    return Weibull(*numbers) if name == "W" else Lognormal(*numbers)


def read_erlang(mean: Item, stages: Item) -> Erlang:
    """An Erlang delay from its two cells. An empty k is 1."""
    law = Erlang(read_non_negative(*mean), read_whole(*stages, default=1, least=1))
    check_erlang(law, stages.place if law.mean else mean.place)
    return law


def _split(name: str, inside: str, text: str, place: Place) -> list[str]:
    example = _EXAMPLES[name]
    count = example.count(";") + 1
    values = inside.split(";")
    if len(values) == 1 < count and "," in inside:
        values = inside.split(", " if inside.count(", ") == 1 else ",")
        if len(values) > count:
            reason = tr(
                "in {text} a comma could be a decimal mark or a separator. Separate the values "
                "with a semicolon, as in {example}.",
                text=quoted(text),
                example=example,
            )
            raise ModelError(reason, place)
    if len(values) != count or not all(map(str.strip, values)):
        reason = tr(
            "{text} has too few or too many values. Type it as in {example}.",
            text=quoted(text),
            example=example,
        )
        raise ModelError(reason, place)
    return values


@cell_function("Markov chains")
def ERLANG(m: Argument, k: Argument = None) -> str:
    """The text E(m;k) for a cell of a matrix, so that the mean and the stages can be cells.

    The text keeps every digit of m, and reads the same in every regional setting.

    Args:
        m: The mean of the delay.
        k: Its number of stages, from 1 (exponential, the default) to 1000 (nearly fixed).

    Example:
        =ERLANG(B1;4)

        >>> ERLANG(48, 4)
        'E(48;4)'
    """
    law = read_erlang(read_single(m, "m"), read_single(k, "k"))
    return f"E({repr(law.mean).removesuffix('.0')};{law.stages})"
