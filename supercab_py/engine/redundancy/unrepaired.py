"""The closed form for units that are never repaired and switch over at once."""

import decimal
from decimal import Decimal

from supercab_py.engine.limits import check_model_size
from supercab_py.engine.redundancy.units import Units

# In floats the first term underflows from a few hundred units on, and rounding errors add up.
_WIDE = decimal.Context(prec=45, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_NEGLIGIBLE = Decimal("1e-22")


def unrepaired_reliability(units: Units, time: float) -> float:
    """The probability that enough units are left at `time`.

    With a = M λ and w = (1 - exp(-λ* t)) / λ*, it is exp(-a t) times the sum over f = 0..K of
    a (a + λ*) ... (a + (f-1) λ*) w^f / f!. That is the Poisson sum at λ* = 0, where w = t, and
    the binomial one at λ* = λ.

    >>> round(unrepaired_reliability(Units(2, 3, 1e-4, 1e-4), 1000), 6)
    0.974556
    """
    check_model_size(units.surplus + 2)
    with decimal.localcontext(_WIDE):
        working, waiting = units.needed * Decimal(units.rate), Decimal(units.waiting_rate)
        wear = waiting * Decimal(time)
        lasted = Decimal(time) if wear < _NEGLIGIBLE else (1 - (-wear).exp()) / waiting
        total = term = (-working * Decimal(time)).exp()
        for used in range(units.surplus):
            term *= (working + used * waiting) * lasted / (used + 1)
            total += term
        return float(total)
