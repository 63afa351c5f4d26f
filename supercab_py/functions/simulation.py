"""MARK_SIM and MARK_SIM_IC: MARKOV's transient results, by simulation."""

from typing import TYPE_CHECKING

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.model import Model
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Grid, Shape, Value, read_single, read_whole
from supercab_py.functions.matrix import or_first_state, read_model, read_states
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Result, When, lay_out, read_when
from supercab_py.language import tr

if TYPE_CHECKING:
    from supercab_py.engine.simulation import Counts

_ARGUMENT_BEHIND: dict[Place | None, Place] = {
    Place("t"): Place("T"),
    Place("histories"): Place("N"),
}


@cell_function("Simulation")
def MARK_SIM(
    MAT: Argument,
    INIT: Argument,
    ETATS: Argument = None,
    T: Argument = None,
    N: Argument = None,
    *M: Argument,
    shape: Shape | None = None,
) -> Result:
    """Probability of being in ETATS at time T, estimated from N simulated histories.

    It takes MARKOV's matrices and gives its array form. A cell may also hold a delay that no chain
    follows exactly: `W(scale;shape)`, `LN(mean;sd)`, `U(a;b)` or `D(delay)`. The seed is fixed, so
    that recalculating changes nothing. MARK_SIM_IC tells how precise the estimate is.

    Args:
        MAT: Square matrix of rates or delays (E, W, LN, U, D, M1..M10), from row to column.
        INIT: Probability of each state at time 0.
        ETATS: 1 for each state wanted. Empty: state 1.
        T: Time, or range of times.
        N: Number of histories to simulate.
        *M: The sub-matrices that MAT names M1 to M10.

    Example:
        A unit that wears out, and whose exact reliability is 0.779:
        `=MARK_SIM(B2:C3;B5:C5;B6:C6;500;100000)`

        >>> round(MARK_SIM([["-", "W(1000;2)"], [0, "-"]], [1, 0], [1, 0], 500, 100_000), 2)
        0.78
    """
    model = read_model(MAT, INIT, M, general_laws=True)
    wanted, when = read_states(ETATS, model.chain.size), _read_times(T)
    histories = read_whole(*read_single(N, "N"), least=1)
    return lay_out(lambda times: _count(model, times, histories) / histories, wanted, when, shape)


@cell_function("Simulation")
def MARK_SIM_IC(
    MAT: Argument,
    INIT: Argument,
    ETATS: Argument = None,
    T: Argument = None,
    N: Argument = None,
    Seed: Argument = None,
    *M: Argument,
) -> Grid:
    """MARK_SIM's estimate, then the low and high ends of its 95 % confidence interval, in a row.

    The interval is Clopper and Pearson's. It holds the true value at least 95 times in 100, even
    when no history, or every one, is in ETATS. A range of times gives one row for each.

    Args:
        MAT: Square matrix of rates or delays (E, W, LN, U, D, M1..M10), from row to column.
        INIT: Probability of each state at time 0.
        ETATS: 1 for each state wanted. Empty: state 1.
        T: Time, or range of times.
        N: Number of histories to simulate.
        Seed: Whole number that picks the random histories. Empty or 0: those of MARK_SIM.
        *M: The sub-matrices that MAT names M1 to M10.

    Example:
        No failure in 1,000 histories still leaves room for 4 in 1,000:
        `=MARK_SIM_IC(B2:C3;B5:C5;B6:C6;100;1000)`

        >>> MARK_SIM_IC([["-", 1e-9], [0, "-"]], [1, 0], [0, 1], 100, 1000)
        [[0.0, 0.0, 0.00368...]]
    """
    from supercab_py.engine.simulation import confidence_interval

    model = read_model(MAT, INIT, M, general_laws=True)
    wanted = or_first_state(read_states(ETATS, model.chain.size), model.chain.size)
    when = _read_times(T)
    histories = read_whole(*read_single(N, "N"), least=1)
    seed = read_whole(*read_single(Seed, "Seed"), 0)
    times = when.times()
    counts = _count(model, np.array(times), histories, seed)[:, wanted].sum(axis=1).tolist()
    rows: dict[object, list[Value]] = {
        time: [count / histories, *confidence_interval(count, histories)]
        for time, count in zip(times, counts, strict=True)
    }
    return [list(rows.get(time, ["", "", ""])) for row in when.moments for time in row]


def _read_times(T: Argument) -> When:
    when = read_when(T)
    if when.keywords() or not when.times():
        reason = tr(
            "a simulation needs a time. Type one; for a steady state or a mean time, use MARKOV."
        )
        first = min(when.keywords(), key=str, default=None)
        raise ModelError(reason, Place("T") if first is None else when.place_of(first))
    return when


def _count(model: Model, times: Floats, histories: int, seed: int = 0) -> "Counts":
    from supercab_py.engine.simulation import simulate

    try:
        return simulate(model, times, histories, seed)
    except ModelError as error:
        raise error.at(_ARGUMENT_BEHIND.get(error.place, Place("MAT"))) from None
