"""What the settings ask of a table: its times, and the formulas that head their columns."""

import math
from dataclasses import dataclass, replace

from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.checks import pin
from supercab_py.commands.architecture.reader import LEVEL, TABLE, reader_of
from supercab_py.commands.architecture.table import Kind, Role, Table
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import Setting, content_after, read_settings
from supercab_py.commands.matrices.settings import UNIT
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula
from supercab_py.functions.architecture.cells import HOURS_IN

# So wide that whatever is placed near it goes underneath, clear of the result columns.
_SPAN_COLUMNS = 400


@dataclass(frozen=True)
class Timeline:
    """`times` are in `unit`, with infinity last. `pins` test the settings that are not live."""

    unit: str
    times: tuple[float, ...]
    headers: tuple[Content, ...]
    pins: tuple[str, ...]
    equivalent: str
    has_mean_times: bool

    @property
    def hours(self) -> tuple[float, ...]:
        return tuple(time * HOURS_IN[self.unit] for time in self.times)

    @property
    def finite(self) -> int:
        return sum(map(math.isfinite, self.times))

    @property
    def last(self) -> int:
        """The index of T: the last time or, if there is none, the steady state."""
        return max(self.finite - 1, 0)


def read_timeline(desk: Desk, table: Table) -> Timeline:
    """Read the settings, and lay those that the sheet lacks."""
    reader, anchor = reader_of(desk), table.anchor
    has_spares = any(role in table.headers for role in (Role.STOCK, Role.MDT, Role.TAT))
    wanted = settings.ALL if has_spares else settings.COMMON
    times = reader.times(anchor)
    cells = laid_settings(desk, anchor, wanted)
    pinned = [UNIT, *([settings.SWITCHING] if has_spares else [])]
    finite = [time for time in times if math.isfinite(time)]
    headers: list[Content] = list(finite)
    start, step, end = (
        cells[key].reference() for key in (settings.START, settings.STEP, settings.TIMES)
    )
    # Results that the user typed cannot follow a time.
    is_fixed = any(block.kind is Kind.COMPLEX for block in table.blocks)
    if is_fixed or not isinstance(reader.setting(anchor, settings.TIMES), float):
        pinned += [settings.TIMES, settings.START, settings.STEP]
    else:
        steps = range(len(finite) - 1)
        headers = [Formula(f"=MIN({start}+{index}*{step},{end})") for index in steps]
        headers.append(Formula(f"={end}*1"))
    if reader.setting(anchor, settings.STEADY) == settings.YES and math.inf not in times:
        times = (*times, math.inf)
    pins = (pin(cells[each], content_after(desk, cells[each], each)) for each in pinned)
    return Timeline(
        reader.setting(anchor, UNIT),
        times,
        tuple(headers),
        tuple(pins),
        reader.setting(anchor, settings.EQUIVALENT) if finite else settings.NO,
        reader.setting(anchor, settings.MEAN_TIMES) == settings.YES,
    )


def span(desk: Desk, anchor: Area) -> Area:
    """From a table down to the last one of its sheet."""
    forms = (form for form in desk.forms(anchor.sheet) if form.kind in (TABLE, LEVEL))
    last = max(form.area.last_row for form in forms)
    return anchor.offset(0, 0, last - anchor.row + 1, _SPAN_COLUMNS)


def laid_settings(desk: Desk, anchor: Area, wanted: tuple[Setting, ...]) -> dict[Setting, Area]:
    """The cell of each setting that applies to a table, laid if the sheet lacks it."""
    reader, cells, missing = reader_of(desk), {}, []
    for setting in wanted:
        if holder := reader.holder(anchor, setting):
            cells[setting] = read_settings(desk, holder, [setting]).cell(setting)
        elif (anchor.sheet, setting) in reader.laid:
            cells[setting] = reader.laid[anchor.sheet, setting]
        else:
            missing.append(setting)
    if missing:
        laid = read_settings(desk, replace(reader.form(anchor), area=span(desk, anchor)), missing)
        cells |= laid.cells
        reader.laid |= {(anchor.sheet, each): cell for each, cell in laid.cells.items()}
    return cells
