"""Mean times to failure, up, down and between failures.

All are ratios of sums of weights found without subtraction, so they keep their relative accuracy
when repairs are many orders faster than failures.
"""

import math

import numpy as np

from supercab_py.engine.chain import Chain, StateSet
from supercab_py.engine.steady import steady_weights, weights_until_exit
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from supercab_py.language import tr


def mean_time_to_failure(chain: Chain, up: StateSet) -> float:
    """Expected time until the chain first leaves `up`. A start outside `up` counts as 0."""
    weights = weights_until_exit(chain, up)
    if weights is None:
        reason = tr(
            "The mean time is infinite: the system can reach a working state from which it never "
            "fails. Add the missing failure rate, or check which states are marked as working."
        )
        raise ModelError(reason, code=UNDEFINED)
    inside = np.arange(len(weights.values)) > 0
    return _finite(weights.ratio(inside, ~inside))


def mean_up_time(chain: Chain, up: StateSet) -> float:
    """Mean length of a stay in `up`, in the steady state."""
    return _time_per_failure(chain, up, up)


def mean_down_time(chain: Chain, up: StateSet) -> float:
    """Mean length of a stay outside `up`, in the steady state."""
    return _time_per_failure(chain, up, ~up)


def mean_time_between_failures(chain: Chain, up: StateSet) -> float:
    """Mean time from one exit of `up` to the next, in the steady state."""
    return _time_per_failure(chain, up, np.ones_like(up))


def no_steady_failures() -> ModelError:
    """The error for a measure that needs failures to go on for ever."""
    reason = tr(
        "This result does not exist: in the long run the system no longer goes from working to "
        "failed. Add the missing repair or failure rate, or ask for MTTF."
    )
    return ModelError(reason, code=UNDEFINED)


def _time_per_failure(chain: Chain, up: StateSet, counted: StateSet) -> float:
    weights = steady_weights(chain)
    failure_rates = chain.rates_out_of(up)
    if not failure_rates[weights.values > 0].any():
        raise no_steady_failures()
    return _finite(weights.ratio(counted, failure_rates))


def _finite(mean_time: float) -> float:
    if mean_time == math.inf:
        reason = tr("The mean time is above 1E+308, the largest number. Use a longer unit of time.")
        raise ModelError(reason, code=PAST_LIMIT)
    return mean_time
