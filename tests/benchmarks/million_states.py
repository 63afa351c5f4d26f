"""The model of 20 elements. It has 20 times the transitions of the model of 16."""

from tests.benchmarks.large_chains import ACCURACY, MISSION, ours
from tests.benchmarks.measure import apart, check, row
from tests.benchmarks.models import steady_unavailability

# "About as the transitions do": half as much again is allowed.
GROWTH = 1.5 * 20


def rows():
    # At 1,000 the slowest repair has had twenty times its mean: 1e-7 from the steady state.
    times = (
        ("steady state", None, ACCURACY),
        ("T = 87,600", MISSION, ACCURACY),
        ("T = 1,000", 1000, 1e-7),
    )
    for name, t, tolerance in times:
        small, large = (
            check(apart(ours, count, t), steady_unavailability(count), tolerance)
            for count in (16, 20)
        )
        yield row(f"20 elements, {name}", large, "ours, 16 elements", small, GROWTH, 2048)
