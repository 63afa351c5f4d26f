"""What the headers and the cells of an architecture table mean, as people type them."""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from supercab_py.engine.model import Erlang, Lognormal, Weibull
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Item,
    Value,
    is_infinite,
    read_non_negative,
    read_probability,
    read_whole,
)
from supercab_py.functions.laws import parse_law, read_erlang
from supercab_py.functions.typed_text import fold, plain, quoted
from supercab_py.language import tr

HOURS_IN = {"hour": 1.0, "day": 24.0, "year": 8760.0}
LifeLaw = Weibull | Lognormal


class Role(Enum):
    """The columns of a table, each with the pattern of its folded header."""

    RECONFIGURATION = r".*reconf.*|switch.?over.*"
    USE = r"(taux d.)?utili[sz]ation.*|(use|usage)( rat.*| factor.*)?|duty.*"
    REPAIR = r"mttr.*|repair time.*|(duree|temps) de reparation.*"
    MDT = r"mdt.*"
    TAT = r"tat( .*)?|turn.?around.*"
    STOCK = r"stocks?|spares|rechanges?"
    COST = r"(cout|prix)( unitaire.*)?|(unit )?(cost|price)|unit cost .*"
    TYPE = r"type|(type (de |of )?)?redo?u?ndan(ce|cy)( type| m/n)?"
    COUNT = (
        r"(nb\.?|nbre|nombre)( d.(element|unite|exemplaire)s?)?"
        r"|number( of units)?|qty\.?|qte|quantit[ey]|count"
    )
    OFF = r"(mttf|mtbf|lambda|lbd|λ|fits?|taux|failure rate|rate).* ?\boff\b.*|off (rate|mttf).*"
    ON = (
        r"(mttf|mtbf|lambda|lbd|λ|fits?|taux( de (panne|defaillance)s?)?|(failure )?rate|failures)"
        r"( on)?( (en|in|per|par) .+| ?1?/.+| ?x? ?1(e|0).*| (fits?|fpmh|h|heures?|hours?"
        r"|jours?|days?|ans?|years?))?"
    )
    NAME = r"elements?|equipe?ments?|name|nom|items?|units?|blocs?|blocks?|compo(nent|sant)s?"


class Header(NamedTuple):
    """`unit` is what the header says besides the role, folded: "heure", "fit", "%"."""

    role: Role
    unit: str
    is_rate: bool


_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MODE = re.compile(r"[(\[](on|off)[)\]]|(?:(?<=mttf)|(?<=lambda)|(?<=λ))(on|off)\b")
# All else in the header of a rate or a duration is its unit, so that none is passed over.
_NOT_A_UNIT = re.compile(
    r"\b(?:mt[tb]f|mttr|mdt|tat|lambda|lbd|λ|taux|rate|failures?|pannes?|defaillances?|on|off"
    r"|reconf\w*|switch.?over|turn.?around|repair|reparation|duree|duration|temps|time|delai"
    r"|delay|mean|moyen(?:ne)?|de|of|to|en|in)\b\.?"
)
_HOURS = {
    r"|h|hrs?|heures?|hours?": HOURS_IN["hour"],
    r"j|d|jours?|days?": HOURS_IN["day"],
    r"ans?|annees?|y|yrs?|years?": HOURS_IN["year"],
    r"mi?n|minutes?": 1 / 60,
}
_PER_HOURS = {
    r"fits?\b.*|(x ?)?(1e|10\^?)-0?9 ?/? ?(h|heure|hour)?": 1e9,
    r"fpmh|(x ?)?(1e|10\^?)-0?6 ?/? ?(h|heure|hour)?": 1e6,
    r"(1?/|per |par ) ?(million|1e6|10\^6) ?(h|hours|d.heures)": 1e6,
}
_PER = re.compile(r"^(1|pannes?|failures?|defaillances?)? ?(/|per |par |an )|\^?-1$")
_STAGES = re.compile(r"([^()]+)\(\s*(?:k\s*=)?([^()]+)\)")
_LETTER = re.compile(r"([A-Za-z]{1,3}[0-9]{0,4})(?:(?: -|- |-$| ?:) *(.*))?")
_MEMBER = re.compile(r"(.*?) ?\( ?([A-Za-z][A-Za-z0-9_]*) ?\)")
DELAYS = (Role.RECONFIGURATION, Role.REPAIR)


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header | None:
    """The meaning of a header, or None for a column of the user's own.

    >>> read_header("Lambda OFF (FIT)")[1:]
    ('fit', True)
    """
    folded = _MODE.sub(r" \1\2 ", fold(text).replace("_", " ")).rstrip(" :")
    folded = re.sub(r"^(λ|lambda) ?\*", "lambda off ", folded)
    words = plain(_BRACKETS.sub(" ", folded).replace("%", " "))
    role = next((role for role in Role if re.fullmatch(role.value, words)), None)
    if role is Role.USE or (words == "r" and "%" in folded):
        return Header(Role.USE, "%" if "%" in folded else "", False)
    if role is None:
        return None
    is_rate = role in (Role.ON, Role.OFF) and not re.search("mt[tb]f", words)
    outside = plain(_NOT_A_UNIT.sub(" ", words))
    inside = plain(" ".join(_BRACKETS.findall(folded)))
    is_scaled = is_rate or any(map(str.isdigit, outside))
    unit = plain(f"{outside} {inside}") if is_scaled else inside or outside
    return Header(role, "fit" if words.startswith("fit") else unit, is_rate)


def hours_per_unit(header: Header, place: Place) -> float:
    """The hours in the unit of a duration, or in the time over which a rate counts failures."""
    for pattern, hours in _PER_HOURS.items():
        if header.is_rate and re.fullmatch(pattern, header.unit):
            return hours
    unit = _PER.sub("", header.unit).strip() if header.is_rate else header.unit
    for pattern, hours in _HOURS.items():
        if re.fullmatch(pattern, unit.removeprefix("en ").removeprefix("in ")):
            return hours
    reason = tr(
        "The unit {unit} is not known here. Type hour, day or year, or FIT for a rate.",
        unit=quoted(header.unit),
    )
    raise ModelError(reason, place)


def is_blank(value: Value) -> bool:
    return value is None or (isinstance(value, str) and plain(value) in ("", "-"))


def read_life(value: Value, place: Place, header: Header) -> float | LifeLaw:
    """A rate an hour, or a law of life in hours."""
    hours = hours_per_unit(header, place)
    if isinstance(value, str) and (law := parse_law(value, place)) is not None:
        if header.role is Role.ON and isinstance(law, Weibull | Lognormal):
            hours = 1.0 if header.is_rate else hours
            if isinstance(law, Weibull):
                return Weibull(law.scale * hours, law.shape)
            return Lognormal(law.mean * hours, law.deviation * hours)
        reason = tr("This law is not allowed here. Under MTTF ON, type W(scale;shape) or LN(m;sd).")
        raise ModelError(reason, place)
    if header.is_rate:
        return read_non_negative(value, place) / hours
    if is_infinite(value):
        return 0.0
    mean = read_non_negative(value, place) * hours
    if mean < 1e-300:
        raise ModelError(tr("An MTTF cannot be 0. Type inf for what never fails."), place)
    return 1 / mean


def read_use(value: Value, place: Place, header: Header, shown_as_percent: bool) -> float:
    """The share of the time spent on: `10%`, or `10` under a % header."""
    marked = shown_as_percent or (isinstance(value, str) and "%" in value)
    number = read_non_negative(value, place)
    if not marked and "%" in header.unit:
        if 0 < number <= 1:
            reason = tr(
                "{number:g} could be {number:g} % or {percent:g} %. Type it with its % sign.",
                number=number,
                percent=100 * number,
            )
            raise ModelError(reason, place)
        number /= 100
    if number > 1:
        raise ModelError(tr("A use rate is at most 100 %. Type one such as 10%."), place)
    return number


def read_duration(value: Value, place: Place, header: Header) -> Erlang:
    """`2000`, `2000 (4)` or `E(2000;4)`, in hours. A mean of 0 stands for none."""
    mean = value
    stages: Value = None
    if isinstance(value, str):
        if isinstance(law := parse_law(value, place), Erlang):
            mean, stages = law.mean, float(law.stages)
        elif law is None and (found := _STAGES.fullmatch(plain(value))):
            mean, stages = found[1], found[2]
    hours = read_non_negative(mean, place) * hours_per_unit(header, place)
    return read_erlang(Item(hours, place), Item(stages, place)) if hours else Erlang(0.0)


def read_amount(value: Value, place: Place, header: Header, as_percent: bool = False) -> float:
    """The one number that a cell stands for: a rate an hour, a share, hours, a count, a cost."""
    if header.role in (Role.ON, Role.OFF):
        rate = read_life(value, place, header)
        if not isinstance(rate, float):
            raise ModelError(tr("is a law, not a number. Process the table again."), place)
        return rate
    if header.role is Role.USE:
        return read_use(value, place, header, as_percent)
    if header.role in DELAYS:
        return read_duration(value, place, header).mean
    if header.role in (Role.COUNT, Role.STOCK):
        return float(read_whole(value, place, least=int(header.role is Role.COUNT)))
    if header.role is Role.TYPE:
        return read_probability(value, place)
    hours = hours_per_unit(header, place) if header.role in (Role.MDT, Role.TAT) else 1
    return read_non_negative(value, place) * hours


def split_letter(text: str) -> tuple[str, str]:
    """What may be a block's letter, and the rest of its name.

    >>> split_letter("a - Unit 1"), split_letter("b"), split_letter("X-band amplifier")
    (('a', 'Unit 1'), ('b', ''), ('', 'X-band amplifier'))
    """
    found = _LETTER.fullmatch(text)
    return (found[1], found[2] or "") if found else ("", text)


def split_member(text: str) -> tuple[str, str]:
    """The letter in brackets that ends the name of an element of a logical set, and that name."""
    found = _MEMBER.fullmatch(text)
    return (found[2].lower(), found[1]) if found else ("", text)
