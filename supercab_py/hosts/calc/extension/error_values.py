"""Calc carries a cell error as a NaN, with the error's number in its lowest bits."""

from __future__ import annotations

import struct

NUMBERS = {
    "#NULL!": 521,
    "#DIV/0!": 532,
    "#VALUE!": 519,
    "#REF!": 524,
    "#NAME?": 525,
    "#NUM!": 503,
    "#N/A": 32767,
}

_CODES = {number: code for code, number in NUMBERS.items()}
_QUIET_NAN = 0x7FF8000000000000


def error_value(code: str) -> float:
    value: float = struct.unpack("d", struct.pack("Q", _QUIET_NAN | NUMBERS[code]))[0]
    return value


def error_number(value: float) -> int:
    number: int = struct.unpack("Q", struct.pack("d", value))[0]
    return number & 0xFFFF


def error_code(number: int) -> str:
    """Errors that only Calc has, such as Err:502, count as #VALUE!."""
    return _CODES.get(number, "#VALUE!")
