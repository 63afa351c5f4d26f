"""Times as exact fractions, so that events meant to coincide do: 3 x 0.1 is 0.3, 3 x 1/3 is 1."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

# A workbook may be saved with 15 digits, which moves a number by up to this share of itself.
_ROUNDING = 5e-15
_SAME_INSTANT = 2 * _ROUNDING
# Nearly any float is close to a fraction whose terms have a larger product.
_SIMPLE = 10**11


class Recurrence(NamedTuple):
    """An event at `first`, and again after each `period` if there is one."""

    first: Fraction
    period: Fraction | None


def exact(number: float) -> Fraction:
    """The short decimal or the simple fraction that `number` is a rounding of, or else itself.

    >>> print(exact(0.1 * 3), exact(0.333333333333333), exact(0.123456789))
    3/10 1/3 123456789/1000000000
    """
    if number.is_integer():
        return Fraction(number)
    decimal = Decimal(f"{number:.13g}")
    fits = abs(float(decimal) - number) <= _ROUNDING * number
    digits = len(decimal.as_tuple().digits)
    simpler = _simple_fraction(number, min(10**digits, _SIMPLE) if fits else _SIMPLE)
    return simpler or Fraction(decimal if fits else number)


def commensurate(period: float, others: Iterable[Fraction]) -> Fraction:
    """`period` as a simple multiple of one of `others`, if it is one, as 2 pi is of pi."""
    for other in others:
        if ratio := _simple_fraction(period / float(other), 10**6):
            return ratio * other
    return exact(period)


def snapped(time: Fraction, events: Iterable[Recurrence], most: float) -> Fraction:
    """The event that only rounding parts from `time`, at `most` away; otherwise `time`."""
    rough = float(time)
    reach = min(_SAME_INSTANT * rough, most)
    for first, period in events:
        gap = rough - float(first)
        if period is None:
            if abs(gap) <= reach:
                return first
        elif min(gap % float(period), -gap % float(period)) <= 2 * _SAME_INSTANT * rough:
            event = first + round((time - first) / period) * period
            if abs(event - time) <= reach:
                return event
    return time


def _simple_fraction(number: float, largest_product: int) -> Fraction | None:
    """The first convergent of the continued fraction that is within rounding of `number`."""
    if not 1 / largest_product <= number <= largest_product:
        return None
    top, bottom = number.as_integer_ratio()
    numerators, denominators = (0, 1), (1, 0)
    while True:
        term, top, bottom = top // bottom, bottom, top % bottom
        numerators = numerators[1], term * numerators[1] + numerators[0]
        denominators = denominators[1], term * denominators[1] + denominators[0]
        if numerators[1] * denominators[1] > largest_product:
            return None
        if abs(numerators[1] / denominators[1] - number) <= _ROUNDING * number:
            return Fraction(numerators[1], denominators[1])
