import math

import pytest
from scipy import stats

from supercab_py.engine.lifetimes import SURE_FAILURE, cumulative_hazard
from supercab_py.engine.model import Lognormal
from tests.oracle import assert_accurate


@pytest.mark.parametrize(
    ("mean", "deviation", "time"),
    [(24, 6, 5), (24, 6, 200), (1e-100, 1e100, 1e-290), (1e200, 1e300, 1e-130)],
)
def test_a_lognormal_hazard(mean, deviation, time):
    variance = math.log(17 / 16) if mean == 24 else 2 * math.log(deviation / mean)
    score = (math.log(time) - math.log(mean) + variance / 2) / math.sqrt(variance)
    found = cumulative_hazard(Lognormal(mean, deviation), time)
    assert_accurate(found, -stats.norm.logsf(score))


def test_a_lognormal_life_with_no_spread_ends_at_its_mean():
    law = Lognormal(10, 1e-200)
    assert [cumulative_hazard(law, time) for time in (9, 11)] == [0, SURE_FAILURE]
