"""The workbook names that forcings use: a cell function sees only what a formula passes to it."""

from collections.abc import Mapping
from dataclasses import replace

from supercab_py.commands.workbook.address import Area, find_area, quote_sheet
from supercab_py.commands.workbook.snapshot import Cell, Name, Snapshot
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import read_number, read_single
from supercab_py.functions.phases.calls import MOST_NAMES
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr


def resolve(
    book: Snapshot, sheet: str, used: Mapping[str, Place]
) -> tuple[dict[str, str], dict[str, float]]:
    """For each name: formula text that holds on any sheet, and its value now."""
    texts: dict[str, str] = {}
    values: dict[str, float] = {}
    for typed, place in used.items():
        if len(texts) == MOST_NAMES:
            reason = tr("The forcings use more than {limit} names. Use fewer.", limit=MOST_NAMES)
            raise ModelError(reason, place, PAST_LIMIT)
        name = _find(book, sheet, typed, place)
        texts[typed] = _spelled(name)
        values[typed] = _value(book, sheet, name, place)
    return texts, values


def _find(book: Snapshot, sheet: str, typed: str, place: Place) -> Name:
    for scope in (sheet, None):
        for name in book.names:
            if name.sheet == scope and name.name.casefold() == typed.casefold():
                return name
    reason = tr(
        "{name} is not a name of this workbook. Check its spelling, or use Define names.",
        name=quoted(typed),
    )
    raise ModelError(reason, place)


def _spelled(name: Name) -> str:
    if name.sheet is None:
        return name.name
    area = find_area(name.refers_to, name.sheet)
    return area.reference(with_sheet=True) if area else f"{quote_sheet(name.sheet)}!{name.name}"


def _value(book: Snapshot, sheet: str, name: Name, place: Place) -> float:
    area = find_area(name.refers_to, sheet)
    if area is not None:
        cells = book.values(area._replace(rows=min(area.rows, 2), columns=min(area.columns, 2)))
        return read_number(*read_single(cells, area.place.name))
    from supercab_py.commands.workbook.evaluator import Evaluator

    home = book.sheet(sheet)
    spare = Area(sheet, max(row for row, _ in home.cells) + 1, 1)
    asking = replace(home, cells={**home.cells, (spare.row, 1): Cell(None, "=" + name.name)})
    sheets = tuple(asking if each is home else each for each in book.sheets)
    value = Evaluator(replace(book, sheets=sheets)).value(spare)
    if not isinstance(value, float):
        reason = tr("{name} does not give a number. Mend that name.", name=quoted(name.name))
        raise ModelError(reason, place)
    return value
