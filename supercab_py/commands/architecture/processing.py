"""Process for an architecture table or a level N+1."""

from collections.abc import Iterator
from functools import partial

from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.level_results import LevelResults, shared_times
from supercab_py.commands.architecture.reader import LEVEL, reader_of
from supercab_py.commands.architecture.summary import (
    draw_level_summary,
    draw_table_summary,
    group_notes,
    left_out_note,
)
from supercab_py.commands.architecture.table import Level
from supercab_py.commands.architecture.table_results import SET_PART, TableResults
from supercab_py.commands.architecture.timeline import read_timeline, span
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.settings import find_setting
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import ModelError
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr


def process_form(desk: Desk, form: Form) -> None:
    """A level brings its tables along, and a table the levels that already read its total."""
    if form.kind is LEVEL:
        _process_level(desk, reader_of(desk).level(form.anchor), is_asked=True)
    else:
        _process_table(desk, form.anchor)


def _process_table(desk: Desk, anchor: Area) -> TableResults:
    reader = reader_of(desk)
    if anchor not in reader.written:
        table = reader.table(anchor)
        desk.withdraw(anchor)
        results = reader.written[anchor] = TableResults(desk, table, read_timeline(desk, table))
        is_alone = len(reader.outlines(anchor.sheet)) == 1
        draw = partial(draw_table_summary, results=results, is_alone=is_alone)
        desk.put(draw, anchor, near=span(desk, anchor))
        if results.columns.corner.column > table.area.last_column + 1:
            desk.say(tr("Written at {cell}.", cell=results.columns.corner.place))
        if note := left_out_note(results):
            desk.say(note)
        for note in (*group_notes(results.new_groups), *_emptied_sheets(desk, results)):
            desk.say(note)
        if table.unused:
            desk.say(tr("These columns were not used: {names}.", names=", ".join(table.unused)))
        for level in _processed_levels(desk):
            if any(each.anchor == anchor for each in level.tables):
                _process_level(desk, level, is_asked=False)
    found: TableResults = reader.written[anchor]
    return found


def _emptied_sheets(desk: Desk, results: TableResults) -> Iterator[str]:
    """Those of the logical sets that are gone. To delete a sheet is left to the user."""
    for record in desk.outputs.of(results.table.anchor, desk.job):
        if record.part.startswith(SET_PART) and record.part not in results.set_parts:
            sheet = desk.book.sheet(record.area.sheet)
            if record.marks and sheet.cells.keys() <= desk.outputs.cells(record):
                yield tr(
                    "The sheet {name} is no longer used. You may delete it.",
                    name=quoted(sheet.name),
                )


def _processed_levels(desk: Desk) -> Iterator[Level]:
    """One that can no longer be read loses its results, which may point at cells that moved."""
    reader = reader_of(desk)
    for sheet in desk.book.sheets:
        for anchor, outline in reader.outlines(sheet.name).items():
            if outline.is_level and desk.outputs.of(anchor, desk.job):
                try:
                    yield reader.level(anchor)
                except ModelError as error:
                    desk.withdraw(anchor)
                    desk.say(_cleared(error))


def _process_level(desk: Desk, level: Level, *, is_asked: bool) -> None:
    reader, anchor = reader_of(desk), level.anchor
    is_first = anchor not in reader.written
    reader.written.setdefault(anchor, None)
    if not is_first and not is_asked:
        return
    desk.withdraw(anchor)
    tables = [_process_table(desk, table.anchor) for table in level.tables]
    if not shared_times(tables):
        reason = tr("Its tables have no time in common. Give them the same T and time unit.")
        if is_asked:
            raise ModelError(reason, anchor.place)
        desk.say(_cleared(ModelError(reason, anchor.place)))
    elif is_first:
        results = LevelResults(desk, level, tables)
        desk.put(partial(draw_level_summary, results=results), anchor, near=span(desk, anchor))
        has_own = find_setting(desk, reader.form(anchor), settings.TIMES)
        if has_own and not set(reader.hours(anchor)) <= set(results.timeline.hours):
            desk.say(
                tr(
                    "A level has the times that its tables share, not those of {cell}.",
                    cell=has_own.place,
                )
            )
        elif any(len(each.timeline.times) > len(results.timeline.times) for each in tables):
            desk.say(tr("A level has only the times that all its tables share."))


def _cleared(error: ModelError) -> str:
    return tr("The results of a level N+1 were cleared. {cause}", cause=error)
