"""A fault tree cut into parts that each fit a page, joined by numbered transfers."""

from collections import Counter, deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from supercab_py.engine.expression import And, Expression, Name, Or, walk

MOST_COLUMNS, MOST_LEVELS = 7, 5


@dataclass
class Node:
    """`name` is "" for a gate within an expression. An event has no `gate`.

    `transfer` is the number of the part that shows a gate's inputs, if this one does not.
    """

    name: str
    gate: Expression | None
    inputs: list["Node"] = field(default_factory=list)
    transfer: int = 0


def split_tree(top: str, gates: Mapping[str, Expression]) -> list[Node]:
    """The top's part, then that of transfer 1, 2... A gate used twice is drawn once, apart."""
    uses = Counter(
        node.name for tree in gates.values() for node in walk(tree) if isinstance(node, Name)
    )
    parts = [Node(top, gates[top])]
    numbers: dict[str, int] = {}
    for part in parts:
        columns, waiting = 1, deque([(part, 1)])
        while waiting:
            node, level = waiting.popleft()
            if node.gate is None:
                continue
            operands = _operands(node.gate)
            fits = columns + len(operands) - 1 <= MOST_COLUMNS and level < MOST_LEVELS
            if node is part or (fits and uses[node.name] < 2):
                columns += len(operands) - 1
                node.inputs = [_node(operand, gates) for operand in operands]
                waiting += [(each, level + 1) for each in node.inputs]
            elif node.name in numbers:
                node.transfer = numbers[node.name]
            else:
                node.transfer = len(parts)
                parts.append(Node(node.name, node.gate))
                if node.name:
                    numbers[node.name] = node.transfer
    return parts


def _node(operand: Expression, gates: Mapping[str, Expression]) -> Node:
    if isinstance(operand, Name):
        return Node(operand.name, gates.get(operand.name))
    return Node("", operand)


def _operands(gate: Expression) -> tuple[Expression, ...]:
    """An AND or an OR with too many inputs passes the last ones to another gate of its kind."""
    if isinstance(gate, Name):
        return (gate,)
    if isinstance(gate, And | Or) and len(gate.operands) > MOST_COLUMNS:
        kept = MOST_COLUMNS - 1
        return (*gate.operands[:kept], type(gate)(gate.operands[kept:]))
    return gate.children
