"""An architecture table, laid by Architecture entry and then filled in."""

from collections.abc import Sequence

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, SetCells
from supercab_py.language import tr
from workbook_templates.study import Page


def architecture(
    page: Page, name: str, rows: Sequence[Sequence[Content]], **answers: object
) -> Area:
    """`name` goes on the $ row. Returns the table, from its headers to that row."""
    anchor = page.lay("architecture-entry", repair="no", **answers)
    end = page.find("$")
    assert len(rows) < end.row - anchor.row
    for down, row in enumerate(rows, 1):
        page.study.type(anchor.offset(down), [row], look.LINKED)
    page.study.add(SetCells(end, [[f"$ {name}"]]))
    cells = page.study.snapshot().sheet(page.name).cells
    columns = max(column for row, column in cells if row == anchor.row)
    return anchor.offset(0, 0, end.row - anchor.row + 1, columns)


def add_column(page: Page, table: Area, header: str, values: Sequence[Content]) -> Area:
    """Returns the table with its new last column."""
    block = Block(table.offset(0, table.columns))
    block.put(0, 0, header, look.HEADER)
    for row in range(1, table.rows - 1):
        block.put(row, 0, None, look.INPUT)
    block.put(table.rows - 1, 0, None, look.LABEL)
    page.study.put(block)
    page.study.type(block.at(1, 0), [[value] for value in values], look.LINKED)
    return table._replace(columns=table.columns + 1)


def add_goal(page: Page, target: str | None = None, budget: str | None = None) -> None:
    """The two cells that Optimise reads."""
    block = Block(page.cursor)
    for row, label in enumerate((tr("Target"), tr("Budget"))):
        block.put(row, 0, f"{label} :", look.LABEL)
        block.put(row, 1, None, look.INPUT)
    page.study.put(block)
    page.study.type(block.at(0, 1), [[target], [budget]], look.LINKED)
