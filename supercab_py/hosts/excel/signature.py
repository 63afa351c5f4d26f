"""A cell function's parameters as VBA can declare them."""

import re
from typing import NamedTuple

from supercab_py.errors import ModelError, Place
from supercab_py.functions.registry import CellFunction
from supercab_py.language import tr

# Up to this many repeats get a box each in Excel's dialog; more need a ParamArray.
MOST_NAMED_REPEATS = 12
LONGEST_PARAMETER_LIST = 254

_RESERVED = re.compile(
    "abs|addressof|and|any|array|as|attribute|boolean|byref|byte|byval|call|case|cbool|cbyte|ccur|"
    "cdate|cdbl|cdec|cdecl|cint|circle|clng|clnglng|clngptr|close|const|csng|cstr|currency|cvar|"
    "cverr|date|debug|decimal|declare|def(?:bool|byte|cur|date|dbl|dec|int|lng|obj|sng|str|var)|"
    "dim|do|doevents|double|each|else|elseif|empty|end|endif|enum|eqv|erase|event|exit|false|fix|"
    "for|friend|function|get|global|gosub|goto|if|imp|implements|in|input|inputb|int|integer|is|"
    "lbound|len|lenb|let|like|local|lock|long|longlong|longptr|loop|lset|me|mod|new|next|not|"
    "nothing|null|on|open|option|optional|or|paramarray|preserve|print|private|pset|public|put|"
    "raiseevent|redim|rem|resume|return|rset|scale|seek|select|set|sgn|shared|single|spc|static|"
    "stop|string|sub|tab|then|to|true|type|typeof|ubound|unlock|until|variant|wend|while|with|"
    "withevents|write|xor|supercabcall|application",
    re.IGNORECASE,
)


class Slot(NamedTuple):
    """`help` is English. A slot that `takes_the_rest` is last, and the others are then required."""

    name: str
    help: str
    takes_the_rest: bool = False


def slots(entry: CellFunction) -> list[Slot]:
    parameters = entry.declaration.parameters
    wanted = [Slot(each.name, each.help) for each in parameters if not each.repeats]
    taken = {name.lower() for name in (entry.name, *entry.aliases)}
    if parameters and (last := parameters[-1]).repeats:
        if entry.most_repeats <= MOST_NAMED_REPEATS:
            wanted += [Slot(f"{last.name}{n + 1}", last.help) for n in range(entry.most_repeats)]
        else:
            # VBA allows no optional parameter before a ParamArray.
            required = sum(not each.optional for each in parameters)
            rest = parameters[required]
            wanted = [*wanted[:required], Slot(rest.name, rest.help, takes_the_rest=True)]
            # The loop variable of xlwings' own wrappers.
            taken.add("k")
    named = [slot._replace(name=_free_name(slot.name, taken)) for slot in wanted]
    if len(",".join(slot.name for slot in named)) > LONGEST_PARAMETER_LIST:
        reason = tr("has argument names too long for Excel. Shorten them.")
        raise ModelError(reason, Place(entry.name))
    return named


def is_identifier(name: str) -> bool:
    """Whether VBA takes `name` for a function or a parameter."""
    return bool(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)) and not _RESERVED.fullmatch(name)


def _free_name(wished: str, taken: set[str]) -> str:
    name = wished if is_identifier(wished) else "p_" + re.sub(r"\W", "", wished, flags=re.ASCII)
    while name.lower() in taken:
        name += "_"
    taken.add(name.lower())
    return name
