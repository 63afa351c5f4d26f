"""Cell values as formualizer passes them, and Excel's rules for comparing and spelling them."""

import datetime
import math
from collections.abc import Callable
from typing import Any

from supercab_py.functions.cells import CellError, Value

# A number, a text, a flag, None, a dict that stands for an error, or a list of rows of those.
Raw = Any

_CODES = {"Null": "#NULL!", "Div": "#DIV/0!", "Value": "#VALUE!", "Ref": "#REF!"}
_CODES |= {"Name": "#NAME?", "Num": "#NUM!", "Na": "#N/A", "Spill": "#SPILL!", "Calc": "#CALC!"}
_CODES |= {"Circ": "#CIRC!", "NImpl": "#N/IMPL!", "Error": "#ERROR!"}
_KINDS = {code: kind for kind, code in _CODES.items()}
_DAY = datetime.timedelta(days=1)


class Unsupported(Exception):
    """A formula that we cannot be sure to compute as Excel does. The text says why."""


def error(code: str) -> Raw:
    return {"type": "Error", "kind": _KINDS.get(code, "Value")}


def from_raw(raw: Raw) -> Value:
    if type(raw) is dict:
        return CellError(_CODES.get(raw.get("kind", ""), "#ERROR!"))
    value: Value = float(raw) if type(raw) is int else raw
    return CellError("#NUM!") if isinstance(value, float) and not math.isfinite(value) else value


def to_raw(value: Value, since_1904: bool = False) -> Raw:
    if type(value) is float or value is None:
        return value
    if isinstance(value, CellError):
        return error(value.code)
    if isinstance(value, datetime.date | datetime.time):
        return to_serial(value, since_1904)
    if isinstance(value, datetime.timedelta):
        return value / _DAY
    return value if isinstance(value, str | bool) else float(value)


def to_serial(moment: datetime.date | datetime.time, since_1904: bool) -> float:
    if isinstance(moment, datetime.time):
        return (datetime.datetime.combine(datetime.date.min, moment) - datetime.datetime.min) / _DAY
    if not isinstance(moment, datetime.datetime):
        moment = datetime.datetime.combine(moment, datetime.time())
    days = (moment.replace(tzinfo=None) - _epoch(since_1904)) / _DAY
    # Excel counts a 29 February 1900, which never was.
    return days - 1 if days < 61 and not since_1904 else days


def from_serial(days: float, since_1904: bool) -> Value:
    """The date that a number shows as. One that no date can stand for stays a number."""
    if not 0 <= days < 2_950_000 or (60 <= days < 61 and not since_1904):
        return days
    moment = _epoch(since_1904) + (days + (days < 60 and not since_1904)) * _DAY
    return moment.time() if days < 1 else moment


def _epoch(since_1904: bool) -> datetime.datetime:
    return datetime.datetime(1904, 1, 1) if since_1904 else datetime.datetime(1899, 12, 30)


def rows_of(raw: Raw) -> list[list[Raw]]:
    return (raw or [[None]]) if type(raw) is list else [[raw]]


def item(rows: list[list[Raw]], row: int, column: int) -> Raw:
    """One row or one column is repeated to fill an area; past the end of more comes #N/A."""
    row, column = row if len(rows) > 1 else 0, column if len(rows[0]) > 1 else 0
    return rows[row][column] if row < len(rows) and column < len(rows[0]) else error("#N/A")


def each(function: Callable[..., Raw], *arguments: Raw) -> Raw:
    """`function` of single values, applied item by item if any argument is an array."""
    if list not in map(type, arguments):
        return function(*arguments)
    grids = list(map(rows_of, arguments))
    columns = range(max(len(grid[0]) for grid in grids))
    return [
        [function(*(item(grid, row, column) for grid in grids)) for column in columns]
        for row in range(max(map(len, grids)))
    ]


def is_number(raw: Raw) -> bool:
    return type(raw) in (float, int)


def first_error(*raws: Raw) -> Raw:
    return next((raw for raw in raws if type(raw) is dict), None)


def order(left: Raw, right: Raw) -> int:
    """-1, 0 or 1. Numbers are equal to 15 digits, and come before texts, then flags."""

    def key(raw: Raw, other: Raw) -> tuple[int, Any]:
        if raw is None:
            raw = 0.0 if other is None else type(other)()
        if isinstance(raw, str):
            return 1, raw.casefold()
        return (2, raw) if isinstance(raw, bool) else (0, float(f"{raw:.15g}"))

    first, second = key(left, right), key(right, left)
    return (first > second) - (first < second)


def spelled(raw: Raw) -> Raw:
    """A value as Excel joins it to a text.

    >>> [spelled(raw) for raw in (1 / 3, 1e-5, 1e-20, 2.0, 1e21, True, None)]
    ['0.333333333333333', '0.00001', '1E-20', '2', '1E+21', 'TRUE', '']
    """
    if isinstance(raw, bool):
        return str(raw).upper()
    if not is_number(raw):
        return "" if raw is None else raw
    from decimal import Decimal

    short = f"{raw + 0.0:.15G}"
    in_full = format(Decimal(short), "f")
    return in_full if len(in_full.lstrip("-")) <= 20 else short
