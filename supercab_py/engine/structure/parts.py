"""Turns each module into a decision diagram, in an order of its inputs that keeps it small."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from supercab_py.engine.limits import MOST_DIAGRAM_NODES
from supercab_py.engine.structure import kernels
from supercab_py.engine.structure.diagram import (
    Diagram,
    Workspace,
    past_node_limit,
    within_limit,
)
from supercab_py.engine.structure.kernels import FALLS, FALSE, LEAF_LEVEL, RISES, TRUE
from supercab_py.engine.structure.modules import Module, Vote, visits


class Part(NamedTuple):
    """A solved module: `inputs[level]` is the event or part that the diagram tests there."""

    module: Module
    inputs: list[int]
    diagram: Diagram
    is_plain_vote: bool


def solve_modules(modules: list[Module]) -> dict[int, Part]:
    """Each module's part by its node, in the same order."""
    parts = {}
    constants: dict[int, int] = {}
    total = 0
    for module in modules:
        vote = module.votes[module.node]
        distinct = len(module.votes) == 1 and len(module.inputs) == len(vote.literals)
        if distinct and constants.keys().isdisjoint(module.inputs):
            part = Part(module, module.inputs, _vote_diagram(vote), True)
        else:
            attempts = [partial(_build, module, constants, rule) for rule in _ORDERS]
            part = within_limit(attempts, len(module.inputs), least=len(module.inputs))
        if part.diagram.root in (FALSE, TRUE):
            constants[module.node] = part.diagram.root
        total += part.diagram.size
        if total > MOST_DIAGRAM_NODES:
            raise past_node_limit()
        parts[module.node] = part
    return parts


def _vote_diagram(vote: Vote) -> Diagram:
    """A vote among distinct inputs: one node for each input and number still needed."""
    needed, count = vote.needed, len(vote.literals)
    if needed * (count - needed + 1) > MOST_DIAGRAM_NODES:
        raise past_node_limit()
    nodes = [LEAF_LEVEL, 0, 0]
    edges = [TRUE] + [FALSE] * needed
    for level in reversed(range(count)):
        negated = vote.literals[level] & 1
        for short in _shortfalls(needed, count, level):
            nodes += level, edges[short - negated], edges[short - 1 + negated]
            edges[short] = 2 * (len(nodes) // 3 - 1)
    return Diagram(nodes, edges[needed])


def _shortfalls(needed: int, count: int, position: int) -> range:
    """How many may still be needed, and yet be found, from `position` on. Largest first."""
    return range(min(needed, count - position), max(needed - position, 1) - 1, -1)


# Each order is a depth-first walk that ranks a vote's inputs by their users and their leaves.
# None is best everywhere: on the public trees each of the first two fails where the other wins.
_ORDERS = ((-1, -1), (0, 1), (0, 0))


def _ordered_inputs(module: Module, rule: tuple[int, int]) -> list[int]:
    users = Counter(literal >> 1 for vote in module.votes.values() for literal in vote.literals)
    leaves = dict.fromkeys(module.inputs, 1)

    def rank(literal: int) -> tuple[int, int]:
        return rule[0] * users[literal >> 1], rule[1] * leaves[literal >> 1]

    ranked = {}
    for node, vote in module.votes.items():
        leaves[node] = sum(leaves[literal >> 1] for literal in vote.literals)
        ranked[node] = Vote(vote.needed, tuple(sorted(vote.literals, key=rank)))
    return list(dict.fromkeys(n for n, _ in visits(module.node, ranked) if n not in ranked))


def _build(
    module: Module, constants: Mapping[int, int], rule: tuple[int, int], space: Workspace
) -> Part:
    inputs = _ordered_inputs(module, rule)
    edges = {
        node: constants[node] if node in constants else space.variable(level)
        for level, node in enumerate(inputs)
    }
    for node, (needed, literals) in module.votes.items():
        operands = [edges[literal >> 1] ^ (literal & 1) for literal in literals]
        # Adding the deepest operands first leaves what is already built untouched.
        operands.sort(key=lambda edge: space.nodes[3 * (edge >> 1)])
        at_least = [TRUE] + [FALSE] * needed
        for position in reversed(range(len(operands))):
            for short in _shortfalls(needed, len(operands), position):
                helped = operands[position]
                if short > 1:
                    helped = space.both(helped, at_least[short - 1])
                at_least[short] = space.either(at_least[short], helped)
        edges[node] = at_least[needed]
    return Part(module, inputs, space.extract(edges[module.node]), False)


def trends_of(part: Part) -> list[int]:
    """Whether the part RISES or FALLS with each input; 0 if the input does not matter.

    The search stops at the first input with which it does both, and leaves the others unfinished.
    """
    written = dict.fromkeys([*part.inputs, *part.module.votes], 0) | {part.module.node: RISES}
    for node, vote in reversed(part.module.votes.items()):
        turned = (0, FALLS, RISES, RISES | FALLS)[written[node]]
        for literal in vote.literals:
            written[literal >> 1] |= turned if literal & 1 else written[node]
    levels = part.diagram.levels()
    trends = [written[node] * (level in levels) for level, node in enumerate(part.inputs)]
    unsure = [int(trend == RISES | FALLS) for trend in trends]
    if not any(unsure):
        return trends
    reached = part.diagram.reached(part.diagram.root)

    def search(space: Workspace) -> list[int]:
        found = space.vector([trend % (RISES | FALLS) for trend in trends])
        given = map(space.vector, (part.diagram.nodes, reached, unsure))
        space.run(kernels.find_trends, *space.store[1:], *given, found)
        return list(map(int, found))

    return within_limit([search], len(trends), least=part.diagram.size)
