"""From the arguments of each REDONDANCE function to the model that it solves."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from supercab_py.engine.model import Erlang, LabelledModel
from supercab_py.engine.redundancy import (
    Loss,
    Repair,
    RepairWhileReconfiguring,
    Standby,
    Stocked,
    Units,
    standby_model,
    stocked_model,
)
from supercab_py.engine.stages import check_erlang
from supercab_py.errors import ModelError, Place
from supercab_py.functions import registry
from supercab_py.functions.cells import (
    Argument,
    Item,
    read_flag,
    read_non_negative,
    read_number,
    read_probability,
    read_single,
    read_whole,
)
from supercab_py.language import tr

Meaning = TypeVar("Meaning")

TOPIC = "Redundancy"

_REPAIRS = (Repair.ONE_REPAIRER, Repair.REPAIRER_PER_UNIT, Repair.ALL_AT_ONCE)
_LOSSES = (Loss.FINAL, Loss.REPAIRED, Loss.FINAL_WITHOUT_SPARES)


def model_behind(name: str, arguments: Sequence[Argument]) -> LabelledModel:
    """The model, wanted states and state labels of a formula, from its arguments in order.

    >>> model_behind("REDONDANCE_AVEC_RETARD", [1, 2, 1e-3, 0, 1000, 2]).labels
    ['U0', 'C1', 'U1', 'X']
    """
    given = Arguments(name, arguments)
    if given.function == "REDONDANCE":
        return stocked_model(given.stocked())
    built = standby_model(given.standby())
    if given.cell("Na").value is None:
        return built
    number = read_whole(*given.cell("Na"), least=1)
    if number > len(built.labels):
        reason = tr(
            "there is no state {number}. Type 1 (U0) to {count} (X), or leave it empty.",
            number=number,
            count=len(built.labels),
        )
        raise ModelError(reason, Place("Na"))
    return built._replace(wanted=np.arange(len(built.labels)) == number - 1)


class Arguments:
    """A formula's arguments under their declared names. Those that it lacks are empty."""

    def __init__(self, name: str, arguments: Sequence[Argument]) -> None:
        declared = registry.find(name)
        if declared is None or declared.topic != TOPIC:
            raise ModelError(tr("is not one of the REDONDANCE functions."), Place(name))
        self.function = declared.name
        names = (parameter.name for parameter in declared.declaration.parameters)
        self._values = dict(zip(names, arguments, strict=False))

    def cell(self, name: str) -> Item:
        return read_single(self._values.get(name), name)

    def units(self) -> Units:
        needed, installed = (read_whole(*self.cell(name), least=1) for name in "MN")
        if needed > installed:
            reason = tr(
                "{needed} units are needed out of only {installed}. Type M, then N, with M at "
                "most N.",
                needed=needed,
                installed=installed,
            )
            raise ModelError(reason, Place("M"))
        rate = read_non_negative(*self.cell("Lambda"))
        waiting_rate = rate if self.function == "REDONDANCE_ACTIVE" else self._amount("LambdaOff")
        return Units(needed, installed, rate, waiting_rate)

    def standby(self) -> Standby:
        units = self.units()
        if self.function == "REDONDANCE_M_PARMI_N":
            return Standby(
                units,
                reconfiguration=self._delay("Treconf", "kr"),
                repair_time=self._delay("MDT", "km"),
                while_reconfiguring=RepairWhileReconfiguring.RESTORES_SERVICE,
            )
        if self.function != "REDONDANCE_GLOBALE":
            return Standby(units, self._delay("Treconf", "k"), self._delay("MDT", "k"))
        return Standby(
            units,
            refusal=read_probability(*self.cell("Gamma"), 0.0),
            repair_time=self._delay("MDT_l", "k_l"),
            repair=self._option("Type_l", _REPAIRS, default=1),
            reconfiguration=self._delay("MDT_s", "k_s"),
            while_reconfiguring=RepairWhileReconfiguring.GOES_ON
            if read_flag(*self.cell("Type_s"))
            else RepairWhileReconfiguring.SUSPENDED,
            loss_is_final=read_flag(*self.cell("Re")),
            instant_reconfigurations=read_whole(*self.cell("Nb"), 0),
        )

    def stocked(self) -> Stocked:
        return Stocked(
            self.units(),
            reconfiguration_time=self._amount("Treconf"),
            swap_time=self._amount("MDT"),
            many_operators=self._option("Operators", (False, True), default=1),
            spares=read_whole(*self.cell("S"), 0),
            turnaround=self._amount("TAT"),
            many_repairers=self._option("Repairers", (False, True), default=1),
            active=self._option("Kind", (True, False), default=2),
            loss=self._option("Mode", _LOSSES, default=2),
        )

    def _amount(self, name: str) -> float:
        return read_non_negative(*self.cell(name), 0.0)

    def _delay(self, duration: str, stages: str) -> Erlang | None:
        mean = self._amount(duration)
        # A row of a table may hold 0 in both columns of a delay that it does not use.
        delay = Erlang(mean, read_whole(*self.cell(stages), 1, least=1 if mean else 0))
        if not mean:
            return None
        check_erlang(delay, Place(stages if delay.stages > 1 else duration))
        return delay

    def _option(self, name: str, meanings: Sequence[Meaning], default: int) -> Meaning:
        options: Mapping[float, Meaning] = dict(enumerate(meanings, 1))
        number = read_number(*self.cell(name), default)
        if number not in options:
            reason = tr(
                "{number:g} is not known. Type one of: {choices}.",
                number=number,
                choices=", ".join(map(str, options)),
            )
            raise ModelError(reason, Place(name))
        return options[number]
