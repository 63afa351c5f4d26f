"""The results of a level N+1: each mode, from the totals of its tables."""

import math
from collections.abc import Sequence
from dataclasses import replace

from supercab_py.commands.architecture import columns as keys
from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.checks import pin
from supercab_py.commands.architecture.columns import (
    Column,
    Columns,
    common_columns,
    first_column,
    only_if,
    share_of_failure,
)
from supercab_py.commands.architecture.figures import Figure, joined, table_figure
from supercab_py.commands.architecture.formulas import proba
from supercab_py.commands.architecture.inputs import call, scaled
from supercab_py.commands.architecture.lives import under
from supercab_py.commands.architecture.mean_times import mean_times_of
from supercab_py.commands.architecture.table import Condition, Level
from supercab_py.commands.architecture.table_results import TableResults
from supercab_py.commands.architecture.timeline import Timeline
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.engine.expression import names_in
from supercab_py.functions.architecture.cells import HOURS_IN
from supercab_py.language import tr


def shared_times(tables: Sequence[TableResults]) -> list[list[int]]:
    """For each time that all the tables have, its index in each of them."""
    found = []
    for hours in tables[0].timeline.hours:
        indices = [
            next(
                (
                    i
                    for i, other in enumerate(each.timeline.hours)
                    if math.isclose(hours, other, rel_tol=1e-13)
                ),
                None,
            )
            for each in tables
        ]
        if None not in indices:
            found.append([index for index in indices if index is not None])
    return found


class LevelResults:
    """Making one writes the results, at the times that its tables share."""

    def __init__(self, desk: Desk, level: Level, tables: Sequence[TableResults]) -> None:
        self.level, self._tables, self._shared = level, tables, shared_times(tables)
        self.timeline = self._timeline()
        wanted = [*common_columns(self.timeline), Column(keys.CHECK, tr("Up to date"), look.LINKED)]
        rows = [level.area.row, *(each.cell.row for each in level.conditions)]
        column = first_column(desk, level.anchor, level.area, rows, len(wanted))
        self.columns = Columns(level.anchor._replace(column=column), self.timeline, wanted)
        for condition in level.conditions:
            self._put_condition(condition, desk.book.cell(condition.cell).value)
        self.columns.write(desk, level.anchor)

    def figure(self, condition: Condition) -> Figure:
        named = names_in(condition.expression)
        figures = (table_figure(each.table) for each in self._tables if each.table.letter in named)
        return joined(figures, condition.expression)

    def shares(self, condition: Condition) -> dict[str, str]:
        """The criticality at T of each table that a mode names, by letter, as formula text."""
        named, last = set(names_in(condition.expression)), self.timeline.last
        if len(named) < 2 or self.figure(condition) is Figure.PROBABILITY:
            return {}
        total, totals = self._ref(self.columns.cell(condition.cell.row, last)), self._totals(last)
        perfect = {name: proba(condition.expression, {**totals, name: "1"}) for name in named}
        return {
            name: share_of_failure(total, f"({text}-{total})/(1-{total})")
            for name, text in perfect.items()
        }

    def _totals(self, time: int) -> dict[str, str]:
        return {
            each.table.letter: self._ref(each.columns.cell(each.row, index))
            for each, index in zip(self._tables, self._shared[time], strict=True)
        }

    def _timeline(self) -> Timeline:
        first = self._tables[0]
        times = tuple(first.timeline.times[indices[0]] for indices in self._shared)
        headers = [
            Formula("=" + self._ref(first.columns.cell(first.table.area.row, indices[0])))
            for indices, time in zip(self._shared, times, strict=True)
            if math.isfinite(time)
        ]
        return replace(
            first.timeline,
            times=times,
            headers=tuple(headers),
            pins=(),
            equivalent=first.timeline.equivalent if headers else settings.NO,
            has_mean_times=all(each.timeline.has_mean_times for each in self._tables),
        )

    def _put_condition(self, condition: Condition, typed: object) -> None:
        columns, row = self.columns, condition.cell.row
        fresh = columns.put_check(row, keys.CHECK, [pin(condition.cell, typed), *self._tests()])
        figure = self.figure(condition)
        for time in range(len(self._shared)):
            chance = proba(condition.expression, self._totals(time))
            columns.put_chance(row, time, only_if(fresh, chance), figure, bold=True)
        columns.show(row, keys.FIGURE, tr(figure.value))
        columns.put_equivalent(row)
        if self.timeline.has_mean_times:
            life = under(condition.expression, {t.table.letter: t.life for t in self._tables})
            same = (self._says_yes(each, keys.FROZEN) for each in self._tables)
            columns.put_mean_times(row, mean_times_of(life), call("AND", fresh, *same))

    def _tests(self) -> list[str]:
        """The tables are up to date, and their times still agree: each may have its own T."""
        tests = [self._says_yes(each, keys.CHECK) for each in self._tables]
        finite = self._shared[: self.timeline.finite]
        # Times are a list, which is pinned, or evenly spaced: those at the ends fix the others.
        for indices in {tuple(each) for each in finite[:2] + finite[-2:]}:
            first, *others = (
                scaled(
                    self._ref(each.columns.cell(each.table.area.row, index)),
                    HOURS_IN[each.timeline.unit],
                )
                for each, index in zip(self._tables, indices, strict=True)
            )
            tests += [f"ABS({other}-{first})<={first}*1E-12" for other in others]
        return sorted(tests)

    def _says_yes(self, table: TableResults, key: str) -> str:
        return f"{self._ref(table.columns.cell(table.row, key))}={literal(tr(settings.YES))}"

    def _ref(self, cell: Area) -> str:
        return cell.reference(with_sheet=cell.sheet != self.level.anchor.sheet)
