"""The tables and the levels N+1 of a workbook.

chosen = chosen_tables(desk)        # under the cursor, else on the sheet, else in the book
chosen.tables, chosen.levels
reader_of(desk).hours(table.anchor) # the times that the table's settings ask for
"""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary, proxy

from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.cautions import cautions
from supercab_py.commands.architecture.finding import (
    LEVEL_TITLE,
    Cells,
    Outline,
    outlines,
    typed_cells,
)
from supercab_py.commands.architecture.reading import read_level, read_table, table_title
from supercab_py.commands.architecture.supplied import supplied_results
from supercab_py.commands.architecture.table import Kind, Level, Role, Table
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import Setting, find_setting, peek_setting
from supercab_py.commands.matrices.settings import UNIT
from supercab_py.commands.process import chosen_forms
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import ModelError, Place
from supercab_py.functions.architecture.cells import HOURS_IN
from supercab_py.functions.architecture.times import read_times, spread
from supercab_py.language import tr


class Chosen(NamedTuple):
    """`tables` include those that the `levels` name."""

    tables: tuple[Table, ...]
    levels: tuple[Level, ...]


def chosen_tables(desk: Desk) -> Chosen:
    """The tables and levels that the request points at, read and checked. It writes nothing."""
    reader = reader_of(desk)
    forms = chosen_forms(desk, lambda form: form.kind in (TABLE, LEVEL))
    if not forms:
        raise ModelError(tr("No architecture table was found. Lay one with Architecture entry."))
    # Tables first: a fault in one also shows in the level that names it, less clearly.
    anchors = [reader.table(form.anchor).anchor for form in forms if form.kind is TABLE]
    levels = tuple(reader.level(form.anchor) for form in forms if form.kind is LEVEL)
    anchors += [table.anchor for level in levels for table in level.tables]
    return Chosen(tuple(map(reader.table, sorted(set(anchors)))), levels)


class Reader:
    """Reads each table or level once, by its anchor. `written` is for Process to fill."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.cells = cache(self._cells)
        self.outlines = cache(self._outlines)
        self.table = cache(self._table)
        self.level = cache(self._level)
        self.written: dict[Area, Any] = {}
        self.laid: dict[tuple[str, Setting], Area] = {}

    def form(self, anchor: Area) -> Form:
        return next(form for form in self._desk.forms(anchor.sheet) if form.anchor == anchor)

    def holder(self, anchor: Area, setting: Setting) -> Form | None:
        """The form whose `setting` applies to the table at `anchor`."""
        others = [form for form in self._desk.forms(anchor.sheet) if form.kind in (TABLE, LEVEL)]
        forms = (self.form(anchor), *others)
        return next((form for form in forms if find_setting(self._desk, form, setting)), None)

    def setting(self, anchor: Area, setting: Setting) -> Any:
        """Its value: from --set, else from the sheet, else the default."""
        return peek_setting(self._desk, self.holder(anchor, setting) or self.form(anchor), setting)

    def times(self, anchor: Area) -> tuple[float, ...]:
        """In the table's time unit, in order. Infinity is the steady state."""
        start, step = (self.setting(anchor, each) or 0 for each in (settings.START, settings.STEP))
        holder = self.holder(anchor, settings.STEP)
        cell = holder and find_setting(self._desk, holder, settings.STEP)
        place = cell.place if cell else Place(tr(settings.STEP.label))
        return spread(read_times(self.setting(anchor, settings.TIMES), place), start, step, place)

    def hours(self, anchor: Area) -> tuple[float, ...]:
        unit = HOURS_IN[self.setting(anchor, UNIT)]
        return tuple(time * unit for time in self.times(anchor))

    def lettered(self, sheet: str) -> dict[str, list[Area]]:
        """The anchors of the tables with each letter. Those on `sheet` hide the others."""
        near: dict[str, list[Area]] = {}
        far: dict[str, list[Area]] = {}
        for other in self._desk.book.sheets:
            for outline in self.outlines(other.name).values():
                if not outline.is_level:
                    letter = table_title(outline, self.cells(other.name))[0]
                    found = near if other.name == sheet else far
                    found.setdefault(letter, []).append(outline.anchor)
        return {letter: anchors for letter, anchors in (far | near).items() if letter}

    def _cells(self, sheet: str) -> Cells:
        return typed_cells(self._desk.book.sheet(sheet), self._desk.outputs.written(sheet))

    def _outlines(self, sheet: str) -> dict[Area, Outline]:
        return {outline.anchor: outline for outline in outlines(sheet, self.cells(sheet))}

    def _table(self, anchor: Area) -> Table:
        table = read_table(self.outlines(anchor.sheet)[anchor], self.cells(anchor.sheet))
        for caution in cautions(table, self.cells(anchor.sheet)):
            self._desk.say(caution)
        every = self.setting(anchor, settings.SWITCHING) == settings.EVERY_SWITCH
        blocks = (
            replace(block, supplied=supplied_results(self._desk, anchor, block))
            if block.kind is Kind.COMPLEX
            else replace(block, every_switch_takes_mdt=every)
            for block in table.blocks
        )
        return replace(table, blocks=tuple(blocks))

    def _level(self, anchor: Area) -> Level:
        lettered = self.lettered(anchor.sheet)

        def table(letter: str) -> Table:
            first, *others = (self.table(each) for each in lettered[letter])
            if others:
                reason = tr(
                    "The letter {letter} is already used in {cell}. Give each its own.",
                    letter=letter,
                    cell=first.closing[Role.NAME].place,
                )
                raise ModelError(reason, others[0].closing[Role.NAME].place)
            return first

        outline = self.outlines(anchor.sheet)[anchor]
        return read_level(outline, self.cells(anchor.sheet), list(lettered), table)


_readers: WeakKeyDictionary[Desk, Reader] = WeakKeyDictionary()


def reader_of(desk: Desk) -> Reader:
    if desk not in _readers:
        _readers[desk] = Reader(proxy(desk))
    return _readers[desk]


def _find_tables(desk: Desk, sheet: str) -> list[Form]:
    found = reader_of(desk).outlines(sheet).values()
    return [Form(TABLE, each.anchor, each.area, each.area) for each in found if not each.is_level]


def _find_levels(desk: Desk, sheet: str) -> list[Form]:
    found = reader_of(desk).outlines(sheet).values()
    return [Form(LEVEL, each.anchor, each.area, each.area) for each in found if each.is_level]


def _process(desk: Desk, form: Form) -> None:
    # That module builds on this one.
    from supercab_py.commands.architecture.processing import process_form

    process_form(desk, form)


TABLE = form_kind("architecture table", r"\$ \w.*", _find_tables, _process, settings.ALL)
LEVEL = form_kind("level N+1", LEVEL_TITLE, _find_levels, _process, settings.ALL)
