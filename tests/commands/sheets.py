"""A workbook built from rows, on which commands run as they do on a file.

book = Book([["MAT :", 1, 2], ...], at="B3")
book.run("process", cell="B3", T=900)
book.beside("Probability at T")
"""

from dataclasses import replace

import pytest

from supercab_py.commands.questions import ask
from supercab_py.commands.registry import find_command
from supercab_py.commands.workbook.address import Area, parse_area
from supercab_py.commands.workbook.edits import AddGraphic, AddSheet, Formula, SetCells
from supercab_py.errors import ModelError
from supercab_py.hosts.xlsx.host import FileHost


class Book:
    """Addresses are such as "B3" or "Other!B3:C4". Text that starts with = is a formula."""

    def __init__(self, rows=(), at="A1", host=None):
        self.host = host or FileHost.new()
        self.sheet = self.snapshot().sheets[0].name
        self.outcome = None
        self.type(at, rows)

    def snapshot(self):
        return self.host.snapshot()

    def area(self, address):
        return address if isinstance(address, Area) else parse_area(address, self.sheet)

    def apply(self, *edits):
        self.host.apply(edits)

    def type(self, at, rows):
        """Type one value, or rows, which need not be of the same length."""
        corner = self.area(at)
        rows = rows if isinstance(rows, list | tuple) else [[rows]]
        sheets = {sheet.name for sheet in self.snapshot().sheets}
        edits = [] if corner.sheet in sheets else [AddSheet(corner.sheet)]
        edits += [
            SetCells(corner.offset(down), [list(map(_content, row))])
            for down, row in enumerate(rows)
            if row
        ]
        self.apply(*edits)

    def request(self, cell=None):
        """The snapshot with `cell` selected; with no cell, as on a command line without one."""
        book = self.snapshot()
        return replace(book, selection=self.area(cell or "A1"), pointed=cell is not None)

    def run(self, command, cell=None, **answers):
        answers = {name: str(answer) for name, answer in answers.items()}
        self.outcome = ask(find_command(command), self.request(cell), answers)
        if self.outcome.copy_to:
            self.host.save_copy(self.outcome.copy_to, self.outcome.edits)
        else:
            self.host.apply(self.outcome.edits)
        return self.outcome

    def assert_refuses(self, message, command, cell=None, **answers):
        """The command fails with an error that matches `message`, and changes nothing."""
        before = self.state()
        with pytest.raises(ModelError, match=message):
            self.run(command, cell, **answers)
        assert self.state() == before

    def __getitem__(self, address):
        """The value of a cell, or the rows of a range."""
        area = self.area(address)
        values = self.snapshot().values(area)
        return values[0][0] if area.rows == area.columns == 1 else values

    def formula(self, address):
        return self.snapshot().cell(self.area(address)).formula

    def find_all(self, text):
        return [
            Area(sheet.name, *where)
            for sheet in self.snapshot().sheets
            for where, cell in sorted(sheet.cells.items())
            if cell.value == text
        ]

    def find(self, text):
        """The one cell that holds `text`."""
        (cell,) = self.find_all(text)
        return cell

    def beside(self, text, right=1):
        return self[self.find(text).offset(0, right)]

    def graphics(self):
        """The charts and drawings that the last command added."""
        return [edit.graphic for edit in self.outcome.edits if isinstance(edit, AddGraphic)]

    def state(self):
        """All that a snapshot sees, to compare before and after."""
        book = self.snapshot()
        sheets = [
            replace(sheet, cells=dict(sheet.cells), floating=tuple(sorted(sheet.floating)))
            for sheet in book.sheets
        ]
        return sheets, sorted(book.names, key=str)

    def save(self, path):
        self.host.save(path)
        return path


def _content(value):
    if isinstance(value, str) and value.startswith("="):
        return Formula(value)
    return float(value) if type(value) is int else value
