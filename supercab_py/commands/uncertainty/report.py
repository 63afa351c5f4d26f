"""The output of a study: for each result its figures, its histogram and its tornado."""

import math
from collections.abc import Sequence
from dataclasses import replace

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.watch import WARNING, Watch
from supercab_py.commands.uncertainty.form import Input, Result
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula, Style
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.engine.chain import Floats
from supercab_py.engine.uncertainty.sampling import Study
from supercab_py.engine.uncertainty.statistics import PERCENTILES, histogram, summarise, tornado
from supercab_py.language import tr

_MOST_BARS = 12
_MOST_FAILURES = 20
_CHART_ROWS = 22
_CHART_COLUMN = 3
_SCIENTIFIC = "0.0E+00"
_HEADING = replace(look.TITLE, font_size=11)
_SHARE = replace(look.RESULT, number_format="0.0%")
_CORRELATION = replace(look.RESULT, number_format="0.00")


class Report:
    """Writes from the top down; `_row` is the next free one."""

    def __init__(
        self, watch: Watch, results: Sequence[Result], inputs: Sequence[Input], study: Study
    ) -> None:
        self._watch, self._results, self._inputs, self._study = watch, results, inputs, study
        self._row = 0

    def draw(self, block: Block, seed: int, warnings: Sequence[str]) -> None:
        block.put(0, 0, tr("Uncertainty study"), look.TITLE)
        note = tr(
            "{samples} samples (Latin hypercube), seed {seed}. These are values, not formulas: "
            "Process again after any change.",
            samples=len(self._study.draws),
            seed=seed,
        )
        block.put(1, 0, note, look.NOTE)
        self._watch.draw(block, 2)
        for row, warning in enumerate(warnings, 3):
            block.put(row, 0, warning, WARNING)
        self._row = 3 + len(warnings) + bool(warnings)
        # The charts of each result lie side by side over these columns.
        for column, width in enumerate((24, 15, 3, 26, 16, 16, 16, 16, 16, 16, 16)):
            block.widen(column, width)
        tables = self._row + (_CHART_ROWS + 1) * len(self._results)
        for index in range(len(self._results)):
            tables = self._draw_result(block, index, tables)
        if self._study.failures:
            self._draw_failures(block, tables)

    def _draw_result(self, block: Block, index: int, tables: int) -> int:
        """The figures and charts go at `_row`, their data at `tables`. Returns the data's end."""
        result, values = self._results[index], self._study.results[:, index]
        found = summarise(values)
        style = replace(look.RESULT, number_format=_number_format(found.percentiles, 4))
        top, self._row = self._row, self._row + _CHART_ROWS + 1
        block.put(top, 0, result.name, replace(look.ANCHOR, wrap=False))
        block.put(top, 1, None, look.HEADER)
        figures: list[tuple[str, Content]] = [
            (tr("Value on the sheet"), Formula("=" + block.ref(result.cell))),
            (tr("Inputs at their medians"), _shown(self._study.central[index])),
            (tr("Mean"), found.mean),
            (tr("Standard deviation"), found.deviation),
            (tr("Smallest sample"), found.minimum),
            *zip(map(_percentile_label, PERCENTILES), found.percentiles, strict=True),
            (tr("Largest sample"), found.maximum),
        ]
        stressed = {tr("Mean"), *map(_percentile_label, (5, 50, 95))}
        for row, (label, content) in enumerate(figures, top + 1):
            block.put(row, 0, label, replace(look.LABEL, bold=label in stressed))
            block.put(row, 1, content, replace(style, bold=label in stressed))
        row = top + 1 + len(figures)
        block.put(row, 0, tr("Samples that failed"), look.LABEL)
        alarm = replace(look.RESULT, bold=True, fill=look.DOWN_FILL)
        block.put(row, 1, float(found.failed), alarm if found.failed else look.RESULT)

        block.put(tables, _CHART_COLUMN, result.name, _HEADING)
        swings, end = self._draw_tornado(block, index, tables + 1, style)
        spread, end = self._draw_histogram(block, result.name, values, end + 1, style)
        block.float_graphic(top, _CHART_COLUMN, spread)
        block.float_graphic(top, _CHART_COLUMN + 4, swings)
        return end + 1

    def _draw_tornado(self, block: Block, index: int, row: int, style: Style) -> tuple[Chart, int]:
        low, high = tr("Input at 5 %"), tr("Input at 95 %")
        headers = [tr("Input"), low, high, tr("Result at 5 %"), tr("Result at 95 %")]
        headers += [tr("Change at 5 %"), tr("Change at 95 %"), tr("Rank correlation")]
        block.put_row(row, _CHART_COLUMN, headers, look.HEADER)
        bars, central = tornado(self._study, index), self._study.central[index]
        changes = [value - central for bar in bars for value in (bar.low, bar.high)]
        for line, bar in enumerate(bars, row + 1):
            block.put(line, _CHART_COLUMN, self._inputs[bar.input].name, look.LABEL)
            extremes = self._study.extremes[bar.input].tolist()
            own = replace(look.RESULT, number_format=_number_format(extremes, 3))
            block.put_row(line, _CHART_COLUMN + 1, extremes, own)
            block.put_row(line, _CHART_COLUMN + 3, map(_shown, (bar.low, bar.high)), style)
            moves = (_shown(value - central) for value in (bar.low, bar.high))
            block.put_row(line, _CHART_COLUMN + 5, moves, style)
            block.put(line, _CHART_COLUMN + 7, _shown(bar.rank_correlation), _CORRELATION)

        def column(right: int) -> Area:
            return block.at(row + 1, _CHART_COLUMN + right, min(len(bars), _MOST_BARS))

        series = (
            Series(low, column(0), column(5), look.colour(0)),
            Series(high, column(0), column(6), look.colour(1)),
        )
        largest = max((abs(each) for each in changes if not math.isnan(each)), default=0)
        axis = Axis(
            tr("Change from all inputs at their medians"),
            _SCIENTIFIC if 0 < largest < 1e-3 else "General",
        )
        title = tr("Tornado – {name}", name=self._results[index].name)
        chart = Chart("bar", title, series, Axis(), axis, width=440, overlapped=True)
        return chart, row + 1 + len(bars)

    def _draw_histogram(
        self, block: Block, name: str, values: Floats, row: int, style: Style
    ) -> tuple[Chart, int]:
        edges, shares, logarithmic = histogram(values)
        share = tr("Share of samples")
        block.put_row(row, _CHART_COLUMN, [tr("From"), tr("To"), share], look.HEADER)
        for index, part in enumerate(shares.tolist()):
            block.put_row(row + 1 + index, _CHART_COLUMN, edges[index : index + 2].tolist(), style)
            block.put(row + 1 + index, _CHART_COLUMN + 2, part, _SHARE)
        x, y = (block.at(row + 1, _CHART_COLUMN + right, len(shares)) for right in (0, 2))
        along = tr("{name} (logarithmic scale)", name=name) if logarithmic else name
        chart = Chart(
            "column",
            tr("Histogram – {name}", name=name),
            (Series(share, x, y, look.colour(0)),),
            Axis(along, _number_format(edges.tolist(), 2 if logarithmic else 3)),
            Axis(share, "0%", minimum=0),
            width=390,
        )
        return chart, row + 1 + len(shares)

    def _draw_failures(self, block: Block, row: int) -> None:
        failures = list(self._study.failures.items())[:_MOST_FAILURES]
        block.put(row, _CHART_COLUMN, tr("The first samples that failed"), _HEADING)
        for line, (sample, reason) in enumerate(failures):
            drawn = zip(self._inputs, self._study.draws[sample].tolist(), strict=True)
            values = "; ".join(f"{each.name} = {value:.6g}" for each, value in drawn)
            block.put(row + 1 + 2 * line, _CHART_COLUMN, f"{sample + 1}. {reason}")
            block.put(row + 2 + 2 * line, _CHART_COLUMN, values[:2000], look.NOTE)


def _percentile_label(percent: int) -> str:
    return tr("Median") if percent == 50 else tr("Percentile {percent} %", percent=percent)


def _shown(value: float) -> Content:
    return tr("not defined") if math.isnan(value) else float(value)


def _number_format(values: Sequence[float], digits: int) -> str:
    """Shows about `digits` digits of the spread of `values`, even within 1e-9 of 1.

    >>> _number_format([0.99990, 0.99999], 2), _number_format([1e-7, 1e-5], 2)
    ('#,##0.000000', '0.0E+00')
    """
    least, most = min(values), max(values)
    size = max(abs(least), abs(most))
    if size == 0:
        return "0"
    spread = (most - least) or size
    if 0 < least < spread:
        spread = least
    if least > 0.5 and 0 < 10 * (1 - most) < spread:
        spread = 10 * (1 - most)
    last_digit = math.floor(math.log10(spread)) - digits + 1
    if size >= 1e9 or (size < 0.5 and spread < 1e-3) or 0 < least < 1e-4:
        shown = digits if least < size / 2 else math.floor(math.log10(size)) - last_digit + 1
        return f"0.{'0' * min(shown - 1, 14)}E+00"
    return ("#,##0." + "0" * min(-last_digit, 15)).rstrip(".")
