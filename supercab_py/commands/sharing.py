"""Passing a workbook to someone else, with the add-in or without it."""

from dataclasses import replace
from pathlib import Path

from supercab_py.commands.forms.block import rectangles
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import SHARING, Outcome, Request, command
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, DeleteName, Relink, SetCells
from supercab_py.commands.workbook.formula_text import calls_ours, names_calling_ours
from supercab_py.commands.workbook.snapshot import Sheet, Snapshot
from supercab_py.errors import ModelError
from supercab_py.files import refuse_to_replace, unused_path
from supercab_py.functions.cells import CellError, Value
from supercab_py.language import tr


@command("Repair links", group=SHARING, icon="EditLinks", rank=10)
def repair_links(request: Request) -> Outcome:
    """Bind this workbook's formulas to your installation, when they show #NAME? or another path.

    It mends workbooks from another computer, from LibreOffice, and from the original
    `supercab.xla`.
    """
    desk = Desk(request)
    cells = (cell for sheet in request.book.sheets for cell in sheet.cells.values())
    count = sum(calls_ours(cell.formula) for cell in cells if cell.formula)
    desk.add(Relink())
    desk.say(tr("Formulas linked to this installation: {count}.", count=count))
    return desk.outcome()


@command("Share a copy", group=SHARING, icon="FileSaveAs", rank=20)
def share_copy(request: Request, file: Path = Path()) -> Outcome:
    """Save a copy in which SUPERCAB's formulas are values, for readers who lack the add-in.

    Other formulas, charts and formats are kept, and your own workbook does not change.

    Args:
        file: Where to save the copy. Leave it empty for a new file beside the workbook.
    """
    desk, book = Desk(request), request.book
    target = _target(book, file)
    names = names_calling_ours(book.names)
    count = errors = 0
    for sheet in book.sheets:
        frozen = _dependent_areas(sheet, names)
        if frozen:
            desk.check_writable(sheet.name)
        for area in frozen:
            rows = [[_frozen(value) for value in row] for row in book.values(area)]
            errors += sum(isinstance(value, CellError) for row in rows for value in row)
            desk.add(SetCells(area.offset(), rows))
            count += area.rows * area.columns
    shared = (each.name for each in book.names if each.sheet is None)
    desk.add(*(DeleteName(name) for name in shared if name.casefold() in names))
    desk.say(tr("Saved {path}. Cells turned into values: {count}.", path=target, count=count))
    if errors:
        desk.say(tr("Cells that hold an error: {count}. See Explain error.", count=errors))
    return replace(desk.outcome(), copy_to=target)


def _target(book: Snapshot, file: Path) -> Path:
    if file.name and not file.is_dir():
        if not file.suffix:
            file = file.with_suffix(book.path.suffix if book.path else ".xlsx")
        refuse_to_replace(book.path, file)
        return file
    if book.path is None:
        raise ModelError(tr("This workbook is not saved yet. Save it, or name the copy."))
    folder = file if file.name else book.path.parent
    stem = tr("{name} (values)", name=book.path.stem)
    return unused_path(folder / f"{stem}{book.path.suffix}")


def _dependent_areas(sheet: Sheet, names: set[str]) -> list[Area]:
    """An array formula is an area of its own, since a host replaces it whole or not at all."""
    ours = {
        position: cell.array
        for position, cell in sheet.cells.items()
        if cell.formula and calls_ours(cell.formula, names)
    }
    return [array or area for area, array in rectangles(sheet.name, ours)]


def _frozen(value: Value) -> Content:
    if value is None or isinstance(value, float | str | bool | CellError):
        return value
    from openpyxl.utils.datetime import to_excel

    return float(to_excel(value))
