"""The cell function by which a report knows that its inputs have changed."""

import math
import zlib

from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Value, read_grid
from supercab_py.functions.registry import cell_function
from supercab_py.language import tr

MOST_RANGES = 10


@cell_function("Help", most_repeats=MOST_RANGES)
def EMPREINTE(*Ranges: Argument) -> float:
    """A fingerprint of any cells, which moves when one of them is changed, filled or cleared.

    Results that are values, such as an optimum, use it to warn that they are out of date. A number
    must change by about 1e-9 of itself. In a range of one cell, 0 counts as empty.

    Args:
        *Ranges: The cells to watch.

    Example:
        `=EMPREINTE(A1:H13;B15)`

        >>> EMPREINTE([["pump", 1000]]) == EMPREINTE([["pump", 1001]])
        False
    """
    if not Ranges:
        raise ModelError(tr("is missing. Select the cells to watch."), Place("Ranges1"))
    terms = []
    for index, argument in enumerate(Ranges):
        grid = read_grid(argument, f"Ranges{index + 1}")
        # Calc gives a single empty cell as 0.
        if grid != [[0.0]]:
            terms += [
                _term((index, down, right), value)
                for down, row in enumerate(grid)
                for right, value in enumerate(row)
                if value is not None
            ]
    # A sum rather than a checksum: hosts may differ in the last digit of a formula.
    return math.fsum(terms)


def _term(position: tuple[int, int, int], value: Value) -> float:
    if isinstance(value, float | bool) and value:
        return _weight(position, value > 0) * (math.log(abs(value)) + math.pi)
    return _weight(position, str(value or 0).strip())


def _weight(*key: object) -> float:
    mark = zlib.crc32(ascii(key).encode())
    return (1 + mark / 2**32) * (-1 if mark % 2 else 1)
