"""MARKOV, its curve, and the matrix behind it."""

import numpy as np

from supercab_py.engine.chain import StateSet
from supercab_py.engine.stages import Expanded
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Grid, Shape, read_single, read_whole
from supercab_py.functions.matrix import expand_argument, read_matrix, read_model, read_states
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Result, answer, check_result_size, read_when
from supercab_py.language import tr

DEFAULT_POINTS = 21


def read_system(
    MAT: Argument, INIT: Argument, ETATS: Argument, submatrices: tuple[Argument, ...]
) -> tuple[Expanded, StateSet | None]:
    """The chain of stages and the wanted states, from the arguments that MARKOV takes."""
    model = read_model(MAT, INIT, submatrices)
    wanted = read_states(ETATS, model.chain.size)
    return expand_argument(model), wanted


@cell_function("Markov chains")
def MARKOV(
    MAT: Argument,
    INIT: Argument,
    ETATS: Argument = None,
    T: Argument = None,
    *M: Argument,
    shape: Shape | None = None,
) -> Result:
    """The probability that a Markov model is in the wanted states at time T or in the steady
    state, or its MTTF, MUT, MDT or MTBF.

    Entered over several rows, it gives evenly spaced times from 0 to T. With ETATS, one column
    holds the probability and two hold the time and the probability. Without ETATS the columns
    are P1..Pn, after the time if there is room for it.

    Args:
        MAT: Square range of rates, from the row's state to the column's. A cell may hold a
            delay: E(m;k) or M1..M10. The diagonal is ignored.
        INIT: The probability of each state at time 0, in one row or column that sums to 1.
        ETATS: 1 for each wanted state, 0 or empty for the others. Omitted: state 1.
        T: A time or a range of times; empty or inf for the steady state; or LIMITE, MTTF, MUT,
            MDT, MTBF.
        *M: The sub-matrices that cells name as M1 to M10, in order.

    Example:
        =MARKOV(B2:C3;B4:C4;B5:C5;100)

        >>> unit = [["-", 0.001], [0.1, "-"]]
        >>> round(MARKOV(unit, [1, 0], [1, 0], 100), 9)
        0.990099417
        >>> round(MARKOV(unit, [1, 0], [1, 0], "MTBF"), 9)
        1010.0
    """
    when = read_when(T)
    return answer(*read_system(MAT, INIT, ETATS, M), when, shape)


@cell_function("Markov chains")
def MARKOV_COURBE(
    MAT: Argument,
    INIT: Argument,
    ETATS: Argument = None,
    T: Argument = None,
    Points: Argument = None,
    *M: Argument,
) -> Result:
    """The curve of a Markov model from 0 to T, as a table: the time, then the probability of the
    wanted states, or of each state without ETATS.

    Args:
        MAT: Square range of rates, from the row's state to the column's. A cell may hold a
            delay: E(m;k) or M1..M10. The diagonal is ignored.
        INIT: The probability of each state at time 0, in one row or column that sums to 1.
        ETATS: 1 for each wanted state, 0 or empty for the others. Omitted: one column a state.
        T: The last time of the curve.
        Points: The number of rows, 21 by default.
        *M: The sub-matrices that cells name as M1 to M10, in order.

    Example:
        =MARKOV_COURBE(B2:C3;B4:C4;B5:C5;20;3)

        >>> curve = MARKOV_COURBE([["-", 0.001], [0.1, "-"]], [1, 0], [1, 0], 20, 3)
        >>> [(time, round(probability, 6)) for time, probability in curve]
        [(0.0, 1.0), (10.0, 0.993705), (20.0, 0.991412)]
    """
    when = read_when(T)
    if not isinstance(when.single, float):
        reason = tr("must be one time, the end of the curve. For other results, use MARKOV.")
        raise ModelError(reason, Place("T"))
    points = read_whole(*read_single(Points, "Points"), default=DEFAULT_POINTS, least=1)
    expanded, wanted = read_system(MAT, INIT, ETATS, M)
    columns = 1 + (expanded.state_count if wanted is None else 1)
    check_result_size(points * columns, Place("Points"))
    return answer(expanded, wanted, when, (points, columns))


@cell_function("Markov chains")
def MARKOV_MATRICE(MAT: Argument, *M: Argument) -> Grid:
    """The generator that MARKOV solves, once each delay has become fictitious states, with a
    label for each row and column.

    `2 (3)` is the third stage of state 2. Where delays race, `2 (3, 1)` gives the step of each.
    The diagonal holds minus the total rate out of the stage.

    Args:
        MAT: Square range of rates, from the row's state to the column's. A cell may hold a
            delay: E(m;k) or M1..M10. The diagonal is ignored.
        *M: The sub-matrices that cells name as M1 to M10, in order.

    Example:
        =MARKOV_MATRICE(B2:C3)

        >>> for row in MARKOV_MATRICE([["-", 0.001], ["E(10;2)", "-"]]):
        ...     print(row)
        ['', '1', '2 (1)', '2 (2)']
        ['1', -0.001, 0.001, 0.0]
        ['2 (1)', 0.0, -0.2, 0.2]
        ['2 (2)', 0.2, 0.0, -0.2]
    """
    expanded = expand_argument(read_matrix(MAT, M))
    chain = expanded.chain
    check_result_size((chain.size + 1) ** 2, Place("MAT"))
    rows = (chain.rate_matrix() - np.diag(chain.exit_rates())).tolist()
    labels = expanded.labels()
    return [["", *labels], *([label, *row] for label, row in zip(labels, rows, strict=True))]
