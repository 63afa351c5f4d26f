"""The command that lays the form for fitting a law."""

from typing import Literal

from supercab_py.commands.fitting import layout
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import draw_settings, initial_contents
from supercab_py.commands.matrices.generated import SheetModel, draw_rates
from supercab_py.commands.registry import MODELS, Outcome, Request, command
from supercab_py.commands.workbook.edits import Select
from supercab_py.errors import Place
from supercab_py.functions.fitting.calls import SAMPLE, family_of, read_dimension
from supercab_py.functions.fitting.matrix import PARAMETERS
from supercab_py.language import tr

_DATA_ROWS = 20


@command("Fit entry", group=MODELS, icon="ChartTrendline", rank=60)
def fit_entry(
    request: Request,
    kind: Literal["sample", "reliability", "density", "hazard"] = "sample",
    law: Literal["Weibull", "exponential", "normal", "lognormal", "Erlang", "matrix"] = "Weibull",
    dimension: int = 3,
) -> Outcome:
    """Lay a form that fits a law to times of failure, or to a reliability, density or hazard curve.

    Type or paste the data under `DATA :`, as many rows as needed, then Process.

    Args:
        kind: What the data are: a sample of times, or a curve.
        law: The law to fit. A matrix is one that you write with the parameters a to j.
        dimension: Number of states, for an Erlang law or a matrix.
    """
    dimension = read_dimension(float(dimension), Place("dimension"))
    desk = Desk(request)
    contents = initial_contents(desk, layout.SETTINGS)
    contents |= {layout.KIND: tr(kind), layout.LAW: tr(law), layout.DIMENSION: float(dimension)}
    is_matrix = law == layout.MATRIX
    names = PARAMETERS[:dimension] if is_matrix else family_of(law, dimension).names
    start_row = len(layout.SETTINGS) + 2
    rates_row = start_row + len(names) + 2
    data_row = rates_row + (dimension + 3 if is_matrix else 0)

    def draw(block: Block) -> None:
        block.put_row(0, 0, [tr(layout.HEAD) + " :", None], look.ANCHOR)
        draw_settings(block, 1, layout.SETTINGS, contents)
        block.put(start_row, 0, tr(layout.START) + " :", look.ANCHOR)
        block.put(start_row, 1, tr("Optional value"), look.HEADER)
        for row, name in enumerate(names, start_row + 1):
            block.put_row(row, 0, [name, None], look.INPUT)
        if is_matrix:
            draw_rates(block, rates_row, tr(layout.RATES), SheetModel([""] * dimension, {}, []))
            hint = tr("Write rates with a to j, as in 2*a, with no = sign.")
            block.put(rates_row + dimension + 1, 0, hint, look.NOTE)
        block.put_row(data_row, 0, [tr(layout.DATA) + " :", None], look.ANCHOR)
        second = tr("1 if censored") if kind == SAMPLE else tr("Value")
        block.put_row(data_row + 1, 0, [tr("Time"), second], look.HEADER)
        for row in range(data_row + 2, data_row + 2 + _DATA_ROWS):
            block.put_row(row, 0, [None, None], look.INPUT)

    desk.add(Select(desk.lay(draw).at(data_row + 2, 0)))
    return desk.outcome()
