"""A sparse matrix times a vector, on several cores when the matrix is large."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from supercab_py.engine.chain import Floats
from supercab_py.engine.cores import usable_cores

# Handing a band to a thread costs about as much as a fifth of these entries. With fewer in all,
# scipy is done before the compiler has loaded.
_ENTRIES_PER_BAND = 200_000


class SparseProduct:
    """Each thread takes whole rows, so the result does not depend on the number of cores."""

    def __init__(self, matrix: csr_array) -> None:
        self._matrix = matrix
        count = min(usable_cores(), matrix.nnz // _ENTRIES_PER_BAND)
        cuts = np.searchsorted(matrix.indptr, [band * matrix.nnz // count for band in range(count)])
        self._bands = list(pairwise([*cuts.tolist(), matrix.shape[0]]))

    def write(self, vector: Floats, result: Floats) -> None:
        """Put the product in `result`, which must not be `vector`."""
        matrix = self._matrix
        if not self._bands:
            result[:] = matrix @ vector
            return
        from supercab_py.engine.sparse_kernel import multiply_rows

        work = partial(multiply_rows, matrix.indptr, matrix.indices, matrix.data, vector, result)
        threads = _threads(os.getpid())
        others = [threads.submit(work, *band) for band in self._bands[1:]]
        work(*self._bands[0])
        for each in others:
            each.result()


@cache
def _threads(_process: int) -> ThreadPoolExecutor:
    """A pool for each process: a forked one inherits the pool, but none of its threads."""
    return ThreadPoolExecutor(usable_cores())
