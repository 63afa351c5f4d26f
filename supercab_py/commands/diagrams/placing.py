"""Drawings on a sheet, one under another."""

import math
from collections.abc import Sequence

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.space import LOWEST_ROW
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.graphics import Graphic


def put_graphics(
    desk: Desk,
    anchor: Area,
    part: str,
    near: Area,
    title: str,
    notes: Sequence[str],
    graphics: Sequence[Graphic],
) -> Block:
    def draw(block: Block) -> None:
        block.put(0, 0, title, look.TITLE)
        for row, note in enumerate(notes, 1):
            block.put(row, 0, note, look.NOTE)
        row = len(notes) + 1
        for graphic in graphics:
            block.float_graphic(row, 0, graphic)
            row += math.ceil(graphic.height / LOWEST_ROW) + 1

    return desk.put(draw, anchor, part, near=near)
