"""The form `UNCERTAINTY :`: the results to study, and the inputs with their laws."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.labels import label_key, spellings
from supercab_py.commands.forms.settings import Setting, draw_settings, initial_contents
from supercab_py.commands.uncertainty.model import Source, constant_of
from supercab_py.commands.uncertainty.precedents import cell_named, find_name
from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.commands.workbook.snapshot import Name, Snapshot
from supercab_py.engine.uncertainty.laws import Law, LognormalInput, TriangularInput, UniformInput
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Value, read_number, read_text, read_whole
from supercab_py.functions.typed_text import plain, quoted
from supercab_py.language import tr, translatable


def _read_samples(value: Value, place: Place) -> int:
    return read_whole(value, place, least=10)


SAMPLES = Setting(translatable("Samples"), 1000, _read_samples)
SEED = Setting(translatable("Seed"), 0, read_whole)
SETTINGS = (SAMPLES, SEED)

TITLE = translatable("UNCERTAINTY")
_RESULT, _INPUT = translatable("Result"), translatable("Input")
_CELL, _LAW = translatable("Cell"), translatable("Law")
_FACTOR, _CENTRE = translatable("Error factor"), translatable("Centre")
_MINIMUM, _MAXIMUM = translatable("Minimum"), translatable("Maximum")
_COLUMNS = (_INPUT, _CELL, _LAW, _FACTOR, _MINIMUM, _MAXIMUM, _CENTRE)
_LAWS = (
    _LOGNORMAL := translatable("lognormal"),
    _LOGNORMAL_BY_MEAN := translatable("lognormal by mean"),
    _UNIFORM := translatable("uniform"),
    _TRIANGULAR := translatable("triangular"),
)
_LAW_CHOICE = Setting(_LAW, None, choices=_LAWS)
_MOST_BLANK_ROWS = 3
_NAME_STYLE = replace(look.INPUT, align="left")


class Input(NamedTuple):
    name: str
    source: Source
    law: Law


class Result(NamedTuple):
    name: str
    cell: Area


def draw_form(
    block: Block, desk: Desk, results: Sequence[tuple[str, str]], inputs: Sequence[tuple[str, str]]
) -> None:
    """`results` and `inputs` are pairs of a name and a formula."""
    block.put(0, 0, tr(TITLE) + " :", look.TITLE)
    block.put_row(1, 0, [tr(_RESULT), tr(_CELL)], look.HEADER)
    row = _draw_rows(block, 2, results, spare=1)
    block.put_row(row + 1, 0, map(tr, _COLUMNS), look.HEADER)
    first, row = row + 2, _draw_rows(block, row + 2, inputs, spare=2 if inputs else 5)
    for each in range(first, row):
        law = [tr(_LOGNORMAL), 3.0] if each < first + len(inputs) else [None, None]
        block.put_row(each, 2, [*law, None, None, None], look.INPUT)
    block.offer(block.at(first, 2, row - first), map(tr, _LAWS))
    block.widen(2, max(len(tr(law)) for law in _LAWS))
    draw_settings(block, row + 1, SETTINGS, initial_contents(desk, SETTINGS))
    notes = [
        tr("Cell: type = and click the cell, or type its name."),
        tr("Error factor: 95th percentile / median."),
        tr("Centre: median, mean or mode. Empty: the cell's value."),
    ]
    for each, note in enumerate(notes, row + 1):
        block.put(each, 2, " " + note, look.NOTE)


def _draw_rows(block: Block, first: int, rows: Sequence[tuple[str, str]], spare: int) -> int:
    for row, (name, formula) in enumerate([*rows, *[("", "")] * spare], first):
        block.put(row, 0, name, _NAME_STYLE)
        block.put(row, 1, Formula(formula) if formula else None, look.INPUT)
    block.widen(1, 14)
    return first + len(rows) + spare


def extent(desk: Desk, anchor: Area) -> Area | None:
    """The two lists under a title, with their headers. None if it has none."""
    book = desk.book
    if not any(_header(book, anchor.offset(down)) for down in range(1, 6)):
        return None
    names = {name for setting in SETTINGS for name in setting.names()}
    last = anchor.row
    others = {label.cell for label in desk.labels(anchor.sheet).below(anchor) if label.colon}
    others -= {label.cell for label in desk.under(anchor)}
    ends = [label.cell.row for label in desk.under(anchor) if label.key in names]
    below = [row for row in ends if _has_both_headers(book, anchor, row)]
    if below:
        last = below[0] - 1
    else:
        row = anchor.row + 1
        while row - last <= _MOST_BLANK_ROWS + 1 and anchor._replace(row=row) not in others:
            if any(map(_typed, book.values(anchor._replace(row=row, columns=3))[0])):
                last = row
            row += 1
    return anchor.offset(0, 0, last - anchor.row + 1, len(_COLUMNS))


def read_form(book: Snapshot, area: Area) -> tuple[list[Result], list[Input]]:
    results: list[Result] = []
    inputs: list[Input] = []
    taken: dict[Source, Area] = {}
    for section, cells in _rows(book, area):
        name = read_text(book.cell(cells[section]).value, cells[section].place)
        if section == _RESULT:
            cell = _result_cell(book, cells[_CELL])
            results.append(Result(name or str(cell.place), cell))
        elif any(_typed(book.cell(cells[key]).value) for key in _COLUMNS[2:] if key in cells):
            source = _source(book, cells[_CELL])
            if taken.setdefault(source, cells[_CELL]) != cells[_CELL]:
                reason = tr("is the same input as {other}. Keep one.", other=taken[source].place)
                raise ModelError(reason, cells[_CELL].place)
            spelled = source.name if isinstance(source, Name) else str(source.place)
            inputs.append(Input(name or spelled, source, _law(book, cells, source)))
    if not results:
        reason = tr("has no result to study. Under Result, type = and click a result cell.")
        raise ModelError(reason, area.offset().place)
    if not inputs:
        reason = tr("has no input with a law. Under Input, give a cell and choose its law.")
        raise ModelError(reason, area.offset().place)
    return results, inputs


def _rows(book: Snapshot, area: Area) -> Iterator[tuple[str, dict[str, Area]]]:
    """Each filled row: the list that it is in, and its cells by their headers."""
    section, columns = "", dict[str, int]()
    settings = {name for setting in SETTINGS for name in setting.names()}
    for down in range(1, area.rows):
        first = area.offset(down)
        if found := _header(book, first):
            section, columns = found, _columns(book, first, found)
        elif section and _key(book, first) not in settings:
            cells = {header: first.offset(0, right) for header, right in columns.items()}
            if any(_typed(book.cell(cell).value) for cell in cells.values()):
                yield section, cells


def _columns(book: Snapshot, first: Area, section: str) -> dict[str, int]:
    columns = {section: 0}
    for right in range(1, len(_COLUMNS)):
        key = _key(book, first.offset(0, right))
        known = [header for header in _COLUMNS[1:] if key in spellings(header)]
        if known and known[0] not in columns:
            columns[known[0]] = right
        elif key and section == _INPUT:
            reason = tr(
                "is not a column of this list, or is there twice. Use: {names}.",
                names=", ".join(map(tr, _COLUMNS)),
            )
            raise ModelError(reason, first.offset(0, right).place)
    if section == _RESULT:
        return {_RESULT: 0, _CELL: 1}
    _column(dict.fromkeys(columns, first), _LAW)
    return columns


def _header(book: Snapshot, cell: Area) -> str | None:
    if _key(book, cell.offset(0, 1)) not in spellings(_CELL):
        return None
    return next((each for each in (_RESULT, _INPUT) if _key(book, cell) in spellings(each)), None)


def _has_both_headers(book: Snapshot, anchor: Area, end: int) -> bool:
    found = {_header(book, anchor._replace(row=row)) for row in range(anchor.row, end)}
    return {_RESULT, _INPUT} <= found


def _key(book: Snapshot, cell: Area) -> str:
    value = book.cell(cell).value
    return label_key(value) if isinstance(value, str) else ""


def _typed(value: Value) -> bool:
    return bool(plain(value)) if isinstance(value, str) else value is not None


def _result_cell(book: Snapshot, cell: Area) -> Area:
    """A formula is itself the result; a text names one."""
    if book.cell(cell).formula:
        return cell
    source = _source(book, cell)
    if isinstance(source, Name):
        reason = tr("names a constant. Give a cell that holds a formula.")
        raise ModelError(reason, cell.place)
    return source


def _source(book: Snapshot, cell: Area) -> Source:
    content = book.cell(cell)
    text = (content.formula or read_text(content.value, cell.place)).lstrip("=+").strip()
    name = find_name(book, text, cell.sheet)
    area = find_area(text, cell.sheet) if name is None else cell_named(name)
    if name is not None and area is None and constant_of(name) is not None:
        return name
    sheets = {sheet.name.casefold(): sheet.name for sheet in book.sheets}
    if area is None or area != area.offset() or area.sheet.casefold() not in sheets:
        reason = tr(
            "{text} is not one cell, or the name of a cell or a number. Type = and click the cell.",
            text=quoted(text),
        )
        raise ModelError(reason, cell.place)
    return area._replace(sheet=sheets[area.sheet.casefold()])


def _law(book: Snapshot, cells: dict[str, Area], source: Source) -> Law:
    def number(header: str) -> float:
        cell = _column(cells, header)
        return read_number(book.cell(cell).value, cell.place)

    kind = _LAW_CHOICE.parse(book.cell(cells[_LAW]).value, cells[_LAW].place)
    lognormal = kind in (_LOGNORMAL, _LOGNORMAL_BY_MEAN)
    unused = [_MINIMUM, _MAXIMUM] if lognormal else [_FACTOR, *[_CENTRE] * (kind == _UNIFORM)]
    for cell in (cells[header] for header in unused if header in cells):
        if _typed(book.cell(cell).value):
            reason = tr("is not used by the {law} law. Clear it, or change the law.", law=tr(kind))
            raise ModelError(reason, cell.place)
    if isinstance(source, Name):
        centre = constant_of(source) or 0.0
    else:
        centre = read_number(book.cell(source).value, source.place)
    if _CENTRE in cells and _typed(book.cell(cells[_CENTRE]).value):
        centre = number(_CENTRE)
    given = [number(_FACTOR)] if lognormal else [number(_MINIMUM), number(_MAXIMUM)]
    try:
        if lognormal:
            return (LognormalInput if kind == _LOGNORMAL else LognormalInput.with_mean)(
                centre, given[0]
            )
        return (
            UniformInput(*given)
            if kind == _UNIFORM
            else TriangularInput(given[0], centre, given[1])
        )
    except ModelError as error:
        raise error.at(cells[_INPUT].offset(columns=len(cells)).place) from None


def _column(cells: dict[str, Area], header: str) -> Area:
    if header not in cells:
        reason = tr("needs a column {name}. Add it to the list of inputs.", name=tr(header))
        raise ModelError(reason, cells[_INPUT].place)
    return cells[header]
