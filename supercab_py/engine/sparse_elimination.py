"""Steady weights of a sparse chain by elimination, in an order that creates few new transitions."""

import math

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import spilu

from supercab_py.engine import wide
from supercab_py.engine.chain import Indices
from supercab_py.engine.weights import Weights

_MOST_ENTRIES = 40_000_000
# Past this many links, the minimum-degree order can take minutes to find.
_MOST_LINKS = 1_000_000
# A band this narrow needs no better order.
_NARROW_BAND = 20


def eliminate_sparse(
    rates: csr_array, order: Indices, max_work: float = math.inf
) -> Weights | None:
    """The weights of an irreducible chain, whatever their range. None if it fills too much."""
    size = rates.shape[0]
    ordered = rates[order][:, order]
    starts, targets = ordered.indptr.astype(np.int32), ordered.indices.astype(np.int32)
    entries = min(size * (size + 1), _MOST_ENTRIES)
    numbers = wide.eliminate(starts, targets, ordered.data, float(max_work), entries)
    return wide.to_weights(numbers[np.argsort(order)]) if len(numbers) else None


def elimination_order(rates: csr_array) -> Indices:
    """Hubs, such as a state that every repair leads to, go last; they would mislead the rest."""
    links = (rates + rates.T).tocsr()
    is_hub = np.diff(links.indptr) > 10 * np.sqrt(links.shape[0])
    others = np.flatnonzero(~is_hub)
    if len(others):
        others = others[_low_fill_order(links[others][:, others])]
    return np.concatenate([others, np.flatnonzero(is_hub)]).astype(np.int32)


def _low_fill_order(links: csr_array) -> Indices:
    banded: Indices = reverse_cuthill_mckee(links, symmetric_mode=True)
    positions = np.argsort(banded)
    rows, columns = links.nonzero()
    band = abs(positions[rows] - positions[columns]).max(initial=0)
    if band <= _NARROW_BAND or links.nnz > _MOST_LINKS:
        return banded
    # scipy gives its minimum-degree order only with a factorisation: ask for an all but empty one.
    dominant = (links.sign() + diags_array(1e3 * (np.diff(links.indptr) + 1))).tocsc()
    factors = spilu(
        dominant,
        drop_tol=0.5,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    return np.argsort(factors.perm_c).astype(np.int32)
