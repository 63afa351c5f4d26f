"""Keeps BLAS to one thread on small products, where waking the others costs more than it saves."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

# In multiplications for one product. Below the first, BLAS stays on one thread by itself.
_THREADS_START = 64**3
_THREADS_PAY = 500**3
_UNCHANGED = nullcontext()


def threads_for(multiplications: int) -> AbstractContextManager[object]:
    """The setting under which to run matrix products of about this size."""
    if _THREADS_START < multiplications < _THREADS_PAY:
        limit: AbstractContextManager[object] = _libraries().limit(limits=1)
        return limit
    return _UNCHANGED


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
