"""What a table allows, yet is more likely a slip: the user is told, and the work goes on."""

import math
import re
from collections.abc import Iterator

from supercab_py.commands.architecture.finding import Cells
from supercab_py.commands.architecture.settings import ALL
from supercab_py.commands.architecture.table import Block, Kind, Role, Table
from supercab_py.commands.forms.labels import label_key
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.engine.expression import names_in
from supercab_py.functions.typed_text import fold
from supercab_py.language import tr

_TOTAL = re.compile(r"((sous|sub|grand)[ -]?)?(total|somme|sum)\b.*")
_REDUNDANCY = re.compile(r"(acti|passi)(ve|f)( ?[0-9]+ ?/ ?[0-9]+)?")


def cautions(table: Table, cells: Cells) -> Iterator[str]:
    for index, block in enumerate(table.blocks):
        yield from _idle_elements(block)
        if _repeats_rows_above(table.blocks, index, cells):
            yield tr(
                "{cell} equals the sum of the rows above it, which are counted in series besides. "
                "If they are its chain, clear that cell.",
                cell=block.cells[Role.ON].place,
            )
    yield from _totals(table)
    yield from _lives_under_an_hour(table)
    yield from _types_under_no_header(table, cells)
    under = [table.closing[role].offset(1) for role in (Role.NAME, Role.ON)]
    name, rate = (cells.get((cell.row, cell.column), Cell()).value for cell in under)
    if isinstance(name, str) and isinstance(rate, float) and not _is_label(name):
        yield tr("{cell} is under the $ row, so it does not count.", cell=under[0].place)


def _totals(table: Table) -> Iterator[str]:
    for element in (each for block in table.blocks for each in block.elements):
        if _TOTAL.fullmatch(fold(element.name)):
            yield tr(
                "{cell} is counted as one more element. If it is a total, clear its row.",
                cell=element.cells[Role.NAME].place,
            )


def _lives_under_an_hour(table: Table) -> Iterator[str]:
    """As when an MTTF is typed in a column of rates, or a rate in a column of MTTFs."""
    for element in (each for block in table.blocks for each in block.elements):
        if element.rate > 1:
            yield tr(
                "{cell} gives a mean life of under an hour. Check it against its column's header.",
                cell=element.cells[Role.ON].place,
            )
            return


def _types_under_no_header(table: Table, cells: Cells) -> Iterator[str]:
    """Process lists the columns that it did not use, but only those that have a header."""
    area = table.area
    for column in range(area.column, area.last_column + 2):
        if Role.TYPE in table.headers or (area.row, column) in cells:
            continue
        for row in range(area.row + 1, area.last_row):
            if _REDUNDANCY.fullmatch(fold(str(cells.get((row, column), Cell()).value))):
                yield tr(
                    "{cell} has no header, so it does not count. Type Redundancy type above it.",
                    cell=Area(area.sheet, row, column).place,
                )
                break


def _is_label(text: str) -> bool:
    return text.rstrip().endswith(":") or any(label_key(text) in each.names() for each in ALL)


def _idle_elements(block: Block) -> Iterator[str]:
    if block.expression is None:
        return
    conditions = (block.expression, *(condition for _, condition in block.standby))
    named = {name for each in conditions for name in names_in(each)}
    for element in block.elements:
        if element.letter not in named:
            yield tr(
                "{cell} is not in the expression of its set, so it does not count.",
                cell=element.cells[Role.NAME].place,
            )


def _repeats_rows_above(blocks: tuple[Block, ...], index: int, cells: Cells) -> bool:
    """As when a processed table is pasted elsewhere, with the rates on a chain's closing row."""
    block = blocks[index]
    if block.is_group or block.kind not in (Kind.ACTIVE, Kind.PASSIVE):
        return False
    total = 0.0
    for rows in range(1, index + 1):
        above = blocks[index - rows]
        typed = above.cells[Role.TYPE]
        if (typed.row, typed.column) in cells or typed.row != block.cells[Role.TYPE].row - rows:
            break
        total += above.copies * above.working_rate
        if rows > 1 and total and math.isclose(total, block.elements[0].rate, rel_tol=1e-6):
            return True
    return False
