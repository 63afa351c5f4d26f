"""The cell functions that Process writes beside an architecture table."""

import math
import re
import zlib
from collections.abc import Iterator, Sequence

from supercab_py.engine.lifetimes import cumulative_hazard
from supercab_py.errors import UNDEFINED, ModelError, Place
from supercab_py.functions.architecture.cells import (
    DELAYS,
    Header,
    Role,
    is_blank,
    read_amount,
    read_duration,
    read_header,
    read_life,
    split_letter,
    split_member,
)
from supercab_py.functions.cells import (
    Argument,
    Value,
    read_flag,
    read_grid,
    read_single,
    read_text,
    read_vector,
    read_whole,
)
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Keyword, read_moment
from supercab_py.functions.typed_text import fold
from supercab_py.language import tr

_SPARES = (Role.STOCK, Role.MDT, Role.TAT)
_ANYWHERE = Place("Columns")
_LOG_OF_ZERO = -1000.0


@cell_function("Architecture")
def ARCHI_VALEUR(Cell: Argument, Title: Argument, Stages: Argument = None) -> float:
    """The number that a text in an architecture table stands for.

    Rates come out per hour, durations in hours, and a use rate as a share of 1. A blank is 0.

    Args:
        Cell: A cell of the table.
        Title: The header of its column.
        Stages: TRUE for the Erlang stages of a duration, in place of its mean.

    Example:
        `=ARCHI_VALEUR(H11;H1)`

        >>> ARCHI_VALEUR("2 (4)", "MTTR (day)"), ARCHI_VALEUR("2 (4)", "MTTR (day)", True)
        (48.0, 4.0)
    """
    (value, place), header = read_single(Cell, "Cell"), _read_title(Title)
    if is_blank(value):
        return 0.0
    if read_flag(*read_single(Stages, "Stages")):
        return float(read_duration(value, place, header).stages)
    return read_amount(value, place, header)


@cell_function("Architecture")
def ARCHI_RISQUE(Cell: Argument, Title: Argument, T: Argument) -> float:
    """The cumulative hazard -ln R of a law of life in an architecture table, up to 1000.

    Args:
        Cell: A law of life, W(scale;shape) or LN(mean;sd).
        Title: The header of its column.
        T: A time in hours, or inf.

    Example:
        `=ARCHI_RISQUE(B2;B1;50)`

        >>> ARCHI_RISQUE("W(100;2)", "MTTF (hour)", 50)
        0.25
    """
    life = read_life(*read_single(Cell, "Cell"), _read_title(Title))
    if isinstance(life, float):
        raise ModelError(tr("is not a law of life. Process the table again."), Place("Cell"))
    time = read_moment(*read_single(T, "T"))
    if time is not Keyword.STEADY and not isinstance(time, float):
        raise ModelError(tr("is not a time. Type one, such as 1000."), Place("T"))
    return cumulative_hazard(life, time if isinstance(time, float) else math.inf)


@cell_function("Architecture")
def ARCHI_RANG(Names: Argument, Values: Argument, Rank: Argument) -> str:
    """The name beside the largest value, the second largest, and so on.

    Equal values are ranked in their order, so that each name comes once. Texts are skipped.

    Args:
        Names: A column of names.
        Values: A column of the same height.
        Rank: 1 for the largest value.

    Example:
        `=ARCHI_RANG(A2:A4;K2:K4;2)`

        >>> ARCHI_RANG(["pump", "valve", "fan"], [0.4, 0.2, 0.4], 2)
        'fan'
    """
    names, values = read_vector(Names, "Names"), read_vector(Values, "Values")
    if len(names) != len(values):
        raise ModelError(tr("is not as long as Names. Select the same rows."), Place("Values"))
    rank = read_whole(*read_single(Rank, "Rank"), least=1)
    ranked = sorted((-value, at) for at, (value, _) in enumerate(values) if type(value) is float)
    if rank > len(ranked):
        reason = tr("is past the last of the values. Type a lower rank.")
        raise ModelError(reason, Place("Rank"), UNDEFINED)
    return read_text(*names[ranked[rank - 1][1]]) or tr("no name")


@cell_function("Architecture")
def ARCHI_FORME(*Columns: Argument) -> float:
    """A checksum of the structure of an architecture table: all that its formulas cannot follow.

    It changes with a type, a letter or a unit, or when a cell is filled, cleared or made invalid.
    It stays the same when a number or a name changes.

    Args:
        *Columns: Columns of the table, with their headers.

    Example:
        `=ARCHI_FORME(A1:H13)`

        >>> ARCHI_FORME([["MTTF"], [1000]]) == ARCHI_FORME([["MTTF"], [2500]])
        True
    """
    lines = []
    for row in _rows(Columns):
        natures = [(header, _nature(value, header)) for header, value in row]
        has_spares = any(h.role in _SPARES and _amount(value, h) for h, value in row)
        lines.append(([(h.role.name, h.unit, h.is_rate, n) for h, n in natures], has_spares))
    return float(_checksum(lines))


@cell_function("Architecture")
def ARCHI_EMPREINTE(*Columns: Argument) -> float:
    """A fingerprint of the values of an architecture table, which moves when any of them does.

    It guards a result that cannot be a formula. Names and costs do not count.

    Args:
        *Columns: Columns of the table, with their headers.

    Example:
        `=ARCHI_EMPREINTE(A1:H13)`

        >>> ARCHI_EMPREINTE([["MTTF"], [1000]]) == ARCHI_EMPREINTE([["MTTF"], [1001]])
        False
    """
    terms = []
    for index, row in enumerate(_rows(Columns)):
        for header, value in row:
            if header.role not in (Role.NAME, Role.COST) and not is_blank(value):
                # A sum rather than a checksum: hosts may differ in the last digit of a formula.
                mark = _checksum((index, header.role.name))
                weight = (1 + mark / 2**32) * (-1) ** (mark % 2)
                if isinstance(value, float):
                    terms.append(weight * (math.log(value) if value > 0 else _LOG_OF_ZERO))
                else:
                    terms.append(weight * _checksum(fold(str(value))) / 2**26)
    return math.fsum(terms)


def _read_title(title: Argument) -> Header:
    header = read_header(read_text(*read_single(title, "Title")))
    if header is None:
        reason = tr("is not a header of an architecture table. Select one such as MTTF ON.")
        raise ModelError(reason, Place("Title"))
    return header


def _rows(ranges: Sequence[Argument]) -> Iterator[tuple[tuple[Header, Value], ...]]:
    grids = (read_grid(each, f"Columns{number}") for number, each in enumerate(ranges, 1))
    columns = [
        [(header, value) for value in values]
        for grid in grids
        for title, *values in zip(*grid, strict=True)
        if isinstance(title, str) and (header := read_header(title))
    ]
    if len(set(map(len, columns))) != 1:
        reason = tr("Select columns of one table, each from its header down to the $ row.")
        raise ModelError(reason, _ANYWHERE)
    return zip(*columns, strict=True)


def _amount(value: Value, header: Header) -> float | None:
    """None for what is not a valid number."""
    if is_blank(value):
        return 0.0
    try:
        is_share = isinstance(value, float) and value <= 1
        return read_amount(value, _ANYWHERE, header, as_percent=is_share)
    except ModelError:
        return None


def _nature(value: Value, header: Header) -> object:
    """What of a cell decides the formulas that Process writes."""
    role, is_text = header.role, isinstance(value, str)
    if is_blank(value):
        return (False,) if role in _SPARES and value is None else None
    if role is Role.NAME:
        text = read_text(value, _ANYWHERE).lstrip("$ ")
        return split_letter(text)[0].lower(), split_member(text)[0]
    if (amount := _amount(value, header)) is None:
        law = re.match(r"(w|ln) ?\(", fold(value)) if isinstance(value, str) else None
        return "law" if law and role is Role.ON else fold(value) if isinstance(value, str) else "?"
    if role in DELAYS:
        return is_text, amount > 0, read_duration(value, _ANYWHERE, header).stages > 1
    if role is Role.USE and isinstance(value, float):
        return value > 0, value > 1
    return (is_text,)


def _checksum(value: object) -> int:
    return zlib.crc32(ascii(value).encode())
