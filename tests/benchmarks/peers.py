"""Other solvers of a transition list (from, to, rate) that starts in state 0."""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.stats import poisson


def rate_matrix(transitions, size):
    sources, targets = transitions[:, :2].astype(np.int32).T
    return csr_array((transitions[:, 2], (sources, targets)), shape=(size, size))


def plain_uniformisation(transitions, size, t):
    """The textbook method: the probability of each state at t."""
    rates = rate_matrix(transitions, size)
    exits = rates.sum(axis=1)
    clock = exits.max()
    tick = (rates.T + diags_array(clock - exits)).tocsr() / clock
    weights = poisson.pmf(
        np.arange(clock * t + 10 * np.sqrt(clock * t) + 50).astype(int), clock * t
    )
    now, total = np.eye(1, size)[0], np.zeros(size)
    for weight in weights / weights.sum():
        if weight:
            total += weight * now
        now = tick @ now
    return total


def storm(transitions, size, wanted, t, precision=1e-9):
    """The work to time: Storm reads the transitions, and solves with its sound methods.

    `t` is a time, None for the steady state, or "LIMITE".
    """
    import stormpy
    from stormpy import datastructures, models

    # Storm wants a way out of every state, and a loop changes nothing.
    rates = rate_matrix(transitions, size)
    rates = (rates + diags_array((rates.sum(axis=1) == 0) * 1.0)).tocsr()
    rates.eliminate_zeros()
    rates.sort_indices()
    entries = rates.tocoo()
    columns = entries.row.tolist(), entries.col.tolist(), entries.data.tolist()
    marked = {"init": [0], "wanted": list(map(int, wanted))}
    query = {None: 'LRA=? ["wanted"]', "LIMITE": 'P=? [F "wanted"]'}.get(t)
    (formula,) = stormpy.parse_properties(query or f'P=? [F[{t},{t}] "wanted"]')
    environment = stormpy.environments.sound()
    environment.solver().native().precision = stormpy.Rational(precision)

    def solve():
        builder = datastructures.SparseMatrixBuilder(rows=size, columns=size, entries=rates.nnz)
        builder.add_next_values(*columns, [])
        labels = models.StateLabeling(size)
        for name, states in marked.items():
            labels.add_label(name)
            labels.set_states(name, datastructures.BitVector(size, states))
        parts = models.SparseModelComponents(builder.build(), labels, rate_transitions=True)
        result = stormpy.model_checking(
            models.SparseCtmc(parts), formula, only_initial_states=True, environment=environment
        )
        return result.get_value(0)

    return solve
