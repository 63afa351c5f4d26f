"""The settings of a block diagram, and the writing of it on the sheet."""

from collections.abc import Sequence
from dataclasses import replace

from supercab_py.commands.diagrams.pages import LANDSCAPE, ONE_LINE, PORTRAIT, Diagram, draw_pages
from supercab_py.commands.diagrams.parts import count_boxes
from supercab_py.commands.diagrams.picture import paint
from supercab_py.commands.diagrams.placing import put_graphics
from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.settings import Setting, read_settings
from supercab_py.commands.workbook.address import LAST_COLUMN, Area
from supercab_py.commands.workbook.graphics import Drawing, Graphic
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Value, read_number
from supercab_py.functions.typed_text import fold
from supercab_py.language import tr, translatable

MOST_BOXES = 2000
_LEAST_SCALE, _MOST_SCALE = 25, 400
_AUTO, _AUTO_SCALES = "auto", (100, 90, 80, 70, 60)
_LEAST_TO_SAVE_PAGES = 80
_PAGES = {
    translatable("landscape"): LANDSCAPE,
    translatable("portrait"): PORTRAIT,
    translatable("one line"): ONE_LINE,
}
_SHAPES, _PICTURE = translatable("shapes"), translatable("picture")


def _read_scale(value: Value, place: Place) -> float | str:
    """A percentage. A cell that shows 80% holds 0.8, which is no percentage that we take."""
    if isinstance(value, str) and fold(value) == _AUTO:
        return _AUTO
    number = read_number(value, place)
    percent = number * 100 if number <= _MOST_SCALE / 100 else number
    if not _LEAST_SCALE <= percent <= _MOST_SCALE:
        reason = tr("Type a number from {least} to {most}.", least=_LEAST_SCALE, most=_MOST_SCALE)
        raise ModelError(reason, place)
    return percent


PAGE = Setting(translatable("Diagram page"), "landscape", choices=tuple(_PAGES), aliases=("page",))
SCALE = Setting(translatable("Diagram scale (%)"), _AUTO, _read_scale, aliases=("scale", "echelle"))
FORMAT = Setting(
    translatable("Diagram format"), _SHAPES, choices=(_SHAPES, _PICTURE), aliases=("format",)
)


def put_diagrams(
    desk: Desk, form: Form, diagrams: Sequence[Diagram], near: Area, notes: Sequence[str] = ()
) -> None:
    """Draw as the form's settings say, in place of the last drawing of that form."""
    if (count := sum(count_boxes(diagram.part) for diagram in diagrams)) > MOST_BOXES:
        reason = tr(
            "would take {count} boxes to draw, and {most} is the most. Draw it in parts.",
            count=count,
            most=MOST_BOXES,
        )
        raise ModelError(reason, form.anchor.place, PAST_LIMIT)
    desk.withdraw(form.anchor)
    # All goes under the table: its right is for the columns that Process adds, however many.
    rows = near._replace(columns=LAST_COLUMN - near.column + 1)
    settings = read_settings(desk, replace(form, area=rows), (PAGE, SCALE, FORMAT))
    page = _PAGES[settings[PAGE]]
    scales = _AUTO_SCALES if settings[SCALE] == _AUTO else (settings[SCALE],)
    drawings = [each for diagram in diagrams for each in _largest_fit(diagram, page, scales)]
    notes = [tr("A drawing: draw it again after a change."), *notes]
    if not _fit(drawings, page):
        notes.append(tr("A part that cannot be folded is larger than the page. Lower the scale."))
        desk.say(notes[-1])
    with on_sheet({}, form.anchor):
        graphics: list[Graphic] = [
            paint(each) if settings[FORMAT] == _PICTURE else each for each in drawings
        ]
    title = tr("Block diagram")
    desk.report(put_graphics(desk, form.anchor, "diagram", rows, title, notes, graphics))


def _largest_fit(
    diagram: Diagram, page: tuple[float, float], scales: Sequence[float]
) -> list[Drawing]:
    """The pages at the first scale that fits, or else at the last.

    A diagram is made a little smaller if that puts it on a single page.
    """
    fitting: list[Drawing] = []
    for scale in scales:
        if fitting and scale < _LEAST_TO_SAVE_PAGES:
            break
        drawings = draw_pages(diagram, page, scale / 100)
        if _fit(drawings, page):
            if len(drawings) == 1:
                return drawings
            fitting = fitting or drawings
    return fitting or drawings


def _fit(drawings: Sequence[Drawing], page: tuple[float, float]) -> bool:
    return all(each.width < page[0] + 1 and each.height < page[1] + 1 for each in drawings)
