"""Makes edits in an open workbook, and takes them back if one fails: Excel has no transactions."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, assert_never, cast

from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Name
from supercab_py.errors import ModelError
from supercab_py.hosts.excel.cell_reading import Contents, number_formats, read_contents
from supercab_py.hosts.excel.cell_writing import (
    enter_again,
    write_array_formula,
    write_cells,
    write_style,
)
from supercab_py.hosts.excel.com import Com, ComError, call_english, range_of, set_english
from supercab_py.hosts.excel.drawings import add_graphic
from supercab_py.hosts.excel.links import relink
from supercab_py.hosts.excel.reading import VISIBLE, read_name

_LIST = 3
_STOP = _BETWEEN = 1
_PORTRAIT, _LANDSCAPE = 1, 2


class Editor:
    """One run of edits. `take_back` restores all but colours, fonts, lists, sizes and views."""

    def __init__(self, book: Com) -> None:
        self._book = book
        self._undo: list[Callable[[], object]] = []
        self._to_delete: list[Com] = []

    def make(self, edit: e.Edit) -> None:
        match edit:
            case e.AddSheet(name):
                self._add_sheet(name)
            case e.InsertRows(name, row, count):
                sheet, rows = self._book.Worksheets(name), f"{row}:{row + count - 1}"
                sheet.Range(rows).Insert()
                self._undo.append(lambda: sheet.Range(rows).Delete())
                # New rows take after the one above.
                sheet.Range(rows).ClearFormats()
                sheet.Range(rows).Validation.Delete()
            case e.Clear(area):
                self._make_room(area)
                range_of(self._book, area).Clear()
            case e.SetCells(_, rows):
                if block := e.touched_area(edit):
                    write_cells(self._make_room(block), block, rows)
            case e.SetArrayFormula(area, formula):
                write_array_formula(self._make_room(area), area, formula.text)
            case e.SetStyle(area, style):
                write_style(range_of(self._book, area), style)
            case e.SetChoices(area, choices):
                validation = range_of(self._book, area).Validation
                validation.Delete()
                call_english(validation, "Add", _LIST, _STOP, _BETWEEN, ",".join(choices))
                validation.ShowError = False
            case e.SetColumnWidth(area, width):
                range_of(self._book, area).ColumnWidth = min(width, 255)
            case e.DefineName(name, refers_to, hidden):
                self._remember_name(name)
                self._define(name, refers_to.text, hidden)
            case e.DeleteName(name):
                self._remember_name(name)
                self._delete_name(name)
            case e.AddGraphic():
                self._add_graphic(edit)
            case e.DeleteGraphic(sheet, name):
                self._retire_graphic(sheet, name)
            case e.SetView():
                self._set_view(edit)
            case e.SetPrintLayout():
                self._set_print_layout(edit)
            case e.Select(area):
                sheet = self._book.Worksheets(area.sheet)
                if sheet.Visible == VISIBLE:
                    sheet.Activate()
                    sheet.Range(area.reference()).Select()
            case e.Relink():
                relink(self._book)
            case _:
                assert_never(edit)

    def finish(self) -> None:
        for shape in self._to_delete:
            shape.Delete()

    def take_back(self) -> bool:
        """Undo in reverse order. False if some step could not be undone."""
        complete = True
        for step in reversed(self._undo):
            try:
                step()
            except (ComError, ModelError):
                complete = False
        return complete

    def _add_sheet(self, name: str) -> None:
        active, sheets = self._book.ActiveSheet, self._book.Sheets
        added = sheets.Add(None, sheets(sheets.Count))
        self._undo.append(lambda: added.Delete())
        added.Name = name
        active.Activate()

    def _make_room(self, area: Area) -> Com:
        """Remember what `area` holds, and empty the arrays that it meets. Returns its sheet."""
        sheet = self._book.Worksheets(area.sheet)
        before = read_contents(sheet, area)
        arrays = {cell.array for cell in before.cells.values() if cell.array}
        for array in arrays:
            before.cells.update(read_contents(sheet, array).cells)
        formats = list(number_formats(sheet, area.sheet, list(before.cells)))
        self._undo.append(lambda: _put_back(sheet, area, before, formats))
        for array in arrays:
            sheet.Range(array.reference()).ClearContents()
        return sheet

    def _remember_name(self, name: str) -> None:
        if defined := self._defined(name):
            refers_to, hidden = defined[0].refers_to, defined[0].hidden
            self._undo.append(lambda: self._define(name, refers_to, hidden))
        else:
            self._undo.append(lambda: self._delete_name(name))

    def _defined(self, name: str) -> tuple[Name, Com] | None:
        try:
            defined = self._book.Names.Item(name)
        except ComError:
            return None
        found = read_name(defined)
        return (found, defined) if found.sheet is None else None

    def _define(self, name: str, refers_to: str, hidden: bool) -> None:
        call_english(self._book.Names, "Add", name, refers_to, not hidden)

    def _delete_name(self, name: str) -> None:
        if defined := self._defined(name):
            defined[1].Delete()

    def _add_graphic(self, edit: e.AddGraphic) -> None:
        sheet = self._book.Worksheets(edit.corner.sheet)
        shapes = sheet.Shapes
        count = shapes.Count

        def remove_added() -> None:
            for index in range(shapes.Count, count, -1):
                shapes.Item(index).Delete()

        self._undo.append(remove_added)
        add_graphic(sheet, edit)

    def _retire_graphic(self, sheet: str, name: str) -> None:
        """A deleted graphic cannot come back, so it only gives up its name until the end."""
        shapes = self._book.Worksheets(sheet).Shapes
        shape = next((each for each in shapes if each.Name == name), None)
        if shape is not None:
            shape.Name = f"supercab retired {len(self._to_delete)}"
            self._to_delete.append(shape)
            self._undo.append(lambda: setattr(shape, "Name", name))

    def _set_view(self, edit: e.SetView) -> None:
        view = self._book.Windows(1).SheetViews.Item(edit.sheet)
        if edit.shows_formulas is not None:
            view.DisplayFormulas = edit.shows_formulas
        if edit.shows_gridlines is not None:
            view.DisplayGridlines = edit.shows_gridlines

    def _set_print_layout(self, edit: e.SetPrintLayout) -> None:
        # Excel refuses a page set-up on a PC that has no printer; the results matter more.
        with suppress(ComError):
            page = self._book.Worksheets(edit.area.sheet).PageSetup
            page.PrintArea = edit.area.reference()
            page.Orientation = _LANDSCAPE if edit.landscape else _PORTRAIT
            page.Zoom, page.FitToPagesWide, page.FitToPagesTall = False, 1, False


def _put_back(
    sheet: Com, area: Area, before: Contents, formats: list[tuple[Area, Any, str]]
) -> None:
    sheet.Range(area.reference()).ClearContents()
    for position, cell in before.cells.items():
        place = Area(area.sheet, *position)
        if cell.formula:
            enter_again(sheet, place, cell, position in before.dynamic)
        elif not cell.array:
            write_cells(sheet, place, [[cast(e.Content, cell.value)]])
    for block, _, pattern in formats:
        set_english(sheet.Range(block.reference()), "NumberFormat", pattern)
