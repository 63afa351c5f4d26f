import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.sparse import random_array

from supercab_py.engine import sparse_product

IN_A_FORK = """
import multiprocessing
import numpy as np
from scipy.sparse import eye_array
from supercab_py.engine import sparse_product

sparse_product.usable_cores = lambda: 2
sparse_product._ENTRIES_PER_BAND = 1

def total():
    result = np.zeros(9)
    for _ in range(20):
        sparse_product.SparseProduct(eye_array(9, format="csr")).write(np.ones(9), result)
    return result.sum()

total()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(total).get(20))
"""


@pytest.mark.parametrize("cores", [1, 3, 64])
def test_a_product_is_the_same_on_any_number_of_cores(cores, monkeypatch):
    monkeypatch.setattr(sparse_product, "usable_cores", lambda: cores)
    monkeypatch.setattr(sparse_product, "_ENTRIES_PER_BAND", 1)
    # Whole numbers add up exactly in any order. Rows have from no entry to a dozen.
    matrix = (9 * random_array((90, 90), density=0.04, format="csr", rng=1)).ceil()
    vector, result = np.arange(1.0, 91), np.full(90, np.nan)
    sparse_product.SparseProduct(matrix).write(vector, result)
    assert np.array_equal(result, matrix @ vector)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_process_does_not_wait_for_the_threads_of_its_parent():
    assert float(subprocess.check_output([sys.executable, "-c", IN_A_FORK])) == 9
