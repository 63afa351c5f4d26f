"""PROBA: the probability of a Boolean expression."""

import re

from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Item, read_items, read_single, read_text
from supercab_py.functions.expressions.tokens import listed
from supercab_py.functions.registry import cell_function
from supercab_py.functions.structure_tables import read_chance, read_expression
from supercab_py.language import tr


@cell_function("Structures", most_repeats=250)
def PROBA(Expression: Argument, *p: Argument) -> float:
    """The exact probability of a Boolean expression of independent events.

    An event may appear many times. The probabilities follow the alphabetical order of the names,
    whatever their case, with `e2` before `e10`. Where the names are single letters and some are
    skipped, you may instead give one probability for each letter from A to the highest.

    Args:
        Expression: Names joined by + (or), * (and), ~ (not), brackets and KN(k;a;b;...) for at
            least k.
        *p: The probability of each event, in the alphabetical order of the names. A range stands
            for its cells, row by row.

    Example:
        `=PROBA("A+~A*B*C";0.9;0.8;0.5)`

        >>> round(PROBA("A+~A*B*C", 0.9, 0.8, 0.5), 12)
        0.94
    """
    value, place = read_single(Expression, "Expression")
    text = read_text(value, place)
    structure = read_expression(text, place).structure
    last = max((at for at, argument in enumerate(p, 1) if argument is not None), default=0)
    ranges = [read_items(argument, f"p{at}") for at, argument in enumerate(p[:last], 1)]
    while ranges and [item.value for item in ranges[-1]] == [None]:
        ranges.pop()
    items = [item for cells in ranges for item in cells]
    paired = _pair_up(structure.events, items, text)
    true: float = structure.probability({name: read_chance(item) for name, item in paired})[0]
    return true


def _pair_up(events: tuple[str, ...], items: list[Item], text: str) -> list[tuple[str, Item]]:
    """Blanks that end a range are spare, unless the range as selected fits the names."""
    filled = max((at for at, item in enumerate(items, 1) if item.value is not None), default=0)
    for count in (len(items), filled):
        if count == len(events):
            return list(zip(events, items, strict=False))
        if count == _letters_up_to_highest(events, text):
            for item in items:
                if item.value is not None:
                    read_chance(item)
            return [(name, items[ord(name.upper()) - ord("A")]) for name in events]
    reason = tr(
        "has {count} event(s) ({names}), but {given} probabilities follow. Give one for each, in "
        "that order. Capitals make no difference in a name.",
        count=len(events),
        names=listed(events),
        given=filled,
    )
    raise ModelError(reason, Place("Expression"))


def _letters_up_to_highest(events: tuple[str, ...], text: str) -> int | None:
    # With both a and A in the text, a spare probability was probably meant for one of them.
    words = set(re.findall(r"\w+", text))
    if all(re.fullmatch("[A-Za-z]", name) and name.swapcase() not in words for name in events):
        return ord(events[-1].upper()) - ord("A") + 1
    return None
