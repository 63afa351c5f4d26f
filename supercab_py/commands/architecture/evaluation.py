"""The figures of blocks, tables and levels, with no spreadsheet.

Times are in hours, and `math.inf` is the steady state. Any block may be a `dataclasses.replace`d
one, with another `stock`, `installed` or `tat`, or come from `block.with_mttf(...)`.

>>> from supercab_py.commands.architecture.table import Element
>>> pair = Block(Kind.PASSIVE, "", elements=(Element("", 1e-3, 0.0),), installed=2)
>>> round(float(block_chances(pair, [1000]).working[0]), 6)
0.735759
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from supercab_py.commands.architecture.models import (
    Input,
    call_of,
    is_exponential,
    needs_chain,
    parts_of,
    rules_of,
)
from supercab_py.commands.architecture.table import Block, Kind, Role, Table
from supercab_py.engine.chain import Chain, Floats, StateSet
from supercab_py.engine.expression import Expression
from supercab_py.engine.lifetimes import cumulative_hazard, failing_in_series
from supercab_py.engine.logic.builder import RuleChain, build_chain
from supercab_py.engine.model import Erlang
from supercab_py.engine.stages import expand
from supercab_py.engine.structure import Structure
from supercab_py.engine.transient import probability_in
from supercab_py.errors import ModelError
from supercab_py.functions.redundancy.models import model_behind
from supercab_py.language import tr

Times = Sequence[float] | Floats


class Chances(NamedTuple):
    """One value a time. `failing` is summed over the down states, never taken from `working`."""

    working: Floats
    failing: Floats


def block_chances(block: Block, hours: Times) -> Chances:
    """Of the whole block, its Nb copies included."""
    times = np.asarray(hours, dtype=float)
    with told_of(block):
        working, failing = _one_copy(block, times)
    if (copies := copies_outside(block)) == 1:
        return Chances(working, failing)
    return Chances(working**copies, failing_in_series([failing], copies))


def combine(table: Table, blocks: Sequence[Chances]) -> Chances:
    """The table's total from its blocks' chances, in their order. They may be any arrays."""
    if table.expression is None:
        working = np.prod(np.broadcast_arrays(*(each.working for each in blocks)), axis=0)
        failing = np.broadcast_arrays(*(each.failing for each in blocks))
        return Chances(working, failing_in_series(failing))
    letters = (block.letter for block in table.blocks)
    return weigh(table.expression, dict(zip(letters, blocks, strict=True)))


def weigh(expression: Expression, by_letter: Mapping[str, Chances]) -> Chances:
    return Chances(*structure_of(expression).probability(by_letter))


@lru_cache(maxsize=64)
def structure_of(expression: Expression) -> Structure:
    return Structure(expression)


def unit_cost(block: Block) -> float:
    """The cost typed on the block's row or, failing that, the sum over its group."""
    if block.unit_cost is not None:
        return block.unit_cost
    return sum(each.count * (each.unit_cost or 0.0) for each in block.elements)


def block_cost(block: Block) -> float:
    """In series the copies share one stock; each copy of a redundant block has its own."""
    if block.kind is Kind.SERIES:
        return unit_cost(block) * (block.copies + block.stock)
    return unit_cost(block) * block.copies * (block.installed + block.stock)


def table_cost(table: Table) -> float:
    return sum(map(block_cost, table.blocks))


def copies_outside(block: Block) -> int:
    """The power to which the block's model is raised."""
    is_call = block.kind in (Kind.SERIES, Kind.ACTIVE, Kind.PASSIVE)
    return 1 if is_call and call_of(block).counts_copies else block.copies


def logical_chain(block: Block) -> RuleChain:
    assert block.expression is not None
    with told_of(block):
        return build_chain(rules_of(block)[0], block.expression)


def chain_of(block: Block, hazard: float = 0.0) -> tuple[Chain, StateSet]:
    """The chain of one copy, and its up states. `hazard` is for a block with a law of life."""
    if block.kind is Kind.LOGICAL:
        built = logical_chain(block)
        model, wanted = built.model(), built.wanted
    else:
        call, values = call_of(block), _values(block) | {Input.HAZARD: hazard}
        given = [values[each] if isinstance(each, Input) else each for each in call.arguments]
        model, wanted, _ = model_behind(call.function, given)
    expanded = expand(model)
    return expanded.chain, expanded.stages_of(wanted)


@contextmanager
def told_of(block: Block) -> Iterator[None]:
    """Name the block's row in an error of the solvers."""
    try:
        yield
    except ModelError as error:
        cell = block.cells.get(Role.TYPE) or block.cells.get(Role.NAME)
        raise (error.at(cell.place) if cell else error) from None


def _one_copy(block: Block, times: Floats) -> Chances:
    if block.kind is Kind.PROBABILITY or block.kind is Kind.COMPLEX:
        given = np.array([_given(block, time) for time in times])
        return Chances(given, 1 - given)
    if block.kind is Kind.LOGICAL and not needs_chain(block):
        assert block.expression is not None
        parts = {letter: block_chances(part, times) for letter, part in parts_of(block).items()}
        return weigh(block.expression, parts)
    if is_exponential(block) or (block.has_law and block.installed == 1):
        hazards = np.array([_hazard(block, time) for time in times])
        return Chances(np.exp(-hazards), -np.expm1(-hazards))
    if block.has_law:
        # Active units see time only through their hazard, which so becomes the chain's clock.
        (chain, up), times = chain_of(block, 1.0), np.array([_hazard(block, t) for t in times])
    else:
        chain, up = chain_of(block)
    return Chances(probability_in(chain, up, times), probability_in(chain, ~up, times))


def _given(block: Block, time: float) -> float:
    if block.kind is Kind.PROBABILITY:
        return block.probability
    for hours, probability in block.supplied:
        if math.isclose(hours, time, rel_tol=1e-12):
            return probability
    raise ModelError(
        tr(
            "This complex block has no result at {time:g} hours. Process the table, then type "
            "it under that time.",
            time=time,
        )
    )


def _hazard(block: Block, time: float) -> float:
    laws = (each.count * cumulative_hazard(each.law, time) for each in block.elements if each.law)
    return sum(laws) + (block.working_rate * time if block.working_rate else 0.0)


def _values(block: Block) -> dict[Input, float | None]:
    reconfiguration, repair = (each or Erlang(0) for each in (block.reconfiguration, block.repair))
    installed = block.copies if block.kind is Kind.SERIES else block.installed
    return {
        Input.ON: block.working_rate,
        Input.OFF: block.waiting_rate,
        Input.TIME: None,
        Input.COPIES: block.copies,
        Input.RECONFIGURATION: reconfiguration.mean,
        Input.RECONFIGURATION_STAGES: reconfiguration.stages,
        Input.REPAIR: repair.mean,
        Input.REPAIR_STAGES: repair.stages,
        Input.STOCK: block.stock,
        Input.WITH_STOCK: installed + block.stock,
        Input.MDT: block.mdt,
        Input.TAT: block.tat,
    }
