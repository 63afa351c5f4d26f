"""The form `FIT :`: its settings, and where its tables lie under that label."""

from dataclasses import dataclass

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import form_kinds
from supercab_py.commands.forms.labels import label_key, spellings
from supercab_py.commands.forms.settings import Setting
from supercab_py.commands.matrices.grid import RateGrid, read_grid_at
from supercab_py.commands.matrices.settings import UNIT
from supercab_py.commands.workbook.address import Area
from supercab_py.engine.fitting.search import DEFAULT_STARTS
from supercab_py.errors import Place
from supercab_py.functions.cells import Value, check_range, is_date, read_whole
from supercab_py.functions.fitting.calls import (
    DEFAULT_DIMENSION,
    KINDS,
    LAWS,
    SAMPLE,
    WEIBULL,
    read_dimension,
)
from supercab_py.functions.typed_text import plain
from supercab_py.language import translatable

HEADS = "fit|ajustement"
HEAD, START = translatable("FIT"), translatable("START")
RATES, DATA = translatable("RATES"), translatable("DATA")
MATRIX = translatable("matrix")

_MOST_STARTS = 1_000


def _read_starts(value: Value, place: Place) -> int:
    return check_range(read_whole(value, place, least=1), place, 1, _MOST_STARTS)


KIND = Setting(translatable("Kind of data"), SAMPLE, choices=KINDS, aliases=("kind",))
LAW = Setting(translatable("Law"), WEIBULL, choices=(*LAWS, MATRIX))
DIMENSION = Setting(translatable("Dimension"), DEFAULT_DIMENSION, read_dimension)
STARTS = Setting(translatable("Starts"), DEFAULT_STARTS, _read_starts)
ITERATIONS = Setting(translatable("Iterations"), None, read_whole)
SETTINGS = (KIND, LAW, DIMENSION, UNIT, STARTS, ITERATIONS)


@dataclass(frozen=True)
class Tables:
    """`start` and `data` are the rows under their labels, two cells wide; `data` ends blank."""

    start: Area | None
    rates: RateGrid | None
    data: Area | None

    def areas(self) -> list[Area]:
        return [each for each in (self.start, self.rates and self.rates.area, self.data) if each]


def find_tables(desk: Desk, anchor: Area) -> Tables:
    labels = list(desk.under(anchor))
    start, rates, data = (
        next((label.cell for label in labels if label.key in spellings(name)), None)
        for name in (START, RATES, DATA)
    )
    ends = [label.cell.row for label in labels if label.colon]
    return Tables(
        start and _start_rows(start, [*ends, *(each.row for each in (rates, data) if each)]),
        rates and read_grid_at(desk.book, rates),
        data and _data_rows(desk, data),
    )


def _start_rows(label: Area, ends: list[int]) -> Area:
    """Down to the next label, blank rows included."""
    end = min((row for row in ends if row > label.row), default=label.row + 12)
    return label.offset(1, 0, end - label.row - 1, 2)


def _data_rows(desk: Desk, label: Area) -> Area:
    """Down to the last row of data. A gap does not end them; a label or a closing remark does."""
    cells = desk.book.sheet(label.sheet).cells
    filled = sorted(
        {
            row
            for (row, column), cell in cells.items()
            if row > label.row
            and column - label.column in (0, 1)
            and plain(str("" if cell.value is None else cell.value))
        }
    )
    first = last = label.row
    for row in filled:
        cell = label.offset(row - label.row)
        value = desk.book.cell(cell).value
        words = plain(value) if isinstance(value, str) and not is_date(value) else ""
        is_heading = words[:1].isalpha() or words[:1] == "$"
        opens_form = words and any(kind.heads.fullmatch(label_key(words)) for kind in form_kinds())
        # Text with more times under it stays in, to be refused: they must not be lost unnoticed.
        goes_on = isinstance(desk.book.cell(cell.offset(1)).value, float)
        is_remark = is_heading and row > last + 1 and not goes_on
        has_value = isinstance(desk.book.cell(cell.offset(0, 1)).value, float)
        is_label = words.endswith(":") and (has_value or not goes_on)
        if is_label or opens_form or is_remark or desk.outputs.wrote(cell):
            break
        if is_heading and row == label.row + 1 and not has_value:
            first = row
        last = row
    return label.offset(first - label.row + 1, 0, last - first + 1, 2)
