"""The stated limits on a model (docs/limits.md). Check them before anything is allocated.

A limit on what may be typed or drawn stands beside its reader, in the layers above.
"""

from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

# Any chain
MOST_STATES = 2_000_000
MOST_TRANSITIONS = 40_000_000
MOST_DENSE_STATES = 6_000
MOST_ERLANG_STAGES = 1_000
MOST_SUBMATRIX_LEVELS = 10
MOST_RESULTS = 250_000_000
MOST_PATHS = 100_000
# The rates out of a state then add up without overflow, however many they are.
LARGEST_RATE = 1e300

# Expressions and structures
MOST_EXPRESSION_CHARACTERS = 32_767
MOST_BRACKET_LEVELS = 200
MOST_DIAGRAM_NODES = 4_000_000

# Rules and custom functions
MOST_JOINT_ELEMENTS = MOST_STATES.bit_length() - 1
# The dimension times the terms of all rules: it bounds both time and memory.
MOST_OPERATIONS = 100_000_000

# Evolving systems
MOST_PHASE_STAGES = 2_000
MOST_SCHEDULE_EVENTS = 300_000
MOST_GENERAL_FORCINGS = 50_000

# Simulation
MOST_JUMPS = 5_000_000_000
MOST_JUMPS_PER_HISTORY = 10_000_000
MOST_COUNTS = 10_000_000
MOST_SUBMATRIX_PARTS = 200_000

# Uncertainty
MOST_SAMPLES = 1_000_000
MOST_DRAWS = 20_000_000

# Results hold 1e-12 up to 2,000 states, and the one more that stands for all those outside a set.
FULL_ACCURACY_STATES = 2_001


def check_model_size(states: int, transitions: int = 0) -> None:
    """Refuse a chain with more states or transitions than the solvers take."""
    if states > MOST_STATES:
        reason = tr(
            "The model has more than {limit} states. Use fewer units or fewer stages (k), or "
            "split it into independent parts.",
            limit=MOST_STATES,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    if transitions > MOST_TRANSITIONS:
        reason = tr(
            "The model has more than {limit} transitions. Use fewer units or fewer stages (k), or "
            "split it into independent parts.",
            limit=MOST_TRANSITIONS,
        )
        raise ModelError(reason, code=PAST_LIMIT)
