"""Puts charts, drawings and pictures on a sheet, in a way that Calc can undo."""

import math

from supercab_py.commands.workbook.address import LAST_ROW, Area
from supercab_py.commands.workbook.edits import AddGraphic
from supercab_py.commands.workbook.graphics import Chart, Drawing, Picture
from supercab_py.commands.workbook.snapshot import DEFAULT_ROW_HEIGHT
from supercab_py.hosts.calc import units
from supercab_py.hosts.calc.charts import add_chart
from supercab_py.hosts.calc.ranges import range_of
from supercab_py.hosts.calc.remote import Office, Uno, elements
from supercab_py.hosts.calc.shapes import add_drawing, add_picture


def add_graphic(office: Office, document: Uno, sheet: Uno, edit: AddGraphic) -> None:
    _make_room(sheet, edit.corner, edit.graphic.height)
    if isinstance(edit.graphic, Chart):
        shape = add_chart(office, document, sheet, edit.graphic)
    else:
        shape = _paste(office, document, sheet, edit.graphic)
    corner = range_of(sheet, edit.corner.offset())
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
    for row in elements(range_of(sheet, corner.offset(rows=count)).getRows()):
        if row.OptimalHeight and row.IsVisible and row.Height < usual - units.length(0.1):
            row.Height = usual


def _paste(office: Office, document: Uno, sheet: Uno, graphic: Drawing | Picture) -> Uno:
    """Calc records no shape added through its API, but does record one that is pasted.

    The system's clipboard is not used.
    """
    controller, undo = document.getCurrentController(), document.getUndoManager()
    active, selection = controller.getActiveSheet(), controller.getSelection()
    page = sheet.getDrawPage()
    count = page.getCount()
    controller.setActiveSheet(sheet)
    undo.lock()
    try:
        if isinstance(graphic, Drawing):
            draft = add_drawing(document, page, graphic)
        else:
            draft = add_picture(office, document, page, graphic)
        controller.select(draft)
        copied = controller.getTransferable()
    finally:
        controller.select(sheet.getCellByPosition(0, 0))
        while page.getCount() > count:
            page.remove(page.getByIndex(count))
        undo.unlock()
    controller.insertTransferable(copied)
    controller.select(sheet.getCellByPosition(0, 0))
    controller.setActiveSheet(active)
    if selection.supportsService("com.sun.star.sheet.SheetCellRange"):
        controller.select(selection)
    pasted = page.getByIndex(count)
    if isinstance(graphic, Picture):
        pasted.setSize(units.size(graphic.width, graphic.height))
    return pasted
