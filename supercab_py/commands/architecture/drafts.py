"""A table that is still being typed: where its blocks are, and how rows are added to it."""

from collections.abc import Container, Iterator, Sequence
from itertools import count
from string import ascii_lowercase

from supercab_py.commands.architecture.blocks import grouped, letter_and_name
from supercab_py.commands.architecture.input_rows import Line, draw_end, draw_lines
from supercab_py.commands.architecture.reader import TABLE, reader_of
from supercab_py.commands.architecture.reading import columns_of, rows_of, words_of
from supercab_py.commands.architecture.table import Role
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Clear, InsertRows, SetCells
from supercab_py.errors import ModelError
from supercab_py.language import tr


def free_letters(taken: Container[str]) -> Iterator[str]:
    """a to z, then a1 to z1, and so on."""
    letters = (f"{letter}{lap or ''}" for lap in count() for letter in ascii_lowercase)
    return (letter for letter in letters if letter not in taken)


def with_letter(letter: str, name: str) -> str:
    # Alone, a1 would be read as a name.
    return f"{letter} - {name}".strip() if name or len(letter) > 1 else letter


class Draft:
    """The table under the cursor, or the nearest above it. Rates may be missing, and the `$` too.

    `end` is the row of the `$`, or the one where it belongs.
    """

    def __init__(self, desk: Desk) -> None:
        self._desk, self._anchor = desk, _table_at(desk)
        desk.check_writable(self._anchor.sheet)
        reader = reader_of(desk)
        outline = reader.outlines(self._anchor.sheet)[self._anchor]
        self.is_closed, self._area = outline.is_closed, outline.area
        self._places = columns_of(outline)
        self._rows = rows_of(outline, reader.cells(self._anchor.sheet))
        self.expression = self._rows.pop().text(Role.TYPE) if self.is_closed else ""
        self.end = self._anchor.row + len(self._rows) + 1
        self._blocks = list(grouped(self._rows))
        self._named = words_of(self.expression)
        self._letters = [letter_and_name(row, self._named)[0] for row, _ in self._blocks]
        self._free = free_letters({*self._letters, *self._named})

    def cell(self, row: int, role: Role) -> Area:
        return self._places.get(role, self._anchor)._replace(row=row)

    def next_letter(self) -> str:
        """For a new block: none, until the table has letters."""
        return next(self._free) if any(self._letters) or self.expression else ""

    def letter_blocks(self) -> None:
        """Give a letter to each block that has none. Those given are kept."""
        for (row, _), letter in zip(self._blocks, self._letters, strict=True):
            cell = row.cells[Role.NAME]
            if letter:
                continue
            if self._desk.book.cell(cell).formula:
                message = tr("{cell} is a formula: add its letter yourself.", cell=cell.place)
                self._desk.say(message)
            else:
                name = with_letter(next(self._free), row.text(Role.NAME))
                self._desk.add(SetCells(cell, [[name]]))

    def insert(self, lines: Sequence[Line]) -> int:
        """Add one block above the selection, leaving the others as they are. Gives its row."""
        if Role.TYPE not in self._places:
            reason = tr("This table has no column for types. Add one headed Redundancy type.")
            raise ModelError(reason, self._anchor.place)
        row = self._insertion_row()
        above = self._rows[row - self._anchor.row - 2] if row > self._anchor.row + 1 else None
        # The new block would close untyped rows just above it.
        gap: list[Line] = [{}] if above and above.typed and Role.TYPE not in above.typed else []
        block = self._open(row, len(gap) + len(lines))
        draw_lines(block, 0, self._columns(), [*gap, *lines])
        self._desk.add(*block.cell_edits())
        return row + len(gap)

    def close(self) -> None:
        block = self._open(self.end, 1)
        draw_end(block, 0, self._columns())
        self._desk.add(*block.cell_edits())

    def _columns(self) -> dict[Role, int]:
        return {role: cell.column - self._area.column for role, cell in self._places.items()}

    def _insertion_row(self) -> int:
        book = self._desk.book
        row = book.selection.row if book.pointed else self.end
        row = min(max(row, self._anchor.row + 1), self.end)
        for closing, members in self._blocks:
            if members and members[0].number < row <= closing.number:
                self._desk.say(tr("The selection was within a group: the block is above it."))
                return members[0].number
        return row

    def _open(self, row: int, rows: int) -> Block:
        name = self._anchor.sheet
        sheet = self._desk.book.sheet(name)
        # Whole rows are inserted, and a blank row changes the meaning of a form.
        beside = [form.area for form in self._desk.forms(name) if form.anchor != self._anchor]
        beside += [cell.array for cell in sheet.cells.values() if cell.array]
        for area in (*beside, *sheet.merged):
            if area.row < row <= area.last_row:
                reason = tr("would be cut in two by the new rows. Move it, or select another row.")
                raise ModelError(reason, area.place)
        new = Area(name, row, 1, rows, max(column for _, column in sheet.cells))
        # New rows take the look of the one above.
        self._desk.add(InsertRows(name, row, rows), Clear(new))
        return Block(Area(name, row, self._area.column))


def _table_at(desk: Desk) -> Area:
    cursor = desk.book.selection
    tables = [form for form in desk.forms(cursor.sheet) if form.kind is TABLE]
    if not tables:
        raise ModelError(tr("No architecture table was found. Lay one with Architecture entry."))
    above = [form for form in tables if form.area.row <= cursor.row]
    if len(tables) > 1 and not (above and desk.book.pointed):
        raise ModelError(tr("This sheet has several tables. Select a cell in one of them."))

    def distance(area: Area) -> tuple[int, int]:
        sideways = max(area.column - cursor.column, cursor.column - area.last_column, 0)
        return max(cursor.row - area.last_row, 0), sideways

    return min(above or tables, key=lambda form: distance(form.area)).anchor
