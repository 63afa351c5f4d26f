"""The block buttons, which add rows to a table or combine tables in a level N+1."""

from dataclasses import replace
from typing import Literal

from supercab_py.commands.architecture.drafts import Draft, free_letters, with_letter
from supercab_py.commands.architecture.input_rows import COMPLEX, SERIES, Line
from supercab_py.commands.architecture.reader import reader_of
from supercab_py.commands.architecture.reading import table_title
from supercab_py.commands.architecture.rows import check_share
from supercab_py.commands.architecture.table import Role
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import BLOCKS, Outcome, Request, command
from supercab_py.commands.workbook.edits import Select, SetCells
from supercab_py.engine.expression import names_in
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.architecture.cells import split_member
from supercab_py.functions.cells import read_whole
from supercab_py.functions.expressions.parser import parse_boolean
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

_MOST_ROWS = 100


@command("Series block", group=BLOCKS, icon="TableRowsInsertAboveWord", rank=10)
def series_block(request: Request) -> Outcome:
    """Insert an element in series above the selected row of an architecture table."""
    return _insert(request, [], tr("Element"), tr(SERIES))


@command("Redundant block", group=BLOCKS, icon="CellsInsertDialog", rank=20)
def redundant_block(
    request: Request,
    redundancy: Literal["active", "passive"] = "active",
    needed: int = 1,
    installed: int = 2,
    elements: int = 1,
) -> Outcome:
    """Insert a redundant block, or a redundant chain of elements, above the selected row.

    Args:
        redundancy: Do all the units work (active), or do the spare ones wait (passive)?
        needed: How many units are needed?
        installed: How many units are installed?
        elements: How many elements in series make one unit? Two or more make a chain.
    """
    check_share(needed, installed, Place("needed"))
    kind = f"{redundancy.title()} {needed}/{installed}"
    if _row_count(elements, Place("elements")) == 1:
        return _insert(request, [], tr("Element"), kind)
    members = [f"{tr('Element')} {number + 1}" for number in range(elements)]
    return _insert(request, members, tr("Chain"), kind)


@command("Logical set", group=BLOCKS, icon="FunctionsLogicalInsertGallery", rank=30)
def logical_set(request: Request, expression: str = "a*(b+c)") -> Outcome:
    """Insert a set of elements that works when an expression is true, above the selected row.

    Args:
        expression: When does the set work? + is OR, * is AND, ~ is NOT. Each letter gets a row.
    """
    place = Place("expression")
    letters = sorted(name.lower() for name in names_in(parse_boolean(expression, place)))
    _row_count(len(letters), place)
    members = [f"{tr('Element')} ({letter})" for letter in letters]
    for letter, member in zip(letters, members, strict=True):
        if split_member(member)[0] != letter:
            reason = tr("{name} cannot be a letter. Type one such as a or p2.", name=quoted(letter))
            raise ModelError(reason, place)
    return _insert(request, members, tr("Logical set"), expression)


@command("Complex set", group=BLOCKS, icon="FunctionWizard", rank=40)
def complex_set(request: Request) -> Outcome:
    """Insert a block whose results you supply, above the selected row.

    After Process, type its probability or a formula, such as a MARKOV call, under each time.
    """
    return _insert(request, [], tr("Complex set"), tr(COMPLEX))


@command("Table result", group=BLOCKS, icon="AutoSum", rank=50)
def table_result(request: Request) -> Outcome:
    """Give each block of the table a letter, and end the table with its $ row if it has none.

    Letters that are already there are kept. An expression over the letters can then be typed on
    the $ row.
    """
    desk = Desk(request)
    draft = Draft(desk)
    draft.letter_blocks()
    if not draft.is_closed:
        draft.close()
    desk.add(Select(draft.cell(draft.end, Role.TYPE)))
    return desk.outcome()


@command("Level N+1", group=BLOCKS, icon="OutlineGroup", rank=60)
def upper_level(request: Request, modes: int = 1) -> Outcome:
    """Lay a level N+1, which combines several tables, and give each table of the sheet a letter.

    Args:
        modes: How many conditions: the nominal mode, then the degraded ones?
    """
    desk = Desk(request)
    _row_count(modes, Place("modes"))
    nominal = "*".join(_letter_tables(desk))

    def draw(block: Block) -> None:
        block.put_row(0, 0, [tr("ARCHITECTURE AT LEVEL N+1"), None], look.ANCHOR)
        for mode in range(modes):
            name = tr("degraded {number}", number=mode) if mode else tr("nominal")
            label = tr("Logical condition") + (f" ({name}) :" if modes > 1 else " :")
            block.put(mode + 1, 0, label, look.LABEL)
            block.put(mode + 1, 1, None if mode else nominal, look.INPUT)
        block.put_row(modes + 1, 0, ["$$", None], replace(look.LABEL, bold=True))

    desk.add(Select(desk.lay(draw).at(1, 1)))
    return desk.outcome()


def _insert(request: Request, members: list[str], name: str, kind: str) -> Outcome:
    desk = Desk(request)
    draft = Draft(desk)
    letter = draft.next_letter()
    lines: list[Line] = [{Role.NAME: member} for member in members]
    lines.append({Role.NAME: with_letter(letter, name) if letter else name, Role.TYPE: kind})
    desk.add(Select(draft.cell(draft.insert(lines), Role.NAME)))
    if draft.expression:
        message = tr(
            "Add {letter} to the expression on the $ row, or it will not count.", letter=letter
        )
        desk.say(message)
    return desk.outcome()


def _row_count(rows: int, place: Place) -> int:
    if read_whole(float(rows), place, least=1) > _MOST_ROWS:
        reason = tr("makes more than {most} rows. Ask for fewer.", most=_MOST_ROWS)
        raise ModelError(reason, place, PAST_LIMIT)
    return rows


def _letter_tables(desk: Desk) -> list[str]:
    """The letters of the sheet's tables or, if it has none, of the workbook's."""
    reader, here = reader_of(desk), desk.book.selection.sheet
    tables = [
        outline
        for sheet in desk.book.sheets
        for outline in reader.outlines(sheet.name).values()
        if not outline.is_level
    ]
    if not tables:
        raise ModelError(tr("No architecture table was found. Lay one with Architecture entry."))
    free, letters = free_letters(set(map(str.lower, reader.lettered(here)))), []
    for outline in [each for each in tables if each.anchor.sheet == here] or tables:
        end = outline.anchor.offset(outline.area.rows - 1)
        if not outline.is_closed:
            reason = tr("The table has no end. Type $ here, under its last row, and then its name.")
            raise ModelError(reason, end.offset(1).place)
        letter, name = table_title(outline, reader.cells(end.sheet))
        if not letter:
            if desk.book.cell(end).formula:
                desk.say(tr("{cell} is a formula: add its letter yourself.", cell=end.place))
                continue
            desk.check_writable(end.sheet)
            letter = next(free).upper()
            desk.add(SetCells(end, [["$ " + with_letter(letter, name)]]))
        letters.append(letter)
    return letters
