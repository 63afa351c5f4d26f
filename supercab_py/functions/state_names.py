"""The states of a transition list: whole numbers, or names."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Indices
from supercab_py.engine.limits import MOST_STATES, check_model_size
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Value, is_date, read_text
from supercab_py.functions.columns import Column
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

# Cells keep 15 digits: two longer numbers could be taken for one state.
_LARGEST_NUMBER = 10**15
ABSENT = -1


class NumberedStates:
    """States that are all whole numbers, in increasing order."""

    def __init__(self, numbers: NDArray[np.int64]) -> None:
        check_model_size(len(numbers))
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def index(self, name: str) -> int:
        if not is_number(name):
            return ABSENT
        position = int(self.numbers.searchsorted(int(name)))
        return position if position < len(self) and self.numbers[position] == int(name) else ABSENT

    def indices(self, numbers: Column) -> NDArray[np.intp]:
        positions = np.minimum(self.numbers.searchsorted(numbers), len(self) - 1)
        return np.where(self.numbers[positions] == numbers, positions, ABSENT)


class NamedStates:
    """States in the order of their first mention, found whatever their case and accents."""

    def __init__(self, mentions: Iterable[tuple[str, Place]]) -> None:
        self.names: list[str] = []
        self.positions: dict[str, int] = {}
        for name, place in mentions:
            position = self.positions.setdefault(fold(name), len(self.names))
            if position == len(self.names):
                self.names.append(name)
                check_model_size(len(self.names))
            elif self.names[position] != name:
                reason = tr(
                    "{name} and {other} differ only by case or accents. Spell them alike if they "
                    "are one state; if not, rename one.",
                    name=quoted(name),
                    other=quoted(self.names[position]),
                )
                raise ModelError(reason, place)

    def __len__(self) -> int:
        return len(self.names)

    def index(self, name: str) -> int:
        return self.positions.get(fold(name), ABSENT)


States = NumberedStates | NamedStates


def read_name(value: Value, place: Place) -> str:
    """A state's name. The number 3 and the text "3" are the same state."""
    if value is None:
        raise ModelError(tr("is empty. Type the name or number of a state."), place)
    too_long = isinstance(value, float) and abs(value) >= _LARGEST_NUMBER
    if too_long or (is_date(value) and not isinstance(value, str)):
        reason = tr(
            "{text} is a date or too long a number to name a state. Format the cell as text and "
            "type it again.",
            text=quoted(value),
        )
        raise ModelError(reason, place)
    return read_text(value, place)


def is_number(name: str) -> bool:
    """Whether `name` is a whole number as a cell shows it: "7", but not "007"."""
    digits = name.removeprefix("-")
    return digits.isdecimal() and len(digits) <= 15 and str(int(name)) == name


def are_whole(numbers: Column) -> bool:
    in_range = numbers.min() > -_LARGEST_NUMBER and numbers.max() < _LARGEST_NUMBER
    return bool(in_range and (numbers.dtype.kind != "f" or (numbers == np.rint(numbers)).all()))


def number_states(sources: Column, targets: Column) -> tuple[NumberedStates, Indices, Indices]:
    """The states in two columns of whole numbers, and each column as their indices."""
    columns = (sources, targets)
    low, high = min(int(c.min()) for c in columns), max(int(c.max()) for c in columns)
    if high - low > min(8 * MOST_STATES, 100 * len(sources)):
        numbers = np.union1d(*(np.unique(column).astype(np.int64) for column in columns))
        states = NumberedStates(numbers)
        return states, *_pair(numbers.searchsorted(column).astype(np.int32) for column in columns)
    # Numbers that lie close together need no sorting.
    offsets = _pair(np.subtract(c, low, dtype=np.float64).astype(np.int32) for c in columns)
    used = np.zeros(high - low + 1, dtype=np.bool_)
    for offset in offsets:
        used[offset] = True
    states = NumberedStates(np.flatnonzero(used) + low)
    if used.all():
        return states, *offsets
    index = np.cumsum(used, dtype=np.int32) - np.int32(1)
    return states, *_pair(index[offset] for offset in offsets)


def _pair(columns: Iterable[Indices]) -> tuple[Indices, Indices]:
    first, second = columns
    return first, second
