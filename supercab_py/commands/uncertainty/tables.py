"""What Uncertainty entry lists for an architecture table or a level N+1."""

from collections.abc import Iterator, Mapping

from supercab_py.commands.architecture.reader import LEVEL, reader_of
from supercab_py.commands.architecture.supplied import TIMES_PARTS
from supercab_py.commands.architecture.table import Role, Table
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import ModelError
from supercab_py.functions.architecture.cells import is_blank
from supercab_py.functions.typed_text import plain
from supercab_py.language import tr

_UNCERTAIN = (Role.ON, Role.OFF, Role.RECONFIGURATION, Role.REPAIR, Role.MDT, Role.TAT)


def totals_of(desk: Desk, form: Form) -> dict[Area, str]:
    """The cell and the name of the table's total, or of each condition, at the last times."""
    if form.kind is LEVEL:
        conditions = reader_of(desk).level(form.anchor).conditions
        rows = {each.cell.row: each.text for each in conditions}
    else:
        rows = {form.area.last_row: reader_of(desk).table(form.anchor).label}
    totals = {
        header._replace(row=row): " – ".join(filter(None, (name, time)))
        for row, name in rows.items()
        for header, time in _last_times(desk, form)
    }
    if not totals or not all(isinstance(desk.book.cell(cell).value, float) for cell in totals):
        reason = tr("has no results that are up to date. Process it, then try again.")
        raise ModelError(reason, form.anchor.place)
    return totals


def rates_of(desk: Desk, form: Form) -> dict[Area, str]:
    """The cell and the name of each rate and each duration that the user filled in."""
    reader, rates = reader_of(desk), {}
    tables = reader.level(form.anchor).tables if form.kind is LEVEL else [reader.table(form.anchor)]
    for table in tables:
        prefix = f"{table.letter} : " if len(tables) > 1 else ""
        for cells in _rows(table):
            name = plain(str(desk.book.cell(cells[Role.NAME]).value or ""))
            for role in _UNCERTAIN:
                cell = cells.get(role)
                if cell and not (is_blank(desk.book.cell(cell).value) or desk.outputs.wrote(cell)):
                    header = str(desk.book.cell(table.headers[role]).value).split("(")[0]
                    row = name or cell.reference(absolute=False)
                    rates[cell] = f"{prefix}{row} – {plain(header)}"
    return rates


def _rows(table: Table) -> Iterator[Mapping[Role, Area]]:
    for block in table.blocks:
        yield from (element.cells for element in block.elements)
        yield block.cells


def _last_times(desk: Desk, form: Form) -> Iterator[tuple[Area, str]]:
    """The headers of T and, if it was asked for, of the steady state."""
    for record in desk.outputs.of(form.anchor, "process"):
        if record.part in TIMES_PARTS.values():
            headers = [Area(record.area.sheet, *where) for where in record.area.positions()]
            finite = [
                header for header in headers if isinstance(desk.book.cell(header).value, float)
            ]
            for header in finite[-1:]:
                yield header, tr("Probability at T")
            if headers[-1] not in finite:
                yield headers[-1], tr("steady state")
