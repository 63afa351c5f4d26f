"""The stated limits on a model. Check them before anything is allocated."""

from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

MAX_STATES = 2_000_000
MAX_TRANSITIONS = 40_000_000
MAX_ERLANG_STAGES = 1_000
MAX_SUBMATRIX_DEPTH = 10
MAX_EXPRESSION_LENGTH = 32_767
MAX_EXPRESSION_DEPTH = 200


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
