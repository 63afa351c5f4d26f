"""The yellow rows of a table, as Architecture entry and the block buttons lay them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from supercab_py.commands.architecture.table import Role
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.workbook.edits import Content, Style
from supercab_py.language import tr, translatable

Line = Mapping[Role, Content]

SERIES, COMPLEX = translatable("Series"), translatable("Complex")
ACTIVE, PASSIVE = "Active", "Passive"

_STYLES = {
    Role.NAME: replace(look.INPUT, align="left"),
    # Under this format both hosts take a typed 10 for 10 %.
    Role.USE: replace(look.INPUT, number_format="0.0%"),
}
_END = replace(look.LABEL, bold=True)


def draw_lines(block: Block, row: int, columns: Mapping[Role, int], lines: Sequence[Line]) -> None:
    """`columns` count from the block's corner."""
    for index, line in enumerate(lines, row):
        for role, column in columns.items():
            block.put(index, column, line.get(role), _STYLES.get(role, look.INPUT))
    if Role.TYPE in columns:
        shares = [f"{word} {share}" for word in (ACTIVE, PASSIVE) for share in ("1/2", "2/3")]
        types = block.at(row, columns[Role.TYPE], len(lines))
        block.offer(types, (tr(SERIES), *shares, tr(COMPLEX)))


def draw_end(
    block: Block, row: int, columns: Mapping[Role, int], expression: str | None = None
) -> None:
    """The `$` row."""
    cells: dict[Role, tuple[Content, Style]] = {
        Role.NAME: ("$ " + tr("SYSTEM"), _END),
        Role.TYPE: (expression, look.INPUT),
    }
    for role, column in columns.items():
        block.put(row, column, *cells.get(role, (None, _END)))
