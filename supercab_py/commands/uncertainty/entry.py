"""Lays an uncertainty form, filled in from the model under the cursor."""

import re
from collections.abc import Iterator, Mapping

from supercab_py.commands.architecture.reader import LEVEL, TABLE
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.settings import peek_setting, read_settings
from supercab_py.commands.matrices.matrix_form import MATRIX, matrix_cells
from supercab_py.commands.matrices.settings import HISTORIES, METHOD, SIMULATION, TIME
from supercab_py.commands.process import chosen_forms
from supercab_py.commands.registry import DECISIONS, Outcome, Request, command
from supercab_py.commands.uncertainty.form import draw_form
from supercab_py.commands.uncertainty.model import constant_of
from supercab_py.commands.uncertainty.precedents import Precedents, cell_named
from supercab_py.commands.uncertainty.study import UNCERTAINTY
from supercab_py.commands.uncertainty.tables import rates_of, totals_of
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Select
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.language import tr

_MOST_INPUTS = 200
_MOST_NAMED = 20

# Each a name, and the formula that goes beside it.
Rows = list[tuple[str, str]]


@command("Uncertainty entry", group=DECISIONS, icon="TableInsert", rank=40)
def uncertainty_entry(request: Request) -> Outcome:
    """Lay a form that gives laws to the inputs of the model under the cursor.

    It lists the model's rates and its main results. Each rate starts as lognormal with an error
    factor of 3: type the laws that your data support, and clear those of inputs that are certain.
    """
    desk = Desk(request)
    forms = chosen_forms(
        desk, lambda form: bool(form.kind.process) and form.kind is not UNCERTAINTY
    )
    forms = [form for form in forms if form.kind is LEVEL] or forms
    if len(forms) > 1:
        desk.say(tr("The form is empty, since several models were found. Select one to list it."))
    results, inputs = _suggest(desk, forms[0]) if len(forms) == 1 else ([], [])
    if len(inputs) > _MOST_INPUTS:
        desk.say(tr("Only the first {count} inputs are listed.", count=_MOST_INPUTS))
    if inputs:
        desk.say(tr("The error factor of 3 is only a start: type the law of each input."))
    block = desk.lay(lambda block: draw_form(block, desk, results, inputs[:_MOST_INPUTS]))
    desk.add(Select(block.at(2, 1)))
    return desk.outcome()


def _suggest(desk: Desk, form: Form) -> tuple[Rows, Rows]:
    if form.kind is MATRIX:
        return _of_matrix(desk, form)
    if form.kind in (TABLE, LEVEL):
        totals = totals_of(desk, form)
        links = [(name, _link(desk.book, cell)) for cell, name in totals.items()]
        return links, _inputs_behind(desk, rates_of(desk, form))
    results = list(_first_results(desk, form))
    if not results:
        desk.say(tr("Process the model, then add its result cells under Result."))
    # Whole numbers are mostly counts, flags and labels.
    rates = {
        cell: ""
        for position in (form.data or form.area).positions()
        for cell in [Area(form.anchor.sheet, *position)]
        for value in [desk.book.cell(cell).value]
        if isinstance(value, float) and 0 < value < 1 and not desk.outputs.wrote(cell)
    }
    return results, _inputs_behind(desk, rates)


def _of_matrix(desk: Desk, form: Form) -> tuple[Rows, Rows]:
    model = matrix_cells(desk, form)
    simulated = peek_setting(desk, form, METHOD) == SIMULATION
    settings = read_settings(desk, form, (TIME, HISTORIES) if simulated else (TIME,))
    time, here = settings.cell(TIME), Block(desk.book.selection)

    def call(function: str, *more: Area | str) -> str:
        return "=" + here.call(
            function, model.rates, model.initial, model.wanted, *more, *model.submatrices
        )

    if simulated:
        results = [(tr("Probability at T"), call("MARK_SIM", time, settings.cell(HISTORIES)))]
    else:
        results = [(tr("Probability at T"), call("MARKOV", time))]
        if model.wanted is not None:
            outside = call("MARKOV_MESURE", time, literal("INDISPO"))
            results.append((tr("Unavailability at T"), outside))
    names = [name or str(number) for number, name in enumerate(model.names, 1)]
    rates = {}
    for number, area in enumerate([model.rates, *model.submatrices]):
        for row, column in area.positions() if area else ():
            if area and (start := row - area.row) != (end := column - area.column):
                within = f"M{number} : {start + 1} → {end + 1}"
                label = within if number else f"{names[start]} → {names[end]}"
                rates[Area(area.sheet, row, column)] = label
    return results, _inputs_behind(desk, rates)


def _first_results(desk: Desk, form: Form) -> Iterator[tuple[str, str]]:
    """The first figure of the output of Process, if it has a label."""
    for record in desk.outputs.of(form.anchor, "process"):
        for position in sorted(desk.outputs.cells(record)) if record.nature == "results" else ():
            cell = Area(record.area.sheet, *position)
            content = desk.book.cell(cell)
            label = desk.book.cell(cell.offset(0, -1)).value
            if content.formula and isinstance(content.value, float) and isinstance(label, str):
                yield label, _link(desk.book, cell)
                return


def _inputs_behind(desk: Desk, rates: Mapping[Area, str]) -> Rows:
    """The typed numbers and named constants from which `rates` come, each once."""
    book = desk.book
    found = Precedents(book, rates)
    named = {cell_named(name): name.name for name in found.names}
    rows = [(name.name, f"={name.name}") for name in found.names if (constant_of(name) or 0) > 0]
    for cell in found.cells:
        content = book.cell(cell)
        if isinstance(content.value, float) and content.value > 0 and _is_typed(book, cell):
            label = named.get(cell) or rates.get(cell) or _label_of(book, cell)
            rows.append((label, _link(book, cell)))
    texts = [
        cell.reference(absolute=False)
        for cell in rates
        if isinstance(text := book.cell(cell).value, str)
        and any(map(str.isdigit, text))
        and not (book.cell(cell).formula or re.fullmatch(r"\s*[Mm]\d+\s*", text))
    ]
    if texts:
        message = tr(
            "These cells hold text, so they are not listed: {cells}. To draw one, make it a number "
            "or a formula that reads one.",
            cells=", ".join(texts[:_MOST_NAMED]) + ("…" if texts[_MOST_NAMED:] else ""),
        )
        desk.say(message)
    return rows


def _is_typed(book: Snapshot, cell: Area) -> bool:
    """Whether a cell holds a number, or a formula of numbers alone such as =1/8760."""
    if book.cell(cell).formula is None:
        return book.cell(cell).array is None
    found = Precedents(book, [cell])
    return len(found.cells) == 1 and not found.names and found.complete


def _label_of(book: Snapshot, cell: Area) -> str:
    """The text on its left; in a table, that of its row and of its column."""
    left = (book.cell(cell.offset(0, -step)).value for step in range(1, cell.column))
    row = next((text for text in left if isinstance(text, str)), "")
    above = (book.cell(cell.offset(-step)).value for step in range(1, cell.row))
    column = next((text for text in above if not isinstance(text, float)), None)
    words = [text.strip(" :") for text in (row, column) if isinstance(text, str) and text]
    return " – ".join(words)[:60] or cell.reference(absolute=False)


def _link(book: Snapshot, cell: Area) -> str:
    return "=" + Block(book.selection).ref(cell)
