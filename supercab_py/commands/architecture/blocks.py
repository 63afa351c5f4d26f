"""From the rows of a table to its blocks."""

import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from supercab_py.commands.architecture.rows import Row, Type
from supercab_py.commands.architecture.table import Block, Element, Kind, Role
from supercab_py.engine.expression import Expression
from supercab_py.functions.architecture_cells import split_letter
from supercab_py.functions.expressions import parse_boolean
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

_SPARES = (Role.STOCK, Role.MDT, Role.TAT)
_DELAYS = (Role.RECONFIGURATION, Role.REPAIR)
_CLAUSE = re.compile(r"\b(\w+) off ?:", re.IGNORECASE)


def read_blocks(rows: Iterable[Row], named: Container[str]) -> Iterator[Block]:
    """`named` are the words of the closing expression, which are letters whatever they look like."""
    waiting: list[Row] = []
    for row in rows:
        kind = row.type()
        if kind is None and row.typed:
            waiting.append(row)
            continue
        closes = kind and kind.kind is not Kind.PROBABILITY and not _has_rate(row)
        if not closes:
            yield from (_block(each, Type(Kind.SERIES), [], named) for each in waiting)
        if kind is not None:
            yield _block(row, kind, waiting if closes else [], named)
        waiting = []
    yield from (_block(each, Type(Kind.SERIES), [], named) for each in waiting)


def _has_rate(row: Row) -> bool:
    return Role.ON in row.typed and not _CLAUSE.match(row.text(Role.ON))


def _block(row: Row, typed: Type, members: list[Row], named: Container[str]) -> Block:
    text = row.text(Role.NAME)
    letter, name = split_letter(text)
    is_sure = len(letter) == 1 or (letter.islower() and letter != text)
    if not is_sure and letter.lower() not in named:
        letter, name = "", text
    clauses = _take_clauses(row) if typed.kind is Kind.LOGICAL else []
    block = Block(
        typed.kind,
        name,
        letter.lower(),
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


def _take_clauses(row: Row) -> list[tuple[Role, str, str]]:
    """Remove the `d off : a*b` clauses from the row, in whichever columns they are typed."""
    clauses = []
    for role in [each for each in row.typed if each not in (Role.NAME, Role.TYPE)]:
        before, *parts = _CLAUSE.split(row.text(role))
        if parts and not before:
            pairs = zip(parts[::2], parts[1::2], strict=True)
            clauses += [(role, letter.lower(), text.strip(" ;,")) for letter, text in pairs]
            del row.typed[role]
    return clauses


def _logical_set(
    block: Block, row: Row, members: list[Row], clauses: list[tuple[Role, str, str]]
) -> Block:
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
        clauses_here = _take_clauses(member)
        if clauses_here:
            raise member.error(clauses_here[0][0], tr("Move this clause to the expression's row."))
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

    def parse(role: Role, text: str) -> Expression:
        return parse_boolean(text, row.cells[role].place, list(elements), n_negates=True)

    for role, letter, _ in clauses:
        if letter not in elements:
            advice = tr("{name} is not in this set. Check the letter.", name=quoted(letter))
            raise row.error(role, advice)
    block = replace(
        block,
        elements=tuple(elements.values()),
        expression=parse(Role.TYPE, row.text(Role.TYPE)),
        expression_text=row.text(Role.TYPE),
        standby=tuple((letter, parse(role, text)) for role, letter, text in clauses),
        repair=row.duration(Role.REPAIR),
    )
    if block.has_law:
        for each in (*members, row):
            _refuse_with_law(each, (Role.REPAIR,))
        if clauses:
            advice = tr("does not go with a law of life. Clear it, or type an MTTF instead.")
            raise row.error(clauses[0][0], advice)
    return block


def repeated(letter: str, first: Element | Block) -> str:
    return tr(
        "The letter {letter} is already used in {cell}. Give each its own.",
        letter=letter,
        cell=first.cells[Role.NAME].place,
    )
