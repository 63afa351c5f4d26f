"""Reads a fitting form and runs its searches."""

from collections.abc import Mapping
from dataclasses import dataclass

from supercab_py.commands.fitting import layout
from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.settings import Settings, read_settings
from supercab_py.commands.workbook.address import Area
from supercab_py.engine.fitting.family import Family
from supercab_py.engine.fitting.matrix_law import MatrixLaw
from supercab_py.engine.fitting.observations import Observations, Sample
from supercab_py.engine.fitting.search import Fit, fit
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError, read_keyword, read_non_negative, read_value
from supercab_py.functions.fitting.calls import ERLANG, LAWS, family_of, read_observations
from supercab_py.functions.fitting.matrix import read_matrix_law
from supercab_py.language import tr

SUMMARY = "results"


@dataclass(frozen=True)
class Study:
    """`rivals` holds, for a sample, the fit of each law, or None if it has none."""

    settings: Settings
    cells: Area
    rates: Area | None
    data: Observations
    family: Family
    fit: Fit
    rivals: Mapping[str, Fit | None]

    @property
    def law(self) -> str:
        return str(self.settings[layout.LAW])

    def name_of(self, law: str) -> str:
        size = f" ({self.settings[layout.DIMENSION]})" if law == ERLANG else ""
        return tr(law) + size


def run_study(desk: Desk, form: Form) -> Study:
    tables = layout.find_tables(desk, form.anchor)
    if tables.data is None:
        reason = tr("has no data. Type DATA : in the column of this label, and the times under it.")
        raise ModelError(reason, form.anchor.place)
    settings = read_settings(desk, form)
    with on_sheet({"Data": tables.data}, form.anchor):
        data = read_observations(desk.book.values(tables.data), settings[layout.KIND])
    _tell_of_a_third_column(desk, tables.data)
    family = _read_family(desk, settings, tables)
    given = [_typed_start(desk, tables.start, family), _last_values(desk, form, family)]
    starts, progress = settings[layout.STARTS], desk.request.progress
    with on_sheet({}, tables.data.offset(rows=tables.data.rows - 1, columns=2)):
        found = fit(
            family, data, list(filter(None, given)), starts, settings[layout.ITERATIONS], progress
        )
    rivals: dict[str, Fit | None] = {}
    if isinstance(data, Sample) and found.converged:
        rivals[settings[layout.LAW]] = found
        for law in (each for each in LAWS if each not in rivals):
            try:
                other = family_of(law, settings[layout.DIMENSION])
                rivals[law] = fit(other, data, starts=starts, progress=progress)
            except ModelError:
                rivals[law] = None
    rates = tables.rates.rates if tables.rates and settings[layout.LAW] == layout.MATRIX else None
    return Study(settings, tables.data, rates, data, family, found, rivals)


def _tell_of_a_third_column(desk: Desk, data: Area) -> None:
    """Counts of units, or more times, pasted along with the data."""
    for down, (value,) in enumerate(desk.book.values(data.offset(0, 2, data.rows))):
        if isinstance(value, float) and not desk.outputs.wrote(cell := data.offset(down, 2)):
            message = tr(
                "Only two columns are read, so the numbers from {cell} on are left out.",
                cell=cell.place,
            )
            desk.say(message)
            return


def _read_family(desk: Desk, settings: Settings, tables: layout.Tables) -> Family:
    if settings[layout.LAW] != layout.MATRIX:
        return family_of(settings[layout.LAW], settings[layout.DIMENSION])
    if tables.rates is None:
        reason = tr("needs a matrix labelled RATES :. Lay a form with Fit entry and that law.")
        raise ModelError(reason, settings.cell(layout.LAW).place)
    rates = tables.rates.checked()
    for cell in (Area(rates.sheet, *position) for position in rates.positions()):
        if desk.book.cell(cell).value == CellError("#NAME?"):
            raise ModelError(tr("Write rates with a to j, as in 2*a, with no = sign."), cell.place)
    with on_sheet({"MAT": rates}, tables.rates.anchor):
        return read_matrix_law(desk.book.values(rates))


def _typed_start(desk: Desk, table: Area | None, family: Family) -> dict[str, float]:
    values: dict[str, float] = {}
    if table is None:
        return values
    for down, (label, value) in enumerate(desk.book.values(table)):
        label_place, place = table.offset(down).place, table.offset(down, 1).place
        if read_value(value, place) is None:
            continue
        name = read_keyword(label, label_place, {each: each for each in family.names})
        if name in values:
            raise ModelError(tr("has a starting value already. Keep only one."), label_place)
        values[name] = read_non_negative(value, place)
        if values[name] == 0 and not isinstance(family, MatrixLaw):
            raise ModelError(tr("cannot start at 0. Type a value above 0, or none."), place)
    return values


def _last_values(desk: Desk, form: Form, family: Family) -> dict[str, float]:
    """The parameters that the last Process wrote, if they are those of `family`."""
    values = {
        name: value
        for record in desk.outputs.of(form.anchor, desk.job)
        if record.part == SUMMARY
        for name, value in desk.book.values(record.area._replace(columns=2))
        if isinstance(name, str) and name in family.names and isinstance(value, float)
    }
    return values if len(values) == len(family.names) else {}
