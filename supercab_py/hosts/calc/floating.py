"""Puts charts, drawings and pictures on a sheet, in a way that Calc can undo."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from supercab_py.commands.workbook.address import LAST_ROW, Area
from supercab_py.commands.workbook.edits import AddGraphic, DeleteGraphic, Edit, InsertRows
from supercab_py.commands.workbook.graphics import Chart, Drawing, Picture
from supercab_py.commands.workbook.snapshot import DEFAULT_ROW_HEIGHT
from supercab_py.hosts.calc import units
from supercab_py.hosts.calc.charts import add_chart
from supercab_py.hosts.calc.ranges import range_of
from supercab_py.hosts.calc.remote import Office, Uno, elements, struct
from supercab_py.hosts.calc.shapes import add_drawing
from supercab_py.hosts.calc.undoing import unrecorded
from supercab_py.hosts.calc.view import dispatch


def shapes_last(edits: Sequence[Edit]) -> list[Edit]:
    """The same changes, ending with drawings and pictures.

    Calc can crash when it undoes one of those just after it has undone a change of cells.
    """
    others: list[Edit] = []
    shapes: list[AddGraphic] = []
    for edit in edits:
        if isinstance(edit, AddGraphic) and not isinstance(edit.graphic, Chart):
            shapes.append(edit)
            continue
        others.append(edit)
        if isinstance(edit, DeleteGraphic):
            shapes = [e for e in shapes if (e.corner.sheet, e.name) != (edit.sheet, edit.name)]
        elif isinstance(edit, InsertRows):
            shapes = [
                replace(shape, corner=shape.corner.offset(edit.count))
                if shape.corner.sheet == edit.sheet and shape.corner.row >= edit.row
                else shape
                for shape in shapes
            ]
    return [*others, *shapes]


def add_graphic(office: Office, document: Uno, sheet: Uno, edit: AddGraphic) -> None:
    _make_room(office, sheet, edit.corner, edit.graphic.height)
    if isinstance(edit.graphic, Chart):
        # A chart keeps the values that it first reads, until one of them is changed.
        document.calculate()
        shape = add_chart(office, document, sheet, edit.graphic)
    elif isinstance(edit.graphic, Drawing):
        shape = _paste(office, document, sheet, edit.graphic)
    else:
        shape = _insert_picture(office, document, sheet, edit.graphic)
    corner = range_of(sheet, edit.corner.offset())
    # Undoing a change of name can crash Calc. But it recorded a name of its own for a picture,
    # which Redo would bring back.
    with nullcontext() if isinstance(edit.graphic, Picture) else unrecorded(document):
        shape.Name = edit.name
    with _showing(document, sheet):
        _anchor(shape, corner)


def delete_graphic(sheet: Uno, name: str) -> None:
    page = sheet.getDrawPage()
    for shape in [shape for shape in elements(page) if shape.Name == name]:
        page.remove(shape)


def _anchor(shape: Uno, cell: Uno) -> None:
    """Calc keeps a second anchor for .ods files, set only when a shape moves in view.

    Without it, a change of any row's height makes saving as .ods run for ever.
    """
    shape.Anchor = cell
    corner = cell.Position
    shape.setPosition(struct("awt.Point", X=corner.X + units.length(1), Y=corner.Y))
    shape.setPosition(corner)


def _make_room(office: Office, sheet: Uno, corner: Area, height: float) -> None:
    """Commands count on rows of 15 points. Over Calc's lower ones, a graphic would hide more."""
    count = min(math.ceil(height / DEFAULT_ROW_HEIGHT), LAST_ROW - corner.row + 1)
    usual = units.length(DEFAULT_ROW_HEIGHT)
    with office.batch():
        rows = map(range_of(sheet, corner.offset(rows=count)).getRows().getByIndex, range(count))
        promised = [(row.OptimalHeight, row.IsVisible, row.Height) for row in rows]
    low = [
        is_automatic and is_visible and row_height < usual - units.length(0.1)
        for is_automatic, is_visible, row_height in office.values(promised)
    ]
    top = 0
    for is_low, alike in groupby(low):
        length = len(list(alike))
        if is_low:
            range_of(sheet, corner.offset(top, rows=length)).getRows().Height = usual
        top += length


def _paste(office: Office, document: Uno, sheet: Uno, drawing: Drawing) -> Uno:
    """Calc records no shape added through its API, but does record one that is pasted.

    The system's clipboard is not used.
    """
    controller, page = document.getCurrentController(), sheet.getDrawPage()
    count = page.getCount()
    with _showing(document, sheet):
        with unrecorded(document):
            try:
                with office.batch():
                    controller.select(add_drawing(document, page, drawing))
                copied = controller.getTransferable()
            finally:
                controller.select(sheet.getCellByPosition(0, 0))
                while page.getCount() > count:
                    page.remove(page.getByIndex(count))
        controller.insertTransferable(copied)
    return page.getByIndex(count)


def _insert_picture(office: Office, document: Uno, sheet: Uno, picture: Picture) -> Uno:
    page = sheet.getDrawPage()
    count = page.getCount()
    with _showing(document, sheet), tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture.png")
        path.write_bytes(picture.png)
        dispatch(office, document, ".uno:InsertGraphic", FileName=path.as_uri(), AsLink=False)
    inserted = page.getByIndex(count)
    inserted.setSize(units.size(picture.width, picture.height))
    return inserted


@contextmanager
def _showing(document: Uno, sheet: Uno) -> Iterator[None]:
    """Go to the first cell of `sheet`, and come back."""
    controller = document.getCurrentController()
    active, selection = controller.getActiveSheet(), controller.getSelection()
    scrolled = controller.getFirstVisibleRow(), controller.getFirstVisibleColumn()
    controller.setActiveSheet(sheet)
    controller.select(sheet.getCellByPosition(0, 0))
    try:
        yield
    finally:
        controller.select(sheet.getCellByPosition(0, 0))
        controller.setActiveSheet(active)
        if selection.supportsService("com.sun.star.sheet.SheetCellRange"):
            controller.select(selection)
        controller.setFirstVisibleRow(scrolled[0])
        controller.setFirstVisibleColumn(scrolled[1])
