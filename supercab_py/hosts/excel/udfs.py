"""Every cell function as a plain xlwings UDF, for those who use xlwings' own add-in.

Name `supercab_py.hosts.excel.udfs` under "UDF Modules" on its ribbon, then click Import Functions.
Its wrappers cannot return a cell error, so an error is a text that starts with the error's code.
"""

import datetime
import inspect
from collections.abc import Callable
from typing import Any

import xlwings
from xlwings.conversion import Accessor, Pipeline

from supercab_py.errors import ModelError
from supercab_py.functions import registry
from supercab_py.hosts.excel.signature import slots
from supercab_py.hosts.excel.values import (
    ERROR_NUMBERS,
    argument_from_excel,
    result_for_excel,
    shortened,
)
from supercab_py.hosts.excel.wrappers import LONGEST_HELP
from supercab_py.language import tr

_CODE_OF: dict[object, str] = {number: code for code, number in ERROR_NUMBERS.items()}
_OMITTED = object()
_CALLER_SIZE = {
    "caller_rows": "Application.Caller.Rows.Count",
    "caller_columns": "Application.Caller.Columns.Count",
}


class _ExactCells(Accessor):
    """Reads errors as errors, dates as dates, and money with all its digits."""

    @classmethod
    def reader(cls, options: object) -> Pipeline:
        return Pipeline([_read_exactly])


def _read_exactly(context: Any) -> None:
    if context.range is not None:
        context.value = _with_dates(context.range.api.Value2, context.range.api.Value)
    context.value = argument_from_excel(context.value)


def _with_dates(exact: Any, typed: Any) -> object:
    if isinstance(exact, tuple):
        return tuple(map(_with_dates, exact, typed))
    return typed if isinstance(typed, datetime.datetime) else exact


def _udf(name: str, entry: registry.CellFunction) -> Callable[..., Any]:
    def udf(rows: float, columns: float, *arguments: object) -> list[list[object]]:
        given = list(arguments)
        while given and given[-1] is _OMITTED:
            given.pop()
        given = [None if argument is _OMITTED else argument for argument in given]
        try:
            result = result_for_excel(entry.call(given, (int(rows), int(columns))))
        except ModelError as error:
            return [[f"{error.code} {error}"]]
        return [[_CODE_OF[cell] if type(cell) is int else cell for cell in row] for row in result]

    parameters = slots(entry)
    named = inspect.Parameter.POSITIONAL_OR_KEYWORD
    default = (
        inspect.Parameter.empty if any(each.takes_the_rest for each in parameters) else _OMITTED
    )
    signature = [inspect.Parameter(size, named) for size in _CALLER_SIZE] + [
        inspect.Parameter(slot.name, inspect.Parameter.VAR_POSITIONAL)
        if slot.takes_the_rest
        else inspect.Parameter(slot.name, named, default=default)
        for slot in parameters
    ]
    udf.__name__ = udf.__qualname__ = name
    udf.__doc__ = shortened(tr(entry.declaration.summary), LONGEST_HELP)
    udf.__annotations__ = {}
    udf.__signature__ = inspect.Signature(signature)  # type: ignore[attr-defined]
    for size, expression in _CALLER_SIZE.items():
        xlwings.arg(size, "raw", vba=expression)(udf)
    for slot in parameters:
        xlwings.arg(slot.name, _ExactCells, doc=shortened(tr(slot.help), LONGEST_HELP))(udf)
    return xlwings.func(xlwings.ret("raw")(udf))


globals().update({name: _udf(name, entry) for name, entry in registry.by_name().items()})
