"""What Process writes for an evolving system: figures, curve and chart, and the detail table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.settings import Settings
from supercab_py.commands.forms.watch import Watch
from supercab_py.commands.matrices.results import MOST_CURVES
from supercab_py.commands.matrices.settings import UNIT, unit_symbol
from supercab_py.commands.phases.settings import END, STEP
from supercab_py.commands.phases.timeline import Timeline
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.language import tr

_MOST_STATE_COLUMNS = 16
_TIME = replace(look.LABEL, align="right")
_WORDS = look.LINKED
_FORCED = replace(_WORDS, fill=look.UP_FILL)
_CHART_COLUMN, _CHART_SIZE = 4, (560, 320)


@dataclass(frozen=True)
class PhasesCells:
    """An evolving system on its sheet. `watch` is on the cells that set the times of events.

    `names` gives formula text for each name of the forcings.
    `costly` says that the curve is better computed by one formula than by one for each cell.
    """

    form: Area
    title: str
    settings: Settings
    names: Mapping[str, str]
    submatrices: Mapping[str, Area]
    states: Sequence[str]
    phases: Sequence[str]
    forcings: Sequence[str]
    watch: Watch
    has_wanted: bool
    starts_wanted: bool
    costly: bool

    def call(self, block: Block, time: Area, when: Area | str | None) -> Formula:
        named: dict[str, Area | str] = {**self.names, **self.submatrices}
        pairs = (each for name, value in named.items() for each in (literal(name), value))
        return Formula("=" + block.call("MARKOV_PHASES", self.form, time, when, *pairs))

    def columns(self) -> list[tuple[str, str]]:
        """The header of each column of the curve, and the word that asks for it."""
        if self.has_wanted:
            return [(tr("Probability"), ""), (tr("Unavailability"), "outside")]
        return self.state_columns()

    def state_columns(self) -> list[tuple[str, str]]:
        return [
            (f"P{number} ({name})" if name else f"P{number}", f"P{number}")
            for number, name in enumerate(self.states[:_MOST_STATE_COLUMNS], 1)
        ]

    def heading(self, text: str) -> str:
        return text + (f" – {self.title}" if self.title else "")

    def time_title(self) -> str:
        return tr("Time ({unit})", unit=unit_symbol(self.settings[UNIT]))


class Detail(NamedTuple):
    times: Area
    curves: list[tuple[str, Area]]


def draw_detail(block: Block, cells: PhasesCells, line: Timeline) -> Detail:
    """A forcing has two rows, so that a line through the rows shows its jump."""
    block.put(0, 0, cells.heading(tr("Detail")), look.TITLE)
    cells.watch.draw(block, 1)
    columns = cells.columns() + (cells.state_columns() if cells.has_wanted else [])
    headers = [cells.time_title(), tr("Event"), tr("When"), *(header for header, _ in columns)]
    block.put_row(2, 0, headers, look.HEADER)
    row = 3
    for moment in line.moments:
        events = [cells.forcings[index] for index in moment.forcings]
        if moment.opens and moment.phase is not None:
            events.append(cells.phases[moment.phase])
        style = _FORCED if moment.forcings else _WORDS
        for side in [tr("before")] * bool(moment.forcings) + [tr("after")]:
            block.put(row, 0, moment.time, _TIME)
            block.put_row(row, 1, [", ".join(events), side if moment.forcings else None], style)
            row += 1
    times, sides = block.at(3, 0, row - 3), block.at(3, 2, row - 3)
    curves = []
    for column, (header, word) in enumerate(columns, 3):
        when = f"{block.ref(sides)}&{literal(' ' + word)}" if word else sides
        curves.append(
            (header, _put_column(block, 3, column, cells.call(block, times, when), times))
        )
    for down, note in enumerate(detail_notes(line), row):
        block.put(down, 0, note, look.NOTE)
    return Detail(times, curves[:1] if cells.has_wanted else curves[:MOST_CURVES])


def detail_notes(line: Timeline) -> list[str]:
    notes = []
    if not line.with_phases:
        notes.append(tr("The detail leaves out the changes of matrix, which are too many."))
    if not line.complete:
        end = line.moments[-1].time
        notes.append(
            tr("The detail and the chart stop at t = {time:.12g}: too many forcings.", time=end)
        )
    return notes


def draw_summary(
    block: Block, cells: PhasesCells, steps: int, detail: Detail, notes: Sequence[str]
) -> None:
    end, columns = cells.settings.cell(END), cells.columns()
    block.put(0, 0, cells.heading(tr("Results")), look.TITLE)
    block.put_row(1, 0, [None, *(header for header, _ in columns)], look.HEADER)
    figures = (
        (tr("At Tmax, before forcing"), "before"),
        (tr("At Tmax"), "after"),
        (tr("Mean from 0 to Tmax"), "mean"),
    )
    for row, (label, side) in enumerate(figures, 2):
        block.put(row, 0, label, look.LABEL)
        calls = (cells.call(block, end, literal(f"{side} {word}".strip())) for _, word in columns)
        block.put_row(row, 1, calls, look.PROBABILITY)
    cells.watch.draw(block, 5)
    block.put_row(6, 0, [cells.time_title(), *(header for header, _ in columns)], look.HEADER)
    times = block.at(7, 0, steps + 1)
    for step, formula in enumerate(_step_times(block, cells.settings, steps)):
        block.put(7 + step, 0, formula, _TIME)
    for column, (_, word) in enumerate(columns, 1):
        when = literal(word) if word else None
        if cells.costly:
            _put_column(block, 7, column, cells.call(block, times, when), times)
        else:
            for step in range(times.rows):
                formula = cells.call(block, times.offset(step), when)
                block.put(7 + step, column, formula, look.PROBABILITY)
    for row, note in enumerate(notes, 7 + times.rows):
        block.put(row, 0, note, look.NOTE)
    title = (
        tr("Probability of being in ETATS") if cells.has_wanted else tr("Probability of each state")
    )
    ceiling = 1.0 if cells.starts_wanted else None
    chart = look.curve_chart(
        cells.heading(title), cells.time_title(), tr("Probability"), *detail, ceiling
    )
    width, height = _CHART_SIZE
    column = max(_CHART_COLUMN, len(columns) + 2)
    block.float_graphic(1, column, replace(chart, width=width, height=height))


def _step_times(block: Block, settings: Settings, steps: int) -> list[Formula]:
    end, step = (block.ref(settings.cell(each)) for each in (END, STEP))
    spelled = [
        f"{end}*{count}/{steps}" if settings[STEP] is None else f"MIN({step}*{count},{end})"
        for count in range(steps)
    ]
    return [Formula("=" + text) for text in (*spelled, f"{end}*1")]


def _put_column(block: Block, row: int, column: int, formula: Formula, times: Area) -> Area:
    """One formula for a whole column, which walks through the schedule once."""
    area = block.at(row, column, times.rows)
    block.arrays[area] = formula
    for down in range(times.rows):
        block.put(row + down, column, None, look.PROBABILITY)
    return area
