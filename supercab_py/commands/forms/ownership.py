"""Which form a setting belongs to, wherever its label was typed."""

from typing import TYPE_CHECKING

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.labels import Label, spellings
from supercab_py.commands.workbook.address import Area

if TYPE_CHECKING:
    from supercab_py.commands.forms.settings import Setting

# How many cells away from a form a setting may be typed, outside its anchor's column.
_REACH = 6


def laid_for(desk: Desk, label: Label) -> Area | None:
    """The anchor of the form for which a command wrote this label, if one did."""
    anchors = (
        record.anchor
        for record in desk.outputs.records
        if record.nature == "inputs" and record.anchor and record.area.overlaps(label.cell)
    )
    return next((each for each in anchors if desk.book.cell(each).value is not None), None)


def owner_of(desk: Desk, label: Label, setting: "Setting") -> Area | None:
    """The anchor of the form that a setting's label belongs to, or None."""
    if (label.cell, setting) not in desk.owners:
        desk.owners[label.cell, setting] = _find_owner(desk, label, setting)
    return desk.owners[label.cell, setting]


def _find_owner(desk: Desk, label: Label, setting: "Setting") -> Area | None:
    cell, forms = label.cell, desk.forms(label.cell.sheet)
    if anchor := laid_for(desk, label):
        return anchor
    if any(form.data and form.data.overlaps(cell) for form in forms):
        return None
    if around := [form for form in forms if form.area.overlaps(cell)]:
        return around[0].anchor
    # Outside a form, a bare word is a setting only if it has a value that fits.
    fits = setting.fits(desk.book.cell(cell.offset(0, 1)).value)
    if not label.colon and not fits:
        return None
    takers = [
        form
        for form in forms
        if any(label.key in each.names() for each in form.kind.settings)
        and desk.outputs.generator(form.anchor) is None
    ]
    if above := [form for form in takers if _hangs_from(desk, form, cell)]:
        return above[-1].anchor
    if not takers or not fits or label.key not in spellings(setting.label):
        return None
    nearest = min(takers, key=lambda form: distance(form.area, cell))
    alone = len(takers) == 1 and label.colon
    return nearest.anchor if alone or distance(nearest.area, cell) <= _REACH else None


def _hangs_from(desk: Desk, form: Form, cell: Area) -> bool:
    """Whether `cell` is in the list that follows a form, after one blank row at most."""
    if cell.column != form.anchor.column or cell.row <= form.area.last_row:
        return False
    cells = desk.book.sheet(cell.sheet).cells
    rows = range(form.area.last_row + 2, cell.row)
    return all((row, cell.column) in cells for row in rows)


def distance(area: Area, cell: Area) -> int:
    down = max(area.row - cell.row, cell.row - area.last_row, 0)
    return down + max(area.column - cell.column, cell.column - area.last_column, 0)
