"""MARKOV_CHEMINS: which sequences of failures make up the unavailability."""

import math

from supercab_py.engine.paths import failure_paths
from supercab_py.engine.sojourns import equivalent_chain
from supercab_py.errors import BAD_INPUT, ModelError, Place
from supercab_py.functions.cells import Argument, Grid
from supercab_py.functions.markov import read_system
from supercab_py.functions.matrix import or_first_state
from supercab_py.functions.registry import cell_function
from supercab_py.language import tr


@cell_function("Markov chains")
def MARKOV_CHEMINS(MAT: Argument, INIT: Argument, ETATS: Argument = None) -> Grid:
    """The quick estimate of the steady unavailability, as a table: its total, then each path from
    the initial state to a failed one, largest first.

    A path has no loop. It weighs the product of its rates over the product of the exit rates of
    its states, the first excepted. The estimate is close only when repairs are much faster than
    failures: MARKOV_MESURE with `INDISPO` gives the exact figure. A state with delays counts with
    its mean stay and the odds of each way out.

    Args:
        MAT: Square range of rates or delays E(m;k), from the row's state to the column's.
        INIT: The probability of each state at time 0, in one row or column that sums to 1.
        ETATS: 1 for each working state, 0 or empty for the others. Omitted: state 1.

    Example:
        =MARKOV_CHEMINS(B2:D4;B5:D5;B6:D6)

        >>> pair = [["-", 0.002, 0.00001], [0.099, "-", 0.001], [None, 0.1, "-"]]
        >>> for path, weight, share in MARKOV_CHEMINS(pair, [1, 0, 0], [1, 1, 0])[1:]:
        ...     print(f"{path:10} {weight:.4f} {share:.0%}")
        Total      0.0003 100%
        1 → 2 → 3  0.0002 67%
        1 → 3      0.0001 33%
    """
    expanded, wanted = read_system(MAT, INIT, ETATS, ())
    up = or_first_state(wanted, expanded.state_count)
    try:
        paths = failure_paths(equivalent_chain(expanded), up)
    except ModelError as error:
        raise error.at(Place("INIT" if error.code == BAD_INPUT else "MAT")) from None
    total = math.fsum(path.weight for path in paths)
    table: Grid = [[tr("Path"), tr("Estimated unavailability"), tr("Share")]]
    named = [(" → ".join(str(state + 1) for state in states), weight) for states, weight in paths]
    for name, weight in [(tr("Total"), total), *named]:
        table.append([name, weight, weight / total if total else ""])
    return table
