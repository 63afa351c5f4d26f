"""From the tables and dictionaries that a script holds to a model with named states."""

import dataclasses
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from supercab_py.engine.chain import Chain, Floats
from supercab_py.engine.model import Delay, Erlang, GeneralLaw, Model, Uniform
from supercab_py.engine.stages import check_erlang
from supercab_py.errors import ModelError, Place
from supercab_py.language import tr

Transitions: TypeAlias = Mapping[Any, Any] | Iterable[Any] | pd.DataFrame


def state_index(names: Iterable[Hashable]) -> pd.Index:
    """Names as an index, in which a tuple is one name."""
    given = names if isinstance(names, np.ndarray) else list(names)
    return pd.Index(given, tupleize_cols=False, name="state")


def as_table(transitions: Transitions) -> pd.DataFrame:
    """Any accepted form of transitions as three columns: from, to, rate."""
    if isinstance(transitions, Mapping):
        rows: list[Any] = []
        for key, value in transitions.items():
            if isinstance(value, Mapping):
                rows += [(key, target, rate) for target, rate in value.items()]
            else:
                rows.append((*key, value) if isinstance(key, tuple) else (key, value))
        transitions = rows
    if isinstance(transitions, np.ndarray) and transitions.ndim == 2:
        transitions = pd.DataFrame(transitions, copy=False)
    elif isinstance(transitions, Iterable) and not isinstance(transitions, pd.DataFrame):
        rows = list(transitions)
        if all(isinstance(row, list | tuple | np.ndarray) and len(row) == 3 for row in rows):
            transitions = pd.DataFrame(rows, columns=range(3))
    if not isinstance(transitions, pd.DataFrame) or not _is_list(transitions):
        reason = tr(
            "has a form that is not known. Give (from, to, rate) rows or a dictionary of rates; "
            "for a matrix, use Chain.from_matrix."
        )
        raise ModelError(reason, Place("transitions"))
    return transitions


def matrix_as_table(matrix: Any, states: Iterable[Hashable] | None) -> tuple[Any, pd.Index]:
    """The transitions and the states of a square matrix, whose diagonal must not be positive."""
    if isinstance(matrix, pd.DataFrame) and not isinstance(matrix.columns, pd.RangeIndex):
        if not matrix.index.is_unique or set(matrix.index) != set(matrix.columns):
            reason = tr("has not the same states in its index and its columns. Label both alike.")
            raise ModelError(reason, Place("matrix"))
        matrix = matrix.loc[:, matrix.index]
    if isinstance(matrix, pd.DataFrame):
        states, matrix = matrix.index if states is None else states, matrix.fillna(0).to_numpy()
    cells = matrix if isinstance(matrix, np.ndarray) else np.array(matrix, dtype=object)
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        reason = tr("is not square. Give one row and one column for each state.")
        raise ModelError(reason, Place("matrix"))
    names = state_index(range(len(cells)) if states is None else states)
    if len(names) != len(cells):
        reason = tr("must name {size} states, one for each row of the matrix.", size=len(cells))
        raise ModelError(reason, Place("states"))
    kept = cells != 0
    np.fill_diagonal(kept, [not (_is_real(rate) and rate <= 0) for rate in cells.diagonal()])
    sources, targets = np.asarray(kept).nonzero()
    rates = np.asarray(cells)[sources, targets]
    return pd.DataFrame({0: names[sources], 1: names[targets], 2: rates}).infer_objects(), names


def build_model(table: pd.DataFrame, states: Iterable[Hashable] | None) -> tuple[Model, pd.Index]:
    """The model, starting in its first state. States come in the order of first mention."""
    ends = table.iloc[:, :2]
    if ends.isna().to_numpy().any():
        raise ModelError(tr("has a row with a missing state. Fill it in."), Place("transitions"))
    names = state_index(pd.unique(ends.to_numpy().ravel()) if states is None else states)
    if not len(names) or not names.is_unique:
        raise ModelError(tr("must name one state or more, each once."), Place("states"))
    sources, targets = (positions(names, ends.iloc[:, side], "transitions") for side in (0, 1))

    def place(row: int) -> Place:
        return Place(f"{names[sources[row]]} → {names[targets[row]]}")

    column = table.iloc[:, 2]
    delays = []
    if column.dtype.kind in "fiu":
        rates: Floats = column.to_numpy(dtype=np.float64, na_value=math.nan, copy=True)
    else:
        rates = np.zeros(len(column))
        for row, value in enumerate(column):
            if isinstance(value, Erlang | GeneralLaw):
                law = _checked(value, place(row))
                delays.append(Delay(int(sources[row]), ((int(targets[row]), 1.0),), law))
            else:
                rates[row] = value if _is_real(value) else math.nan
    if (wrong := np.flatnonzero(~((rates >= 0) & (rates < math.inf)))).size:
        reason = tr("is not a rate. Give a finite number from 0 up, or Erlang(mean, stages).")
        raise ModelError(reason, place(wrong[0]))
    if (loops := np.flatnonzero((sources == targets) & (column != 0).to_numpy())).size:
        raise ModelError(tr("leads from a state to itself. Leave it out."), place(loops[0]))
    chain = Chain.from_transitions(sources, targets, rates, np.arange(len(names)) == 0)
    return Model(chain, tuple(delays)), names


def positions(states: pd.Index, names: Any, argument: str) -> Any:
    """The position of each of `names` among `states`."""
    asked = names if isinstance(names, pd.Series) else state_index(names)
    found = states.get_indexer(asked)
    if (found < 0).any():
        name = list(asked)[found.argmin()]
        reason = tr("{name} is not a state of the chain. Check its spelling.", name=repr(name))
        raise ModelError(reason, Place(argument))
    return found.astype(np.int32)


def _is_list(table: pd.DataFrame) -> bool:
    """Whether a table is three columns of transitions, and not a matrix of three states."""
    if table.shape != (3, 3):
        return bool(table.shape[1] == 3)
    labelled = not isinstance(table.index, pd.RangeIndex) and set(table.index) == set(table.columns)
    ends = table.iloc[:, :2].to_numpy().ravel()
    return not labelled and not any(_is_real(end) and end % 1 > 0 for end in ends)


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _checked(law: Erlang | GeneralLaw, place: Place) -> Erlang | GeneralLaw:
    values = dataclasses.astuple(law)
    valid = all(_is_real(value) and 0 <= value < math.inf for value in values)
    if valid and isinstance(law, Erlang):
        if law.stages >= 1 and law.stages % 1 == 0:
            check_erlang(law, place)
            return Erlang(float(law.mean), int(law.stages))
    elif valid and (values[0] <= values[1] > 0 if isinstance(law, Uniform) else min(values) > 0):
        return law
    reason = tr("{law} is not a delay. Give values above 0, and whole stages.", law=law)
    raise ModelError(reason, place)
