"""Exact lumping: the fewest classes of states that still form a Markov chain.

States may share a class when each has the same total rate into every other class (Kemeny and
Snell's ordinary lumpability). Rates are compared as symbols, never as numbers, so the classes
hold whatever values the symbols take.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from supercab_py.engine.chain import Indices
from supercab_py.engine.progress import Progress, unwatched

_LARGEST_KEY = 2**62


def lump(
    sources: Indices,
    targets: Indices,
    symbols: Indices,
    kinds: ArrayLike,
    progress: Progress = unwatched,
) -> Indices:
    """The class of each state, numbered in the order of their first members.

    `symbols` name the rate of each transition, from 0. States of different `kinds` stay apart.

    >>> pair = np.array([[0, 0, 1, 2], [1, 2, 3, 3], [0, 0, 0, 0]])
    >>> lump(*pair, kinds=[1, 1, 1, 0]).tolist()
    [0, 1, 1, 2]
    """
    classes = _ranks(np.asarray(kinds))
    order = np.argsort(sources, kind="stable")
    sources, targets, symbols = sources[order], targets[order], symbols[order]
    slots = np.arange(len(sources)) - np.searchsorted(sources, sources)
    shape = len(classes), int(slots.max(initial=-1)) + 1
    symbol_count = int(symbols.max(initial=0)) + 1
    while True:
        progress(classes.max() / len(classes))
        # A row lists what leaves a state's class, as (class reached, symbol); 0 pads it.
        exits = np.zeros(shape, dtype=np.int64)
        reached = classes[targets]
        codes = 1 + reached * symbol_count + symbols
        exits[sources, slots] = np.where(reached == classes[sources], 0, codes)
        exits.sort(axis=1)
        finer = split(classes, exits)
        if finer.max() in (classes.max(), len(classes) - 1):
            break
        classes = finer
    first_members = np.unique(finer, return_index=True)[1]
    return _ranks(first_members)[finer].astype(np.int32)


def split(classes: NDArray[np.int64], traits: NDArray[np.int64]) -> NDArray[np.int64]:
    """`classes`, divided until the members of each have the same row of `traits` (all >= 0)."""
    keys = classes
    for column in traits.T:
        base = int(column.max()) + 1
        if (int(keys.max()) + 1) * base > _LARGEST_KEY:
            keys = _ranks(keys)
        keys = keys * base + column
    return _ranks(keys)


def _ranks(values: NDArray[np.generic]) -> NDArray[np.int64]:
    return np.unique(values, return_inverse=True)[1].astype(np.int64)
