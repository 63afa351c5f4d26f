import numpy as np
import pytest

from supercab_py.engine.mixing import steady_if_reached
from tests import oracle
from tests.engine.chains import elements, from_rates, independent, random_rates
from tests.oracle import assert_accurate


def test_a_time_is_only_called_steady_when_it_is():
    generator, proved = np.random.default_rng(7), 0
    for _ in range(25):
        size = int(generator.integers(3, 12))
        rates = random_rates(generator, size, (-3, 0))
        chain = from_rates(rates, int(generator.integers(size)))
        for t in np.geomspace(100, 1e6, 9):
            if (steady := steady_if_reached(chain, t, None)) is not None:
                assert_accurate(steady, oracle.probabilities_at(rates, chain.initial, t))
                proved += 1
    assert 50 < proved < 200


@pytest.mark.parametrize("slow", [[[0, 1e-9], [3e-9, 0]], [[0, 1e-9], [0, 0]]])
def test_a_slow_mode_prevents_the_proof(slow):
    assert steady_if_reached(independent(elements(5)), 87_600, None) is not None
    assert steady_if_reached(independent([np.array(slow), *elements(5)]), 87_600, None) is None


def test_a_rare_state_needs_a_later_time_than_a_likely_one():
    # State 1 has a steady probability of 1e-200, and holds exp(-t) of its start.
    chain = from_rates(np.array([[0, 1e-200, 0.5], [1, 0, 0], [30, 0, 0]]), start=1)
    likely, rare = np.eye(3)[:, [0]], np.eye(3)[:, [1]]
    assert steady_if_reached(chain, 300, likely) is not None
    assert steady_if_reached(chain, 300, rare) is None
