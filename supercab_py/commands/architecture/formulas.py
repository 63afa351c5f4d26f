"""The formulas of each block: its rates, its probability at a time, its mean times, its cost."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from supercab_py.commands.architecture.inputs import Cells, Inputs, call, in_row, product
from supercab_py.commands.architecture.models import (
    Input,
    call_of,
    is_exponential,
    needs_chain,
    parts_of,
    rules_of,
)
from supercab_py.commands.architecture.table import OFF_DIVISOR, Block, Element, Kind, Role, Table
from supercab_py.commands.forms.block import literal
from supercab_py.commands.workbook.address import Area
from supercab_py.engine.expression import Expression, names_in
from supercab_py.functions.expressions.parser import spell_boolean
from supercab_py.functions.expressions.tokens import natural_order

STEADY = literal("inf")
MOST_ARGUMENTS = 250

_ROLES = {
    Input.COPIES: Role.COUNT,
    Input.RECONFIGURATION: Role.RECONFIGURATION,
    Input.REPAIR: Role.REPAIR,
    Input.STOCK: Role.STOCK,
    Input.MDT: Role.MDT,
    Input.TAT: Role.TAT,
}
_STAGES = {Input.RECONFIGURATION_STAGES: Role.RECONFIGURATION, Input.REPAIR_STAGES: Role.REPAIR}

# From T, as formula text, to the text of a formula.
AtTime = Callable[[str], str]


class Helper(NamedTuple):
    """A cell beside a row, which holds one of its inputs as a plain number."""

    row: int
    input: Input


def converted_inputs(table: Table, inputs: Inputs) -> dict[Helper, str]:
    """The inputs that are texts: each is read once, in a cell of its own, and not at every time."""
    found = {}
    for block in table.blocks:
        if block.kind is Kind.COMPLEX:
            continue
        for cells in (block.cells, *(each.cells for each in block.elements)):
            row = cells[Role.NAME].row
            for key, role in _ROLES.items():
                if _is_read(block, cells, role, inputs) and inputs.is_text(cells, role):
                    found[Helper(row, key)] = inputs.amount(cells, role)
            for key, role in _STAGES.items():
                if _is_read(block, cells, role, inputs) and inputs.is_text(cells, role):
                    found[Helper(row, key)] = inputs.stages(cells, role)
    return found


def _is_read(block: Block, cells: Cells, role: Role, inputs: Inputs) -> bool:
    """A clause such as `d off : a*b` may be typed in any column, and is no number."""
    if role in (Role.STOCK, Role.MDT, Role.TAT):
        return block.has_spares and cells is block.cells
    if role is Role.RECONFIGURATION:
        return block.reconfiguration is not None and cells is block.cells
    if role is Role.REPAIR:
        owners: tuple[Block | Element, ...] = (block, *block.elements)
        return any(each.repair for each in owners if each.cells is cells)
    return inputs.is_filled(cells, role) and ":" not in str(inputs.value(cells, role))


class Formulas:
    """`columns` say where the helper cells are."""

    def __init__(self, table: Table, inputs: Inputs, columns: Mapping[Input, int]) -> None:
        self._sheet, self._inputs, self._columns = table.anchor.sheet, inputs, columns
        self._converted = converted_inputs(table, inputs)

    def helpers(self, blocks: Sequence[Block]) -> Iterator[tuple[Helper, str]]:
        """Every helper cell, with its formula."""
        yield from self._converted.items()
        for block in blocks:
            if block.kind is Kind.COMPLEX:
                continue
            for element in block.elements:
                if not element.law:
                    yield from self._element_rates(element, block.is_group)
            if is_chain(block):
                row, off = block.cells[Role.NAME].row, self._ref(block.cells, Input.OFF)
                use = self._inputs.use(block.cells, block.use)
                yield Helper(row, Input.ON), _working(self.chain_sum(block, Input.ON), off, use)
                yield Helper(row, Input.OFF), self.chain_sum(block, Input.OFF)

    def chain_sum(self, block: Block, key: Input) -> str:
        first, last = (self._cell(block.elements[end].cells, key) for end in (0, -1))
        return call("SUM", first._replace(rows=last.row - first.row + 1).reference())

    def chain_rates(self, block: Block) -> list[Area | str]:
        """For each rule of a logical set, its rate as a formula on another sheet spells it."""
        rates: list[Area | str] = []
        for key, element in rules_of(block)[1]:
            owner = element or block
            if key is not Input.REPAIR:
                rates.append(self._cell(owner.cells, key))
            elif owner.repair and owner.repair.stages > 1:
                mean, stages = (self._far(owner.cells, k) for k in (key, Input.REPAIR_STAGES))
                rates.append(call("ERLANG", mean, stages))
            else:
                mean = self._far(owner.cells, key)
                rates.append(f"1/({mean})" if "*" in mean else f"1/{mean}")
        return rates

    def probability(self, block: Block, chain: AtTime | None) -> AtTime:
        """Of the whole block. `chain` solves the chain of a logical set that has one."""
        copies = self.copies(block)
        if is_exponential(block):
            rate = product(copies, self._ref(block.cells, Input.ON))
            return lambda time: f"IF({rate}=0,1,0)" if time == STEADY else f"EXP(-{rate}*{time})"
        one = self.one_copy(block, chain)
        return one if copies is None else lambda time: f"{one(time)}^{copies}"

    def one_copy(self, block: Block, chain: AtTime | None) -> AtTime:
        if block.kind is Kind.PROBABILITY:
            given = self._inputs.amount(block.cells, Role.TYPE)
            return lambda _: given
        if needs_chain(block):
            assert chain is not None
            return lambda time: chain(literal("LIMITE") if time == STEADY else time)
        if block.kind is Kind.LOGICAL:
            assert block.expression is not None
            expression, parts = block.expression, parts_of(block)
            each = {letter: self._part(part) for letter, part in parts.items()}
            return lambda time: proba(expression, {key: at(time) for key, at in each.items()})
        if block.has_law and block.installed == 1:
            return lambda time: f"EXP(-({self._hazard(block, time)}))"
        return self._redundancy(block)

    def copies(self, block: Block) -> str | None:
        """The power to which one copy is raised, if Nb is filled in."""
        counted = block.kind is Kind.SERIES and call_of(block).counts_copies
        return None if counted else self._count(block.cells)

    def first_failure(self, block: Block) -> str:
        """The rate at which a series block with no stock fails."""
        return product(self._count(block.cells), self._ref(block.cells, Input.ON))

    def cost(self, block: Block) -> str:
        inputs, cells = self._inputs, block.cells
        if block.unit_cost is not None:
            unit = inputs.amount(cells, Role.COST)
        else:
            priced = (each.cells for each in block.elements if each.unit_cost is not None)
            terms = [product(inputs.count(at), inputs.amount(at, Role.COST)) for at in priced]
            if not terms:
                return "0"
            unit = f"({'+'.join(terms)})"
        copies = self._count(cells)
        installed = (copies or "1") if block.kind is Kind.SERIES else str(block.installed)
        if block.has_spares:
            installed = f"({installed}+{self._ref(cells, Input.STOCK)})"
        return product(unit, None if block.kind is Kind.SERIES else copies, installed)

    def _part(self, part: Block) -> AtTime:
        """An element of a logical set. Its Nb is already in its rate, or in its hazard."""
        if part.has_law:
            return lambda time: f"EXP(-({self._hazard(part, time, is_member=True)}))"
        if part.repair:
            return self._redundancy(part)
        rate = self._ref(part.cells, Input.ON)
        return lambda time: f"IF({rate}=0,1,0)" if time == STEADY else f"EXP(-{rate}*{time})"

    def _redundancy(self, block: Block) -> AtTime:
        function, arguments, _ = call_of(block)
        varying = (Input.TIME, Input.HAZARD)
        spelled = [each if each in varying else self._argument(block, each) for each in arguments]
        at = next(index for index, each in enumerate(spelled) if each in varying)
        before, after = spelled[:at], spelled[at + 1 :]
        if block.has_law:
            return lambda time: call(function, *before, self._hazard(block, time), *after)
        return lambda time: call(function, *before, time, *after)

    def _argument(self, block: Block, argument: Input | int | None) -> str | None:
        if isinstance(argument, bool):
            return str(argument).upper()
        if not isinstance(argument, Input):
            return None if argument is None else str(argument)
        copies = self._count(block.cells) or "1"
        if argument is Input.WITH_STOCK:
            installed = copies if block.kind is Kind.SERIES else block.installed
            return f"{installed}+{self._ref(block.cells, Input.STOCK)}"
        return copies if argument is Input.COPIES else self._ref(block.cells, argument)

    def _hazard(self, block: Block, time: str, *, is_member: bool = False) -> str:
        terms = [
            product(
                self._count(each.cells) if block.is_group or is_member else None,
                self._inputs.read("ARCHI_RISQUE", each.cells, Role.ON, time),
            )
            for each in block.elements
            if each.law
        ]
        if time != STEADY and len(terms) < len(block.elements):
            terms.append(product(self._ref(block.cells, Input.ON), time))
        return "+".join(terms)

    def _element_rates(self, element: Element, is_member: bool) -> Iterator[tuple[Helper, str]]:
        """In a group, an element's rates count its Nb."""
        cells, inputs = element.cells, self._inputs
        count, on = self._count(cells) if is_member else None, inputs.rate(cells, Role.ON)
        off = f"{on}/{OFF_DIVISOR}" if element.off_rate is None else inputs.rate(cells, Role.OFF)
        row, use = cells[Role.NAME].row, inputs.use(cells, element.use)
        yield Helper(row, Input.ON), _working(_times(count, on), self._ref(cells, Input.OFF), use)
        yield Helper(row, Input.OFF), _times(count, off)

    def _count(self, cells: Cells) -> str | None:
        text = self._inputs.is_text(cells, Role.COUNT)
        if text and Helper(cells[Role.NAME].row, Input.COPIES) not in self._converted:
            return None
        return self._ref(cells, Input.COPIES) if self._inputs.is_filled(cells, Role.COUNT) else None

    def _cell(self, cells: Cells, key: Input) -> Area:
        return Area(self._sheet, cells[Role.NAME].row, self._columns[key])

    def _has_helper(self, cells: Cells, key: Input) -> bool:
        return key in (Input.ON, Input.OFF) or Helper(cells[Role.NAME].row, key) in self._converted

    def _ref(self, cells: Cells, key: Input) -> str:
        if self._has_helper(cells, key):
            return in_row(self._cell(cells, key))
        return "1" if key in _STAGES else self._inputs.amount(cells, _ROLES[key])

    def _far(self, cells: Cells, key: Input) -> str:
        """As `_ref`, from another sheet."""
        cell = self._cell(cells, key) if self._has_helper(cells, key) else cells[_ROLES[key]]
        return self._ref(cells, key).replace(in_row(cell), cell.reference(with_sheet=True), 1)


def is_chain(block: Block) -> bool:
    """Whether its row closes a chain of elements, some of which have constant rates."""
    is_redundancy = block.kind in (Kind.SERIES, Kind.ACTIVE, Kind.PASSIVE)
    return is_redundancy and block.is_group and not all(each.law for each in block.elements)


def proba(expression: Expression, chances: Mapping[str, str]) -> str:
    """The call of PROBA, with the formula text of each letter's probability."""
    text, letters = spelled(expression)
    return call("PROBA", text, *(chances[letter] for letter in letters))


@lru_cache(maxsize=64)
def spelled(expression: Expression) -> tuple[str, tuple[str, ...]]:
    """The expression as a constant for PROBA, and its letters in the order that PROBA wants."""
    letters = tuple(sorted(names_in(expression), key=natural_order))
    return literal(spell_boolean(expression)), letters


def _times(count: str | None, rate: str) -> str:
    return rate if count is None else count + rate[1:] if rate[:2] == "1/" else f"{count}*{rate}"


def _working(on: str, off: str, use: str | None) -> str:
    return on if use is None else f"{_times(use, on)}+(1-{use})*{off}"
