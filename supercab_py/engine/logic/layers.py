"""An expression on independent groups of elements, as a decision diagram cut between groups.

The diagram tests the elements of one group one after the other. So each group is a layer, which
takes what is left of the expression on entering it to what is left after it, according to the
group's state. Only sums and products follow: small probabilities keep their relative accuracy.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.chain import Chain, Floats
from supercab_py.engine.expression import And, AtLeast, Expression, Name, Not, fold_tree, names_in
from supercab_py.engine.lumping import split
from supercab_py.engine.structure.diagram import Diagram, Workspace, past_node_limit, within_limit
from supercab_py.engine.structure.kernels import FALSE, TRUE

Numbers = NDArray[np.int64]

_LARGEST_TABLE = 2**25


class Layer(NamedTuple):
    """States of the group that the expression cannot tell apart have one of the `effects`.

    `leads[remainder, effect]` is one of the `exits` remainders with which the next layer starts.
    """

    effects: Numbers
    leads: Numbers
    exits: int

    def by_effect(self, probabilities: Floats) -> Floats:
        return _sums(self.effects, probabilities, self.leads.shape[1])

    def carry(self, remainders: Floats, chances: Floats) -> Floats:
        """The probability of each remainder after the layer, from those of its effects."""
        return _sums(self.leads, np.outer(remainders, chances), self.exits)


def cut_into_layers(wanted: Expression, groups: Sequence[Sequence[str]]) -> list[Layer]:
    """One layer for each group. The last ends in remainder 0 for false and 1 for true."""
    used = set(names_in(wanted))
    levels = {name: n for n, name in enumerate(e for group in groups for e in group if e in used)}
    diagram = within_limit([lambda space: _draw(space, wanted, levels)], len(levels), len(levels))
    nodes = np.asarray(diagram.nodes, dtype=np.int64).reshape(-1, 3)
    remainders, layers = np.array([diagram.root]), []
    for number, group in enumerate(groups, 1):
        tested = [(bit, levels[name]) for bit, name in enumerate(group) if name in used]
        _check_table(len(remainders) << len(tested))
        edges = remainders[:, np.newaxis]
        states = np.arange(2 ** len(group))
        columns = np.zeros_like(states)
        for position, (bit, level) in enumerate(tested):
            here = nodes[edges >> 1, 0] == level
            failed, up = (nodes[edges >> 1, side] ^ (edges & 1) for side in (1, 2))
            edges = np.hstack([np.where(here, up, edges), np.where(here, failed, edges)])
            columns |= (states >> bit & 1) << position
        remainders = np.array([FALSE, TRUE]) if number == len(groups) else np.unique(edges)
        leads = np.searchsorted(remainders, edges)
        if len(tested) > 1:
            effects = split(np.zeros(leads.shape[1], dtype=np.int64), leads.T)
            leads, columns = leads[:, np.unique(effects, return_index=True)[1]], effects[columns]
        layers.append(Layer(columns, leads, len(remainders)))
    return layers


def false_and_true(layers: Sequence[Layer], chances: Sequence[Floats]) -> Floats:
    """The two probabilities, from those of each layer's effects."""
    remainders = np.ones(1)
    for layer, of_effects in zip(layers, chances, strict=True):
        remainders = layer.carry(remainders, of_effects)
    return np.minimum(remainders, 1.0)


def exit_flow(layers: Sequence[Layer], chains: Sequence[Chain], shares: Sequence[Floats]) -> float:
    """How often the expression turns false, given each group's chain and state probabilities.

    A transition changes one group alone. From its layer on, the remainders before and after it
    are followed as a pair, until they meet or end as true and false.
    """
    remainders = np.ones(1)
    pairs, flows = np.zeros((2, 0), dtype=np.int64), np.zeros(0)
    for layer, chain, of_states in zip(layers, chains, shares, strict=True):
        chances = layer.by_effect(of_states)
        ends = layer.effects[np.array([chain.sources, chain.targets])]
        changes, rates = _gather(ends, of_states[chain.sources] * chain.rates, len(chances))
        _check_table(len(flows) * len(chances) + len(remainders) * len(rates))
        carried = layer.leads[pairs].reshape(2, -1)
        started = layer.leads[:, changes].swapaxes(0, 1).reshape(2, -1)
        weights = np.append(np.outer(flows, chances), np.outer(remainders, rates))
        pairs, flows = _gather(np.hstack([carried, started]), weights, layer.exits)
        remainders = layer.carry(remainders, chances)
    return float(flows[pairs[0] == TRUE].sum())


def _gather(pairs: Numbers, weights: Floats, count: int) -> tuple[Numbers, Floats]:
    """Each pair of different numbers below `count` once, with its total weight."""
    differ = pairs[0] != pairs[1]
    keys, positions = np.unique((pairs[0] * count + pairs[1])[differ], return_inverse=True)
    return np.array(np.divmod(keys, count)), _sums(positions, weights[differ], len(keys))


def _sums(bins: Numbers, weights: Floats, count: int) -> Floats:
    return np.bincount(bins.ravel(), weights.ravel(), count).astype(np.float64, copy=False)


def _check_table(size: int) -> None:
    if size > _LARGEST_TABLE:
        raise past_node_limit()


def _draw(space: Workspace, wanted: Expression, levels: dict[str, int]) -> Diagram:
    def combine(node: Expression, operands: list[int]) -> int:
        if isinstance(node, Name):
            return space.variable(levels[node.name])
        if isinstance(node, Not):
            return operands[0] ^ 1
        if not isinstance(node, AtLeast):
            return reduce(space.both if isinstance(node, And) else space.either, operands[::-1])
        at_least = [TRUE] + [FALSE] * node.needed
        for operand in reversed(operands):
            at_least[1:] = [
                space.either(enough, space.both(operand, one_short))
                for one_short, enough in pairwise(at_least)
            ]
        return at_least[-1]

    return space.extract(fold_tree(wanted, combine))
