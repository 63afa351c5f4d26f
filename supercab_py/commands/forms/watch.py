"""The warning of an output made of values, which shows once the cells behind it have changed."""

from collections.abc import Sequence

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula, Style
from supercab_py.functions.cells import CellError, Grid
from supercab_py.functions.fingerprint import EMPREINTE, MOST_RANGES
from supercab_py.language import tr

WARNING = Style(bold=True, font_colour=look.DOWN_LINE)

_LONGEST_FORMULA = 7_500


class Watch:
    """Make it once the run has written all that it will in `areas`."""

    def __init__(self, desk: Desk, areas: Sequence[Area], warning: str) -> None:
        grids = zip(areas, desk.values_after(areas), strict=True)
        # An error in a cell that nothing reads must not stop the command.
        sound = [(area, grid) for area, grid in grids if not _has_error(grid)]
        groups = (sound[at : at + MOST_RANGES] for at in range(0, len(sound), MOST_RANGES))
        self._prints = [
            ([area for area, _ in group], EMPREINTE(*(grid for _, grid in group)))
            for group in groups
        ]
        self._warning = warning

    def draw(self, block: Block, row: int) -> None:
        tests = (
            f"ABS({block.call('EMPREINTE', *areas)}{-value:+.11f})<1E-9"
            for areas, value in self._prints
        )
        text = f'=IF(IFERROR(AND({",".join(tests)}),FALSE),"",{literal(self._warning)})'
        if len(text) <= _LONGEST_FORMULA:
            block.put(row, 0, Formula(text), WARNING)
        else:
            block.put(row, 0, tr("Too many cells to watch: a change gives no warning."), look.NOTE)


def _has_error(grid: Grid) -> bool:
    return any(isinstance(value, CellError) for row in grid for value in row)
