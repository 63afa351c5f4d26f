"""MARKOV_DISCRET: a chain that moves step by step."""

import math

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.discrete import after_steps, discrete_limit, mean_steps_to_leave
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Shape, read_probability, read_whole
from supercab_py.functions.matrix import (
    check_total,
    is_dash,
    or_first_state,
    read_initial,
    read_square,
    read_states,
)
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Keyword, Result, lay_out, read_when
from supercab_py.language import tr


@cell_function("Markov chains")
def MARKOV_DISCRET(
    P: Argument,
    INIT: Argument,
    ETATS: Argument = None,
    Steps: Argument = None,
    *,
    shape: Shape | None = None,
) -> Result:
    """The probability that a discrete-time chain is in the wanted states after a number of steps
    or in the limit, or the mean number of steps to leave them.

    The array form is MARKOV's; its rows must fall on whole numbers of steps. A chain that cycles
    for ever has no limit, and gives #DIV/0!.

    Args:
        P: Square range of probabilities, from the row's state to the column's. Each row sums to
            1; a dash on the diagonal stands for the rest of its row.
        INIT: The probability of each state at time 0, in one row or column that sums to 1.
        ETATS: 1 for each wanted state, 0 or empty for the others. Omitted: state 1.
        Steps: A number of steps or a range of them; empty, inf or LIMITE for the limit; MTTF for
            the mean number of steps to leave ETATS.

    Example:
        =MARKOV_DISCRET(B2:C3;B4:C4;B5:C5;2)

        >>> round(MARKOV_DISCRET([[0.9, 0.1], [0.5, 0.5]], [1, 0], [1, 0], 2), 12)
        0.86
    """
    matrix = read_probabilities(P)
    initial, wanted = read_initial(INIT, len(matrix)), read_states(ETATS, len(matrix))
    when = read_when(Steps, "Steps")
    for count in when.times():
        if not count.is_integer():
            read_whole(count, when.place_of(count))

    def curves(counts: Floats) -> Floats:
        rows, probabilities, done = [], initial, 0
        for count in counts.tolist():
            if not math.isclose(count, round(count), rel_tol=1e-14):
                reason = tr(
                    "does not split into whole steps over these rows. Use a multiple of {gaps}.",
                    gaps=len(counts) - 1,
                )
                raise ModelError(reason, Place("Steps"))
            probabilities = after_steps(matrix, probabilities, round(count) - done)
            done = round(count)
            rows.append(probabilities)
        return np.array(rows)

    def settled(keyword: Keyword) -> Floats | float:
        if keyword is Keyword.MTTF:
            return mean_steps_to_leave(matrix, initial, or_first_state(wanted, len(matrix)))
        if keyword.is_mean_time:
            raise ModelError(tr("is not for a discrete chain. Type a number, LIMITE or MTTF."))
        return discrete_limit(matrix, initial)

    return lay_out(curves, wanted, when, shape, settled)


def read_probabilities(P: Argument) -> Floats:
    rows = []
    for number, cells in enumerate(read_square(P, "P"), 1):
        takes_the_rest = is_dash(cells[number - 1])
        row = [
            0.0
            if value is None or (takes_the_rest and column == number)
            else read_probability(value, Place("P", number, column))
            for column, value in enumerate(cells, 1)
        ]
        if takes_the_rest:
            row[number - 1] = max(1 - math.fsum(row), 0.0)
        check_total(math.fsum(row), Place("P", number))
        rows.append(row)
    return np.array(rows)
