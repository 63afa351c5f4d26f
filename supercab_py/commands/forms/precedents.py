"""The cells that the user's formulas read: an output placed there would change their results."""

from collections.abc import Callable, Container

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.formula_text import references, tokenize
from supercab_py.commands.workbook.snapshot import Sheet, Snapshot


def empty_inputs(sheet: Sheet, results: Container[Position]) -> list[Area]:
    """The empty cells that the sheet's formulas name one by one, such as a rate yet to be typed."""
    formulas = _typed_formulas(sheet, results)
    read = {area for formula in formulas for area in references(formula, sheet.name)}
    return sorted(
        area
        for area in read
        if area == Area(sheet.name, area.row, area.column) and area[1:3] not in sheet.cells
    )


def areas_read(book: Snapshot, results: Callable[[str], Container[Position]]) -> set[Area]:
    """The areas that formulas read, directly or through names. Their sheets' names are folded."""
    definitions = [(name.name.casefold(), name.refers_to) for name in book.names]
    waiting = [
        (formula, each.name)
        for each in book.sheets
        for formula in _typed_formulas(each, results(each.name))
    ]
    read: set[Area] = set()
    followed: set[str] = set()
    while waiting:
        formula, home = waiting.pop()
        read.update(references(formula, home))
        names = {token.body.casefold() for token in tokenize(formula) if token.kind == "name"}
        if new := names - followed:
            followed |= new
            waiting += [(text, home) for name, text in definitions if name in new]
    return {area._replace(sheet=area.sheet.casefold()) for area in read}


def _typed_formulas(sheet: Sheet, results: Container[Position]) -> set[str]:
    return {
        cell.formula for where, cell in sheet.cells.items() if cell.formula and where not in results
    }
