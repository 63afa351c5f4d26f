"""Excel's distributions and roundings, where formualizer's lose what reliability needs.

It takes an upper tail as 1 minus the lower one, so that CHIDIST(90,4) is 0 and not 1.3E-18.
"""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from functools import partial

from supercab_py.commands.workbook.evaluation.values import Raw, Unsupported, error, first_error
from supercab_py.language import tr

Numeric = Callable[..., float]


def _law(name: str, method: str | float, x: float, *shape: float, **scale: float) -> float:
    """One method of a law of scipy. A number for `method` is Excel's flag "cumulative"."""
    from scipy import stats

    law = getattr(stats, name)
    if not isinstance(method, str):
        method = "cdf" if method else "pmf" if hasattr(law, "pmf") else "pdf"
    if x < 0 and name != "t":
        return math.nan
    return float(getattr(law, method)(x, *shape, **scale))


def _beta(x: float, a: float, b: float, how: str | float, low: float = 0, high: float = 1) -> float:
    if how == "ppf":
        return low + (high - low) * _law("beta", how, x, a, b)
    if not low <= x <= high:
        return math.nan
    return _law("beta", how, x - low, a, b, scale=high - low)


def _binomial(k: float, n: float, p: float, cumulative: float) -> float:
    return _law("binom", cumulative, k // 1, n // 1, p) if k // 1 <= n else math.nan


def _tails(x: float, degrees: float, tails: float) -> float:
    return tails * _law("t", "sf", x, degrees // 1) if x >= 0 and tails in (1, 2) else math.nan


def _multiple(rounding: str, number: float, step: float) -> float:
    if number > 0 > step or (rounding == ROUND_HALF_UP and number < 0 < step):
        return math.nan
    if step == 0 and (number == 0 or rounding != ROUND_FLOOR):
        return 0
    count = Decimal(f"{number / step:.15g}").to_integral_value(rounding)
    return float(count * Decimal(repr(step)))


def _log(number: float, base: float = 10) -> float:
    logarithm = math.log2 if base == 2 else math.log10
    return logarithm(number) / logarithm(base)


_FUNCTIONS: dict[str, Numeric] = {
    "BETA.DIST": _beta,
    "BETADIST": lambda x, a, b, *bounds: _beta(x, a, b, "cdf", *bounds),
    "BETAINV BETA.INV": lambda p, a, b, *bounds: _beta(p, a, b, "ppf", *bounds),
    "BINOMDIST BINOM.DIST": _binomial,
    "BINOM.INV CRITBINOM": lambda n, p, level: max(_law("binom", "ppf", level, n // 1, p), 0),
    "CHISQ.DIST": lambda x, n, cumulative: _law("chi2", cumulative, x, n // 1),
    "CHIDIST CHISQ.DIST.RT": lambda x, n: _law("chi2", "sf", x, n // 1),
    "CHISQ.INV": lambda p, n: _law("chi2", "ppf", p, n // 1),
    "CHIINV CHISQ.INV.RT": lambda p, n: _law("chi2", "isf", p, n // 1),
    "F.DIST": lambda x, m, n, cumulative: _law("f", cumulative, x, m // 1, n // 1),
    "FDIST F.DIST.RT": lambda x, m, n: _law("f", "sf", x, m // 1, n // 1),
    "F.INV": lambda p, m, n: _law("f", "ppf", p, m // 1, n // 1),
    "FINV F.INV.RT": lambda p, m, n: 1 / _law("f", "ppf", p, n // 1, m // 1),
    "GAMMADIST GAMMA.DIST": lambda x, a, b, cumulative: _law("gamma", cumulative, x, a, scale=b),
    "GAMMAINV GAMMA.INV": lambda p, a, b: _law("gamma", "ppf", p, a, scale=b),
    "HYPGEOM.DIST": lambda k, n, marked, total, cumulative: _law(
        "hypergeom", cumulative, k // 1, total // 1, marked // 1, n // 1
    ),
    "NEGBINOM.DIST": lambda k, n, p, cumulative: _law("nbinom", cumulative, k // 1, n // 1, p),
    "POISSON POISSON.DIST": lambda k, mean, cumulative: _law("poisson", cumulative, k // 1, mean),
    "T.DIST": lambda x, n, cumulative: _law("t", cumulative, x, n // 1),
    "T.DIST.RT": lambda x, n: _law("t", "sf", x, n // 1),
    "T.DIST.2T": lambda x, n: _tails(x, n, 2),
    "TDIST": _tails,
    "T.INV": lambda p, n: _law("t", "ppf", p, n // 1),
    "TINV T.INV.2T": lambda p, n: _law("t", "isf", p / 2, n // 1),
    "EXPONDIST EXPON.DIST": lambda x, rate, cumulative: _law(
        "expon", cumulative, x, scale=1 / rate
    ),
    "WEIBULL WEIBULL.DIST": lambda x, a, b, cumulative: _law(
        "weibull_min", cumulative, x, a, scale=b
    ),
    "CEILING": partial(_multiple, ROUND_CEILING),
    "FLOOR": partial(_multiple, ROUND_FLOOR),
    "MROUND": partial(_multiple, ROUND_HALF_UP),
    "LOG": _log,
}


def _on_numbers(function: Numeric, *arguments: Raw) -> Raw:
    if failed := first_error(*arguments):
        return failed
    if str in map(type, arguments):
        raise Unsupported(tr("it gives a text to a function that takes numbers"))
    try:
        result = function(*(float(argument or 0) for argument in arguments))
    except ZeroDivisionError:
        return error("#DIV/0!")
    except (ValueError, OverflowError):
        return error("#NUM!")
    return float(result) if math.isfinite(result) else error("#NUM!")


NUMERIC: dict[str, Callable[..., Raw]] = {
    name: partial(_on_numbers, function)
    for names, function in _FUNCTIONS.items()
    for name in names.split()
}
