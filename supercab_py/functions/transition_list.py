"""Reads three columns (from, to, rate) into a model."""

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Chain, Floats, Indices
from supercab_py.engine.model import Delay, Erlang, GeneralLaw, Model
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, read_non_negative, read_text
from supercab_py.functions.columns import Coded, Column, coded, read_columns
from supercab_py.functions.matrix import read_rate_or_delay
from supercab_py.functions.state_names import (
    NamedStates,
    States,
    are_whole,
    is_number,
    number_states,
    read_name,
)
from supercab_py.language import tr

_NAME = "Transitions"
# The rows that hold transitions, from 0; None when all do.
Rows = NDArray[np.intp] | None


def read_transitions(Transitions: Argument) -> tuple[Model, States]:
    """The model, starting in its first state, and what its states are called."""
    columns = read_columns(Transitions, _NAME, 3, tr("three columns: from, to, rate"))
    rows = _transition_rows(columns)
    try:
        states, sources, targets = _read_ends(columns[0], columns[1], rows)
    except ModelError as error:
        raise error.at(error.place or Place(_NAME)) from None
    rates, laws = _read_rates(columns[2], rows)
    for index in np.flatnonzero(rates < 0).tolist():
        # The diagonal of a generator may be listed too.
        if sources[index] != targets[index]:
            read_non_negative(float(rates[index]), _place(rows, index, 3))
    delays = []
    for index, law in laws:
        if sources[index] == targets[index]:
            reason = tr("a delay must lead to another state. Check the first two columns.")
            raise ModelError(reason, _place(rows, index, 3))
        delays.append(Delay(int(sources[index]), ((int(targets[index]), 1.0),), law))
    chain = Chain.from_transitions(sources, targets, rates, np.arange(len(states)) == 0)
    return Model(chain, tuple(delays)), states


def _transition_rows(columns: list[Column | Coded]) -> Rows:
    """Leave out blank rows and a header. A table with a column of numbers has neither."""
    mixed = [column for column in columns if isinstance(column, Coded)]
    if len(mixed) < len(columns):
        return None
    rows = np.flatnonzero(~np.logical_and.reduce([column.rows_of_blanks() for column in mixed]))
    if len(rows) > 1 and _is_header(mixed, int(rows[0])):
        rows = rows[1:]
    if not len(rows):
        raise ModelError(tr("is empty. Select the list of transitions."), Place(_NAME))
    return rows


def _is_header(columns: list[Coded], row: int) -> bool:
    """Three words: the first two name no state of another row, and the last starts no number."""
    labels = [column.values[column.codes[row]] for column in columns]
    if not all(isinstance(label, str) for label in labels):
        return False
    start, end, rate = (read_text(label, Place(_NAME)) for label in labels)
    if rate[0].isdigit() or rate[0] in "+-.," or rate.replace(" ", "")[:2].upper() == "E(":
        return False
    for column in columns[:2]:
        named = np.array([read_text(v, Place(_NAME)) in (start, end) for v in column.values])
        if named[column.codes[row + 1 :]].any():
            return False
    return True


def _read_ends(
    starts: Column | Coded, ends: Column | Coded, rows: Rows
) -> tuple[States, Indices, Indices]:
    if all(not isinstance(column, Coded) and are_whole(column) for column in (starts, ends)):
        return number_states(np.asarray(starts), np.asarray(ends))
    # Both columns as one, whose values are the mentions of a state.
    mentions: list[tuple[str, Place]] = []
    codes = []
    for number, column in enumerate((_kept(coded(starts), rows), _kept(coded(ends), rows)), 1):
        codes.append(column.codes + np.int32(len(mentions)))
        for value, row in column.items():
            place = Place(_NAME, row + 1, number)
            mentions.append((read_name(value, place), place))
    if all(is_number(name) for name, _ in mentions):
        numbers = np.array([int(name) for name, _ in mentions])
        return number_states(numbers[codes[0]], numbers[codes[1]])
    states = NamedStates(sorted(mentions, key=lambda mention: mention[1]))
    index = np.array([states.index(name) for name, _ in mentions], dtype=np.int32)
    return states, index[codes[0]], index[codes[1]]


def _read_rates(
    column: Column | Coded, rows: Rows
) -> tuple[Floats, list[tuple[int, Erlang | GeneralLaw]]]:
    """The rate of each transition, and the law of those that are delays."""
    if not isinstance(column, Coded):
        return np.ascontiguousarray(column, dtype=np.float64), []
    column = _kept(column, rows)
    contents = [
        value
        if type(value) is float and abs(value) < np.inf
        else read_rate_or_delay(value, Place(_NAME, row + 1, 3))
        for value, row in column.items()
    ]
    laws = {code: law for code, law in enumerate(contents) if not isinstance(law, float)}
    rates = np.array([rate if isinstance(rate, float) else 0.0 for rate in contents])
    delayed = np.flatnonzero(np.isin(column.codes, list(laws))).tolist()
    return rates[column.codes], [(index, laws[column.codes[index]]) for index in delayed]


def _kept(column: Coded, rows: Rows) -> Coded:
    """`column` on `rows` alone. First rows are still counted in the whole table."""
    if rows is None or len(rows) == len(column.codes):
        return column
    used, first, codes = np.unique(column.codes[rows], return_index=True, return_inverse=True)
    return Coded([column.values[code] for code in used], rows[first], codes.astype(np.int32))


def _place(rows: Rows, index: int, column: int) -> Place:
    return Place(_NAME, 1 + (index if rows is None else int(rows[index])), column)
