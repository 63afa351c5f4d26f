"""Which states of a chain lead to which, whatever the rates."""

import numpy as np

from supercab_py.engine.blas import threads_for
from supercab_py.engine.chain import Chain, Indices, StateSet

# Up to this size, products of dense matrices are done before scipy would have been imported.
_SMALL = 150


def reachable(chain: Chain) -> StateSet:
    """The states that the chain can be in, given its initial probabilities."""
    started = chain.initial > 0
    if chain.size <= _SMALL:
        return np.asarray(_leads_to(chain)[started].any(axis=0))
    from scipy.sparse.csgraph import dijkstra

    starts = np.flatnonzero(started)
    jumps = dijkstra(chain.sparse_rates(), indices=starts, unweighted=True, min_only=True)
    return np.asarray(np.isfinite(jumps))


def classes(chain: Chain) -> Indices:
    """A label for each state, shared by the states that lead to each other."""
    if chain.size <= _SMALL:
        leads = _leads_to(chain)
        return np.asarray((leads & leads.T).argmax(axis=1), dtype=np.int32)
    from scipy.sparse.csgraph import connected_components

    labels: Indices = connected_components(chain.sparse_rates(), connection="strong")[1]
    return labels


def recurrent(chain: Chain, labels: Indices) -> StateSet:
    """The states of the closed classes: those that are never left once entered."""
    origins = labels[chain.sources]
    closed = np.ones(chain.size, dtype=bool)
    closed[origins[origins != labels[chain.targets]]] = False
    return closed[labels]


def _leads_to(chain: Chain) -> StateSet:
    leads = np.eye(chain.size)
    leads[chain.sources, chain.targets] = 1
    with threads_for(chain.size**3):
        for _ in range(chain.size.bit_length()):
            leads = np.sign(leads.dot(leads))
    return leads > 0
