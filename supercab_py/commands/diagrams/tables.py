"""From an architecture table, or a level N+1, to the parts of its diagram."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from supercab_py.commands.architecture.table import Block, Element, Kind, Level, Role, Table
from supercab_py.commands.diagrams.captions import block_lines, copies, element_lines
from supercab_py.commands.diagrams.pages import Diagram
from supercab_py.commands.diagrams.parts import (
    Box,
    Frame,
    Parallel,
    Part,
    Series,
    from_expression,
    negation,
)
from supercab_py.commands.diagrams.sketch import figure
from supercab_py.engine.expression import Expression, names_in
from supercab_py.functions.architecture.cells import Header
from supercab_py.language import tr

_MOST_BRANCHES = 3


def table_diagram(table: Table, header: Header) -> Diagram:
    """`header` is that of the rates, which are shown in the same terms."""
    if table.expression is None:
        return Diagram(Series(tuple(_block(each, header) for each in table.blocks)), table.label)
    blocks = {each.letter: (each.label, _block(each, header)) for each in table.blocks}
    part = from_expression(table.expression, table.closing[Role.TYPE].place, _leaves(blocks))
    return Diagram(part, table.label, table.expression_text)


def left_out(table: Table) -> list[str]:
    """The blocks that the closing expression does not name."""
    if table.expression is None:
        return []
    named = set(names_in(table.expression))
    return [block.label for block in table.blocks if block.letter not in named]


def level_diagrams(level: Level) -> list[Diagram]:
    """One for each condition, with a box for each table."""
    tables = {table.letter: (table.label, Box(table.label)) for table in level.tables}
    return [
        Diagram(
            from_expression(each.expression, each.cell.place, _leaves(tables)),
            " - ".join(filter(None, (tr("Level N+1"), each.name))),
            each.text,
        )
        for each in level.conditions
    ]


def _leaves(parts: Mapping[str, tuple[str, Part]]) -> Callable[[str, bool], Part]:
    """Each is drawn in full once. Later boxes say that they are the same one, and not a spare."""
    drawn: set[str] = set()

    def leaf(letter: str, negated: bool) -> Part:
        label, part = parts[letter]
        if letter in drawn:
            part = Box(label, (tr("same item, repeated"),), "repeated")
        drawn.add(letter)
        if not negated:
            return part
        if isinstance(part, Box):
            return Box(negation(label), part.details, "negated")
        return Frame(part, negation(""), negated=True)

    return leaf


def _block(block: Block, header: Header) -> Part:
    if block.kind is Kind.PROBABILITY:
        return Box(block.label, (f"P = {figure(block.probability)}", *copies(block.copies)))
    members = [_member(each, header) for each in block.elements]
    if block.kind is Kind.COMPLEX:
        # How its elements combine is not known, so they are listed rather than wired.
        lines = tr("Complex: results supplied"), *(each.name for each in members)
        return Box(block.label, lines, "complex")
    lines = tuple(block_lines(block))
    if block.expression is not None:
        named = {e.letter: (box.name, box) for e, box in zip(block.elements, members, strict=True)}
        inner = from_expression(block.expression, block.cells[Role.TYPE].place, _leaves(named))
        return Frame(
            inner, block.label, (block.expression_text, *_aside(block.expression, block), *lines)
        )
    if block.installed == 1 and not block.is_group:
        return Box(block.label, members[0].details + lines)
    if block.installed == 1:
        return Frame(Series(tuple(members)), block.label, lines)
    ratio = f"{block.needed}/{block.installed}"
    kind = tr("Active") if block.kind is Kind.ACTIVE else tr("Passive")
    return Frame(_redundancy(block, members, ratio), block.label, (f"{kind} {ratio}", *lines))


def _aside(expression: Expression, block: Block) -> list[str]:
    """The elements of a logical set that its expression does not name, but its clauses may."""
    named = set(names_in(expression))
    return [
        tr("Not in the expression: {names}", names=_name(each))
        for each in block.elements
        if each.letter not in named
    ]


def _name(element: Element) -> str:
    return f"{element.name} ({element.letter})".strip() if element.letter else element.name


def _member(element: Element, header: Header) -> Box:
    return Box(_name(element), tuple(element_lines(element, header)))


def _redundancy(block: Block, members: list[Box], ratio: str) -> Parallel:
    """Of more than three units, the first and the last are drawn."""
    switched = block.kind is Kind.PASSIVE and block.needed < block.installed

    def unit(number: int) -> Part:
        boxes = members
        if not block.is_group:
            boxes = [replace(members[0], name=tr("No. {number}", number=number))]
        if switched and number > block.needed:
            boxes = [
                Box(box.name, (tr("standby"), *copies(element.count)), "standby", box)
                for box, element in zip(boxes, block.elements, strict=True)
            ]
        return Series(tuple(boxes))

    numbers: Sequence[int] = range(1, block.installed + 1)
    omitted = ""
    if block.installed > _MOST_BRANCHES:
        numbers, omitted = (1, block.installed), tr("… {count} in all …", count=block.installed)
    return Parallel(tuple(map(unit, numbers)), ratio, switched, omitted)
