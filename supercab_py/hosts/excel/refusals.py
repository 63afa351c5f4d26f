"""What Excel would refuse halfway through a list of edits, found before the first is made."""

from collections.abc import Iterator, Sequence

from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area
from supercab_py.errors import ModelError, Place
from supercab_py.hosts.excel.cell_writing import LONGEST_ARRAY_FORMULA, split_long_formula
from supercab_py.hosts.excel.com import Com
from supercab_py.language import tr


def refuse_early(book: Com, edits: Sequence[e.Edit]) -> None:
    protected = {
        sheet.Name.casefold()
        for sheet in book.Worksheets
        if sheet.ProtectContents or sheet.ProtectDrawingObjects
    }
    # A workbook in the format of Excel 2003 has a smaller grid.
    last_row, last_column = (
        (65_536, 256) if book.Excel8CompatibilityMode else (LAST_ROW, LAST_COLUMN)
    )
    for edit in edits:
        if isinstance(edit, e.AddSheet) and book.ProtectStructure:
            reason = tr("is protected against new sheets. Unprotect it (Review tab) and try again.")
            raise ModelError(reason, Place(book.Name))
        if (area := e.touched_area(edit)) is None:
            continue
        if area.sheet.casefold() in protected:
            reason = tr("is protected. Unprotect it (Review tab) and try again.")
            raise ModelError(reason, Place(area.sheet))
        if area.last_row > last_row or area.last_column > last_column:
            reason = tr(
                "The result does not fit on the sheet. Move the form up or to the left; if the "
                "workbook is an .xls, save it as .xlsx and open it again."
            )
            raise ModelError(reason, area.offset().place)
        if isinstance(edit, e.SetArrayFormula) and len(edit.formula.text) > LONGEST_ARRAY_FORMULA:
            split_long_formula(edit.formula.text, area)
        for cell, text, longest in _bounded_texts(edit):
            if len(text) > longest:
                reason = tr(
                    "would hold {count} characters, and Excel allows {longest}. Use shorter names.",
                    count=len(text),
                    longest=longest,
                )
                raise ModelError(reason, cell.place)


def _bounded_texts(edit: e.Edit) -> Iterator[tuple[Area, str, int]]:
    if isinstance(edit, e.SetChoices):
        yield edit.area, ",".join(edit.choices), e.LONGEST_LIST
    elif isinstance(edit, e.SetCells):
        for down, row in enumerate(edit.rows):
            for right, content in enumerate(row):
                if isinstance(content, e.Formula):
                    yield edit.corner.offset(down, right), content.text, e.LONGEST_FORMULA
                elif isinstance(content, str):
                    yield edit.corner.offset(down, right), content, e.LONGEST_TEXT
