"""Standby redundancy with reconfiguration, refusals to start, and repair.

The states, in order, are U0, C1, U1, C2, ..., X: up with f units failed, down while
reconfiguring with f failed, and lost. Cf exists only where a reconfiguration takes time.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.limits import check_model_size
from supercab_py.engine.model import Delay, Erlang, LabelledModel, Model
from supercab_py.engine.redundancy.units import Integers, Moves, Units, chain_of


class Repair(Enum):
    ONE_REPAIRER = auto()
    REPAIRER_PER_UNIT = auto()
    ALL_AT_ONCE = auto()


class RepairWhileReconfiguring(Enum):
    SUSPENDED = auto()
    GOES_ON = auto()
    # The repaired unit takes over, so that the reconfiguration is dropped.
    RESTORES_SERVICE = auto()


@dataclass(frozen=True)
class Standby:
    """Without `reconfiguration` every switch-over is instant; without `repair_time` none is made.

    `refusal` is the chance that a waiting unit does not start, and so counts as failed.
    """

    units: Units
    reconfiguration: Erlang | None = None
    repair_time: Erlang | None = None
    repair: Repair = Repair.ONE_REPAIRER
    while_reconfiguring: RepairWhileReconfiguring = RepairWhileReconfiguring.SUSPENDED
    refusal: float = 0.0
    instant_reconfigurations: int = 0
    loss_is_final: bool = False

    @property
    def last_instant(self) -> int:
        """The most failed units that a switch-over without an outage can lead to."""
        if self.reconfiguration is None:
            return self.units.surplus
        return min(self.instant_reconfigurations, self.units.surplus)

    def settled(self, failed: Integers) -> Integers:
        """The index of Uf, or of X past the surplus."""
        c_states: Integers = np.minimum(failed, self.units.surplus) - self.last_instant
        return failed + np.maximum(c_states, 0)

    def switching(self, failed: Integers) -> Integers:
        """The index of Cf where it exists, else as `settled`."""
        exists = (failed > self.last_instant) & (failed <= self.units.surplus)
        index: Integers = self.settled(failed) - exists
        return index


class _Delays(NamedTuple):
    """One Erlang delay from each source; an outcome is their targets and its probability."""

    sources: Integers
    outcomes: Sequence[tuple[Integers, float]]
    means: Floats
    stages: int


def standby_model(system: Standby) -> LabelledModel:
    """The model of `system`, with its up states."""
    _check_size(system)
    surplus, last_instant = system.units.surplus, system.last_instant
    labels = [
        f"{kind}{failed}"
        for failed in range(surplus + 1)
        for kind in ("CU" if failed > last_instant else "U")
    ] + ["X"]
    delays: list[Delay] = []
    with np.errstate(all="ignore"):
        moves = list(_failures(system))
        for group in (*_reconfigurations(system), *_repairs(system)):
            if group.stages == 1:
                moves += [(group.sources, to, share / group.means) for to, share in group.outcomes]
            else:
                delays += _one_by_one(group)
    up = np.zeros(len(labels), dtype=np.bool_)
    up[system.settled(np.arange(surplus + 1))] = True
    return LabelledModel(Model(chain_of(moves, len(labels)), tuple(delays)), up, labels)


def _check_size(system: Standby) -> None:
    surplus = system.units.surplus
    repair_stages = system.repair_time.stages if system.repair_time else 1
    switching_stages = system.reconfiguration.stages if system.reconfiguration else 1
    if system.while_reconfiguring is not RepairWhileReconfiguring.SUSPENDED:
        switching_stages *= repair_stages
    repaired = surplus + (not system.loss_is_final)
    states = 1 + repaired * repair_stages + (surplus - system.last_instant) * switching_stages
    check_model_size(states + system.loss_is_final)
    tries = _most_tries(system)
    switch_overs = tries * system.last_instant - tries * (tries - 1) // 2
    check_model_size(states, switch_overs * repair_stages)


def _most_tries(system: Standby) -> int:
    """How many waiting units can be tried in a row before the chance of it underflows."""
    if system.refusal in (0, 1):
        return min(system.last_instant, 1)
    return min(system.last_instant, math.ceil(math.log(math.ulp(0), system.refusal)) + 1)


def _failures(system: Standby) -> Iterator[Moves]:
    units, refusal, last_instant = system.units, system.refusal, system.last_instant
    working = units.needed * units.rate
    failed = np.arange(units.surplus + 1)
    up = system.settled(failed)
    waiting = (units.surplus - failed) * units.waiting_rate
    yield up, system.settled(failed + 1), waiting
    for tries in range(1, _most_tries(system) + 1):
        before = failed[: last_instant - tries + 1]
        yield before, before + tries, working * refusal ** (tries - 1) * (1 - refusal)
    all_refuse = refusal ** np.maximum(last_instant - failed, 0)
    yield up, system.switching(np.maximum(failed, last_instant) + 1), working * all_refuse

    # The unit being started is still waiting, and the one that it replaces no longer works.
    slow = failed[last_instant + 1 :]
    rates = (units.needed - 1) * units.rate + (units.surplus - slow + 1) * units.waiting_rate
    yield system.switching(slow), system.switching(slow + 1), rates


def _reconfigurations(system: Standby) -> Iterator[_Delays]:
    if (delay := system.reconfiguration) is not None:
        failed = np.arange(system.last_instant + 1, system.units.surplus + 1)
        outcomes = [
            (system.settled(failed), 1 - system.refusal),
            (system.switching(failed + 1), system.refusal),
        ]
        means = np.full(len(failed), delay.mean)
        yield _Delays(system.switching(failed), outcomes, means, delay.stages)


def _repairs(system: Standby) -> Iterator[_Delays]:
    delay, surplus = system.repair_time, system.units.surplus
    if delay is None:
        return
    groups = [(np.arange(1, surplus + 2 - system.loss_is_final), system.settled, system.settled)]
    if system.while_reconfiguring is not RepairWhileReconfiguring.SUSPENDED:
        goes_on = system.while_reconfiguring is RepairWhileReconfiguring.GOES_ON
        slow = np.arange(system.last_instant + 1, surplus + 1)
        groups.append((slow, system.switching, system.switching if goes_on else system.settled))
    for failed, before, after in groups:
        left = np.zeros_like(failed) if system.repair is Repair.ALL_AT_ONCE else failed - 1
        repairers = failed if system.repair is Repair.REPAIRER_PER_UNIT else np.ones_like(failed)
        yield _Delays(before(failed), [(after(left), 1.0)], delay.mean / repairers, delay.stages)


def _one_by_one(group: _Delays) -> Iterator[Delay]:
    for index, source in enumerate(group.sources.tolist()):
        outcomes = tuple((int(to[index]), share) for to, share in group.outcomes if share)
        yield Delay(source, outcomes, Erlang(float(group.means[index]), group.stages))
