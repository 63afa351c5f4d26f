"""Constant rates that give a model with Erlang delays its own steady state."""

import numpy as np

from supercab_py.engine.chain import Chain
from supercab_py.engine.stages import Expanded


def equivalent_chain(expanded: Expanded) -> Chain:
    """The chain on the states that keeps the mean stay in each, and the odds of each way out.

    Clocks restart on each entry, so the steady state depends on nothing else. The model must
    hold no sub-matrix: a move to an earlier stage of the same state is then a new entry.
    """
    chain, state_of = expanded.chain, expanded.state_of_stage
    if not expanded.clocks:
        return chain
    exits = chain.exit_rates()
    within = (state_of[chain.sources] == state_of[chain.targets]) & (chain.sources < chain.targets)
    order = np.flatnonzero(within)[np.argsort(chain.sources[within])]
    sources, targets = chain.sources[order], chain.targets[order]
    visits = np.zeros(chain.size)
    visits[expanded.first_stage] = 1
    for source, target, odds in zip(
        sources, targets, chain.rates[order] / exits[sources], strict=True
    ):
        visits[target] += visits[source] * odds
    stays = np.divide(visits, exits, out=np.ones(chain.size), where=exits > 0)
    shares = stays / expanded.by_state(stays)[state_of]
    return Chain.from_transitions(
        state_of[chain.sources],
        state_of[chain.targets],
        chain.rates * shares[chain.sources],
        expanded.by_state(chain.initial),
    )
