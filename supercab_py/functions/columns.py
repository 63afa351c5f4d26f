"""Reads a long table column by column, so that each different value is checked once."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Indices
from supercab_py.engine.limits import check_model_size
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Value, read_grid, read_value
from supercab_py.language import tr

# Finite numbers, or else whatever the cells hold.
Column = NDArray[Any]


class Coded(NamedTuple):
    """A column as its different values, the first row of each, and for each row its value."""

    values: list[Value]
    first_rows: NDArray[np.intp]
    codes: Indices

    def items(self) -> Iterator[tuple[Value, int]]:
        return zip(self.values, self.first_rows.tolist(), strict=True)

    def rows_of_blanks(self) -> NDArray[np.bool_]:
        return np.array([value is None for value in self.values])[self.codes]


def read_columns(argument: Argument, name: str, width: int, layout: str) -> list[Column | Coded]:
    """The `width` columns of a table. One of finite numbers stays an array; any other is coded."""
    if hasattr(argument, "columns") and hasattr(argument, "iloc") and len(argument):
        columns = [argument.iloc[:, index] for index in range(argument.shape[1])]
    elif type(argument) is np.ndarray and argument.ndim == 2 and len(argument):
        columns = list(argument.T)
    else:
        rows = argument if _is_rectangular(argument) else read_grid(argument, name)
        columns = [[row[index] for row in rows] for index in range(len(rows[0]))]
    if len(columns) != width:
        reason = tr("has {count} columns. Select {layout}.", count=len(columns), layout=layout)
        raise ModelError(reason, Place(name))
    try:
        check_model_size(0, len(columns[0]))
    except ModelError as error:
        raise error.at(Place(name)) from None
    return [_read_column(column, name, number) for number, column in enumerate(columns, 1)]


def coded(column: Column | Coded) -> Coded:
    if isinstance(column, Coded):
        return column
    values, first_rows, codes = np.unique(column, return_index=True, return_inverse=True)
    return Coded(values.astype(np.float64).tolist(), first_rows, codes.astype(np.int32))


def _is_rectangular(rows: Argument) -> bool:
    return (
        isinstance(rows, list | tuple)
        and set(map(type, rows)) <= {list, tuple}
        and len(set(map(len, rows))) == 1
    )


def _read_column(column: Any, name: str, number: int) -> Column | Coded:
    if isinstance(column, list) and set(map(type, column)) <= {float, int}:
        column = np.array(column)
    if not isinstance(column, list) and column.dtype.kind in "fiu":
        numbers = np.asarray(column)
        if numbers.dtype.kind in "fiu" and np.isfinite(numbers).all():
            return numbers
    if hasattr(column, "factorize") and column.dtype != object:
        codes, found = column.factorize()
        distinct = [*found, None] if codes.min() < 0 else list(found)
        codes %= len(distinct)
    else:
        if hasattr(column, "isna"):
            column = np.where(column.isna(), None, column.to_numpy())
        codes, distinct = _factorize(column)
    first_rows = np.full(len(distinct), len(codes))
    np.minimum.at(first_rows, codes, np.arange(len(codes)))
    values = [
        read_value(value, Place(name, row + 1, number))
        for value, row in zip(distinct, first_rows.tolist(), strict=True)
    ]
    return Coded(values, first_rows, codes.astype(np.int32))


def _factorize(cells: Any) -> tuple[NDArray[np.intp], list[object]]:
    kinds = set(map(type, cells))
    if kinds & {bool, np.bool_} or not all(issubclass(kind, Hashable) for kind in kinds):
        # A dictionary would take TRUE for 1, and cannot hold a list.
        return np.arange(len(cells)), list(cells)
    known: dict[object, int] = {}
    codes = np.fromiter((known.setdefault(cell, len(known)) for cell in cells), np.intp, len(cells))
    return codes, list(known)
