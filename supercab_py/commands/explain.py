"""Explain error: the message behind an error cell."""

from collections.abc import Iterator

from supercab_py.commands.forms.arguments import locate
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.formula_calls import calls_in
from supercab_py.commands.registry import RESULTS, Outcome, Request, command
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.evaluator import Evaluator
from supercab_py.commands.workbook.formula_text import calls_ours, references
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import BAD_INPUT, ModelError
from supercab_py.functions.cells import CellError
from supercab_py.language import tr

_MOST_MESSAGES = 12
_MOST_CELLS_NAMED = 3


@command("Explain error", group=RESULTS, icon="ErrorChecking", rank=40)
def explain_error(request: Request) -> Outcome:
    """Say why the selected cells show an error, or every error cell on the sheet if they do not.

    It also says why a selected result reads "not defined".
    """
    desk, book = Desk(request), request.book
    evaluator = Evaluator(book)
    causes: dict[str, list[Area]] = {}
    for cells in _suspects(book):
        for done, cell in enumerate(cells):
            request.progress(done / len(cells))
            if cause := _cause(book, evaluator, cell):
                causes.setdefault(cause, []).append(cell)
        if causes:
            break
    for cause, cells in list(causes.items())[:_MOST_MESSAGES]:
        named = ", ".join(str(cell.place) for cell in cells[:_MOST_CELLS_NAMED])
        if len(cells) > _MOST_CELLS_NAMED:
            named = tr(
                "{cells} and {count} more", cells=named, count=len(cells) - _MOST_CELLS_NAMED
            )
        desk.say(f"{named} → {cause}")
    if len(causes) > _MOST_MESSAGES:
        desk.say(
            tr("Other causes: {count}. Select their cells.", count=len(causes) - _MOST_MESSAGES)
        )
    if not causes:
        desk.say(tr("No cell shows an error."))
    return desk.outcome()


def _suspects(book: Snapshot) -> Iterator[list[Area]]:
    """The cells to explain, then those to fall back on."""
    active = book.sheet(book.selection.sheet)
    if book.pointed:
        yield [Area(active.name, *where) for where in active.cells_within(book.selection)]
    yield [
        Area(sheet.name, *where)
        for sheet in ([active] if book.pointed else book.sheets)
        for where, cell in sorted(sheet.cells.items())
        if isinstance(cell.value, CellError)
    ]


def _cause(book: Snapshot, evaluator: Evaluator, cell: Area) -> str | None:
    """Follows an error back through the formulas that pass it on."""
    seen = set()
    while cell not in seen:
        seen.add(cell)
        held = book.cell((book.cell(cell).array or cell).offset())
        if error := evaluator.error(cell):
            return _located(book, cell, error, len(seen) > 1)
        shown = book.cell(cell).value
        if not isinstance(shown, CellError):
            return None
        if held.formula and calls_ours(held.formula) and not _is_error(evaluator.value(cell)):
            return _sound_yet(shown)
        source = next(_erroneous_inputs(book, cell.sheet, held.formula or ""), None)
        if source is None:
            return tr(
                "{cell} gives {code}, and not through a SUPERCAB function. Check its formula.",
                cell=cell.place,
                code=shown.code,
            )
        cell = source
    return tr("{cell} depends on itself. Break the circle.", cell=cell.place)


def _sound_yet(shown: CellError) -> str:
    if shown.code != BAD_INPUT:
        return tr("The formula is sound, but not linked to SUPERCAB. Use Repair links.")
    return tr(
        "The formula is sound. If Calc still shows #N/A once recalculated, it cannot tell this "
        "call from one over another size, or with an empty cell in place of 0. Fill in that cell, "
        "or write it as a range such as B2:B2."
    )


def _located(book: Snapshot, cell: Area, error: ModelError, name_cell: bool) -> str:
    """The message, naming the input cell at fault when only one call can have raised it."""
    name = error.place.name if error.place else ""
    areas = {found.areas.get(name) for found in calls_in(book, cell)}
    if len(areas) == 1 and (area := areas.pop()):
        return str(locate(error, {name: area}, cell))
    return str(locate(error, {}, cell) if name_cell else error)


def _erroneous_inputs(book: Snapshot, sheet: str, formula: str) -> Iterator[Area]:
    sheets = {each.name.casefold(): each for each in book.sheets}
    for area in references(formula, sheet):
        if source := sheets.get(area.sheet.casefold()):
            for where, cell in source.cells_within(area).items():
                if _is_error(cell.value):
                    yield Area(source.name, *where)


def _is_error(value: object) -> bool:
    return isinstance(value, CellError)
