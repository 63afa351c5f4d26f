"""Answers the calls that Calc's cells make."""

import datetime
import math
from collections.abc import Sequence
from typing import Any

from supercab_py.commands.workbook.address import Area
from supercab_py.errors import BAD_INPUT, PAST_LIMIT, ModelError
from supercab_py.functions import registry
from supercab_py.functions.cells import CellError, Grid, Value
from supercab_py.hosts.calc.call_sites import CallSites, Reading
from supercab_py.hosts.calc.extension.error_values import error_code, error_number, error_value
from supercab_py.hosts.calc.remote import Uno
from supercab_py.hosts.calc.survey import Survey
from supercab_py.language import tr

Rows = tuple[tuple[float | str, ...], ...]

_DAY_ZERO = datetime.datetime(1899, 12, 30)


class CellCalls:
    def __init__(self) -> None:
        self._revision: int | None = None
        self._sites: CallSites | None = None

    def answer(
        self, document: Uno, revision: int | None, name: str, arguments: Sequence[Any]
    ) -> tuple[Rows, str]:
        """What the cells show, and a notice for the user if the call could not be understood.

        `revision` changes with the document. A macro's call has neither.
        """
        function = registry.find(name)
        if function is None:
            return _error("#NAME?"), ""
        sites = self._sites_of(document, revision)
        readings = sites.readings(name, arguments, function.takes_shape) if sites else {}
        answers = []
        for reading in readings or [Reading()]:
            try:
                given = _as_read(arguments, reading)
                answers.append(_for_calc(function.call(given, reading.shape)))
            except ModelError as error:
                answers.append(_error(error.code))
        # Errors are NaNs, which equal nothing: two different failures still show an error.
        if all(answer == answers[0] for answer in answers[1:]) or all(map(_is_error, answers)):
            return answers[0], ""
        return _error(BAD_INPUT), _ambiguity(name, readings)

    def _sites_of(self, document: Uno, revision: int | None) -> CallSites | None:
        if revision != self._revision:
            self._sites = None if document is None else CallSites(Survey(document))
            self._revision = revision
        return self._sites


def as_date(serial: float, day_zero: datetime.datetime = _DAY_ZERO) -> Value:
    try:
        return day_zero + datetime.timedelta(milliseconds=round(serial * 86_400_000))
    except OverflowError:
        return datetime.datetime.max


def _as_read(arguments: Sequence[Any], reading: Reading) -> list[Any]:
    given = [
        [list(map(_from_calc, row)) for row in value] if type(value) is tuple else _from_calc(value)
        for value in arguments
    ]
    for position in reading.blanks:
        # An empty cell is not an omitted argument, for a function that counts what it is given.
        given[position] = [[None]]
    for position, part in reading.dates:
        grid = given[position] if isinstance(given[position], list) else [[given[position]]]
        for row in grid[part.row : part.last_row + 1]:
            cells = slice(part.column, part.last_column + 1)
            row[cells] = [as_date(cell) if isinstance(cell, float) else cell for cell in row[cells]]
        given[position] = grid
    return given


def _from_calc(value: Any) -> Any:
    if value != value:
        return CellError(error_code(error_number(value)))
    return None if value == "" else value


def _for_calc(grid: Grid) -> Rows:
    return tuple(tuple(map(_cell_for_calc, row)) for row in grid)


def _cell_for_calc(value: Any) -> float | str:
    if value is None or isinstance(value, str):
        return str(value or "")
    if isinstance(value, CellError):
        return error_value(value.code)
    return float(value) if math.isfinite(value) else error_value(PAST_LIMIT)


def _error(code: str) -> Rows:
    return ((error_value(code),),)


def _is_error(rows: Rows) -> bool:
    return rows[0][0] != rows[0][0]


def _ambiguity(name: str, readings: dict[Reading, Area]) -> str:
    cells = ", ".join(dict.fromkeys(str(area.place) for area in readings.values()))
    if len({reading.shape for reading in readings}) > 1:
        return tr(
            "{cells}: {name} has the same arguments over areas of different sizes, and Calc does "
            "not tell which one is calling. Keep one, or use MARKOV_COURBE for the table.",
            cells=cells,
            name=name,
        )
    return tr(
        "{cells}: Calc does not tell whether {name} is given 0, an empty cell or a date here. "
        "Fill in the empty cell, leave the argument out, or write it as a range such as B2:B2.",
        cells=cells,
        name=name,
    )
