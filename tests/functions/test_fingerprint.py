from itertools import pairwise, product

import pytest

from supercab_py.functions import EMPREINTE


def test_no_two_rows_share_a_fingerprint():
    values = [None, 0.0, 1.0, -1.0, 2.0, 1e-300, "1", "a", "b"]
    prints = sorted(EMPREINTE([row]) for row in map(list, product(values, repeat=3)))
    assert min(after - before for before, after in pairwise(prints)) > 1e-8


def test_what_hosts_give_differently_has_one_fingerprint():
    assert EMPREINTE(None, [[True, False, ""]]) == EMPREINTE(0.0, [[1.0, 0.0, None]])
    assert EMPREINTE(0.1 + 0.2) == pytest.approx(EMPREINTE(0.3), abs=1e-14)
