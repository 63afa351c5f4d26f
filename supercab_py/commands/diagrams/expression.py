"""Draw expression: the block diagram of the text in one cell."""

import re

from supercab_py.commands.diagrams.output import put_diagrams
from supercab_py.commands.diagrams.pages import Diagram
from supercab_py.commands.diagrams.parts import Box, Part, from_expression, negation
from supercab_py.commands.fault_trees.form import FAULT_TREE
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, FormKind
from supercab_py.commands.registry import RESULTS, Outcome, Request, command
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import ModelError
from supercab_py.functions.cells import read_text
from supercab_py.functions.expressions.parser import parse_boolean
from supercab_py.language import tr

_JOB = "expression"
# Any cell may hold an expression, so this kind is not among those that Process looks for.
_KIND = FormKind(_JOB, re.compile(""), lambda desk, sheet: (), None, ())


@command("Draw expression", group=RESULTS, icon="ShapesInsertGallery", rank=21)
def draw_expression(request: Request) -> Outcome:
    """Draw the expression in the selected cell, such as `a*(b+c)`, as a block diagram.

    `*` is a series, `+` a parallel, `KN` a vote and `~` a negated block. The settings are those
    of Block diagram.
    """
    desk = Desk(request, _JOB)
    cell = _expression_cell(desk)
    content = request.book.cell(cell)
    text = read_text(content.value, cell.place)
    if not text or not isinstance(content.value, str):
        reason = tr("holds no expression. Select a cell with a text such as a*(b+c).")
        raise ModelError(reason, cell.place)
    around = next((form for form in desk.forms(cell.sheet) if form.area.overlaps(cell)), None)
    if around and around.kind is FAULT_TREE:
        reason = tr(
            "is in a fault tree, where true means failed: a block diagram would swap its series "
            "and parallels. Use Process, which draws the tree."
        )
        raise ModelError(reason, cell.place)
    part = from_expression(parse_boolean(text, cell.place), cell.place, _box)
    # From a cell of a table, the drawing must clear the whole table.
    near = around.area if around else cell
    put_diagrams(desk, Form(_KIND, cell, cell), [Diagram(part, text)], near)
    return desk.outcome()


def _box(name: str, negated: bool) -> Part:
    return Box(negation(name), role="negated") if negated else Box(name)


def _expression_cell(desk: Desk) -> Area:
    """The selected cell or, from within a drawing or its settings, the cell that was drawn."""
    cursor = desk.book.selection.offset()
    anchors = (
        record.anchor
        for record in desk.outputs.records
        if record.job == _JOB and record.anchor and desk.outputs.covers(record, cursor)
    )
    return next(anchors, cursor)
