"""Reliability and availability calculations for spreadsheets and Python."""

from importlib import import_module
from typing import Any

from supercab_py.errors import ModelError

__version__ = "0.1.0"

# Imported on first use, so that a cell does not wait for pandas.
_HOME_OF = {
    "Chain": "supercab_py.api.chain",
    "Erlang": "supercab_py.engine.model",
    "evaluate_architecture": "supercab_py.api.architecture",
    "Fixed": "supercab_py.engine.model",
    "Lognormal": "supercab_py.engine.model",
    "LognormalInput": "supercab_py.engine.uncertainty.laws",
    "TriangularInput": "supercab_py.engine.uncertainty.laws",
    "Uncertainty": "supercab_py.api.studies",
    "Uniform": "supercab_py.engine.model",
    "UniformInput": "supercab_py.engine.uncertainty.laws",
    "Weibull": "supercab_py.engine.model",
    "open_executor": "supercab_py.engine.cluster",
    "uncertainty": "supercab_py.api.studies",
}

__all__ = ["ModelError", "__version__"]
__all__ += _HOME_OF


def __getattr__(name: str) -> Any:
    if name in _HOME_OF:
        return getattr(import_module(_HOME_OF[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
