"""The results of a chain as live formulas: key figures, the curve, and its chart."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.settings import Settings
from supercab_py.commands.matrices.settings import (
    HISTORIES,
    METHOD,
    POINTS,
    SIMULATION,
    TIME,
    UNIT,
    unit_symbol,
)
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula, Style
from supercab_py.errors import Place
from supercab_py.functions.cells import Value, read_flag, read_number
from supercab_py.language import tr

MOST_CURVES = 8
_CHART_ROWS = 23
_STEADY = literal("inf")
_TIME_STYLE = replace(look.LABEL, align="right")

# From T, as a cell or as formula text, to the text of a call.
AtTime = Callable[[Area | str], str]


@dataclass(frozen=True)
class MatrixCells:
    """Where a matrix model lies. `wanted` is None if ETATS is empty; a name may be ""."""

    rates: Area
    initial: Area
    wanted: Area | None
    names: Sequence[str]
    submatrices: Sequence[Area | None] = ()
    title: str = ""
    starts_wanted: bool = False


def draw_matrix_results(block: Block, model: MatrixCells, settings: Settings) -> None:
    def call(function: str, wanted: Area | str | None, *more: Area | str | float | None) -> str:
        return block.call(function, model.rates, model.initial, wanted, *more, *model.submatrices)

    sheet = _Results(block, settings, model.title, model.starts_wanted or model.wanted is None)
    simulated = METHOD in settings.values and settings[METHOD] == SIMULATION
    names = [f"P{n} ({name})" if name else f"P{n}" for n, name in enumerate(model.names, 1)]
    if simulated:
        count = settings.cell(HISTORIES)
        if model.wanted is not None:
            sheet.simulation(lambda time: call("MARK_SIM_IC", model.wanted, time, count, 0))
        else:
            sheet.simulation_by_state(
                names, lambda only, time: call("MARK_SIM_IC", only, time, count, 0)
            )
    elif model.wanted is None:
        sheet.by_state(
            names,
            lambda time: call("MARKOV_COURBE", None, time, 1),
            lambda only: call("MARKOV", only, _STEADY),
        )
    else:
        sheet.exact(
            lambda time: call("MARKOV", model.wanted, time),
            lambda time: call("MARKOV_MESURE", model.wanted, time, literal("INDISPO")),
        )
    for number, area in enumerate(model.submatrices, 1):
        if area is not None:
            sheet.note(tr("M{number} is {cells}.", number=number, cells=area.place))


def draw_results(
    block: Block,
    settings: Settings,
    inside: AtTime,
    outside: AtTime,
    starts_wanted: bool,
    title: str = "",
) -> None:
    """The results of any model with a function that takes MARKOV's T, keywords included.

    `inside` and `outside` spell the probability of being in the wanted states, and out of them.
    `starts_wanted` says that the curve starts near 1, where its axis can then end.
    """
    _Results(block, settings, title, starts_wanted).exact(inside, outside)


def starts_in(initial: Iterable[Value], wanted: Iterable[Value]) -> bool:
    """Whether most of INIT, in checked cells, lies within ETATS."""
    place = Place("INIT")
    pairs = zip(initial, wanted, strict=False)
    return (
        sum(read_number(share, place, 0) for share, mark in pairs if read_flag(mark, place)) > 0.5
    )


def or_undefined(call: str, witness: str) -> Formula:
    """`call`, or words if it has no result although its inputs are sound.

    `witness` is a cell with another result of the same inputs, so it shows any mistake in them.
    Only #DIV/0! means that there is no result: #NUM!, one past the limits, stays an error.
    """
    # In Calc, a call nested in IFERROR's fallback gives #VALUE!, and ERROR.TYPE needs the SUM.
    undefined = f"AND(ISNUMBER({witness}),IFERROR(ERROR.TYPE(SUM({call})),0)=2)"
    return Formula(f"=IF({undefined},{literal(tr('not defined'))},{call})")


def _each_alone(names: Sequence[str]) -> list[str]:
    """For each state, the ETATS that wants it alone, as a constant such as {0,1,0}."""
    states = range(len(names))
    return ["{" + ",".join(str(int(n == state)) for n in states) + "}" for state in states]


class _Results:
    """Writes from the top down; `row` is the next free one."""

    def __init__(self, block: Block, settings: Settings, title: str, starts_high: bool) -> None:
        self.ceiling = 1.0 if starts_high else None
        self.block, self.settings, self.title = block, settings, title
        self.unit = unit_symbol(settings[UNIT])
        self.time = settings.cell(TIME)
        self.row = 1
        block.put(0, 0, tr("Results") + (f" – {title}" if title else ""), look.TITLE)

    def exact(self, inside: AtTime, outside: AtTime) -> None:
        witness = self._figure(tr("Probability at T"), Formula("=" + inside(self.time)))
        self._figure(tr("Unavailability at T"), Formula("=" + outside(self.time)))
        for name in ("MTTF", "MUT", "MDT", "MTBF"):
            formula = or_undefined(inside(literal(name)), witness)
            self._figure(f"{name} ({self.unit})", formula, look.DURATION)
        headers = [tr("Probability"), tr("Unavailability")]
        first = self._open_table(headers)
        for row, time in self._times():
            cell = self.block.put(row, 0, Formula("=" + time), _TIME_STYLE)
            at = self.block.ref(cell)
            # As a range, Calc can tell this 0 from the empty T of the user's own formula.
            at = f"{at}:{at}" if row == first else at
            calls = (Formula("=" + spell(at)) for spell in (inside, outside))
            self.block.put_row(row, 1, calls, look.PROBABILITY)
        self.block.put(self.row, 0, tr("infinity"), _TIME_STYLE)
        steady = (or_undefined(spell(_STEADY), witness) for spell in (inside, outside))
        self.block.put_row(self.row, 1, steady, look.PROBABILITY)
        self.row += 1
        self.note(tr("Unavailability: the probability outside ETATS."))
        self._chart(tr("Probability of being in ETATS"), first, headers[:1], column=4)

    def by_state(self, names: Sequence[str], at: AtTime, steady: Callable[[str], str]) -> None:
        first, column = self._open_state_table(names)
        styles = [_TIME_STYLE, *[look.PROBABILITY] * len(names)]
        for row, time in self._times():
            self.block.put_array(row, 0, Formula("=" + at(time)), styles)
        witness = self.block.ref(self.block.at(first, 1))
        self.block.put(self.row, 0, tr("infinity"), _TIME_STYLE)
        limits = (or_undefined(steady(only), witness) for only in _each_alone(names))
        self.block.put_row(self.row, 1, limits, look.PROBABILITY)
        self.row += 1
        self.note(tr("Fill in ETATS and Process again for mean times."))
        self._chart(tr("Probability of each state"), first, names, column)

    def simulation(self, at: AtTime) -> None:
        headers = [tr("Probability"), tr("Low (95 %)"), tr("High (95 %)")]
        last = self.row + len(headers) + 1 + self.settings[POINTS]
        for column, label in enumerate([tr("Probability at T"), *headers[1:]], 1):
            self._figure(
                label, Formula("=" + self.block.ref(self.block.at(last, column))), look.ESTIMATE
            )
        first = self._open_table(headers)
        for row, time in self._times():
            cell = self.block.put(row, 0, Formula("=" + time), _TIME_STYLE)
            self.block.put_array(row, 1, Formula("=" + at(cell)), [look.ESTIMATE] * 3)
        self.note(tr("Simulated: estimates, with no steady state or mean times."))
        self._chart(tr("Simulated probability of being in ETATS"), first, headers, 5, bounds=True)

    def simulation_by_state(
        self, names: Sequence[str], at: Callable[[str, Area | str], str]
    ) -> None:
        alone = _each_alone(names)
        headers = [tr("State"), tr("Probability at T"), tr("Low (95 %)"), tr("High (95 %)")]
        self.block.put_row(self.row, 0, headers, look.HEADER)
        for row, (name, only) in enumerate(zip(names, alone, strict=True), self.row + 1):
            self.block.put(row, 0, name, look.LABEL)
            self.block.put_array(row, 1, Formula("=" + at(only, self.time)), [look.ESTIMATE] * 3)
        self.row = max(self.row + len(names) + 1, _CHART_ROWS if len(names) > 3 else 0)
        first = self._open_table(names)
        for row, time in self._times():
            cell = self.block.put(row, 0, Formula("=" + time), _TIME_STYLE)
            estimates = (Formula(f"=INDEX({at(only, cell)},1,1)") for only in alone)
            self.block.put_row(row, 1, estimates, look.ESTIMATE)
        self.note(tr("Simulated: estimates, with no steady state or mean times."))
        self._chart(tr("Probability of each state"), first, names, column=5)

    def note(self, text: str) -> None:
        self.block.put(self.row, 0, text, look.NOTE)
        self.row += 1

    def _figure(self, label: str, formula: Formula, style: Style = look.PROBABILITY) -> str:
        self.block.put(self.row, 0, label, look.LABEL)
        self.row += 1
        return self.block.ref(self.block.put(self.row - 1, 1, formula, style))

    def _open_state_table(self, names: Sequence[str]) -> tuple[int, int]:
        """The first row of values and the chart's column. A wide table goes under the chart."""
        if len(names) > 4:
            self.row = _CHART_ROWS - 1
            return self._open_table(names), 0
        self.row = 0
        return self._open_table(names), len(names) + 2

    def _open_table(self, headers: Sequence[str]) -> int:
        self.block.put_row(self.row + 1, 0, [self._time_title(), *headers], look.HEADER)
        self.row += 2
        return self.row

    def _times(self) -> list[tuple[int, str]]:
        """Each row of the curve, with its time as formula text."""
        steps, end = self.settings[POINTS] - 1, self.block.ref(self.time)
        times = [f"{end}*{step}/{steps}" for step in range(steps)] + [f"{end}*1"]
        self.row += len(times)
        return list(enumerate(times, self.row - len(times)))

    def _time_title(self) -> str:
        return tr("Time ({unit})", unit=self.unit)

    def _chart(
        self, title: str, first: int, names: Sequence[str], column: int, bounds: bool = False
    ) -> None:
        x, *ys = (
            self.block.at(first, index, self.settings[POINTS]) for index in range(len(names) + 1)
        )
        curves = list(zip(names, ys, strict=True))[:MOST_CURVES]
        if len(names) > MOST_CURVES:
            self.note(tr("The chart shows the first {count} states.", count=MOST_CURVES))
        title += f" – {self.title}" if self.title else ""
        chart = look.curve_chart(
            title, self._time_title(), tr("Probability"), x, curves, self.ceiling
        )
        if bounds:
            estimate, *limits = chart.series
            greyed = (replace(each, colour=look.RULE) for each in limits)
            chart = replace(chart, series=(estimate, *greyed))
        self.block.float_graphic(1, column, chart)
