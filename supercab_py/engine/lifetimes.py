"""Lives that no single chain describes: laws, parts in series, and the mean of any of them."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.model import Lognormal, Weibull
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from supercab_py.language import tr

# Past it, exp(-hazard) is 0 in floats.
SURE_FAILURE = 1000.0


def cumulative_hazard(law: Weibull | Lognormal, time: float) -> float:
    """-ln R(t), up to `SURE_FAILURE`.

    >>> cumulative_hazard(Weibull(100, 2), 50)
    0.25
    """
    if time in (0, math.inf):
        return min(time, SURE_FAILURE)
    if isinstance(law, Weibull):
        if law.shape * (math.log(time) - math.log(law.scale)) > math.log(SURE_FAILURE):
            return SURE_FAILURE
        return math.pow(time / law.scale, law.shape)
    variance, ratio = max(law.log_variance, math.ulp(0)), time / law.mean
    # The logarithm of the ratio is the more accurate, while a float holds that ratio.
    lateness = math.log(ratio) if 1e-300 < ratio < 1e300 else math.log(time) - math.log(law.mean)
    score = (lateness + variance / 2) / math.sqrt(2 * variance)
    if score < 0:
        return -math.log1p(-math.erfc(-score) / 2)
    left = math.erfc(score) / 2
    return -math.log(left) if left else SURE_FAILURE


def failing_in_series(failing: Iterable[Floats | float], copies: int = 1) -> Floats:
    """1 - Π(1 - q)^copies, with no subtraction that loses digits.

    >>> f"{failing_in_series([1e-20], copies=3):.12e}"
    '3.000000000000e-20'
    """
    with np.errstate(divide="ignore"):
        logs = np.log1p(-np.minimum(np.array(list(failing), dtype=float), 1)).sum(axis=0)
    return np.asarray(0.0 - np.expm1(copies * logs))


def mean_life(reliability: Callable[[Floats], Floats]) -> float:
    """The area under a falling curve, to 1e-10, by the trapezoid rule on the logarithm of time."""
    decades = np.power(10, np.arange(-12, 25), dtype=np.float64)
    coarse = reliability(decades) * decades
    if coarse[-1] > 1e-16 * coarse.max():
        raise ModelError(tr("It may never fail, so it has no MTTF."), code=UNDEFINED)
    if not coarse.any():
        return 0.0
    last = min(np.flatnonzero(coarse > 1e-16 * coarse.max())[-1] + 1, len(decades) - 1)
    high, low = math.log(decades[last]), math.log(coarse.max() * 1e-13)
    count, total, before = 64, 0.0, math.inf
    logs = np.linspace(low, high, count + 1)
    while count <= 2**15:
        times, step = np.exp(logs), (high - low) / count
        total = total / 2 + step * float(reliability(times) @ times)
        if abs(total - before) <= 1e-11 * total:
            return total
        logs, before, count = low + step * (np.arange(count) + 0.5), total, 2 * count
    raise ModelError(tr("The MTTF could not be computed accurately."), code=PAST_LIMIT)
