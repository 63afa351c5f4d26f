"""Puts charts, drawings and pictures on a sheet, in a way that Calc can undo."""

import math
from itertools import groupby

from supercab_py.commands.workbook.address import LAST_ROW, Area
from supercab_py.commands.workbook.edits import AddGraphic
from supercab_py.commands.workbook.graphics import Chart, Drawing, Picture
from supercab_py.commands.workbook.snapshot import DEFAULT_ROW_HEIGHT
from supercab_py.hosts.calc import units
from supercab_py.hosts.calc.charts import add_chart
from supercab_py.hosts.calc.ranges import range_of
from supercab_py.hosts.calc.remote import Office, Uno, elements
from supercab_py.hosts.calc.shapes import add_drawing, add_picture
from supercab_py.hosts.calc.undoing import unrecorded


def add_graphic(office: Office, document: Uno, sheet: Uno, edit: AddGraphic) -> None:
    _make_room(sheet, edit.corner, edit.graphic.height)
    if isinstance(edit.graphic, Chart):
        # A chart keeps the values that it first reads, until one of them is changed.
        document.calculate()
        shape = add_chart(office, document, sheet, edit.graphic)
    else:
        shape = _paste(office, document, sheet, edit.graphic)
    corner = range_of(sheet, edit.corner.offset())
    # Undoing a recorded change of name can crash Calc.
    with unrecorded(document):
        shape.Name = edit.name
    shape.Anchor = corner
    shape.setPosition(corner.Position)


def delete_graphic(sheet: Uno, name: str) -> None:
    page = sheet.getDrawPage()
    for shape in [shape for shape in elements(page) if shape.Name == name]:
        page.remove(shape)


def _make_room(sheet: Uno, corner: Area, height: float) -> None:
    """Commands count on rows of 15 points. Over Calc's lower ones, a graphic would hide more."""
    count = min(math.ceil(height / DEFAULT_ROW_HEIGHT), LAST_ROW - corner.row + 1)
    usual = units.length(DEFAULT_ROW_HEIGHT)
    rows = elements(range_of(sheet, corner.offset(rows=count)).getRows())
    low = [
        row.OptimalHeight and row.IsVisible and row.Height < usual - units.length(0.1)
        for row in rows
    ]
    top = 0
    for is_low, alike in groupby(low):
        length = len(list(alike))
        if is_low:
            range_of(sheet, corner.offset(top, rows=length)).getRows().Height = usual
        top += length


def _paste(office: Office, document: Uno, sheet: Uno, graphic: Drawing | Picture) -> Uno:
    """Calc records no shape added through its API, but does record one that is pasted.

    The system's clipboard is not used.
    """
    controller = document.getCurrentController()
    active, selection = controller.getActiveSheet(), controller.getSelection()
    page = sheet.getDrawPage()
    count = page.getCount()
    controller.setActiveSheet(sheet)
    with unrecorded(document):
        try:
            if isinstance(graphic, Drawing):
                draft = add_drawing(document, page, graphic)
            else:
                draft = add_picture(office, document, page, graphic)
            # Calc would name a nameless picture, and record that.
            draft.Name = "draft"
            controller.select(draft)
            copied = controller.getTransferable()
        finally:
            controller.select(sheet.getCellByPosition(0, 0))
            while page.getCount() > count:
                page.remove(page.getByIndex(count))
    controller.insertTransferable(copied)
    controller.select(sheet.getCellByPosition(0, 0))
    controller.setActiveSheet(active)
    if selection.supportsService("com.sun.star.sheet.SheetCellRange"):
        controller.select(selection)
    pasted = page.getByIndex(count)
    if isinstance(graphic, Picture):
        pasted.setSize(units.size(graphic.width, graphic.height))
    return pasted
