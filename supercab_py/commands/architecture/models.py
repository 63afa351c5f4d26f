"""The one description of each block, from which both its formulas and its evaluation come."""

from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from supercab_py.commands.architecture.table import Block, Element, Kind
from supercab_py.engine.expression import Expression
from supercab_py.engine.logic.rules import Failure, Rate, Repair, Restoration, Rule, RuleSet
from supercab_py.engine.model import Erlang

# Independent elements need no joint chain, and past this many its matrix is unreadable.
_MOST_IN_A_MATRIX = 8


class Input(Enum):
    """An argument that is live on the sheet."""

    ON = auto()
    OFF = auto()
    TIME = auto()
    HAZARD = auto()
    COPIES = auto()
    RECONFIGURATION = auto()
    RECONFIGURATION_STAGES = auto()
    REPAIR = auto()
    REPAIR_STAGES = auto()
    STOCK = auto()
    WITH_STOCK = auto()
    MDT = auto()
    TAT = auto()


class Call(NamedTuple):
    """A REDONDANCE function. `counts_copies` says that Nb is already among its arguments."""

    function: str
    arguments: tuple[Input | int | bool | None, ...]
    counts_copies: bool = False


class Source(NamedTuple):
    """Where a rule's rate comes from. `element` is None for the repair of the whole set."""

    input: Input
    element: Element | None


def call_of(block: Block) -> Call:
    """The call for one copy of a series, active or passive block."""
    m, n = block.needed, block.installed
    if block.has_law:
        # At time 1, a rate equal to the cumulative hazard gives a unit's own reliability.
        return Call("REDONDANCE_ACTIVE", (m, n, Input.HAZARD, 1))
    if block.has_spares:
        return _with_spares(block)
    waiting = Input.OFF if block.kind is Kind.PASSIVE else Input.ON
    common = (m, n, Input.ON, waiting, Input.TIME)
    reconfiguration = (Input.RECONFIGURATION, Input.RECONFIGURATION_STAGES)
    repair = (Input.REPAIR, Input.REPAIR_STAGES)
    if block.reconfiguration and block.repair:
        return Call("REDONDANCE_M_PARMI_N", (*common, *reconfiguration, *repair))
    if block.reconfiguration:
        return Call("REDONDANCE_AVEC_RETARD", (*common, *reconfiguration))
    if block.repair:
        return Call("REDONDANCE_REPARABLE", (*common, *repair))
    if block.kind is Kind.PASSIVE:
        return Call("REDONDANCE_PASSIVE", common)
    return Call("REDONDANCE_ACTIVE", (m, n, Input.ON, Input.TIME))


def _with_spares(block: Block) -> Call:
    m, n, rates = block.needed, block.installed, (Input.ON, Input.OFF)
    if block.kind is Kind.ACTIVE and not block.every_switch_takes_mdt:
        stock = (Input.MDT, 1, Input.STOCK, Input.TAT, 1, 1, 2)
        return Call("REDONDANCE", (m, n, *rates, Input.TIME, 0, *stock))
    in_series = block.kind is Kind.SERIES
    units = (Input.COPIES if in_series else m, Input.WITH_STOCK)
    instant = 0 if block.every_switch_takes_mdt else n - m
    delays = (Input.TAT, 1, 1, Input.MDT, 1, False, False, None, instant)
    return Call("REDONDANCE_GLOBALE", (*units, *rates, 0, Input.TIME, *delays), in_series)


def is_exponential(block: Block) -> bool:
    """Whether the first failure of any of its elements ends it for good."""
    is_plain = not (block.is_repaired or block.has_spares or block.has_law)
    return block.kind is Kind.SERIES and is_plain


def needs_chain(block: Block) -> bool:
    """Whether a logical set is solved on a joint chain, rather than from `parts_of`."""
    if block.kind is not Kind.LOGICAL or block.has_law:
        return False
    return bool(block.standby or block.repair) or len(block.elements) <= _MOST_IN_A_MATRIX


def parts_of(block: Block) -> dict[str, Block]:
    """Each element of a logical set as a block of its own."""
    return {
        each.letter: Block(
            Kind.SERIES,
            each.name,
            elements=(replace(each, repair=None),),
            repair=each.repair,
            cells=each.cells,
        )
        for each in block.elements
    }


def rules_of(block: Block) -> tuple[RuleSet, list[Source]]:
    """The rules of a logical set. An element's Nb multiplies its rates."""
    rules: list[tuple[Rule, Source]] = []
    conditions: dict[str, list[Expression]] = {}
    for letter, condition in block.standby:
        conditions.setdefault(letter, []).append(condition)
    for each in block.elements:
        waiting, working = each.count * each.waiting_rate, each.count * each.working_rate
        rules += [
            (Failure(each.letter, waiting, condition), Source(Input.OFF, each))
            for condition in conditions.get(each.letter, ())
        ]
        rules.append((Failure(each.letter, working), Source(Input.ON, each)))
        if each.repair:
            rules.append((Repair(each.letter, _rate(each.repair)), Source(Input.REPAIR, each)))
    if block.repair:
        rules.append((Restoration(_rate(block.repair)), Source(Input.REPAIR, None)))
    letters = tuple(each.letter for each in block.elements)
    return RuleSet(letters, tuple(rule for rule, _ in rules)), [source for _, source in rules]


def _rate(delay: Erlang) -> Rate:
    return delay if delay.stages > 1 else 1 / delay.mean
