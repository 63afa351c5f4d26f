"""Data for which a law has no best fit, told apart before any search."""

import numpy as np

from supercab_py.engine.fitting.classical import Exponential, Normal, Weibull
from supercab_py.engine.fitting.family import Family
from supercab_py.engine.fitting.matrix_law import MatrixLaw
from supercab_py.engine.fitting.observations import Curve, Observations, Sample
from supercab_py.errors import UNDEFINED, ModelError
from supercab_py.language import tr


def usable_part(family: Family, data: Observations) -> Observations:
    """`data` without time 0 for a Weibull density or hazard, which is 0 or infinite there."""
    if isinstance(family, Weibull) and isinstance(data, Curve) and data.quantity != "reliability":
        later = data.times > 0
        return Curve(data.quantity, data.times[later], data.values[later])
    return data


def check_fittable(family: Family, data: Observations) -> None:
    reason = _curve_fault(family, data) if isinstance(data, Curve) else _sample_fault(family, data)
    if reason:
        raise ModelError(reason, code=UNDEFINED)


def _curve_fault(family: Family, curve: Curve) -> str | None:
    later = curve.times > 0
    # Every law but the normal starts with a reliability of 1, so that point tells nothing.
    counts_zero = curve.quantity != "reliability" or isinstance(family, Normal)
    points = len(np.unique(curve.times if counts_zero and later.any() else curve.times[later]))
    if points < len(family.names):
        return tr(
            "The curve has {count} useful point(s) for {needed} parameter(s). Add points after "
            "time 0, or choose a simpler law.",
            count=points,
            needed=len(family.names),
        )
    if (curve.values[later] == (curve.quantity == "reliability")).all():
        return tr("The curve shows no failure after time 0. Add points where units fail.")
    if not curve.values[later].any():
        return tr("The reliability is 0 at every time after 0. Add earlier points.")
    return None


def _sample_fault(family: Family, sample: Sample) -> str | None:
    failed = sample.times[sample.failures > 0]
    if not len(failed):
        return tr(
            "The sample has no failure, so no law is the most likely. Mark only the units that "
            "still work with 1."
        )
    if sample.times[-1] == 0 or (failed[0] == 0 and not isinstance(family, Exponential | Normal)):
        return tr(
            "A unit fails at time 0, where the likelihood of this law has no maximum. Type its "
            "real time, or leave it out."
        )
    if len(family.names) > 1 and failed[0] == sample.times[-1]:
        return tr(
            "All the failures are at one time and no unit lasts longer, so the sample shows no "
            "spread. Add other times, or choose the exponential law."
        )
    # Survivors can settle a second parameter, but not the many of a matrix.
    points = len(failed) + bool(sample.times[-1] > failed[-1])
    if isinstance(family, MatrixLaw) and points < len(family.names):
        return tr(
            "The sample has {count} different failure time(s) for {needed} parameters. Add "
            "failures, or choose a simpler law.",
            count=len(failed),
            needed=len(family.names),
        )
    return None
