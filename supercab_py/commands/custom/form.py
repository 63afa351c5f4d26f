"""The form `CUSTOM FUNCTION :`, its trial by Process, and the matrix behind a call."""

from collections.abc import Sequence

from supercab_py.commands.forms import look
from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import Settings, read_settings
from supercab_py.commands.matrices import settings as shared
from supercab_py.commands.matrices.results import draw_results
from supercab_py.commands.matrices.sources import model_source
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import SetCells
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.engine.model import LabelledModel
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Value, read_grid, read_number
from supercab_py.functions.custom.calls import MARKOV_PERSO, OUTSIDE, read_call
from supercab_py.functions.custom.definition import TIME, Definition
from supercab_py.functions.custom.form import ARGUMENT, ENDS, HEADS, WIDTH, read_form
from supercab_py.functions.expressions.tokens import name_key
from supercab_py.language import tr

SETTINGS = (shared.UNIT, shared.POINTS)

_CALL = MARKOV_PERSO.__name__


def defined_by(book: Snapshot, form: Form) -> tuple[Definition, dict[str, Area]]:
    """The function, and the cell of each argument's trial value."""
    with on_sheet({ARGUMENT: form.area}, form.anchor):
        definition, trials = read_form(read_grid(book.values(form.area), ARGUMENT))
    cells = (
        form.anchor.offset((place.row or 1) - 1, (place.column or 1) - 1) for _, place in trials
    )
    return definition, dict(zip(definition.arguments, cells, strict=True))


def _find(desk: Desk, sheet: str) -> list[Form]:
    forms = []
    for label in desk.labels(sheet).matching("|".join(HEADS)):
        end = next((each for each in desk.under(label.cell) if each.key in ENDS), None)
        if end or label.colon:
            area = label.cell.offset(0, 0, (end or label).cell.row - label.cell.row + 1, WIDTH)
            forms.append(Form(CUSTOM, label.cell, area, area))
    return forms


def _process(desk: Desk, form: Form) -> None:
    definition, cells = defined_by(desk.book, form)
    values = {name: _trial_value(desk, name, cell) for name, cell in cells.items()}
    time = shared.TIME.parse(values[TIME], cells[TIME].place)
    with on_sheet({**cells, ARGUMENT: form.area}, form.anchor):
        grid = desk.book.values(form.area)
        starts_wanted = bool(read_call(grid, [*values.values()]).wanted[0])
        MARKOV_PERSO(grid, *values.values())
    own = read_settings(desk, form)
    settings = Settings({**own.values, shared.TIME: time}, {**own.cells, shared.TIME: cells[TIME]})

    def draw(block: Block) -> None:
        def call(at: Area | str, *more: str) -> str:
            arguments = (at if name == TIME else cell for name, cell in cells.items())
            return block.call(_CALL, form.area, *arguments, *more)

        def outside(at: Area | str) -> str:
            return call(at, literal(OUTSIDE))

        draw_results(block, settings, call, outside, starts_wanted, definition.name)
        note = tr("A trial of the form, with its trial values. Create function saves it.")
        block.put(block.area().rows, 0, note, look.NOTE)

    desk.report(desk.put(draw, form.anchor, near=form.area))


def _trial_value(desk: Desk, name: str, cell: Area) -> Value:
    """--set wins over the sheet, and is written there."""
    desk.known_settings.append(name)
    for key, text in desk.request.settings.items():
        if name_key(key) == name_key(name):
            desk.unread_settings.pop(key, None)
            number = read_number(text, Place(key))
            desk.add(SetCells(cell, [[number]]))
            return number
    value = read_grid(desk.book.cell(cell).value, str(cell.place))[0][0]
    if value is None:
        raise ModelError(tr("is empty. Type a trial value for {name}.", name=name), cell.place)
    if isinstance(value, str) and name == TIME and not desk.book.cell(cell).formula:
        # The curve does arithmetic on it, which on a text would depend on the host's language.
        desk.add(SetCells(cell, [[shared.TIME.parse(value, cell.place)]]))
    return value


@model_source(_CALL)
def _model(name: str, arguments: Sequence[Argument], _: Snapshot) -> LabelledModel:
    function, *given = arguments if name == _CALL else [name, *arguments]
    call = read_call(function, given)
    labels = [str(state + 1) for state in range(len(call.wanted))]
    return LabelledModel(call.model, call.wanted, labels)


CUSTOM = form_kind("custom function", "|".join(HEADS), _find, _process, SETTINGS)
