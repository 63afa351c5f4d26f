"""The columns of results beside a table or a level: where they go, and what every row shares."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.figures import Figure
from supercab_py.commands.architecture.formulas import STEADY
from supercab_py.commands.architecture.inputs import call, in_column, number, scaled
from supercab_py.commands.architecture.lives import MeanTime, Missing
from supercab_py.commands.architecture.supplied import TIMES_PARTS
from supercab_py.commands.architecture.timeline import Timeline
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.matrices.settings import unit_symbol
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula, Style
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.functions.architecture.cells import HOURS_IN
from supercab_py.language import tr

FIGURE, EQUIVALENT, SHARE, COST = "figure", "equivalent", "share", "cost"
CHECK, FROZEN = "check", "frozen"
MEAN_TIMES = ("MTTF", "MUT", "MDT", "MTBF")

# Closer to 1 than this, 1 - R has fewer than five sound digits.
NEARLY_ONE = "1E-11"
# A negated letter is 1 - R, so a result as small as that has no more sound digits.
_FLOORED_FORMAT = f'[<{float(NEARLY_ONE):.11f}]"< {NEARLY_ONE}";[<0.001]0.0000E+00;0.000000000'
_LONGEST_FORMULA = 8000
_PART = "columns"


class Column(NamedTuple):
    """The key of a time is its index."""

    key: Hashable
    title: str
    style: Style


def common_columns(timeline: Timeline) -> list[Column]:
    """The times come first, so that an option never moves what the user typed under them."""
    columns = [Column(index, "", look.PROBABILITY) for index in range(len(timeline.times))]
    columns.append(Column(FIGURE, tr("Figure"), look.LINKED))
    if timeline.equivalent == settings.AS_RATE:
        columns.append(Column(EQUIVALENT, tr("Equivalent rate (1/h)"), look.RATE))
    elif timeline.equivalent == settings.AS_MTTF:
        columns.append(Column(EQUIVALENT, tr("Equivalent MTTF (h)"), look.DURATION))
    if timeline.has_mean_times:
        columns += [Column(name, f"{name} ({tr('h')})", look.DURATION) for name in MEAN_TIMES]
    return columns


def first_column(desk: Desk, anchor: Area, area: Area, rows: Iterable[int], width: int) -> int:
    """Where the columns were, else beside `area`; further right if the user's cells are there."""
    earlier = (
        record.area.column
        for record in desk.outputs.of(anchor, desk.job)
        if record.part == _PART and record.area.column > area.last_column
    )
    first, rows = next(earlier, area.last_column + 1), list(rows)
    while True:
        probe = Block(Area(area.sheet, area.row, first))
        probe.styles = {(row, first + at): look.RESULT for row in rows for at in range(width)}
        if (obstacle := desk.obstacle(probe)) is None:
            return first
        first = obstacle.last_column + 2


class Columns:
    """Rows are the sheet's. Formulas are given without their "="."""

    def __init__(self, corner: Area, timeline: Timeline, columns: Sequence[Column]) -> None:
        self.timeline, self.corner = timeline, corner
        self.block, self._times = Block(corner), Block(corner)
        self._columns = {each.key: (index, each.style) for index, each in enumerate(columns)}
        self._bold = {each.key: replace(each.style, bold=True) for each in columns}
        shown = f'[=1]0" {tr(timeline.unit)}";General" {unit_symbol(timeline.unit)}"'
        self.time_style = replace(look.HEADER, number_format=shown)
        for index, header in enumerate(timeline.headers):
            self._times.put(0, index, header, self.time_style)
        if timeline.finite < len(timeline.times):
            self._times.put(0, timeline.finite, tr("Steady state"), look.HEADER)
        for index, column in enumerate(columns):
            if column.title:
                self.block.put(0, index, column.title, look.HEADER)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._columns

    def cell(self, row: int, key: Hashable, rows: int = 1, columns: int = 1) -> Area:
        return Area(
            self.corner.sheet, row, self.corner.column + self._columns[key][0], rows, columns
        )

    def ref(self, row: int, key: Hashable) -> str:
        return self.cell(row, key).reference(absolute=False)

    def hours(self, index: int) -> str:
        """A time as formula text."""
        if math.isinf(self.timeline.times[index]):
            return STEADY
        return scaled(in_column(self.cell(self.corner.row, index)), HOURS_IN[self.timeline.unit])

    def put(self, row: int, key: Hashable, formula: str, *, bold: bool = False) -> None:
        if len(formula) > _LONGEST_FORMULA:
            raise too_large(self.cell(row, key))
        self.show(row, key, Formula("=" + formula), self._bold[key] if bold else None)

    def put_chance(
        self, row: int, time: int, formula: str, figure: Figure, *, bold: bool = False
    ) -> None:
        self.put(row, time, formula, bold=bold)
        if figure is Figure.PROBABILITY:
            self.block.styles[self.cell(row, time)[1:3]] = chance_style(figure, bold=bold)

    def show(self, row: int, key: Hashable, content: Content, style: Style | None = None) -> None:
        index, usual = self._columns[key]
        self.block.put(row - self.corner.row, index, content, style or usual)

    def fill(self, row: int, spared: Iterable[Hashable] = ()) -> None:
        """Mark the cells of a row that have no result."""
        for key in self._columns.keys() - set(spared):
            if self.cell(row, key)[1:3] not in self.block.styles:
                self.show(row, key, "-", look.UNUSED)

    def put_check(self, row: int, key: Hashable, tests: Sequence[str]) -> str:
        """A cell that says yes while all `tests` hold. Returns the test of that cell."""
        yes, no = literal(tr(settings.YES)), literal(tr(settings.NO))
        self.put(row, key, call("IF", call("AND", *tests), yes, no))
        return f"{self.cell(row, key).reference()}={yes}"

    def put_equivalent(self, row: int, rate: str | None = None, *, bold: bool = False) -> None:
        """-ln(R)/t at T, or its inverse. `rate` is for a row whose rate is constant."""
        if EQUIVALENT not in self:
            return
        as_rate, last = self.timeline.equivalent == settings.AS_RATE, self.timeline.last
        undefined = literal(tr("not defined"))
        if rate is not None:
            formula = rate if as_rate else f"IF({rate}=0,{undefined},1/({rate}))"
        else:
            chance, time = self.ref(row, last), self.hours(last)
            value = f"-LN({chance})/({time})" if as_rate else f"-{time}/LN({chance})"
            value = f"IF(1-{chance}<{NEARLY_ONE},{literal(tr('too near 1'))},{value})"
            formula = if_number(chance, f"IF({chance}*{time}=0,{undefined},{value})")
        self.put(row, EQUIVALENT, formula, bold=bold)

    def put_mean_times(
        self, row: int, values: Mapping[str, MeanTime | str], unchanged: str, *, bold: bool = False
    ) -> None:
        """A text is a formula. A number stands only while the test `unchanged` holds."""
        for name, value in values.items():
            if isinstance(value, Missing):
                self.show(row, name, tr(value.value))
            elif isinstance(value, str):
                self.put(row, name, value, bold=bold)
            else:
                self.put(row, name, only_if(unchanged, number(value)), bold=bold)

    def write(self, desk: Desk, anchor: Area) -> None:
        desk.put_at(self._times, anchor, TIMES_PARTS[self.timeline.unit])
        desk.put_at(self.block, anchor, _PART)


def chance_style(figure: Figure, *, bold: bool) -> Style:
    style = replace(look.PROBABILITY, bold=True) if bold else look.PROBABILITY
    return replace(style, number_format=_FLOORED_FORMAT) if figure is Figure.PROBABILITY else style


def share_of_failure(total: str, share: str) -> str:
    """`share`, where 1 - `total` has the digits for it."""
    near = literal(tr("too near 1"))
    return if_number(total, call("IF", f"1-{total}<{NEARLY_ONE}", near, share))


def only_if(test: str, formula: str) -> str:
    return call("IF", test, formula, literal(tr("Process again")))


def if_number(cell: str, formula: str) -> str:
    """`formula`, or whatever `cell` says in place of a number."""
    return f"IF(ISNUMBER({cell}),{formula},{cell})"


def too_large(cell: Area) -> ModelError:
    reason = tr(
        "would need too long a formula. Split the table in several, and join them in a level N+1."
    )
    return ModelError(reason, cell.place, PAST_LIMIT)
