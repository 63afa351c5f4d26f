"""The one cell reader: from what a host or a script passes, to checked Python values."""

import datetime
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from supercab_py.errors import BAD_INPUT, PAST_LIMIT, ModelError, Place
from supercab_py.functions.typed_text import (
    fold,
    parse_number,
    plain,
    quoted,
    refuse_one_or_a_thousand,
)
from supercab_py.language import tr

ERROR_CODES = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
INFINITE_WORDS = ("inf", "infini", "infinity", "∞")


class CellError:
    """An error value held by a cell, such as #DIV/0!."""

    __slots__ = ("code",)

    def __init__(self, code: str) -> None:
        self.code = code

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CellError) and other.code == self.code

    def __hash__(self) -> int:
        return hash(self.code)

    def __repr__(self) -> str:
        return self.code


_Dated: TypeAlias = datetime.date | datetime.time | datetime.timedelta
Value: TypeAlias = float | str | bool | CellError | _Dated | None
Grid: TypeAlias = list[list[Value]]
Shape: TypeAlias = tuple[int, int]
# A value, a list of rows, a flat list, an array or a DataFrame.
Argument: TypeAlias = Any

Choice = TypeVar("Choice")

_FLAGS = {"vrai": True, "true": True, "oui": True, "yes": True}
_FLAGS |= {"faux": False, "false": False, "non": False, "no": False}
_NOT_REAL = (complex, np.complexfloating, np.timedelta64)
# What fills most of a matrix, read without a call for each cell.
_COMMON: dict[object, Value] = {0: 0.0, 1: 1.0, "": None, "-": "-"}
_DATE = re.compile(r"\d{1,4}([/.-])\d{1,2}\1\d{1,4}([ T].*)?|\d{1,2}:\d\d(:\d\d)?")
# A shorter run of blanks more likely comes of a wrong selection than of a whole column.
_OPEN_RANGE_BLANKS = 1_000


class Item(NamedTuple):
    """One cell of an argument, with the place to name if it is wrong."""

    value: Value
    place: Place


def read_grid(argument: Argument, name: str) -> Grid:
    """Any argument as rows of equal length. Blanks become None; an error cell propagates."""
    if argument is None or (type(argument) is float and math.isfinite(argument)):
        return [[argument]]
    if hasattr(argument, "isna") and hasattr(argument, "to_numpy"):
        argument = np.where(argument.isna(), None, argument.to_numpy(dtype=object))
    if isinstance(argument, np.ndarray):
        if argument.ndim <= 2 and (finite := read_numeric(argument)) is not None:
            table: Grid = (finite if finite.ndim == 2 else finite.reshape(1, -1)).tolist()
            return table
        if argument.dtype.kind in "mM":
            # In nanoseconds, `tolist` would turn dates and durations into plain integers.
            argument = argument.astype(f"{argument.dtype.kind}8[us]")
        argument = argument.tolist()
    if not _is_sequence(argument):
        return [[read_value(argument, Place(name))]]
    rows = argument if any(map(_is_sequence, argument)) else [argument]
    grid: Grid = []
    for row_number, row in enumerate(rows, 1):
        if not _is_sequence(row) or len(row) != len(rows[0]):
            reason = tr("is not as long as the first row. Give a rectangular range.")
            raise ModelError(reason, Place(name, row_number))
        grid.append(
            [
                value
                if value is None or (type(value) is float and math.isfinite(value))
                else _COMMON[value]
                if type(value) in (int, str) and value in _COMMON
                else read_value(value, Place(name, row_number, column_number))
                for column_number, value in enumerate(row, 1)
            ]
        )
    return grid if grid[0] else [[None]]


def read_numeric(argument: Argument) -> NDArray[np.float64] | None:
    """The values of an array or DataFrame of finite numbers, at once. None for anything else."""
    if hasattr(argument, "isna") and hasattr(argument, "to_numpy"):
        argument = argument.to_numpy()
    if type(argument) is not np.ndarray or argument.dtype.kind not in "fiu" or not argument.size:
        return None
    values = argument.astype(np.float64, copy=False)
    return values if np.isfinite(values).all() else None


def without_open_end(grid: Grid, least: int = 1) -> Grid:
    """`grid` without the blanks that whole columns or rows bring, down to `least` of each."""
    if len(grid) >= _OPEN_RANGE_BLANKS:
        blank = [None] * len(grid[0])
        used = next((row for row in range(len(grid), least, -1) if grid[row - 1] != blank), least)
        if len(grid) - used >= _OPEN_RANGE_BLANKS:
            grid = grid[:used]
    width = len(grid[0])
    if width >= _OPEN_RANGE_BLANKS:
        filled = (n for n in range(width, least, -1) if any(row[n - 1] is not None for row in grid))
        used = next(filled, least)
        if width - used >= _OPEN_RANGE_BLANKS:
            grid = [row[:used] for row in grid]
    return grid


def read_items(argument: Argument, name: str) -> list[Item]:
    """Every cell of an argument, row by row."""
    return [item for row in _with_places(read_grid(argument, name), name) for item in row]


def read_item_rows(argument: Argument, name: str) -> list[list[Item]]:
    """The cells of an argument as they are laid out, without an open end."""
    return _with_places(without_open_end(read_grid(argument, name)), name)


def _with_places(grid: Grid, name: str) -> list[list[Item]]:
    if len(grid) == len(grid[0]) == 1:
        return [[Item(grid[0][0], Place(name))]]
    return [
        [Item(value, Place(name, row, column)) for column, value in enumerate(values, 1)]
        for row, values in enumerate(grid, 1)
    ]


def read_vector(argument: Argument, name: str) -> list[Item]:
    """The cells of one row or one column."""
    items = read_items(argument, name)
    last = items[-1].place
    if (last.row or 1) > 1 and (last.column or 1) > 1:
        reason = tr(
            "has {rows} rows and {columns} columns. Select one row or one column.",
            rows=last.row,
            columns=last.column,
        )
        raise ModelError(reason, Place(name))
    return items


def read_single(argument: Argument, name: str) -> Item:
    """An argument that must be one cell, as in `read_whole(*read_single(N, "N"))`."""
    if argument is None or (type(argument) is float and math.isfinite(argument)):
        return Item(argument, Place(name))
    items = read_items(argument, name)
    if len(items) > 1:
        reason = tr("is a range of {count} cells. Give one value.", count=len(items))
        raise ModelError(reason, Place(name))
    return items[0]


def is_date(value: Value) -> bool:
    """Whether a cell holds a date or a time of day, as such or as text."""
    if isinstance(value, str):
        return _DATE.fullmatch(plain(value)) is not None
    return isinstance(value, _Dated)


def is_infinite(value: Value) -> bool:
    """Whether a cell says "for ever", as a number or a word."""
    return value == math.inf or (isinstance(value, str) and fold(value) in INFINITE_WORDS)


def read_number(value: Value, place: Place, default: float | None = None) -> float:
    """A finite number. An empty cell gives `default`, or is refused if there is none."""
    value = read_value(value, place)
    if value is None:
        if default is None:
            raise ModelError(tr("is empty. Type a number."), place)
        return default
    if is_date(value):
        reason = tr(
            "{text} is a date or a time of day. Format the cell as a number and type it again.",
            text=quoted(value),
        )
        raise ModelError(reason, place)
    number = parse_number(value, place) if isinstance(value, str) else value
    if not isinstance(number, float) or math.isinf(number):
        reason = tr("{text} is not a number. Type one such as 0.5 or 1E-5.", text=quoted(value))
        raise ModelError(reason, place)
    return number


def read_non_negative(value: Value, place: Place, default: float | None = None) -> float:
    """A rate, a duration, a cost: any number from 0 up."""
    if isinstance(value, str):
        refuse_one_or_a_thousand(value, place)
    number = read_number(value, place, default)
    if number < 0:
        raise ModelError(tr("{number:g} is negative. Type 0 or more.", number=number), place)
    return number


def read_probability(value: Value, place: Place, default: float | None = None) -> float:
    number = read_number(value, place, default)
    if not 0 <= number <= 1:
        reason = tr("{number} is not a probability. Type a number from 0 to 1.", number=number)
        raise ModelError(reason, place)
    return number


def read_whole(value: Value, place: Place, default: int | None = None, least: int = 0) -> int:
    """A whole number from `least` up. The rounding error of a formula is forgiven."""
    if isinstance(value, str):
        refuse_one_or_a_thousand(value, place)
    number = read_number(value, place, default)
    whole = round(number)
    if whole < least or not math.isclose(number, whole, rel_tol=1e-14):
        reason = tr(
            "{number:.15g} is not allowed. Type a whole number, {least} or more.",
            number=number,
            least=least,
        )
        raise ModelError(reason, place)
    return whole


def check_range(number: int, place: Place, least: int, most: int) -> int:
    """`number`, if it lies from `least` to `most`."""
    if not least <= number <= most:
        reason = tr("Type a number from {least} to {most}.", least=least, most=most)
        raise ModelError(reason, place, PAST_LIMIT if number > most else BAD_INPUT)
    return number


def read_flag(value: Value, place: Place, default: bool = False) -> bool:
    """TRUE, VRAI or 1; FALSE, FAUX or 0."""
    value = read_value(value, place)
    if value is None:
        return default
    meant = _FLAGS.get(fold(value), parse_number(value, place)) if isinstance(value, str) else value
    if meant not in (0, 1):
        reason = tr("{text} is neither true nor false. Type 1 or 0.", text=quoted(value))
        raise ModelError(reason, place)
    return bool(meant)


def read_keyword(
    value: Value, place: Place, choices: Mapping[str, Choice], default: Choice | None = None
) -> Choice:
    """The meaning of one of the keys of `choices`, whatever its case and accents."""
    value = read_value(value, place)
    if value is None and default is not None:
        return default
    typed = fold(read_text(value, place))
    for keyword, meaning in choices.items():
        if fold(keyword) == typed:
            return meaning
    reason = tr(
        "{text} is not known. Type one of: {choices}.",
        text=quoted(read_text(value, place)),
        choices=", ".join(choices),
    )
    raise ModelError(reason, place)


def read_text(value: Value, place: Place) -> str:
    """A name or an expression, without outer spaces. The number 3 reads "3"; a blank, ""."""
    value = read_value(value, place)
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    return "" if value is None else plain(str(value))


def _is_sequence(value: object) -> bool:
    return isinstance(value, (list, tuple, range)) or (
        isinstance(value, np.ndarray) and value.ndim > 0
    )


def read_value(value: object, place: Place) -> Value:
    """What one cell holds: a blank is None, any number a float. An error cell propagates."""
    if type(value) is float and not math.isnan(value):
        return value
    if isinstance(value, str):
        if value not in ERROR_CODES:
            return str(value) if plain(value) else None
        # Libraries that read workbooks hand an error cell over as its text.
        value = CellError(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if value is None or isinstance(value, _Dated):
        return value
    if isinstance(value, CellError):
        reason = tr("holds the error {code}. Mend that cell first.", code=value.code)
        raise ModelError(reason, place, value.code)
    if isinstance(value, numbers.Number) and not isinstance(value, _NOT_REAL):
        try:
            number = float(value)  # type: ignore[arg-type]
        except (OverflowError, TypeError, ValueError):
            number = math.nan
        if not math.isnan(number):
            return number
    reason = tr("is not a value that a cell can hold. Give a number, a text or None.")
    raise ModelError(reason, place)
