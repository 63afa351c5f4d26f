"""A custom function, checked: the same whether it comes from a form or from a library."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from supercab_py.engine.custom import COUNTER, Rule, Rules, Term
from supercab_py.engine.expression import names_in
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Item, is_date, read_number, read_text
from supercab_py.functions.custom.naming import checked_name
from supercab_py.functions.expressions.parser import parse_arithmetic
from supercab_py.functions.expressions.tokens import name_key
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

TIME = "T"
MOST_ARGUMENTS = 10
MOST_RULES = 1_000
# Ten of them then fit in Excel's list of arguments.
LONGEST_ARGUMENT = 20

_ARGUMENT = re.compile(rf"[^\W\d]\w{{0,{LONGEST_ARGUMENT - 1}}}")


@dataclass(frozen=True)
class Definition:
    """Two are equal when they compute alike, whatever their help."""

    name: str
    arguments: tuple[str, ...]
    rules: Rules
    description: str = field(compare=False)
    meanings: tuple[str, ...] = field(compare=False)

    @property
    def usage(self) -> str:
        return f"{self.name}({';'.join(self.arguments)})"


@dataclass
class Draft:
    """What was typed. An argument is a name and a meaning; a rule, a value and a position."""

    name: Item
    description: Item | None = None
    dimension: Item | None = None
    arguments: list[Sequence[Item]] = field(default_factory=list)
    rates: list[Sequence[Item]] = field(default_factory=list)
    states: list[Sequence[Item]] = field(default_factory=list)


def checked(draft: Draft) -> Definition:
    place = draft.name.place
    if draft.name.value is None:
        raise ModelError(tr("is empty. Type the function's name, such as MY_MODEL."), place)
    name = checked_name(read_text(*draft.name), place)
    arguments = _arguments([typed for typed, _ in draft.arguments], place)
    if draft.dimension is None:
        raise ModelError(tr("has no dimension. Give the number of states."), place)
    dimension = _term(draft.dimension, arguments)
    if COUNTER in names_in(dimension.expression):
        reason = tr("cannot use $, which runs up to the dimension. Use the arguments only.")
        raise ModelError(reason, dimension.place)
    if not draft.rates:
        raise ModelError(tr("has no rule for a rate. Give a value, a row and a column."), place)
    if not draft.states:
        raise ModelError(tr("has no rule for ETATS. Give one, such as 1 for state 1."), place)
    if len(draft.rates) + len(draft.states) > MOST_RULES:
        reason = tr("has more than {most} rules. Merge some with $.", most=MOST_RULES)
        raise ModelError(reason, place, PAST_LIMIT)
    return Definition(
        name,
        arguments,
        Rules(dimension, _rules(draft.rates, arguments), _rules(draft.states, arguments)),
        _help(draft.description) if draft.description else "",
        tuple(_help(meaning) for _, meaning in draft.arguments),
    )


def _arguments(typed: Sequence[Item], whole: Place) -> tuple[str, ...]:
    names: dict[str, str] = {}
    for value, place in typed:
        name = unicodedata.normalize("NFC", read_text(value, place))
        if not _ARGUMENT.fullmatch(name):
            reason = tr(
                "{name} cannot name an argument. Start with a letter, then use letters, digits "
                "or _, {most} in all at most.",
                name=quoted(name),
                most=LONGEST_ARGUMENT,
            )
            raise ModelError(reason, place)
        if name_key(name) in names:
            reason = tr(
                "{name} is already an argument: capitals make no difference. Rename one.",
                name=quoted(name),
            )
            raise ModelError(reason, place)
        if len(names) == MOST_ARGUMENTS:
            reason = tr("is one argument too many. Keep {most}, T included.", most=MOST_ARGUMENTS)
            raise ModelError(reason, place, PAST_LIMIT)
        names[name_key(name)] = TIME if name.upper() == TIME else name
    if TIME not in names.values():
        raise ModelError(tr("has no argument T. Add it: it stands for the time."), whole)
    return tuple(names.values())


def _rules(typed: Sequence[Sequence[Item]], arguments: Sequence[str]) -> tuple[Rule, ...]:
    terms = ([_term(item, arguments) for item in rule] for rule in typed)
    return tuple(Rule(value, tuple(position)) for value, *position in terms)


def _term(item: Item, arguments: Sequence[str]) -> Term:
    value, place = item
    if isinstance(value, bool):
        value = float(value)
    elif not isinstance(value, str) and is_date(value):
        # A spreadsheet made a date of 1/2. As text it would read as a subtraction.
        value = read_number(value, place)
    text = read_text(value, place)
    if not text:
        reason = tr("is empty. Type a number, or an expression of the arguments.")
        raise ModelError(reason, place)
    expression = parse_arithmetic(text, place, [*arguments, COUNTER])
    if TIME in names_in(expression):
        reason = tr(
            "cannot use T: the model does not change with time. For a duration that sets a rate, "
            "add another argument."
        )
        raise ModelError(reason, place)
    return Term(expression, text, place)


def _help(item: Item) -> str:
    """It goes into the add-ins, where a control character would spoil the whole file."""
    return "".join(filter(str.isprintable, read_text(*item)))
