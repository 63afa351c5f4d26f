"""The cell functions, called as in a sheet: `supercab_py.functions.MARKOV(mat, init, etats, t)`.

A range is a list of rows, a flat list, an array or a DataFrame; an empty cell is None.
"""

from collections.abc import Callable
from typing import Any

from supercab_py.functions import registry


def __getattr__(name: str) -> Callable[..., Any]:
    found = registry.find(name) if name.isupper() else None
    if found is None:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return found.function


def __dir__() -> list[str]:
    return sorted({*globals(), *registry.by_name()})
