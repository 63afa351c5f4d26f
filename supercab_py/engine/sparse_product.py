"""A sparse matrix times a vector, on several cores when the matrix is large."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from supercab_py.engine.chain import Floats
from supercab_py.engine.cores import usable_cores

# Handing a band to a thread costs about as much as a fifth of these entries.
_ENTRIES_PER_BAND = 200_000


class SparseProduct:
    """Each thread takes whole rows, so the result does not depend on the number of cores."""

    def __init__(self, matrix: csr_array) -> None:
        count = max(1, min(usable_cores(), matrix.nnz // _ENTRIES_PER_BAND))
        cuts = np.searchsorted(matrix.indptr, np.arange(count) * (matrix.nnz // count)).tolist()
        rows = [slice(*ends) for ends in pairwise([*cuts, matrix.shape[0]])]
        self._bands = [(each, _band(matrix, each)) for each in rows]

    def write(self, vector: Floats, result: Floats) -> None:
        """Put the product in `result`, which must not be `vector`."""

        def multiply(rows: slice, band: csr_array) -> None:
            result[rows] = band @ vector

        threads = _threads(os.getpid())
        others = [threads.submit(multiply, *each) for each in self._bands[1:]]
        multiply(*self._bands[0])
        for each in others:
            each.result()


def _band(matrix: csr_array, rows: slice) -> csr_array:
    """Slicing the matrix would copy its entries."""
    starts = matrix.indptr[rows.start : rows.stop + 1]
    band = csr_array((len(starts) - 1, matrix.shape[1]))
    entries = slice(starts[0], starts[-1])
    band.data, band.indices = matrix.data[entries], matrix.indices[entries]
    band.indptr = starts - starts[0]
    return band


@cache
def _threads(_process: int) -> ThreadPoolExecutor:
    """A pool for each process: a forked one inherits the pool, but none of its threads."""
    return ThreadPoolExecutor(usable_cores())
