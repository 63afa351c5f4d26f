"""Splits a structure into modules: parts that share no event with the rest.

A structure is first rewritten as a graph of votes (an OR is a vote with one input needed) in
which any edge may be negated. A *literal* is a node's number times two, plus one if negated.
Nodes below the number of events are the events.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from supercab_py.engine.expression import And, AtLeast, Expression, Name, Not, fold_tree


class Vote(NamedTuple):
    needed: int
    literals: tuple[int, ...]


class Module(NamedTuple):
    """`inputs` are events or other modules, as first met. Its own node ends `votes`."""

    node: int
    inputs: list[int]
    votes: dict[int, Vote]


def split_into_modules(
    events: Sequence[str], gates: Mapping[str, Expression], top: Expression
) -> list[Module]:
    """The modules, each after those that it uses. Gates must come in such an order too."""
    literal, votes = _graph(events, gates, top)
    root = len(events) + len(votes)
    votes[root] = Vote(1, (literal,))
    votes = _flatten(root, votes)
    _group_twins(votes)
    independent = _isolate(root, votes)
    ordered = [node for node in _bottom_up(root, votes) if node in independent]
    return [_module(node, votes, independent) for node in ordered]


def _graph(
    events: Sequence[str], gates: Mapping[str, Expression], top: Expression
) -> tuple[int, dict[int, Vote]]:
    literals = {name: 2 * node for node, name in enumerate(events)}
    nodes: dict[Vote, int] = {}
    votes: dict[int, Vote] = {}

    def vote(needed: int, operands: list[int]) -> int:
        negated = needed == len(operands)
        if negated or needed == 1:
            needed, operands = 1, list(dict.fromkeys(operand ^ negated for operand in operands))
        if len(operands) == 1:
            return operands[0] ^ negated
        node = nodes.setdefault(Vote(needed, tuple(sorted(operands))), len(events) + len(nodes))
        votes.setdefault(node, Vote(needed, tuple(operands)))
        return 2 * node + negated

    def combine(node: Expression, operands: list[int]) -> int:
        if isinstance(node, Name):
            return literals[node.name]
        if isinstance(node, Not):
            return operands[0] ^ 1
        if isinstance(node, AtLeast):
            return vote(node.needed, operands)
        return vote(len(operands) if isinstance(node, And) else 1, operands)

    for name, expression in gates.items():
        literals[name] = fold_tree(expression, combine)
    return fold_tree(top, combine), votes


def visits(top: int, votes: Mapping[int, Vote]) -> Iterator[tuple[int, bool]]:
    """A depth-first walk: each arrival at a node (False), and each vote's completion (True)."""
    seen = set()
    waiting = [top]
    while waiting:
        node = waiting.pop()
        if node < 0:
            yield ~node, True
            continue
        yield node, False
        if node in votes and node not in seen:
            seen.add(node)
            waiting.append(~node)
            waiting += [literal >> 1 for literal in reversed(votes[node].literals)]


def _bottom_up(top: int, votes: Mapping[int, Vote]) -> list[int]:
    return [node for node, complete in visits(top, votes) if complete]


def _flatten(top: int, votes: Mapping[int, Vote]) -> dict[int, Vote]:
    """The votes under `top`, with each OR merged into an OR that is its only user."""
    reached = _bottom_up(top, votes)
    users = Counter(literal >> 1 for node in reached for literal in votes[node].literals)
    mergeable = {2 * node for node in reached if users[node] == votes[node].needed == 1}
    merged, flat = set(), {}
    for node in reversed(reached):
        if votes[node].needed > 1:
            flat[node] = votes[node]
        elif node not in merged:
            kept, waiting = [], list(reversed(votes[node].literals))
            while waiting:
                literal = waiting.pop()
                if literal in mergeable:
                    merged.add(literal >> 1)
                    waiting += reversed(votes[literal >> 1].literals)
                else:
                    kept.append(literal)
            flat[node] = Vote(1, tuple(dict.fromkeys(kept)))
    return flat


def _group_twins(votes: dict[int, Vote]) -> None:
    """Give an OR of their own to the inputs that always enter the same ORs together."""
    users = defaultdict(list)
    for node, vote in votes.items():
        for literal in vote.literals:
            users[literal].append(node)
    twins = defaultdict(list)
    for literal, nodes in users.items():
        if len(nodes) > 1 and literal ^ 1 not in users:
            twins[tuple(nodes)].append(literal)
    spare = max(votes) + 1
    replaced: dict[int, int] = {}
    for shared, literals in twins.items():
        if len(literals) > 1 and all(votes[node].needed == 1 for node in shared):
            replaced |= dict.fromkeys(literals, 2 * (spare + len(replaced)))
    groups = defaultdict(list)
    for literal, group in replaced.items():
        groups[group >> 1].append(literal)
    for node in {node for literal in replaced for node in users[literal]}:
        renamed = (replaced.get(literal, literal) for literal in votes[node].literals)
        votes[node] = Vote(1, tuple(dict.fromkeys(renamed)))
    votes |= {node: Vote(1, tuple(literals)) for node, literals in groups.items()}


def _isolate(top: int, votes: dict[int, Vote]) -> set[int]:
    """The independent votes, after moving the independent inputs of each OR into new ones.

    As in Dutuit and Rauzy's method, a vote is independent if the walk meets what is below it
    only between its first arrival there and the vote's completion.
    """
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    completed = {}
    for time, (node, complete) in enumerate(visits(top, votes)):
        first.setdefault(node, time)
        last[node] = time
        if complete:
            completed[node] = time
    spans = {node: (first[node], last[node]) for node in first}
    spare = max(votes) + 1
    independent = set()

    def independent_or(literals: list[int]) -> int:
        nonlocal spare
        if len(literals) == 1:
            return literals[0]
        spare += 1
        votes[spare] = Vote(1, tuple(literals))
        independent.add(spare)
        return 2 * spare

    for node, end in completed.items():
        needed, literals = votes[node]
        clusters = _overlapping(literals, spans)
        earliest, latest = clusters[0][0], clusters[-1][1]
        spans[node] = min(earliest, first[node]), max(latest, last[node])
        if first[node] < earliest and latest < end:
            independent.add(node)
        private = [
            members for start, stop, members in clusters if first[node] < start <= stop < end
        ]
        if needed == 1 and len(clusters) > 1 and private:
            moved = {literal for members in private for literal in members}
            parts = [independent_or(members) for members in private]
            kept = [literal for literal in literals if literal not in moved]
            votes[node] = Vote(1, (independent_or(parts), *kept) if kept else tuple(parts))
    return independent


def _overlapping(
    literals: Sequence[int], spans: Mapping[int, tuple[int, int]]
) -> list[tuple[int, int, list[int]]]:
    """The literals in clusters, each with the span of the walk that it has to itself."""
    clusters: list[tuple[int, int, list[int]]] = []
    for literal in sorted(literals, key=lambda literal: spans[literal >> 1][0]):
        start, stop = spans[literal >> 1]
        if clusters and start <= clusters[-1][1]:
            start, reached, members = clusters.pop()
            members.append(literal)
            clusters.append((start, max(stop, reached), members))
        else:
            clusters.append((start, stop, [literal]))
    return clusters


def _module(node: int, votes: Mapping[int, Vote], independent: set[int]) -> Module:
    own, waiting = {}, [node]
    while waiting:
        inner = waiting.pop()
        if inner not in own:
            own[inner] = votes[inner]
            below = (literal >> 1 for literal in votes[inner].literals)
            waiting += [child for child in below if child in votes and child not in independent]
    walked = list(visits(node, own))
    inputs = list(dict.fromkeys(child for child, _ in walked if child not in own))
    return Module(node, inputs, {inner: own[inner] for inner, complete in walked if complete})
