"""What the templates are made with. A study is typed, then processed, as its user would do."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.measure import CELL_FONT_SIZE, text_size
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import (
    AddGraphic,
    AddSheet,
    Clear,
    Content,
    DefineName,
    Edit,
    Formula,
    SetCells,
    SetColumnWidth,
    SetStyle,
    Style,
)
from supercab_py.commands.workbook.graphics import Chart
from supercab_py.commands.workbook.snapshot import DEFAULT_ROW_HEIGHT, Snapshot
from supercab_py.hosts.host import run_command
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.hosts.xlsx.opening import new_workbook
from supercab_py.language import current_language

WHOLE = replace(look.RESULT, number_format="#,##0")
DECIMAL = replace(look.RESULT, number_format="#,##0.00")
SMALL = replace(look.RESULT, number_format="[=0]0;0.000E+00")
SHARE = replace(look.RESULT, number_format="0.0%")
AXIS = replace(look.LABEL, align="right")
LINKED_RATE = replace(look.LINKED, number_format=look.RATE_FORMAT)

_PROSE = Style(font_colour="374151")
_LINE_POINTS = 800
_CHART_COLUMN = 5
_FENCE = 60


def say(english: str, french: str) -> str:
    return french if current_language() == "fr" else english


def hours() -> str:
    return say("Time (h)", "Temps (h)")


def ref(area: Area) -> str:
    return area.reference(with_sheet=True)


def column(area: Area, index: int) -> Area:
    return area.offset(0, index, area.rows, 1)


def content_of(typed: Content) -> Content:
    """What a cell holds once `typed` is typed in it."""
    if isinstance(typed, str) and typed.startswith("="):
        return Formula(typed)
    return float(typed) if type(typed) is int else typed


def running_width(text: str) -> float:
    """In points. `text_size` allows for wider fonts than ours."""
    return 0.92 * text_size(text, CELL_FONT_SIZE)[0]


class Input(NamedTuple):
    """`names` is the English defined name, a space, and the French one."""

    english: str
    french: str
    names: str
    value: float


class Figure(NamedTuple):
    """A labelled result. `by_hand` is a formula that reaches it without the add-in."""

    english: str
    french: str
    formula: str
    style: Style = look.PROBABILITY
    by_hand: str | None = None


class Study:
    """A workbook under construction. Its formulas are written with the English names."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._host: FileHost | None = None
        self._edits: list[Edit] = []
        self._widths: dict[tuple[str, int], float] = {}
        self._names: dict[str, str] = {}

    def add_sheet(self, name: str) -> None:
        if self._host is not None:
            self.add(AddSheet(name))
            return
        book = new_workbook()
        book.entries[0].set("name", name)
        blank = self._scratch / "blank.xlsx"
        blank.write_bytes(book.package.to_bytes())
        self._host = FileHost(blank)

    def add(self, *edits: Edit) -> None:
        self._edits.extend(edits)

    def put(self, block: Block) -> None:
        self.add(*block.cell_edits())
        for index, width in block.widths.items():
            key = block.corner.sheet, index
            self._widths[key] = max(width, self._widths.get(key, 0))

    def define(self, names: str, area: Area) -> str:
        english, french = names.split()
        self._names[english] = name = say(english, french)
        self.add(DefineName(name, Formula("=" + ref(area))))
        return name

    def localised(self, text: str) -> str:
        return re.sub(r"\w+", lambda word: self._names.get(word[0], word[0]), text)

    def content(self, typed: Content) -> Content:
        is_formula = isinstance(typed, str) and typed.startswith("=")
        return content_of(self.localised(typed) if is_formula else typed)

    def type(
        self, at: Area, rows: Sequence[Sequence[Content]], linked: Style | None = None
    ) -> None:
        """Formulas take the style `linked`, if any: only what is meant to be typed stays yellow."""
        contents = [[self.content(each) for each in row] for row in rows]
        self.add(SetCells(at.offset(), contents))
        for down, row in enumerate(contents):
            for right, each in enumerate(row):
                if linked and isinstance(each, Formula):
                    self.add(SetStyle(at.offset(down, right), linked))

    def run(self, command: str, at: Area, **answers: object) -> None:
        host = self.host()
        host.point_at(at.offset())
        run_command(host, command, {name: str(text) for name, text in answers.items()})

    def snapshot(self) -> Snapshot:
        return self.host().snapshot()

    def host(self) -> FileHost:
        """The workbook, with all that was typed so far. Edits wait, to save recalculations."""
        assert self._host is not None
        if self._edits:
            widths = {sheet.name: sheet.column_widths for sheet in self._host.snapshot().sheets}
            wider = [
                SetColumnWidth(Area(sheet, 1, index), width)
                for (sheet, index), width in self._widths.items()
                if width > widths.get(sheet, {}).get(index, 0)
            ]
            self._host.apply([*self._edits, *wider])
            self._edits, self._widths = [], {}
        return self._host


class Page:
    """A sheet, filled from the top down. `row` is its next free row."""

    def __init__(self, study: Study, name: str, title: str, *paragraphs: str) -> None:
        self.study, self.name, self.row = study, name, 1
        study.add_sheet(name)
        self.write(title, look.TITLE)
        self.explain(*paragraphs)

    @property
    def cursor(self) -> Area:
        return Area(self.name, self.row, 1)

    def write(self, line: str, style: Style) -> None:
        self.study.add(SetCells(self.cursor, [[line]]), SetStyle(self.cursor, style))
        self.row += 1

    def explain(self, *paragraphs: str, style: Style = _PROSE) -> None:
        for paragraph in paragraphs:
            for line in _lines(paragraph):
                self.write(line, style)
        self.row += 1
        self._chart_row = self.row

    def inputs(self, *inputs: Input) -> None:
        block = Block(self.cursor)
        headers = [say("Inputs", "Données"), say("Value", "Valeur"), say("Name", "Nom")]
        block.put_row(0, 0, headers, look.HEADER)
        for row, each in enumerate(inputs, 1):
            block.put(row, 0, say(each.english, each.french), look.LABEL)
            cell = block.put(row, 1, float(each.value), look.INPUT)
            block.put(row, 2, self.study.define(each.names, cell), look.UNUSED)
        self._place(block)

    def results(self, *figures: Figure) -> Area:
        """Returns the labels and their values."""
        return self.results_later(len(figures))(*figures)

    def results_later(self, figures: int) -> Callable[..., Area]:
        """Leave room for results that read what comes next. Gives the function that writes them."""
        corner = self.cursor
        self.row += figures + 2
        return partial(self._put_results, corner)

    def _put_results(self, corner: Area, *figures: Figure) -> Area:
        block = Block(corner)
        headers = [say("Key results", "Résultats clés"), say("Value", "Valeur")]
        compared = any(each.by_hand for each in figures)
        block.put_row(0, 0, headers + [say("By hand", "À la main")] * compared, look.HEADER)
        for row, each in enumerate(figures, 1):
            block.put(row, 0, say(each.english, each.french), look.LABEL)
            formulas = [each.formula, each.by_hand] if compared else [each.formula]
            block.put_row(row, 1, map(self.study.content, formulas), each.style)
        self.study.put(block)
        return block.at(1, 0, len(figures), 2)

    def table(self, columns: Mapping[str, Style], rows: Sequence[Sequence[Content]]) -> Area:
        """Returns its body. In a formula, @ stands for the first cell of the row."""
        block = Block(self.cursor)
        block.put_row(0, 0, columns, look.HEADER)
        for down, row in enumerate(rows, 1):
            first = block.at(down, 0).reference(absolute=False)
            for right, (typed, style) in enumerate(zip(row, columns.values(), strict=True)):
                typed = typed.replace("@", first) if isinstance(typed, str) else typed
                block.put(down, right, self.study.content(typed), style)
        self._place(block)
        return block.at(1, 0, len(rows), len(columns))

    def curves(
        self,
        x_title: str,
        end: str,
        formulas: Mapping[str, str],
        style: Style = look.PROBABILITY,
        steps: int = 10,
    ) -> tuple[Area, list[tuple[str, Area]]]:
        """A table of formulas of @, from 0 to `end`. Returns it as `look.curve_chart` takes it."""
        rows = [[f"={end}*{step}/{steps}", *formulas.values()] for step in range(steps + 1)]
        body = self.table({x_title: AXIS} | dict.fromkeys(formulas, style), rows)
        return column(body, 0), [(name, column(body, n)) for n, name in enumerate(formulas, 1)]

    def plot(
        self,
        title: str,
        measure: str,
        end: str,
        formulas: Mapping[str, str],
        ceiling: float | None = None,
        steps: int = 10,
        style: Style = look.PROBABILITY,
    ) -> None:
        """Curves against time, and their chart."""
        x, curves = self.curves(hours(), end, formulas, style, steps)
        chart = look.curve_chart(title, hours(), measure, x, curves, ceiling)
        self.chart(chart, max(_CHART_COLUMN, len(formulas) + 3))

    def chart(self, chart: Chart, first_column: int = _CHART_COLUMN) -> None:
        """To the right of the tables, level with the first one, or under the last chart."""
        corner = Area(self.name, self._chart_row, first_column)
        self.study.add(AddGraphic(chart.title, corner, chart))
        self._chart_row += math.ceil(chart.height / DEFAULT_ROW_HEIGHT) + 1

    def widen(self, widths: Mapping[int, float]) -> None:
        """Columns count from 0."""
        block = Block(self.cursor)
        for index, width in widths.items():
            block.widen(index, width)
        self.study.put(block)

    def find(self, label: str) -> Area:
        """The last cell of the first column that starts with `label`."""
        cells = self.study.snapshot().sheet(self.name).cells
        rows = (
            row
            for (row, index), cell in cells.items()
            if index == 1 and str(cell.value).startswith(label)
        )
        return Area(self.name, max(rows), 1)

    def lay(self, command: str, **answers: object) -> Area:
        """Run an entry command on the next free row. Returns the corner of its form."""
        corner = self.cursor
        self.study.run(command, corner, **answers)
        self.row = self._last_row() + 2
        return corner

    @contextmanager
    def output_under(self, form: Area) -> Iterator[None]:
        """Fence a form in for a while, so that its output goes under it and prints larger."""
        fence = form.offset(0, form.columns + 1, 1, _FENCE)
        self.study.type(fence, [[0] * fence.columns])
        yield
        self.study.add(Clear(fence))

    def skip_output(self) -> None:
        """Go on below whatever commands and charts have put on the sheet."""
        self.row = self._chart_row = self._last_row() + 2

    def _last_row(self) -> int:
        sheet = self.study.snapshot().sheet(self.name)
        return max(
            *(row for row, _ in sheet.cells), *(each.area.last_row for each in sheet.floating)
        )

    def _place(self, block: Block) -> None:
        self.study.put(block)
        self.row = block.area().last_row + 2


def _lines(paragraph: str) -> list[str]:
    """Text runs on over empty cells, which keeps the rows and columns of the forms as they are."""
    lines = [""]
    for word in re.split(r"(?<![=+/]) (?![:;?%=+/])", paragraph):
        if running_width(f"{lines[-1]} {word}") > _LINE_POINTS:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".lstrip()
    return lines
