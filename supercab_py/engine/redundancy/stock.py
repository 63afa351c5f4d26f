"""Redundancy backed by a stock of spares and a workshop.

A state is named like U1.2: up, with 1 unit failed in the system and 2 spares missing. C1.2 is the
same while reconfiguring, and X.2 has one unit too many failed. The last state is X with no spare.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from supercab_py.engine.limits import check_model_size
from supercab_py.engine.model import LabelledModel, Model
from supercab_py.engine.redundancy.units import Integers, Moves, Rates, Units, chain_of


class Loss(Enum):
    """What becomes of a system that has too few units."""

    FINAL = auto()
    REPAIRED = auto()
    FINAL_WITHOUT_SPARES = auto()


@dataclass(frozen=True)
class Stocked:
    """A `reconfiguration_time` or `swap_time` of 0 is instant; a `turnaround` of 0, no repair.

    Spares on the shelf fail at the waiting rate of `units`, in an active system too.
    """

    units: Units
    active: bool = False
    spares: int = 0
    reconfiguration_time: float = 0.0
    swap_time: float = 0.0
    turnaround: float = 0.0
    many_operators: bool = False
    many_repairers: bool = False
    loss: Loss = Loss.REPAIRED

    @property
    def reconfigures(self) -> bool:
        return not self.active and self.reconfiguration_time > 0 and self.units.surplus > 0


class _Grid:
    """Numbers the states: by units failed, then reconfiguring first, then by spares missing."""

    def __init__(self, system: Stocked) -> None:
        self.system = system
        self.lost = system.units.surplus + 1
        self.width = system.spares + 1
        self.size = (self.lost + 1 + system.reconfigures * (self.lost - 1)) * self.width

    def index(self, failed: Integers, missing: Integers) -> Integers:
        rows: Integers = failed + self.system.reconfigures * np.minimum(failed, self.lost - 1)
        return rows * self.width + missing

    def settled(self, failed: Integers, missing: Integers) -> Integers:
        """Where a move to these counts ends, once instant swaps and a final loss are applied."""
        if self.system.swap_time == 0:
            swapped = np.minimum(failed, self.system.spares - missing)
            failed, missing = failed - swapped, missing + swapped
        if self.system.loss is Loss.FINAL:
            missing = np.where(failed == self.lost, self.system.spares, missing)
        return self.index(failed, missing)

    def switching(self, failed: Integers, missing: Integers) -> Integers:
        """Where the failure of a working unit leads."""
        if not self.system.reconfigures:
            return self.settled(failed, missing)
        reconfiguring = self.index(failed, missing) - self.width
        return np.where(failed < self.lost, reconfiguring, self.settled(failed, missing))


def stocked_model(system: Stocked) -> LabelledModel:
    """The model of `system`, with its up states. States that take no time are left out."""
    grid = _Grid(system)
    check_model_size(grid.size)
    failed, missing = np.divmod(np.arange((grid.lost + 1) * grid.width), grid.width)
    lasting = grid.settled(failed, missing) == grid.index(failed, missing)
    slow = system.reconfigures & (failed > 0) & (failed < grid.lost)
    with np.errstate(all="ignore"):
        # The last state has an exit of its own.
        moves = [
            *_settled_moves(grid, failed[lasting][:-1], missing[lasting][:-1]),
            *_recovery(grid, failed[-1:], missing[-1:]),
            *(_switching_moves(grid, failed[slow], missing[slow]) if slow.any() else ()),
        ]
    names = {
        index: "X" if units == grid.lost else f"{kind}{units}"
        for kind, chosen, locate in (("U", lasting, grid.index), ("C", slow, grid.switching))
        for index, units in zip(
            locate(failed[chosen], missing[chosen]).tolist(), failed[chosen].tolist(), strict=True
        )
    }
    kept = np.array(sorted(names))
    labels = [f"{names[index]}.{index % grid.width}" for index in kept.tolist()]
    moves = [(kept.searchsorted(start), kept.searchsorted(end), rate) for start, end, rate in moves]
    up = np.array([label[0] == "U" for label in labels])
    return LabelledModel(Model(chain_of(moves, len(labels))), up, labels)


# The moves below may step off the grid, but only at a rate of 0, which the chain leaves out.


def _settled_moves(grid: _Grid, failed: Integers, missing: Integers) -> Iterator[Moves]:
    system, units = grid.system, grid.system.units
    here, alive = grid.index(failed, missing), failed < grid.lost
    idle_rate = units.rate if system.active else units.waiting_rate
    yield here, grid.switching(failed + 1, missing), alive * (units.needed * units.rate)
    yield here, grid.settled(failed + 1, missing), alive * (units.surplus - failed) * idle_rate
    for step, rates in _stock_changes(system, missing):
        yield here, grid.settled(failed, missing + step), rates
    if system.swap_time:
        swaps = _at_work(np.minimum(failed, system.spares - missing), system.many_operators)
        yield here, grid.settled(failed - 1, missing + 1), swaps / system.swap_time
    if system.turnaround and not system.spares:
        repairs = _at_work(failed, system.many_repairers)
        yield here, grid.settled(failed - 1, missing), repairs / system.turnaround


def _switching_moves(grid: _Grid, failed: Integers, missing: Integers) -> Iterator[Moves]:
    system, units = grid.system, grid.system.units
    here = grid.switching(failed, missing)
    yield here, grid.settled(failed, missing), 1 / system.reconfiguration_time
    failures = units.needed * units.rate + (units.surplus - failed) * units.waiting_rate
    yield here, grid.switching(failed + 1, missing), failures
    for step, rates in _stock_changes(system, missing):
        yield here, here + step, rates


def _recovery(grid: _Grid, failed: Integers, missing: Integers) -> Iterator[Moves]:
    system = grid.system
    if system.loss is Loss.REPAIRED and system.turnaround:
        in_workshop = system.spares + 1 if system.spares else grid.lost
        wait = system.turnaround / _at_work(np.array([in_workshop]), system.many_repairers)
        mean = wait + system.reconfigures * system.swap_time
        yield grid.index(failed, missing), grid.index(failed - 1, missing), 1 / mean


def _stock_changes(system: Stocked, missing: Integers) -> Iterator[tuple[int, Rates]]:
    yield 1, (system.spares - missing) * system.units.waiting_rate
    if system.turnaround:
        yield -1, _at_work(missing, system.many_repairers) / system.turnaround


def _at_work(jobs: Integers, many: bool) -> Integers:
    return jobs if many else np.minimum(jobs, 1)
