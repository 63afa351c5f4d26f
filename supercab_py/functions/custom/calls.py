"""MARKOV_PERSO, and the call of a custom function by its own name."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from supercab_py.engine.chain import StateSet
from supercab_py.engine.custom import build_chain
from supercab_py.engine.model import Model
from supercab_py.engine.stages import expand
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    read_grid,
    read_number,
    read_single,
    read_text,
    without_open_end,
)
from supercab_py.functions.custom.definition import MOST_ARGUMENTS, TIME, Definition
from supercab_py.functions.custom.form import ARGUMENT, read_form
from supercab_py.functions.custom.naming import could_be_custom
from supercab_py.functions.custom.shelf import read_shelf
from supercab_py.functions.declaration import Declaration, Parameter
from supercab_py.functions.registry import CellFunction, cell_function
from supercab_py.functions.times import Result, answer, read_when
from supercab_py.functions.typed_text import fold
from supercab_py.language import tr, translatable

OUTSIDE = "INDISPO"

_TOPIC = "Markov chains"
_OUTSIDE_WORDS = (fold(OUTSIDE), "indisponibilite", "unavailability")
_SUMMARY = translatable("A custom Markov function.")
_NUMBER_HELP = translatable("A number.")
_TIME_HELP = translatable(
    "A time or a range of times; empty or inf for the steady state; or LIMITE, MTTF, MUT, MDT, "
    "MTBF."
)


class Call(NamedTuple):
    """What the arguments of MARKOV_PERSO come to. `outside` asks for the other states."""

    model: Model
    wanted: StateSet
    time: Argument
    outside: bool


@cell_function(_TOPIC, most_repeats=MOST_ARGUMENTS + 1, reads_libraries=True)
def MARKOV_PERSO(Fonction: Argument, *Argument: Argument) -> Result:
    """The result of a custom function, from a loaded library or from a form in the workbook: its
    probability at T or in the steady state, or a mean time.

    T is read as in MARKOV. `"INDISPO"` or `"UNAVAILABILITY"` after the last argument gives the
    probability outside ETATS, with all its digits however small it is.

    Args:
        Fonction: The function's name in quotes, or the range of its form, from the label CUSTOM
            FUNCTION to the label END.
        *Argument: The function's arguments, in its own order. After the last, INDISPO asks for
            the probability outside ETATS.

    Example:
        =MARKOV_PERSO("REDONDANCE_ABSORBANTE";2;4;0.001;0.0001;0.02;1000)

        >>> form = [
        ...     ["CUSTOM FUNCTION :", "N_ACTIVE", None, None],
        ...     ["Dimension :", "N+1", None, None],
        ...     ["ARGUMENTS :", None, None, None],
        ...     [None, "N", None, None],
        ...     [None, "T", None, None],
        ...     ["RATES :", None, None, None],
        ...     [None, "(N+1-$)*0.001", "$", "$+1"],
        ...     ["ETATS :", None, None, None],
        ...     [None, "$<=N", "$", None],
        ...     ["END", None, None, None],
        ... ]
        >>> round(MARKOV_PERSO(form, 2, "MTTF"), 6)
        1500.0
    """
    call = read_call(Fonction, Argument)
    when = read_when(call.time)
    for keyword in when.keywords():
        if call.outside and keyword.is_mean_time:
            reason = tr("is a mean time, not a probability. Remove INDISPO, or give a time.")
            raise ModelError(reason, when.place_of(keyword))
    return answer(expand(call.model), ~call.wanted if call.outside else call.wanted, when)


def read_call(function: Argument, arguments: Sequence[Argument]) -> Call:
    definition = _definition(function)
    count = len(definition.arguments)
    outside = _asks_outside(arguments[count:], definition)
    given = dict(zip(definition.arguments, [*arguments, *[None] * count], strict=False))
    values = {}
    for name in (name for name in given if name != TIME):
        value, place = read_single(given[name], name)
        if value is None:
            reason = tr("is missing. The function is {usage}.", usage=definition.usage)
            raise ModelError(reason, place)
        values[name] = float(value) if isinstance(value, bool) else read_number(value, place)
    chain, wanted = build_chain(definition.rules, values)
    return Call(Model(chain), wanted, given[TIME], outside)


def _definition(function: Argument) -> Definition:
    grid = without_open_end(read_grid(function, ARGUMENT))
    if len(grid) > 1 or len(grid[0]) > 1:
        return read_form(grid).definition
    name = read_text(grid[0][0], Place(ARGUMENT))
    if not name:
        reason = tr("is empty. Give a function's name in quotes, or the range of its form.")
        raise ModelError(reason, Place(ARGUMENT))
    return read_shelf().definition(name.upper())


def _asks_outside(surplus: Sequence[Argument], definition: Definition) -> bool:
    words = [fold(read_text(*read_single(each, definition.name))) for each in surplus]
    if any(words[1:]) or (any(words) and words[0] not in _OUTSIDE_WORDS):
        reason = tr("is given too many arguments. The function is {usage}.", usage=definition.usage)
        raise ModelError(reason, Place(definition.name))
    return any(words)


@dataclass(frozen=True)
class OwnName(CellFunction):
    """`definition` serves only as help: each call looks the name up again."""

    definition: Definition | None = None

    @cached_property
    def declaration(self) -> Declaration:
        known = self.definition
        pairs = zip(known.arguments, known.meanings, strict=True) if known else ()
        parameters = [
            Parameter(
                name,
                meaning or (_TIME_HELP if name == TIME else _NUMBER_HELP),
                optional=name == TIME,
                repeats=False,
                default=None,
                annotation=Argument,
            )
            for name, meaning in pairs
        ]
        return Declaration((known and known.description) or _SUMMARY, "", tuple(parameters), "")

    def most_arguments(self) -> int:
        return MOST_ARGUMENTS + 1


def find_custom(name: str) -> CellFunction | None:
    """The function of a name in capitals. If its library is damaged or unloaded, a call says so."""
    if not could_be_custom(name) or not (shelf := read_shelf()).knows(name):
        return None
    entries = (each.entries[name].definition for each in shelf.loaded if name in each.entries)
    return _own_name(name, next(entries, None))


def loaded_functions() -> list[CellFunction]:
    """What an add-in should offer by name. A damaged library adds nothing."""
    return [_own_name(each.name, each) for each in read_shelf().definitions()]


def _own_name(name: str, definition: Definition | None) -> CellFunction:
    return OwnName(name, partial(MARKOV_PERSO, name), _TOPIC, (), 0, True, definition)
