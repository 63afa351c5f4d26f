"""From the rows of a table to its blocks."""

import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from supercab_py.commands.architecture.rows import Row, Type
from supercab_py.commands.architecture.table import Block, Element, Kind, Role
from supercab_py.commands.workbook.address import Area
from supercab_py.engine.expression import Expression
from supercab_py.errors import ModelError
from supercab_py.functions.architecture.cells import split_letter, split_member
from supercab_py.functions.expressions.parser import parse_boolean
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

_SPARES = (Role.STOCK, Role.MDT, Role.TAT)
_DELAYS = (Role.RECONFIGURATION, Role.REPAIR)
_CLAUSE = re.compile(r"\b(\w+) off ?:", re.IGNORECASE)


class _Clause(NamedTuple):
    cell: Area
    letter: str
    condition: str


def read_blocks(rows: Iterable[Row], named: Container[str]) -> Iterator[Block]:
    """`named` are the words of the closing expression."""
    for row, members in grouped(rows):
        yield _block(row, row.type() or Type(Kind.SERIES), members, named)


def grouped(rows: Iterable[Row]) -> Iterator[tuple[Row, list[Row]]]:
    """The row of each block, with the rows that it closes. They need not be filled in yet."""
    waiting: list[Row] = []
    for row in rows:
        if row.typed and Role.TYPE not in row.typed:
            waiting.append(row)
            continue
        if not _closes(row):
            yield from ((each, []) for each in waiting)
            waiting = []
        if row.typed:
            yield row, waiting
        waiting = []
    yield from ((each, []) for each in waiting)


def letter_and_name(row: Row, named: Container[str]) -> tuple[str, str]:
    """The letter is in lower case, or "". In `PSU - main`, PSU is one only if it is `named`."""
    text = row.text(Role.NAME)
    letter, name = split_letter(text)
    is_sure = len(letter) == 1 or (letter.islower() and letter != text)
    return (letter.lower(), name) if is_sure or letter.lower() in named else ("", text)


def _closes(row: Row) -> bool:
    has_rate = Role.ON in row.typed and not _CLAUSE.match(row.text(Role.ON))
    return Role.TYPE in row.typed and not has_rate and not row.is_probability()


def _block(row: Row, typed: Type, members: list[Row], named: Container[str]) -> Block:
    letter, name = letter_and_name(row, named)
    letters = {split_member(each.text(Role.NAME))[0] for each in members}
    clauses = _take_clauses(row, letters) if typed.kind is Kind.LOGICAL else []
    block = Block(
        typed.kind,
        name,
        letter,
        is_group=bool(members),
        needed=typed.needed,
        installed=typed.installed,
        copies=row.count(),
        unit_cost=row.amount(Role.COST),
        cells=row.cells,
    )
    if typed.kind is Kind.LOGICAL:
        return _logical_set(block, row, members, clauses)
    if typed.kind is Kind.PROBABILITY:
        reason = tr("has no effect beside a plain probability. Clear it, or change the type.")
        row.refuse((Role.ON, Role.OFF, Role.USE, *_DELAYS, *_SPARES), reason)
        return replace(block, probability=row.amount(Role.TYPE) or 0.0)
    if typed.kind is Kind.COMPLEX:
        reason = tr("A complex block is counted once. Put its copies in the results that you type.")
        row.refuse((Role.COUNT,), reason)
        parts = (each.element(each.text(Role.NAME), member=True) for each in members)
        return replace(block, elements=tuple(parts))
    return _redundancy(block, row, members)


def _redundancy(block: Block, row: Row, members: list[Row]) -> Block:
    reason = tr("A chain is repaired as a whole. Move this to the row that closes it.")
    for member in members:
        member.refuse((*_DELAYS, *_SPARES), reason)
    if members:
        row.refuse((Role.OFF,), tr("A chain's OFF rate is the sum of its elements'. Clear it."))
    elements = [each.element(each.text(Role.NAME), member=True) for each in members]
    block = replace(
        block,
        elements=tuple(elements or [row.element(block.name)]),
        use=row.use() if members else 1.0,
        reconfiguration=row.duration(Role.RECONFIGURATION),
        repair=row.duration(Role.REPAIR),
        stock=int(row.amount(Role.STOCK) or 0),
        mdt=row.amount(Role.MDT) or 0.0,
        tat=row.amount(Role.TAT) or 0.0,
    )
    if block.has_spares:
        row.refuse(_DELAYS, tr("does not go with Stock, MDT and TAT. Keep one or the other."))
    if block.mdt and not block.tat and Role.STOCK not in row.typed:
        reason = tr(
            "is the time to swap a spare in, so it needs a Stock or a TAT. Type one, or put a "
            "repair time under MTTR instead."
        )
        raise row.error(Role.MDT, reason)
    if block.has_law:
        _refuse_with_law(row, (*_DELAYS, *_SPARES, Role.USE))
        if block.kind is Kind.PASSIVE and block.needed < block.installed:
            reason = tr(
                "A passive redundancy needs constant rates. Type an MTTF in place of the law, or "
                "make the block Complex and use MARK_SIM."
            )
            raise row.error(Role.TYPE, reason)
    return block


def _refuse_with_law(row: Row, roles: tuple[Role, ...]) -> None:
    row.refuse(roles, tr("does not go with a law of life. Clear it, or type an MTTF instead."))


def _take_clauses(row: Row, letters: Container[str]) -> list[_Clause]:
    """Remove the `d off : a*b` clauses from the row, in whichever columns they are typed."""
    clauses = []
    for role in [each for each in row.typed if each not in (Role.NAME, Role.TYPE)]:
        if found := _clauses_in(row.cells[role], row.text(role)):
            clauses += found
            del row.typed[role]
    # In a column of the user's own, "Power off: see note" is a remark.
    for cell, text in row.remarks.items():
        clauses += [each for each in _clauses_in(cell, text) if each.letter in letters]
    return clauses


def _clauses_in(cell: Area, text: str) -> list[_Clause]:
    before, *parts = _CLAUSE.split(text)
    pairs = () if before else zip(parts[::2], parts[1::2], strict=True)
    return [_Clause(cell, letter.lower(), condition.strip(" ;,")) for letter, condition in pairs]


def _logical_set(block: Block, row: Row, members: list[Row], clauses: list[_Clause]) -> Block:
    if not members:
        reason = tr(
            "An expression closes a logical set. List its elements just above, as Pump (a), and "
            "leave this row without a rate."
        )
        raise row.error(Role.TYPE, reason)
    reason = tr("has no effect in a logical set. Clear it. Cold standby is typed as d off : a*b.")
    row.refuse((Role.OFF, Role.USE, Role.RECONFIGURATION, *_SPARES), reason)
    elements: dict[str, Element] = {}
    for member in members:
        if misplaced := _take_clauses(member, split_member(member.text(Role.NAME))[:1]):
            advice = tr("Move this clause to the expression's row.")
            raise ModelError(advice, misplaced[0].cell.place)
        member.refuse((Role.RECONFIGURATION, *_SPARES), reason)
        element = member.element(member.text(Role.NAME), member=True)
        if not element.letter:
            advice = tr(
                "has no letter, yet it is in a logical set. End its name with one, as in Pump (a), "
                "or leave a blank row under it."
            )
            raise member.error(Role.NAME, advice)
        if element.letter in elements:
            raise member.error(Role.NAME, repeated(element.letter, elements[element.letter]))
        elements[element.letter] = element

    def parse(cell: Area, text: str) -> Expression:
        return parse_boolean(text, cell.place, list(elements), n_negates=True)

    for cell, letter, _ in clauses:
        if letter not in elements:
            advice = tr("{name} is not in this set. Check the letter.", name=quoted(letter))
            raise ModelError(advice, cell.place)
    block = replace(
        block,
        elements=tuple(elements.values()),
        expression=parse(row.cells[Role.TYPE], row.text(Role.TYPE)),
        expression_text=row.text(Role.TYPE),
        standby=tuple((letter, parse(cell, text)) for cell, letter, text in clauses),
        repair=row.duration(Role.REPAIR),
    )
    if block.has_law:
        for each in (*members, row):
            _refuse_with_law(each, (Role.REPAIR,))
        if clauses:
            advice = tr("does not go with a law of life. Clear it, or type an MTTF instead.")
            raise ModelError(advice, clauses[0].cell.place)
    return block


def repeated(letter: str, first: Element | Block) -> str:
    return tr(
        "The letter {letter} is already used in {cell}. Give each its own.",
        letter=letter,
        cell=first.cells[Role.NAME].place,
    )
