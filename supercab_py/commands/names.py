"""Names for the cells and constants that rates use."""

import re
from typing import Literal

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.records import is_record_name
from supercab_py.commands.registry import SHEET, Outcome, Request, command
from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.edits import DefineName, Formula, SetCells
from supercab_py.commands.workbook.snapshot import Name, Snapshot
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import read_number
from supercab_py.functions.registry import find
from supercab_py.functions.typed_text import plain, quoted
from supercab_py.language import tr

_NAME = re.compile(r"[^\W\d]\w{0,254}")
# R1C1 references, in English and in French, and the truth values.
_RESERVED = re.compile(r"(?:[RL]\d*)?(?:C\d*)?|TRUE|FALSE|VRAI|FAUX", re.IGNORECASE)


@command("Define names", group=SHEET, icon="NameDefine", rank=10)
def define_names(request: Request, name: str = "", value: str = "") -> Outcome:
    """Name the selected cells after the labels on their left, or name a constant, for use in rates.

    A name that you give is written on the left of the cell, if nothing is there.

    Args:
        name: The name. Leave it empty to take the label on the left of each selected cell.
        value: A number, to name a constant rather than the cell (optional).
    """
    desk, book = Desk(request), request.book
    cell = book.selection.offset()
    if value:
        number = read_number(value, Place("value"))
        chosen = {_checked(name, Place("name")): f"={_spelled(number)}"}
    elif name:
        name = _checked(name, Place("name"))
        chosen = {name: "=" + cell.reference(with_sheet=True)}
        left = cell.offset(0, -1)
        merged = any(area.overlaps(left) for area in book.sheet(cell.sheet).merged)
        if cell.column > 1 and not merged and book.cell(left)[:2] == (None, None):
            desk.check_writable(cell.sheet)
            desk.add(SetCells(left, [[name]]))
    else:
        chosen = _from_labels(book)
    for each, refers_to in chosen.items():
        _check_unused(book, each, refers_to)
        desk.add(DefineName(each, Formula(refers_to)))
    desk.say(tr("Defined: {names}.", names=", ".join(chosen)))
    return desk.outcome()


@command("Insert a name", group=SHEET, icon="NameUseInFormula", rank=11)
def insert_name(
    request: Request, name: str = "", operation: Literal["multiply", "add"] = "multiply"
) -> Outcome:
    """Put a defined name in the formula of the selected cell.

    An empty cell becomes `=name`. A cell that holds 2 becomes `=2*name`, or `=2+name`.

    Args:
        name: The name to insert. Leave it empty to see the names of this workbook.
        operation: How the name joins what the cell already holds.
    """
    desk, book = Desk(request), request.book
    area = book.selection.offset()
    visible = sorted(_visible(book, area.sheet), key=lambda each: each.sheet is not None)
    known = {each.name.casefold(): each for each in visible}
    if not known:
        raise ModelError(tr("This workbook has no names. Use Define names first."))
    if name.casefold() not in known:
        names = ", ".join(known[key].name for key in sorted(known))
        raise ModelError(tr("Choose one of: {names}.", names=names), Place("name"))
    chosen = known[name.casefold()]
    if (named := find_area(chosen.refers_to, area.sheet)) and named.overlaps(area):
        reason = tr("is {name} itself. Select the cell that is to use it.", name=chosen.name)
        raise ModelError(reason, area.place)
    desk.check_writable(area.sheet)
    cell, sign = book.cell(area), "*" if operation == "multiply" else "+"
    if cell.array is not None:
        raise ModelError(tr("is part of an array formula. Select another cell."), area.place)
    if cell.formula:
        held = cell.formula[1:]
        start = held + sign if re.fullmatch(r"[\w$.*]+", held) else f"({held}){sign}"
    elif cell.value is None:
        start = ""
    else:
        start = _spelled(read_number(cell.value, area.place)) + sign
    desk.add(SetCells(area, [[Formula(f"={start}{chosen.name}")]]))
    return desk.outcome()


def _from_labels(book: Snapshot) -> dict[str, str]:
    """The last column of the selection, named by the column before it."""
    selection, chosen = book.selection, dict[str, str]()
    for (row, column), held in sorted(book.sheet(selection.sheet).cells.items()):
        beside = column == selection.last_column - 1 and selection.row <= row <= selection.last_row
        if beside and isinstance(held.value, str) and plain(held.value):
            label = Area(selection.sheet, row, column)
            name = _checked(held.value, label.place)
            if name.casefold() in map(str.casefold, chosen):
                reason = tr("{name} is there twice. Change one label.", name=quoted(name))
                raise ModelError(reason, label.place)
            chosen[name] = "=" + label.offset(0, 1).reference(with_sheet=True)
    if not chosen:
        raise ModelError(tr("has no label on its left. Type one, or give a name."), selection.place)
    return chosen


def _checked(text: str, place: Place) -> str:
    name = plain(text).rstrip(" :=").replace(" ", "_")
    if not _NAME.fullmatch(name) or is_record_name(name):
        reason = tr(
            "{name} cannot be a name. Start with a letter, then use letters, digits or _.",
            name=quoted(text),
        )
    elif _RESERVED.fullmatch(name) or find_area(name, ""):
        reason = tr(
            "{name} would be read as a cell address or a value. Try {other}.",
            name=quoted(name),
            other=re.sub(r"(\d*)$", r"_\1", name, count=1),
        )
    elif find(name):
        reason = tr(
            "{name} would hide the function of that name. Choose another.", name=quoted(name)
        )
    else:
        return name
    raise ModelError(reason, place)


def _check_unused(book: Snapshot, name: str, refers_to: str) -> None:
    """Moving a name would change results unseen. A constant may take a new value."""
    area = find_area(refers_to, "")
    for known in book.names:
        if known.name.casefold() != name.casefold() or "#REF!" in known.refers_to:
            continue
        if known.sheet not in (None, book.selection.sheet):
            continue
        if known.sheet is not None or find_area(known.refers_to, "") != area:
            reason = tr(
                "{name} already stands for {target}. Choose another name, or delete that one.",
                name=quoted(name),
                target=known.refers_to.removeprefix("="),
            )
            raise ModelError(reason)


def _visible(book: Snapshot, sheet: str) -> list[Name]:
    return [
        each
        for each in book.names
        if each.sheet in (None, sheet)
        and not (each.hidden or is_record_name(each.name) or each.name.startswith("_xl"))
    ]


def _spelled(number: float) -> str:
    return repr(number).removesuffix(".0").upper()
