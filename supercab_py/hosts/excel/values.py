"""Cell values as they cross COM. An error arrives as an integer, and every number as a float."""

import datetime
import math
import numbers

import numpy as np

from supercab_py.commands.workbook.edits import LONGEST_TEXT
from supercab_py.errors import PAST_LIMIT
from supercab_py.functions.cells import ERROR_CODES, CellError, Grid, Value

# The arguments of VBA's CVErr.
ERROR_NUMBERS = dict(zip(ERROR_CODES, (2000, 2007, 2015, 2023, 2029, 2036, 2042), strict=True))
UNEXPECTED = "#VALUE!"

LONGEST_TEXT_AMONG_VALUES = 255

_CODE_OF = {number: code for code, number in ERROR_NUMBERS.items()}
_CODE_OF |= {2045: "#SPILL!", 2050: "#CALC!"}
_FIRST_SCODE = 0x800A0000 - 2**32


def from_excel(value: object) -> Value:
    if isinstance(value, datetime.datetime):
        return datetime.datetime.combine(value.date(), value.time())
    if value is None or isinstance(value, bool | float | str):
        return value
    if isinstance(value, int) and 0 <= value - _FIRST_SCODE <= 0xFFFF:
        return CellError(_CODE_OF.get(value - _FIRST_SCODE, UNEXPECTED))
    return float(value)  # type: ignore[arg-type]


def argument_from_excel(argument: object) -> object:
    """One value, one row of values or a table, in the same shape."""
    if isinstance(argument, tuple | list):
        return [argument_from_excel(part) for part in argument]
    return from_excel(argument)


def result_for_excel(result: Grid) -> list[list[object]]:
    """A result for the VBA side, which turns each integer into the error of that number."""
    # Excel rejects a whole array that holds a long text, unless it holds nothing but text.
    only_text = all(isinstance(value, str) for row in result for value in row)
    longest = LONGEST_TEXT if only_text else LONGEST_TEXT_AMONG_VALUES
    return [[_for_excel(value, longest) for value in row] for row in result]


def shortened(text: str, longest: int) -> str:
    """`text`, ending in an ellipsis if it had to be cut."""
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _for_excel(value: object, longest: int) -> object:
    if isinstance(value, CellError):
        return ERROR_NUMBERS.get(value.code, ERROR_NUMBERS[UNEXPECTED])
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else ERROR_NUMBERS[PAST_LIMIT]
    return "" if value is None else shortened(str(value), longest)
