"""Settings: a label, and on its right a cell that formulas refer to, so that it stays live."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.labels import label_key, spellings
from supercab_py.commands.forms.measure import width_for
from supercab_py.commands.forms.ownership import distance, laid_for, owner_of
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, SetCells
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Value, read_keyword, read_non_negative
from supercab_py.functions.typed_text import plain
from supercab_py.language import by_translation, tr


@dataclass(frozen=True)
class Setting:
    """`label` and `choices` are English, marked `translatable`; the label has no colon.

    The label in either language, or an alias, names it on the sheet and after --set. With
    `choices` the value is one of them, in English; otherwise it is what `read` returns.
    A `default` of None leaves the cell empty, and the value None.
    """

    label: str
    default: float | str | None
    read: Callable[[Value, Place], Any] = read_non_negative
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()

    def names(self) -> frozenset[str]:
        return spellings(self.label, *self.aliases)

    def parse(self, typed: Value, place: Place) -> Any:
        if not self.choices:
            return self.read(typed, place)
        return read_keyword(typed, place, by_translation(self.choices))

    def fits(self, typed: Value) -> bool:
        try:
            self.parse(typed, Place(self.label))
        except ModelError:
            return False
        return typed is not None

    def shown(self, value: object) -> Content:
        """What the cell holds for `value`."""
        if value is None:
            return None
        if self.choices:
            return tr(str(value))
        return float(value) if isinstance(value, int | float) else str(value)


@dataclass(frozen=True)
class Settings:
    """`settings[TIME]` is the value now; `settings.cell(TIME)` is where formulas find it."""

    values: Mapping[Setting, Any]
    cells: Mapping[Setting, Area]
    overridden: frozenset[Setting] = frozenset()

    def __getitem__(self, setting: Setting) -> Any:
        return self.values[setting]

    def cell(self, setting: Setting) -> Area:
        return self.cells[setting]


def draw_settings(
    block: Block,
    row: int,
    settings: Iterable[Setting],
    contents: Mapping[Setting, Content] | None = None,
) -> dict[Setting, Area]:
    """One row for each setting, from `row` down, holding its default unless in `contents`."""
    cells = {}
    for index, setting in enumerate(settings, row):
        block.put(index, 0, tr(setting.label) + " :", look.LABEL)
        content = (contents or {}).get(setting, setting.shown(setting.default))
        cells[setting] = block.put(index, 1, content, look.INPUT)
        if setting.choices:
            block.offer(cells[setting], map(tr, setting.choices))
            block.widen(1, max(width_for(tr(choice)) for choice in setting.choices))
    return cells


def read_settings(desk: Desk, form: Form, wanted: Iterable[Setting] | None = None) -> Settings:
    """The settings of the form's kind, or those `wanted`. Call it once for a form.

    --set wins over the sheet, and the sheet over the default. Whatever was not on the sheet is
    written there. A generated form has the settings of the form that it came from.
    """
    wanted = tuple(form.kind.settings if wanted is None else wanted)
    form = _parent(desk, form)
    desk.check_writable(form.anchor.sheet)
    values, cells, missing = {}, {}, {}
    defaulted = []
    for setting in wanted:
        cell = find_setting(desk, form, setting)
        values[setting], content = _choose(desk, setting, cell)
        is_unset = cell is None or _is_blank(desk.book.cell(cell).value)
        if is_unset and setting.default is not None and not _override(desk, setting):
            defaulted.append(setting)
        if cell is None:
            missing[setting] = content
        else:
            cells[setting] = cell
            if content is not None:
                desk.add(SetCells(cell, [[content]]))
    if missing:
        desk.put(
            lambda block: cells.update(draw_settings(block, 0, missing, missing)),
            form.anchor,
            "settings",
            near=form.area,
            nature="inputs",
        )
    if defaulted:
        names = ", ".join(tr(each.label) for each in defaulted)
        place = cells[defaulted[0]].place
        desk.say(tr("Defaults were used for {names}: see {cell}.", names=names, cell=place))
    return Settings(values, cells, frozenset(each for each in wanted if _override(desk, each)))


def initial_contents(desk: Desk, settings: Iterable[Setting]) -> dict[Setting, Content]:
    """For an entry command to give to `draw_settings`: the defaults, or what --set says."""
    return {setting: _choose(desk, setting, None)[1] for setting in settings}


def peek_setting(desk: Desk, form: Form, setting: Setting) -> Any:
    """The value that `read_settings` would give, with nothing written."""
    return _choose(desk, setting, find_setting(desk, form, setting))[0]


def content_after(desk: Desk, cell: Area, setting: Setting) -> object:
    """What the cell of a setting holds once `read_settings` has written to it."""
    is_new = desk.outputs.wrote(cell)
    content = _choose(desk, setting, None if is_new else cell)[1]
    return desk.book.cell(cell).value if content is None and not is_new else content


def find_setting(desk: Desk, form: Form, setting: Setting) -> Area | None:
    """The cell of a setting: one laid for this form, else the nearest that is not another's."""
    labels = desk.labels(form.anchor.sheet).find(setting.label, *setting.aliases)
    owned = [label for label in labels if owner_of(desk, label, setting) == form.anchor]
    if not owned:
        return None
    laid = [label for label in owned if laid_for(desk, label)]
    best = min(laid or owned, key=lambda label: (not label.colon, distance(form.area, label.cell)))
    cell = best.cell.offset(0, 1)
    for other in owned:
        if (
            other.colon
            and desk.book.cell(other.cell.offset(0, 1)).value != desk.book.cell(cell).value
        ):
            reason = tr("is also given in {other}. Keep only one of the two.", other=cell.place)
            raise ModelError(reason, other.cell.offset(0, 1).place)
    return cell


def _choose(desk: Desk, setting: Setting, cell: Area | None) -> tuple[Any, Content]:
    """The value, and what to write in its cell, or None to leave the cell alone."""
    desk.known_settings.append(tr(setting.label))
    if name := _override(desk, setting):
        desk.unread_settings.pop(name, None)
        text = desk.request.settings[name]
        value = setting.parse(text, Place(name))
        return value, setting.shown(value if isinstance(value, int | float | str) else text)
    typed = desk.book.cell(cell).value if cell else None
    if cell is None or _is_blank(typed):
        if cell is not None and desk.book.cell(cell).formula and setting.default is not None:
            raise ModelError(tr("is empty. Type a number."), cell.place)
        default = setting.default
        value = None if default is None else setting.parse(default, Place(setting.label))
        return value, setting.shown(default)
    value = setting.parse(typed, cell.place)
    # Arithmetic on a number typed as text would depend on the host and its language.
    as_text = isinstance(typed, str) and type(value) in (int, float)
    return value, float(value) if as_text and not desk.book.cell(cell).formula else None


def _is_blank(typed: Value) -> bool:
    return typed is None or (isinstance(typed, str) and not plain(typed))


def _override(desk: Desk, setting: Setting) -> str | None:
    """The name under which --set gives `setting`."""
    given = desk.request.settings
    return next((n for n in given if label_key(n.replace("_", " ")) in setting.names()), None)


def _parent(desk: Desk, form: Form) -> Form:
    record = desk.outputs.generator(form.anchor)
    if record is None or record.anchor is None:
        return form
    parents = desk.forms(record.anchor.sheet)
    return next((each for each in parents if each.anchor == record.anchor), form)


def setting_cells(desk: Desk, form: Form) -> list[Area]:
    """Each of a form's settings that is on the sheet: its label and its value."""
    labels = desk.labels(form.anchor.sheet)
    return [
        label.cell.offset(columns=2)
        for setting in form.kind.settings
        for label in labels.find(setting.label, *setting.aliases)
        if owner_of(desk, label, setting) == form.anchor
    ]
