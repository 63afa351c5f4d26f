"""Laying a model on the sheet, as a matrix form or a transition list that Process knows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.matrices.list_form import STATES_COLUMN, ListCells
from supercab_py.commands.matrices.results import MatrixCells, starts_in
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula, Style
from supercab_py.language import tr

MOST_MATRIX_STATES = 256
MOST_LISTED_TRANSITIONS = 100_000


@dataclass(frozen=True)
class SheetModel:
    """A chain as cells. States count from 0, and `names` are "" or all different.

    A rate is what its cell holds, or the `Area` of a cell to link it to. A formula must name the
    sheet of each reference. `wanted` is None to leave ETATS empty.
    """

    names: Sequence[str]
    rates: Mapping[tuple[int, int], Content | Area]
    initial: Sequence[float | None]
    wanted: Sequence[bool] | None = None


def draw_rates(
    block: Block, row: int, label: str, model: SheetModel, style: Style = look.INPUT
) -> Area:
    """The anchor `label`, the numbers of the states, and the square of rates."""
    size = len(model.names)
    block.put(row, 0, f"{label} :", look.ANCHOR)
    block.put_row(row, 1, map(float, range(1, size + 1)), look.HEADER)
    for source, name in enumerate(model.names):
        down = row + 1 + source
        block.put(down, 0, f"{name} : {source + 1}" if name else source + 1.0, look.LABEL)
        for target in range(size):
            rate = model.rates.get((source, target))
            if source == target:
                block.put(down, 1 + target, "-", look.UNUSED)
            else:
                _put_rate(block, down, 1 + target, rate, style)
    return block.at(row + 1, 1, size, size)


def draw_matrix(
    block: Block, row: int, model: SheetModel, style: Style = look.INPUT
) -> MatrixCells:
    rates = draw_rates(block, row, "MAT", model, style)
    row += rates.rows + 1
    for down, label, contents in ((0, "INIT :", model.initial), (1, "ETATS :", _marks(model))):
        block.put(row + down, 0, label, look.ANCHOR)
        block.put_row(row + down, 1, contents, style)
    initial, wanted = (block.at(row + down, 1, 1, rates.columns) for down in (0, 1))
    marked = None if model.wanted is None else wanted
    return MatrixCells(rates, initial, marked, model.names, starts_wanted=_starts_wanted(model))


def draw_list(block: Block, row: int, model: SheetModel, style: Style = look.INPUT) -> ListCells:
    names: list[Content] = [name or index + 1.0 for index, name in enumerate(model.names)]
    block.put(row, 0, "TRANSITIONS :", look.ANCHOR)
    block.put_row(row + 1, 0, [tr("From"), tr("To"), tr("Rate")], look.HEADER)
    block.put_row(row + 1, STATES_COLUMN, [tr("State"), "INIT", "ETATS"], look.HEADER)
    for down, ((source, target), rate) in enumerate(sorted(model.rates.items()), row + 2):
        block.put_row(down, 0, [names[source], names[target]], look.LABEL)
        _put_rate(block, down, 2, rate, style)
    states = zip(names, model.initial, _marks(model), strict=True)
    for down, (name, initial, wanted) in enumerate(states, row + 2):
        block.put(down, STATES_COLUMN, name, look.LABEL)
        block.put_row(down, STATES_COLUMN + 1, [initial or 0.0, wanted], style)
    return ListCells(
        block.at(row + 2, 0, len(model.rates), 3), block.at(row + 2, STATES_COLUMN, len(names), 3)
    )


def _starts_wanted(model: SheetModel) -> bool:
    return starts_in(model.initial, _marks(model))


def _marks(model: SheetModel) -> list[float | None]:
    if model.wanted is None:
        return [None] * len(model.names)
    return [float(each) for each in model.wanted]


def _put_rate(block: Block, row: int, column: int, rate: Content | Area, style: Style) -> None:
    content = Formula("=" + block.ref(rate)) if isinstance(rate, Area) else rate
    block.put(row, column, content, look.LINKED if isinstance(content, Formula) else style)
