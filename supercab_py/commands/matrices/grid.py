"""Where the rates of a matrix form lie, whether a command laid it or a user typed it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError
from supercab_py.functions.cells import Value
from supercab_py.functions.matrix import is_dash
from supercab_py.functions.typed_text import plain
from supercab_py.language import tr

_RATE_LIKE = re.compile(r"[-+−]?[0-9.,][0-9., eE+%-]*|(?:[EWUD]|LN) ?\(.*\)|M ?[0-9]+", re.I)
_NUMBERED = re.compile(r"(.*?) ?: ?[0-9]+")


@dataclass(frozen=True)
class RateGrid:
    """The square of rates by an anchor. With a `fault`, it is only a best guess."""

    anchor: Area
    rates: Area
    fault: ModelError | None = None

    @property
    def size(self) -> int:
        return self.rates.rows

    @property
    def area(self) -> Area:
        """With its labels."""
        return self.anchor.offset(0, 0, self.rates.last_row - self.anchor.row + 1, self.size + 1)

    def checked(self) -> Area:
        if self.fault is not None:
            raise self.fault
        return self.rates

    def state_names(self, book: Snapshot) -> list[str]:
        """The name in each row's label, as in `No failure : 1`, or "" if it has none."""
        names = []
        for index in range(self.size):
            cell = self.rates.offset(index, -1)
            label = book.cell(cell).value
            text = plain(label) if isinstance(label, str) and cell != self.anchor else ""
            numbered = _NUMBERED.fullmatch(text)
            names.append(numbered[1] if numbered else "" if text.isdigit() else text.rstrip(" :"))
        return names


def read_grid_at(book: Snapshot, anchor: Area, vectors: tuple[Area, ...] = ()) -> RateGrid:
    """The matrix that `anchor` opens. `vectors` are the labels INIT and ETATS, which end it.

    The header row and the row labels are optional, and blank rows may come before INIT.
    """
    cells = book.sheet(anchor.sheet).cells

    def value(down: int, right: int) -> Value:
        cell = cells.get((anchor.row + down, anchor.column + right))
        found = cell.value if cell else None
        return None if isinstance(found, str) and not plain(found) else found

    header: list[Value] = []
    while value(0, len(header) + 1) is not None:
        header.append(value(0, len(header) + 1))
    ends = [vector.row - anchor.row for vector in vectors]
    numbered = _count_numbered(header)
    # 0 and 1 may also be a diagonal and a rate.
    if numbered and header[0] in (0, "0"):
        fills_the_rows = bool(ends) and numbered == min(ends)
        numbered = 0 if fills_the_rows or _is_rate(value(0, numbered + 1)) else numbered
    starts_here = not numbered and _opens_with_a_rate(value, ends)
    if not header and _count_numbered([value(0, 2), value(0, 3)]) == 2:
        reason = tr(
            "is not next to the numbers of the states. Move it, INIT and ETATS one column right."
        )
        return RateGrid(anchor, anchor.offset(1, 1), ModelError(reason, anchor.place))
    top = 0 if starts_here else 1
    named = 0 if starts_here or numbered else len(header)
    if ends:
        room = min(ends) - top
    else:
        room = 0
        while value(top + room, 0) is not None or is_dash(value(top + room, room + 1)):
            if room and str(value(top + room, 0)).rstrip().endswith(":"):
                break
            room += 1
        room = numbered or (named if named > 1 else max(room, _row_length(value, top)))
    rows = [*range(top, top + room), *ends]
    size = numbered or (min(named, room) if named > 1 else 0)
    if not size:
        reach = range(1, room + 1)
        used = [right for down in rows for right in reach if _is_rate(value(down, right))]
        used += [n for n in reach if value(top + n - 1, 0) is not None]
        used += [n for n in reach if any(value(top + n - 1, right) is not None for right in reach)]
        size = max(used, default=room)
    rates = anchor.offset(top, 1, max(min(size, room), 1), max(min(size, room), 1))
    if size > room or size < 1:
        reason = tr(
            "has {columns} columns and {rows} rows. Give it one row and one column for each state.",
            columns=size,
            rows=max(room, 0),
        )
        return RateGrid(anchor, rates, ModelError(reason, anchor.place))
    strays = [(down, right) for down in rows[size:room] for right in range(1, size + 1)]
    # Beside a numbered header a number is the user's own sum, unless one more state has a row.
    has_extra_row = size < room and value(top + size, 0) is not None
    if numbered:
        strays.append((0, size + 1))
    if not numbered or has_extra_row or is_dash(value(top + size, size + 1)):
        strays += [(down, size + 1) for down in rows]
    for down, right in strays:
        if _is_rate(value(down, right)):
            reason = tr(
                "lies outside the {size} states of the matrix. Number its columns 1, 2, 3... and "
                "give it as many rows.",
                size=size,
            )
            return RateGrid(anchor, rates, ModelError(reason, anchor.offset(down, right).place))
    return RateGrid(anchor, rates)


def _opens_with_a_rate(value: Callable[[int, int], Value], ends: list[int]) -> bool:
    """Whether the anchor's row is the first of the matrix, which may begin with blanks."""
    height = min(ends) if ends else next(down for down in count(1) if value(down, 0) is None)
    row = [value(0, right) for right in range(1, max(height, 2) + 1)]
    return _is_rate(row[1]) or _is_rate(next((each for each in row if each is not None), None))


def _row_length(value: Callable[[int, int], Value], down: int) -> int:
    length = 0
    while _is_rate(value(down, length + 1)) or (length == 0 and _is_rate(value(down, 2))):
        length += 1
    return length


def _count_numbered(header: list[Value]) -> int:
    """How many cells count up from 1, or from 0."""
    texts = [f"{each:g}" if isinstance(each, float) else plain(str(each)) for each in header]
    first = 0 if texts[:2] == ["0", "1"] else 1
    return next((n for n, text in enumerate(texts) if text != str(first + n)), len(texts))


def _is_rate(value: Value) -> bool:
    if isinstance(value, str):
        return is_dash(value) or _RATE_LIKE.fullmatch(plain(value)) is not None
    return isinstance(value, float)
