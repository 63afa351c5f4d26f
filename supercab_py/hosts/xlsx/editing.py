"""Applies edits to the parts of a workbook."""

from collections.abc import Sequence
from typing import assert_never

from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.hosts.xlsx import anchors, geometry, links, rules, views
from supercab_py.hosts.xlsx.cell_markup import formula_in_file, write_value
from supercab_py.hosts.xlsx.inserting import insert_rows
from supercab_py.hosts.xlsx.markup import find, flag, recount, remove
from supercab_py.hosts.xlsx.workbook import Workbook
from supercab_py.hosts.xlsx.worksheet import Worksheet
from supercab_py.language import tr


def apply_edits(book: Workbook, edits: Sequence[e.Edit]) -> None:
    """A refused edit leaves `book` half changed: work on a copy."""
    editor = _Editor(book)
    for edit in edits:
        editor.apply(edit)
    links.drop_unused_links(book)
    # Excel rebuilds its list of formulas, but takes a stale one for damage.
    for link in book.package.links(book.part, "calcChain"):
        book.package.detach(book.part, link)


class _Editor:
    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._opened: dict[str, Worksheet] = {}

    def apply(self, edit: e.Edit) -> None:
        book = self._book
        match edit:
            case e.AddSheet(name):
                book.add_sheet(name)
            case e.InsertRows(name, row, count):
                insert_rows(book, self._open(Area(name, row, 1))[0], row, count)
            case e.Clear(area):
                self._clear(*self._open(area))
            case e.SetCells(corner, rows):
                width = max(map(len, rows), default=0)
                self._set_cells(*self._open(corner.offset(0, 0, len(rows), width)), rows)
            case e.SetArrayFormula(area, formula):
                self._set_array(*self._open(area), formula)
            case e.SetStyle(area, style):
                sheet, index = self._open(area)[0], book.styles.index_of(style)
                for position in area.positions():
                    sheet.cell(*position).set("s", index)
            case e.SetChoices(area, choices):
                rules.set_choices(*self._open(area), choices)
            case e.SetColumnWidth(area, size):
                geometry.set_column_width(*self._open(area), size)
            case e.DefineName(name, formula, hidden):
                book.define(name, formula.text, hidden=hidden)
            case e.DeleteName(name):
                book.undefine(name)
            case e.AddGraphic():
                anchors.add_graphic(self._open(edit.corner)[0], edit)
            case e.DeleteGraphic(sheet_name, name):
                anchors.delete_graphic(self._open(Area(sheet_name, 1, 1))[0], name)
            case e.SetView():
                views.set_view(book, edit)
            case e.SetPrintLayout():
                views.set_print_layout(book, edit)
            case e.Select(area):
                views.select(book, area)
            case e.Relink():
                links.relink(book)
            case _:
                assert_never(edit)

    def _open(self, area: Area) -> tuple[Worksheet, Area]:
        """The sheet, ready for changes, and the area under that sheet's exact name."""
        if min(area[1:3]) < 1 or area.last_row > LAST_ROW or area.last_column > LAST_COLUMN:
            reason = tr("The result does not fit on the sheet. Start nearer to its top left.")
            raise ModelError(reason, area.offset().place, PAST_LIMIT)
        if area.sheet not in self._opened:
            sheet = self._opened[area.sheet] = self._book.sheet(area.sheet)
            if flag(find(sheet.root, "sheetProtection"), "sheet"):
                reason = tr("is on a protected sheet. Unprotect the sheet in Excel or Calc.")
                raise ModelError(reason, area.place)
            sheet.unshare()
        sheet = self._opened[area.sheet]
        return sheet, area._replace(sheet=sheet.name)

    def _clear(self, sheet: Worksheet, area: Area) -> None:
        self._make_room(sheet, area, whole_arrays=True)
        for position in sheet.positions_in(area):
            sheet.delete(position)
        rules.withdraw(sheet, area, "dataValidation")
        rules.withdraw(sheet, area, "conditionalFormatting")
        for merged, element in sheet.merged.items():
            if area.contains(merged):
                merges = element.getparent()
                remove(element)
                recount(merges)

    def _set_cells(self, sheet: Worksheet, area: Area, rows: Sequence[Sequence[e.Content]]) -> None:
        self._make_room(sheet, area, whole_arrays=False)
        for row, contents in enumerate(rows, area.row):
            for column, content in enumerate(contents, area.column):
                sheet.empty((row, column))
                if isinstance(content, e.Formula):
                    _enter(sheet, Area(sheet.name, row, column), content, array=False)
                elif content is not None and content != "":
                    if isinstance(content, str):
                        _check_length(content, e.LONGEST_TEXT, Area(sheet.name, row, column))
                    write_value(sheet.cell(row, column), content, computed=False)

    def _set_array(self, sheet: Worksheet, area: Area, formula: e.Formula) -> None:
        self._make_room(sheet, area, whole_arrays=False)
        if any(map(area.overlaps, sheet.merged)):
            reason = tr("has merged cells, which cannot hold an array formula. Unmerge them.")
            raise ModelError(reason, area.place)
        for position in sheet.positions_in(area):
            sheet.empty(position)
        _enter(sheet, area, formula, array=True)

    def _make_room(self, sheet: Worksheet, area: Area, *, whole_arrays: bool) -> None:
        for table in self._book.tables(sheet):
            if table.header_rows and area.overlaps(table.area._replace(rows=1)):
                reason = tr(
                    "holds the headers of the table {name}. Move the form away from that table.",
                    name=table.name,
                )
                raise ModelError(reason, area.place)
        for array in [each for each in sheet.arrays.values() if each.overlaps(area)]:
            spills = sheet.is_dynamic((array.row, array.column)) and area.overlaps(array.offset())
            if not (whole_arrays or spills or area.contains(array)):
                reason = tr("is an array formula, which can only change whole. Clear it first.")
                raise ModelError(reason, array.place)
            for position in sheet.positions_in(array):
                sheet.empty(position)


def _enter(sheet: Worksheet, area: Area, formula: e.Formula, *, array: bool) -> None:
    _check_length(formula.text, e.LONGEST_FORMULA, area)
    sheet.set_formula(area, formula_in_file(formula.text), array=array)


def _check_length(text: str, limit: int, area: Area) -> None:
    if len(text) > limit:
        reason = tr("would hold more than {limit} characters. Split the model.", limit=limit)
        raise ModelError(reason, area.place, PAST_LIMIT)
