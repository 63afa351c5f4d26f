"""The stated limits on a model (docs/limits.md). Check them before anything is allocated."""

from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

MAX_STATES = 2_000_000
MAX_TRANSITIONS = 40_000_000
MAX_ERLANG_STAGES = 1_000
MAX_SUBMATRIX_DEPTH = 10
MAX_EXPRESSION_LENGTH = 32_767
MAX_EXPRESSION_DEPTH = 200
MAX_PATHS = 100_000
# The rates out of a state then add up without overflow, however many they are.
MAX_RATE = 1e300
MAX_DIAGRAM_NODES = 4_000_000
MAX_JUMPS = 5_000_000_000
MAX_JUMPS_PER_HISTORY = 10_000_000
MAX_COUNTS = 10_000_000
# The dimension times the terms of all rules: it bounds both time and memory.
MAX_OPERATIONS = 100_000_000
MAX_SUBMATRIX_PARTS = 200_000
MAX_SAMPLES = 1_000_000
MAX_DRAWS = 20_000_000
MAX_DENSE_STATES = 6_000
MAX_RESULTS = 250_000_000

# Results hold 1e-12 up to 2,000 states, and the one more that stands for all those outside a set.
FULL_ACCURACY_STATES = 2_001


def check_model_size(states: int, transitions: int = 0) -> None:
    """Refuse a chain with more states or transitions than the solvers take."""
    if states > MAX_STATES:
        reason = tr(
            "The model has more than {limit} states. Use fewer units or fewer stages (k), or "
            "split it into independent parts.",
            limit=MAX_STATES,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    if transitions > MAX_TRANSITIONS:
        reason = tr(
            "The model has more than {limit} transitions. Use fewer units or fewer stages (k), or "
            "split it into independent parts.",
            limit=MAX_TRANSITIONS,
        )
        raise ModelError(reason, code=PAST_LIMIT)
