"""The compiled loop of a sparse product. Unlike scipy's, it writes in place."""

import numpy as np

from supercab_py.engine.chain import Floats, Indices
from supercab_py.engine.compiled import compiled


@compiled
def multiply_rows(
    starts: Indices,
    columns: Indices,
    values: Floats,
    vector: Floats,
    result: Floats,
    first_row: int,
    end_row: int,
) -> None:
    # Unsigned indices spare the test for a negative one, and four sums do not wait for each other.
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    for row in range(first_row, end_row):
        entry, end = np.uint64(starts[row]), np.uint64(starts[row + 1])
        a = b = c = d = 0.0
        while entry + three < end:
            a += values[entry] * vector[np.uint32(columns[entry])]
            b += values[entry + one] * vector[np.uint32(columns[entry + one])]
            c += values[entry + two] * vector[np.uint32(columns[entry + two])]
            d += values[entry + three] * vector[np.uint32(columns[entry + three])]
            entry += four
        while entry < end:
            a += values[entry] * vector[np.uint32(columns[entry])]
            entry += one
        result[row] = a + b + c + d
