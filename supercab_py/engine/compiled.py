"""Compiles numeric kernels. Importing this module loads numba, so import it on use only."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(kernel: Kernel) -> Kernel:
    """Compile on first call, and keep the result beside the source or in the user's cache."""
    try:
        return cast(Kernel, njit(cache=True, nogil=True, error_model="numpy")(kernel))
    except RuntimeError:
        # Neither folder can be written: compile again in each process.
        return cast(Kernel, njit(nogil=True, error_model="numpy")(kernel))
