"""Tmax and the output step, which may be typed as settings or as headers over their values."""

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.labels import label_key
from supercab_py.commands.forms.settings import Setting, Settings, initial_contents, read_settings
from supercab_py.commands.matrices.settings import UNIT
from supercab_py.commands.workbook.edits import SetCells
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Value, read_non_negative
from supercab_py.functions.phases.layout import Layout
from supercab_py.language import tr, translatable

DEFAULT_STEPS = 20


def _read_length(value: Value, place: Place) -> float:
    length = read_non_negative(value, place)
    if length == 0:
        raise ModelError(tr("is 0. Type a time above 0."), place)
    return length


END = Setting("Tmax", 1000, _read_length, aliases=("T max", "T"))
STEP = Setting(translatable("Step"), None, _read_length, aliases=("Pas",))
SETTINGS = (END, STEP, UNIT)


def read_phase_settings(desk: Desk, form: Form, layout: Layout) -> Settings:
    under = {
        setting: form.area.offset(*spots[1])
        for setting, spots in ((END, layout.end), (STEP, layout.step))
        if spots and spots[1].row > spots[0].row
    }
    beside = read_settings(desk, form, [each for each in SETTINGS if each not in under])
    values = dict(beside.values)
    for setting, cell in under.items():
        typed, chosen = desk.book.cell(cell).value, initial_contents(desk, [setting])[setting]
        overridden = any(label_key(name) in setting.names() for name in desk.request.settings)
        if overridden or (typed is None and chosen is not None):
            assert isinstance(chosen, float)
            typed = chosen
            desk.add(SetCells(cell, [[chosen]]))
        values[setting] = None if typed is None else setting.parse(typed, cell.place)
    return Settings(values, {**beside.cells, **under})
