"""Where the two tables of a Fault tree form lie.

A few rows under the anchor comes a row of headers: Gate and Expression, Event and Probability.
Each pair may be followed by Description.
"""

from typing import NamedTuple

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.labels import label_key, spellings
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.functions.cells import read_text
from supercab_py.functions.expressions.tokens import name_key

_HEADER_ROWS, _HEADER_COLUMNS, _MOST_BLANK_ROWS = 8, 16, 5


class Table(NamedTuple):
    """`cells` has two columns, under the headers. `described` tells of a third one."""

    cells: Area
    described: bool

    def descriptions(self, book: Snapshot) -> dict[str, str]:
        rows = book.values(self.cells._replace(columns=3)) if self.described else []
        return {
            name_key(read_text(name, self.cells.place).strip('"')): description
            for name, _, description in rows
            if isinstance(description, str)
        }


def find_tables(desk: Desk, anchor: Area) -> tuple[Table, Table] | None:
    """The gates and the events, if the form has the headers of both."""
    for down in range(1, _HEADER_ROWS + 1):
        headers = anchor.offset(down, 0, 1, _HEADER_COLUMNS)
        keys = [
            label_key(text).removesuffix("s") if isinstance(text, str) else ""
            for text in desk.book.values(headers)[0]
        ]
        gates = _table(desk, headers, keys, spellings("Gate"), spellings("Expression"))
        events = _table(desk, headers, keys, spellings("Event"), spellings("Probability"))
        if gates and events:
            return gates, events
    return None


def _table(
    desk: Desk, headers: Area, keys: list[str], first: frozenset[str], second: frozenset[str]
) -> Table | None:
    for right in range(len(keys) - 2):
        if keys[right] in first and keys[right + 1] in second:
            corner = headers.offset(1, right)
            cells = corner.offset(0, 0, _length(desk, corner, headers.column), 2)
            return Table(cells, keys[right + 2] in spellings("Description"))
    return None


def _length(desk: Desk, corner: Area, anchor_column: int) -> int:
    """Down to a wide gap, or a label with a colon. After a gap, a lone text is a remark."""
    cells, ours = desk.book.sheet(corner.sheet).cells, desk.outputs.written(corner.sheet)
    stops = (
        label.cell.row
        for label in desk.labels(corner.sheet).below(corner._replace(column=anchor_column))
        if label.colon
    )
    stop, last, row = next(stops, None), corner.row - 1, corner.row
    while row != stop and row - last <= _MOST_BLANK_ROWS + 1:
        pair = {(row, corner.column), (row, corner.column + 1)}
        if pair & ours:
            break
        filled = sum(position in cells for position in pair)
        if filled == 2 or (filled and row == last + 1):
            last = row
        row += 1
    return max(last - corner.row + 1, 1)
