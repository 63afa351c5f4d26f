"""The times at which an architecture table is computed."""

import math
import re

from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Value
from supercab_py.functions.times import Keyword, read_moment
from supercab_py.language import tr

MOST_TIMES = 200


def read_times(value: Value, place: Place) -> tuple[float, ...]:
    """One time, or a list such as `1000; 5000; inf`. The steady state is infinity."""
    parts: list[Value] = [value]
    if isinstance(value, str):
        separator = ";" if ";" in value else ", " if ", " in value else r"\Z"
        parts = [part for part in re.split(separator, value) if part.strip()] or [None]
    times = set()
    for part in parts:
        moment = read_moment(part, place)
        if moment is not Keyword.STEADY and not isinstance(moment, float):
            reason = tr("is not a time. Type one, a list such as 1000; 5000, or inf.")
            raise ModelError(reason, place)
        times.add(moment if isinstance(moment, float) else math.inf)
    _check_count(len(times), place)
    return tuple(sorted(times))


def spread(times: tuple[float, ...], start: float, step: float, place: Place) -> tuple[float, ...]:
    """`times` if there is no step; else from `start` to the one time given, which is included.

    >>> spread((10.0,), 0.0, 4.0, Place("Step"))
    (0.0, 4.0, 8.0, 10.0)
    """
    if not step:
        return times
    if len(times) > 1 or not start <= times[0] < math.inf:
        reason = tr("With a step, T is the end: one time, not before the start. Or clear the step.")
        raise ModelError(reason, place)
    steps = (times[0] - start) / step * (1 - 1e-12)
    _check_count(steps + 1, place)
    return (*(start + index * step for index in range(math.ceil(steps))), times[0])


def _check_count(count: float, place: Place) -> None:
    if count > MOST_TIMES:
        reason = tr("makes more than {most} times. Ask for fewer.", most=MOST_TIMES)
        raise ModelError(reason, place, PAST_LIMIT)
