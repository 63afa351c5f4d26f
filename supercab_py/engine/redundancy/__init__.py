"""Models of M units needed out of N, built for the common solvers."""

from supercab_py.engine.redundancy.standby import (
    Repair,
    RepairWhileReconfiguring,
    Standby,
    standby_model,
)
from supercab_py.engine.redundancy.stock import Loss, Stocked, stocked_model
from supercab_py.engine.redundancy.units import Units
from supercab_py.engine.redundancy.unrepaired import unrepaired_reliability

__all__ = [
    "Loss",
    "Repair",
    "RepairWhileReconfiguring",
    "Standby",
    "Stocked",
    "Units",
    "standby_model",
    "stocked_model",
    "unrepaired_reliability",
]
