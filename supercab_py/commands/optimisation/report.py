"""The output of Optimise: the chosen design beside the present one, and the frontier."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from supercab_py.commands.architecture import table
from supercab_py.commands.architecture.evaluation import block_cost
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.watch import Watch
from supercab_py.commands.optimisation.solving import Solution, Step
from supercab_py.commands.optimisation.system import Design, System
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Style
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.engine.optimisation.continuous import Goal
from supercab_py.language import tr

_MOST_ROWS = 5000
_MOST_DESCRIBED = 50
_ZOOM = 15
_HEADING = replace(look.TITLE, font_size=11)
_HOURS = replace(look.RESULT, number_format="#,##0.0")


class _Feature(NamedTuple):
    header: str
    read: Callable[[table.Block], Content]
    style: Style


def type_text(block: table.Block) -> str | None:
    """As the table spells it."""
    counts = f"{block.needed}/{block.installed}"
    words = {
        table.Kind.SERIES: tr("Series"),
        table.Kind.ACTIVE: f"Active {counts}",
        table.Kind.PASSIVE: f"Passive {counts}",
    }
    return words.get(block.kind)


def verdict(solution: Solution) -> str:
    if solution.proven:
        return tr("Proven optimum: no design within the bounds does better.")
    return tr("Best design found, not proven: a better one may exist.")


class Report:
    def __init__(
        self, system: System, goal: Goal, solution: Solution, watch: Watch, is_applied: bool
    ) -> None:
        self._system, self._goal, self._solution = system, goal, solution
        self._watch, self._is_applied = watch, is_applied
        repaired = any(block.is_repaired for block in system.blocks)
        self.measure = tr("Availability") if repaired else tr("Reliability")
        whole = all(cost.is_integer() for cost in (solution.chosen.cost, *solution.frontier.costs))
        self._money = replace(look.RESULT, number_format="#,##0" if whole else "#,##0.00")

    def draw(self, block: Block) -> None:
        solution, system = self._solution, self._system
        name = system.condition.text if system.condition else system.tables[0].label
        block.put(0, 0, tr("Optimisation") + (f" – {name}" if name else ""), look.TITLE)
        block.put(1, 0, self._question(), Style(font_colour=look.INK))
        colour = look.UP_LINE if solution.proven else look.DOWN_LINE
        block.put(2, 0, verdict(solution), Style(bold=True, font_colour=colour))
        self._watch.draw(block, 3)
        present, chosen = self._draw_totals(block, 4)
        note = tr("These are values, not formulas. The table changes only with Apply design.")
        if self._is_applied:
            note = tr("These are values. The table now has the chosen design, not the present one.")
        block.put(8, 0, note, look.NOTE)
        row, width = self._draw_blocks(block, 10)
        row, steps = self._draw_textbook(block, row + 1)
        frontier, near = self._draw_frontier(block, row + 1)
        points = [
            _series(tr("Present design"), present, look.colour(7), line=False),
            _series(tr("Chosen design"), chosen, look.colour(1), line=False),
        ]
        whole = [_series(tr("Frontier"), frontier, look.colour(0), markers=False)]
        whole.append(_series(tr("Textbook order"), steps, look.colour(2), markers=False))
        # Calc draws the first series on top and Excel the last, so none may share the chosen point.
        close = [
            _series(name, costs, look.colour(colour), line=False)
            for name, costs, colour in zip((tr("Cheaper"), tr("Dearer")), near, (0, 7), strict=True)
            if costs.rows
        ]
        close.append(points[1])
        column = max(width, 6) + 1
        block.widen(column - 1, 3)
        chances, own = solution.frontier.probabilities, solution.chosen.probability
        every = [*chances[[0, -1]].tolist(), own, solution.present.probability]
        around = [*chances[self._near()].tolist(), own]
        for row, title, series, shown in (
            (1, tr("The whole frontier"), whole + points, every),
            (22, tr("Around the chosen design"), close, around),
        ):
            axis = self._span(min(shown), max(shown))
            block.float_graphic(row, column, self._chart(title, series, axis))

    def _question(self) -> str:
        hours, (target, budget) = self._system.hours, self._goal
        when = tr("steady state") if math.isinf(hours) else tr("at {hours:.10g} h", hours=hours)
        if target is not None:
            goal = tr("Least cost for a target of {target:.12g}", target=target)
        else:
            goal = tr("Best result for a budget of {budget:.12g}", budget=budget)
        return f"{goal} ({self.measure.lower()}, {when})."

    def _draw_totals(self, block: Block, row: int) -> tuple[Area, Area]:
        solution = self._solution
        block.put_row(row, 0, [None, tr("Cost"), self.measure], look.HEADER)
        lines: dict[str, Design | Step] = {
            tr("Present design"): solution.present,
            tr("Chosen design"): solution.chosen,
            tr("Textbook order"): solution.textbook[-1],
        }
        for line, (label, found) in enumerate(lines.items(), row + 1):
            bold = found is solution.chosen
            block.put(line, 0, label, replace(look.LABEL, bold=bold))
            block.put(line, 1, found.cost, replace(self._money, bold=bold))
            block.put(line, 2, found.probability, replace(look.PROBABILITY, bold=bold))
            if not self._goal.is_met(found.cost, found.probability):
                missed = tr("over budget") if self._goal.target is None else tr("below the target")
                block.put(line, 3, " " + missed, look.NOTE)
        return block.at(row + 1, 1), block.at(row + 2, 1)

    def _features(self) -> list[_Feature]:
        """Only what may change has its pair of columns."""
        bounds, solution = self._system.bounds, self._solution
        pairs = list(zip(solution.present.blocks, solution.chosen.blocks, strict=True))
        features = []
        if any(len(b.units) > 1 for b in bounds) or any(
            a.installed != b.installed for a, b in pairs
        ):
            features.append(_Feature(tr("Redundancy"), type_text, look.LINKED))
        if any(each.has_spares for each in self._system.blocks):
            features.append(_Feature(tr("Stock"), lambda each: float(each.stock), look.LINKED))
        if any(each.mttf for each in bounds):
            features.append(_Feature("MTTF (h)", _mttf, _HOURS))
        if any(each.tat for each in bounds):
            features.append(_Feature("TAT (h)", lambda each: each.tat or None, _HOURS))
        features.append(_Feature(tr("Cost"), block_cost, self._money))
        return [*features, _Feature(self.measure, self._system.probability_of, look.PROBABILITY)]

    def _draw_blocks(self, block: Block, top: int) -> tuple[int, int]:
        features, solution = self._features(), self._solution
        block.put(top, 0, None, look.HEADER)
        block.put(top + 1, 0, tr("Block"), look.ANCHOR)
        for index, feature in enumerate(features):
            block.put_row(top, 1 + 2 * index, [feature.header] * 2, look.HEADER)
            block.put_row(top + 1, 1 + 2 * index, [tr("present"), tr("chosen")], look.HEADER)
        rows = zip(self._labels(), solution.present.blocks, solution.chosen.blocks, strict=True)
        for row, (label, present, chosen) in enumerate(rows, top + 2):
            block.put(row, 0, label, look.LABEL)
            for index, (_, read, style) in enumerate(features):
                changed = replace(style, bold=True, fill=look.UP_FILL)
                block.put(row, 1 + 2 * index, read(present), style)
                same = read(present) == read(chosen)
                block.put(row, 2 + 2 * index, read(chosen), style if same else changed)
        row = top + 2 + len(self._system.blocks)
        note = tr(
            "Bounds go in optional columns of the table: Min stock and Max stock (0 to 6 by "
            "default), Min units, Max units."
        )
        block.put(row, 0, note, look.NOTE)
        return row + 1, 1 + 2 * len(features)

    def _draw_textbook(self, block: Block, top: int) -> tuple[int, Area]:
        title = tr("Textbook order: one more unit for the least reliable block, and repeat")
        block.put(top, 0, title, _HEADING)
        headers = [tr("Block"), tr("Cost"), self.measure, tr("Redundancy"), tr("Stock")]
        block.put_row(top + 1, 0, headers, look.HEADER)
        labels, steps = self._labels(), self._solution.textbook
        for row, (position, improved, cost, probability) in enumerate(steps, top + 2):
            label = tr("Cheapest design") if position is None else labels[position]
            self._put_point(block, row, label, cost, probability)
            made = [type_text(improved), float(improved.stock)] if improved else [None, None]
            block.put_row(row, 3, made, look.LINKED)
        return top + 2 + len(steps), block.at(top + 2, 1, len(steps))

    def _draw_frontier(self, block: Block, top: int) -> tuple[Area, list[Area]]:
        """The costs of the whole frontier, and of its parts just below and above the choice."""
        frontier, cost, near = self._solution.frontier, self._solution.chosen.cost, self._near()
        spread = np.linspace(0, len(frontier) - 1, min(len(frontier), _MOST_ROWS)).round()
        shown = sorted({*map(int, spread), *near})
        title = tr("Frontier: each design is the best for its cost")
        if not frontier.proven:
            title = tr("Frontier: the best designs found for their cost")
        if len(shown) < len(frontier):
            title += " " + tr("({shown} of {count} shown)", shown=len(shown), count=len(frontier))
        block.put(top, 0, title, _HEADING)
        block.put_row(top + 1, 0, [tr("Design"), tr("Cost"), self.measure], look.HEADER)
        free = [index for index, bounds in enumerate(self._system.bounds) if bounds.is_free]
        if len(free) <= _MOST_DESCRIBED:
            block.put(
                top + 1, 3, " " + tr("Units + stock, for each block that may change"), look.NOTE
            )
        for row, design in enumerate(shown, top + 2):
            figures = float(frontier.costs[design]), float(frontier.probabilities[design])
            self._put_point(block, row, float(design + 1), *figures, figures[0] == cost)
            if len(free) <= _MOST_DESCRIBED:
                picks = frontier.options(design)
                choices = (self._solution.options[index][picks[index]] for index in free)
                text = "  ".join(f"{each.installed}+{each.stock}" for each in choices)
                block.put(row, 3, " " + text, replace(look.NOTE, italic=False))
        first = top + 2 + shown.index(near[0])
        costs = frontier.costs[near]
        below, above = int((costs < cost).sum()), int((costs > cost).sum())
        sides = [block.at(first, 1, below), block.at(first + len(near) - above, 1, above)]
        return block.at(top + 2, 1, len(shown)), sides

    def _put_point(
        self, block: Block, row: int, label: Content, cost: float, chance: float, bold: bool = False
    ) -> None:
        cells = (label, look.LABEL), (cost, self._money), (chance, look.PROBABILITY)
        for column, (content, style) in enumerate(cells):
            block.put(row, column, content, replace(style, bold=True) if bold else style)

    def _labels(self) -> list[str]:
        several = self._system.condition is not None
        return [
            f"{own.letter} : {each.label}" if several else each.label
            for own in self._system.tables
            for each in own.blocks
        ]

    def _span(self, worst: float, best: float) -> Axis:
        """Round figures on either side. Left alone, a host may draw the axis from 0 to 1.2."""
        if best - worst < 1e-12:
            return Axis(self.measure)
        step = 10.0 ** math.floor(math.log10(best - worst))
        low, high = math.floor(worst / step) * step, math.ceil(best / step) * step
        return Axis(self.measure, minimum=round(low, 15), maximum=min(round(high, 15), 1.0))

    def _near(self) -> range:
        """The designs of the frontier that the second chart shows."""
        place, count = self._solution.place, len(self._solution.frontier)
        return range(max(place - _ZOOM, 0), min(place + _ZOOM + 1, count))

    def _chart(self, title: str, series: Sequence[Series], y: Axis) -> Chart:
        return Chart("scatter", title, tuple(series), Axis(tr("Cost"), "#,##0"), y, width=480)


def _series(name: str, costs: Area, colour: str, line: bool = True, markers: bool = True) -> Series:
    return Series(name, costs, costs.offset(0, 1, costs.rows), colour, line, markers)


def _mttf(block: table.Block) -> float | None:
    rate = block.elements[0].rate if len(block.elements) == 1 else 0
    return 1 / rate if rate else None
