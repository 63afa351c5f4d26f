"""The settings of a table. One that a table lacks is taken from another table of its sheet."""

from supercab_py.commands.forms.settings import Setting
from supercab_py.commands.matrices.settings import UNIT
from supercab_py.errors import Place
from supercab_py.functions.architecture.times import read_times
from supercab_py.functions.cells import Value
from supercab_py.language import translatable

YES, NO = translatable("yes"), translatable("no")
AS_RATE, AS_MTTF = translatable("rate"), "MTTF"
FROM_STOCK, EVERY_SWITCH = translatable("spares only"), translatable("every switch-over")


def _checked_times(value: Value, place: Place) -> Value:
    """One time as a number; a list as it is typed."""
    first, *others = read_times(value, place)
    return value if others or first == float("inf") else first


TIMES = Setting("T", 87_600, _checked_times, aliases=(translatable("End"),))
START = Setting(translatable("Start"), None)
STEP = Setting(translatable("Step"), None)
EQUIVALENT = Setting(translatable("Equivalent"), NO, choices=(NO, AS_RATE, AS_MTTF))
STEADY = Setting(translatable("Steady state"), NO, choices=(NO, YES), aliases=("steady",))
MEAN_TIMES = Setting(translatable("Mean times"), NO, choices=(NO, YES))
SWITCHING = Setting(
    translatable("MDT applies to"),
    FROM_STOCK,
    choices=(FROM_STOCK, EVERY_SWITCH),
    aliases=("convention",),
)

COMMON: tuple[Setting, ...] = (TIMES, UNIT, START, STEP, EQUIVALENT, STEADY, MEAN_TIMES)
ALL = (*COMMON, SWITCHING)
