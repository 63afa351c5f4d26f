"""The settings of every form that ends in a chain."""

from supercab_py.commands.forms.settings import Setting
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Value, read_whole
from supercab_py.functions.times import read_moment
from supercab_py.language import tr, translatable

MOST_POINTS = 1001

EXACT, SIMULATION = translatable("exact"), translatable("simulation")
_UNIT_SYMBOLS = {
    translatable("hour"): translatable("h"),
    translatable("day"): translatable("days"),
    translatable("year"): translatable("years"),
}


def _read_time(value: Value, place: Place) -> float:
    time = read_moment(value, place)
    if not isinstance(time, float):
        reason = tr(
            "is not a time. Type the end of the curve, such as 1000: the steady state is on its "
            "last row."
        )
        raise ModelError(reason, place)
    return time


def _read_points(value: Value, place: Place) -> int:
    points = read_whole(value, place, least=2)
    if points > MOST_POINTS:
        reason = tr("is too many points. Type {most} or fewer.", most=MOST_POINTS)
        raise ModelError(reason, place, PAST_LIMIT)
    return points


def _read_histories(value: Value, place: Place) -> int:
    return read_whole(value, place, least=1)


TIME = Setting("T", 1000, _read_time)
# It only labels the results: rates and T are both in this unit.
UNIT = Setting(translatable("Time unit"), "hour", choices=tuple(_UNIT_SYMBOLS), aliases=("unit",))
POINTS = Setting(translatable("Points"), 21, _read_points)
METHOD = Setting(translatable("Method"), EXACT, choices=(EXACT, SIMULATION))
HISTORIES = Setting(translatable("Histories"), 10_000, _read_histories, aliases=("N",))

LIST_SETTINGS = (TIME, UNIT, POINTS)
MATRIX_SETTINGS = (*LIST_SETTINGS, METHOD, HISTORIES)


def unit_symbol(unit: str) -> str:
    return tr(_UNIT_SYMBOLS[unit])
