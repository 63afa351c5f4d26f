"""From the cells within an outline to a checked table or level."""

import re
from collections.abc import Callable
from itertools import pairwise

from supercab_py.commands.architecture.blocks import read_blocks, repeated
from supercab_py.commands.architecture.bound_columns import bound_named
from supercab_py.commands.architecture.finding import Cells, Outline
from supercab_py.commands.architecture.rows import Row
from supercab_py.commands.architecture.table import Block, Condition, Level, Role, Table
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.formula_text import references
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.engine.expression import names_in
from supercab_py.errors import ModelError
from supercab_py.functions.architecture.cells import hours_per_unit, split_letter
from supercab_py.functions.cells import read_text
from supercab_py.functions.expressions.parser import parse_boolean
from supercab_py.functions.typed_text import fold
from supercab_py.language import tr

_TIMED = (Role.ON, Role.OFF, Role.RECONFIGURATION, Role.REPAIR, Role.MDT, Role.TAT)
_CONDITION = re.compile(r"(?:condition logique|logical condition|condition)\b ?(.*)", re.IGNORECASE)


def read_table(outline: Outline, cells: Cells) -> Table:
    anchor, area = outline.anchor, outline.area
    places = columns_of(outline)
    if not outline.is_closed:
        reason = tr("The table has no end. Type $ here, under its last row, and then its name.")
        raise ModelError(reason, anchor.offset(area.rows).place)
    if outline.stray:
        reason = tr("ends a table that has no headers. Copy the row of headers above its blocks.")
        raise ModelError(reason, outline.stray.place)
    *rows, closing = rows_of(outline, cells)
    _check_units(outline, rows)
    _check_not_pasted(rows, cells)
    text = closing.text(Role.TYPE)
    text = "" if fold(text) in ("serie", "series") else text
    others = tuple(role for role in places if role not in (Role.NAME, Role.TYPE, Role.COST))
    closing.refuse(others, tr("has no effect on the $ row. Clear it."))
    blocks = tuple(read_blocks(rows, words_of(text)))
    if not blocks:
        raise ModelError(tr("The table is empty. Type an element here."), anchor.offset(1).place)
    lettered: dict[str, Block] = {}
    for block in blocks:
        if block.letter and (first := lettered.setdefault(block.letter, block)) is not block:
            raise ModelError(repeated(block.letter, first), block.cells[Role.NAME].place)
    expression = None
    if text:
        expression = parse_boolean(text, closing.cells[Role.TYPE].place, list(lettered))
    else:
        _check_not_misplaced(closing, cells, set(lettered))
    letter, name = table_title(outline, cells)
    unused = (
        _text(cells, Area(area.sheet, area.row, column))
        for column in range(area.column, area.last_column + 1)
        if column not in outline.headers
    )
    extra = tuple(header for header in unused if header and not bound_named(header))
    return Table(name, letter, blocks, expression, text, anchor, area, places, closing.cells, extra)


def rows_of(outline: Outline, cells: Cells) -> list[Row]:
    """Every row under the headers, blank or not, down to the `$` row if there is one."""
    places, area = columns_of(outline), outline.area
    headers = {header.role: header for header in outline.headers.values()}
    # A clause may follow its expression even where the table has no column for it.
    others = [
        outline.anchor._replace(column=column)
        for column in range(area.column, area.last_column + 2)
        if column not in outline.headers
    ]
    return [
        Row(
            cells,
            {role: cell.offset(down) for role, cell in places.items()},
            headers,
            (cell.offset(down) for cell in others),
        )
        for down in range(1, area.rows)
    ]


def words_of(expression: str) -> set[str]:
    return set(re.findall(r"\w+", expression.lower()))


def table_title(outline: Outline, cells: Cells) -> tuple[str, str]:
    """The letter and the name that follow the `$`."""
    end = outline.anchor.offset(outline.area.rows - 1)
    text = _text(cells, end).removeprefix("$").strip() if outline.is_closed else ""
    letter, name = split_letter(text)
    return (letter.upper(), name) if len(letter) == 1 or letter != text else ("", text)


def read_level(
    outline: Outline, cells: Cells, letters: list[str], table: Callable[[str], Table]
) -> Level:
    anchor, area = outline.anchor, outline.area
    if not outline.is_closed:
        reason = tr("The level has no end. Type $$ here, under its last condition.")
        raise ModelError(reason, anchor.offset(area.rows).place)
    conditions = []
    for down in range(1, area.rows - 1):
        filled = [anchor.offset(down, right) for right in range(area.columns)]
        filled = [cell for cell in filled if _text(cells, cell)]
        if not filled:
            continue
        label, _, inline = _text(cells, anchor.offset(down)).partition(":")
        beside = [cell for cell in filled if cell.column > anchor.column]
        cell = beside[0] if beside else anchor.offset(down, 0 if inline.strip() else 1)
        text = _text(cells, cell) if beside else inline.strip()
        if not text:
            reason = tr("has no condition. Type one over the tables' letters, such as A*B.")
            raise ModelError(reason, cell.place)
        named = _CONDITION.fullmatch(label.strip())
        name = (inline if beside and inline.strip() else named[1] if named else label).strip(" ()-")
        conditions.append(Condition(name, parse_boolean(text, cell.place, letters), text, cell))
    if not conditions:
        reason = tr("has no condition. Type one over the tables' letters, such as A*B.")
        raise ModelError(reason, anchor.offset(1, 1).place)
    used = {name for each in conditions for name in names_in(each.expression)}
    return Level(tuple(conditions), tuple(map(table, sorted(used))), anchor, area)


def columns_of(outline: Outline) -> dict[Role, Area]:
    """The cell of each header."""
    places: dict[Role, Area] = {}
    for column, header in outline.headers.items():
        cell = outline.anchor._replace(column=column)
        if header.role in places:
            reason = tr(
                "means the same as the header in {cell}. Rename one of the two.",
                cell=places[header.role].place,
            )
            raise ModelError(reason, cell.place)
        if header.role in _TIMED:
            hours_per_unit(header, cell.place)
        places[header.role] = cell
    return places


def _check_not_misplaced(closing: Row, cells: Cells, letters: set[str]) -> None:
    """A closing expression outside its cell would leave the blocks in series."""
    end = closing.cells[Role.NAME]
    under = (cell.offset(1) for cell in closing.cells.values())
    for cell in (end, *closing.remarks, *under):
        value = cells.get((cell.row, cell.column), Cell()).value
        text = re.split(r"[$:=]| - ", value)[-1] if isinstance(value, str) else ""
        words = {word for word in words_of(text) if word != "kn" and not word.isdigit()}
        if words and words <= letters and re.search(r"[+*~;]", text):
            reason = tr(
                "looks like the closing expression. Move it to the $ row, under the header "
                "Redundancy type."
            )
            raise ModelError(reason, cell.place)


def _check_units(outline: Outline, rows: list[Row]) -> None:
    """Beside an ON column in years or in FIT, a header with no unit may not mean hours."""
    places = columns_of(outline)
    on = outline.headers[places[Role.ON].column]
    if hours_per_unit(on, places[Role.ON].place) == 1:
        return
    for role in (Role.OFF,) if on.is_rate else _TIMED:
        cell = places.get(role)
        if cell and not outline.headers[cell.column].unit and any(role in r.typed for r in rows):
            reason = tr(
                "has no unit, whereas {cell} has one. Add its own in brackets.",
                cell=places[Role.ON].place,
            )
            raise ModelError(reason, cell.place)


def _check_not_pasted(rows: list[Row], cells: Cells) -> None:
    """In a copy of a processed table, a chain's shown rates would pass for typed ones."""
    for above, row in pairwise(rows):
        formula = row.typed.get(Role.ON, Cell()).formula or ""
        if "SUM(" not in formula or Role.TYPE not in row.typed or Role.TYPE in above.typed:
            continue
        sheet = row.cells[Role.ON].sheet
        read = list(references(formula, sheet))
        sums_no_input = len(read) == 1 and not any(
            read[0].sheet != sheet or read[0].overlaps(Area(sheet, *where)) for where in cells
        )
        if '"inf"' in formula or sums_no_input:
            reason = tr(
                "was copied from the results of a chain. Clear the ON and OFF cells of this row."
            )
            raise row.error(Role.ON, reason)


def _text(cells: Cells, cell: Area) -> str:
    return read_text(cells.get((cell.row, cell.column), Cell()).value, cell.place)
