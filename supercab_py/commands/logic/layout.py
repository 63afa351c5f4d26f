"""Where the parts of a logic form lie, whether a command laid it or a user typed it."""

from typing import NamedTuple

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import Setting
from supercab_py.commands.matrices.settings import MATRIX_SETTINGS
from supercab_py.commands.workbook.address import Area
from supercab_py.functions.cells import Value
from supercab_py.functions.logic.rules import looks_like_number, rule_label
from supercab_py.language import translatable

HEADS = "etats? recherches?|wanted states?"
YES, NO = translatable("yes"), translatable("no")
MERGE = Setting(
    translatable("Merge states"),
    NO,
    choices=(YES, NO),
    aliases=("optimisation", "optimization", "merge"),
)
LOGIC_SETTINGS = (*MATRIX_SETTINGS, MERGE)

# Past so many blank rows, only a label with its colon goes on with the form.
_LONGEST_GAP = 3


class LogicCells(NamedTuple):
    """`rules` has three columns: label, rate, condition."""

    expression: Area
    rules: Area


def rules_area(desk: Desk, anchor: Area) -> Area | None:
    """From the first rule to the last, with one more row if it is free, for rules yet to come."""
    rows: list[int] = []
    for cell, _, _, colon in desk.under(anchor):
        if rule_label(desk.book.cell(cell).value) and (
            colon or not rows or not _ends_before(desk, anchor, rows[-1], cell.row)
        ):
            rows.append(cell.row)
    if not rows:
        return None
    last = row = rows[-1]
    while (row := row + 1) <= last + _LONGEST_GAP + 1:
        label, rate, condition = _typed(desk, anchor, row)
        if label is None and rate is None and condition is None:
            continue
        # What may be a mistyped rule is taken in, to be refused rather than left out.
        suspect = rate is not None and row <= last + 2 and _may_be_rule(desk, anchor, row)
        if not (label is None or looks_like_number(label) or suspect):
            break
        last = row
    label, rate, condition = _typed(desk, anchor, last + 1)
    free = rate is None and condition is None and not str(label).rstrip().endswith(":")
    return Area(anchor.sheet, rows[0], anchor.column, last - rows[0] + 1 + free, 3)


def _ends_before(desk: Desk, anchor: Area, above: int, row: int) -> bool:
    gap = range(row - _LONGEST_GAP - 1, row)
    return gap.start > above and all(_typed(desk, anchor, each) == [None] * 3 for each in gap)


def _may_be_rule(desk: Desk, anchor: Area, row: int) -> bool:
    """Whether the label on `row` is neither a setting nor the start of another form."""
    keys = (label.key for label in desk.under(anchor) if label.cell.row == row)
    key = next(keys, None)
    return key is not None and not any(key in setting.names() for setting in LOGIC_SETTINGS)


def _typed(desk: Desk, anchor: Area, row: int) -> list[Value]:
    cells = (Area(anchor.sheet, row, anchor.column + right) for right in range(3))
    return [None if desk.outputs.wrote(cell) else desk.book.cell(cell).value for cell in cells]
