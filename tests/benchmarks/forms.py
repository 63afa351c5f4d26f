"""What the form framework costs, hosts aside: `python -m tests.benchmarks.forms`."""

import time

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.process import process
from supercab_py.commands.registry import Request
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import DefineName, Formula, SetCells
from supercab_py.commands.workbook.snapshot import Cell, Name, Sheet, Snapshot

ANCHOR = Area("S", 1, 1)
UNIT = [["MAT :", 1.0, 2.0], [1.0, "-", 0.001], [2.0, 0.1, "-"], ["INIT :", 1.0], ["ETATS :", 1.0]]


def after(book, edits):
    """The snapshot with the cells and names of `edits`, uncalculated."""
    cells, names = dict(book.sheets[0].cells), []
    for edit in edits:
        if isinstance(edit, DefineName):
            names.append(Name(edit.name, edit.refers_to.text))
        elif isinstance(edit, SetCells):
            for row, contents in enumerate(edit.rows, edit.corner.row):
                for column, each in enumerate(contents, edit.corner.column):
                    is_formula = isinstance(each, Formula)
                    cells[row, column] = Cell(0.5, each.text) if is_formula else Cell(each)
    return Snapshot((Sheet("S", cells),), ANCHOR, tuple(names), pointed=False)


def columns_beside_a_table(book, rows):
    desk, block = Desk(Request(book)), Block(ANCHOR.offset(1, 1))
    for row in range(rows):
        calls = (
            block.call("REDONDANCE_ACTIVE", 1, 2, ANCHOR.offset(row + 1), t) for t in range(20)
        )
        block.put_row(row, 0, (Formula(f"={call}") for call in calls), look.PROBABILITY)
    desk.put_at(block, ANCHOR, "columns")
    return desk.outcome()


def time_twice(title, cells, run):
    book = Snapshot((Sheet("S", cells),), ANCHOR, pointed=False)
    for turn in ("first", "second"):
        start = time.process_time()
        edits = run(book).edits
        print(f"{title}, {turn} run: {time.process_time() - start:.2f} s, {len(edits)} edits")
        book = after(book, edits)


if __name__ == "__main__":
    for rows in (500, 5000):
        table = {(row, 1): Cell(f"Unit {row}") for row in range(1, rows + 2)}
        time_twice(f"{rows} x 20", table, lambda book, n=rows: columns_beside_a_table(book, n))
    forms = {
        (40 * form + row, column): Cell(value)
        for form in range(100)
        for row, values in enumerate(UNIT, 1)
        for column, value in enumerate(values, 1)
    }
    time_twice("100 forms", forms, lambda book: process(Request(book)))
