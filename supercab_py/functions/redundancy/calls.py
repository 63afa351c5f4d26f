"""The REDONDANCE functions: M units needed out of N."""

from collections.abc import Sequence
from typing import cast

from supercab_py.engine.redundancy import unrepaired_reliability
from supercab_py.engine.stages import expand
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument
from supercab_py.functions.redundancy.models import TOPIC, Arguments, model_behind
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Keyword, Moment, Result, When, answer, read_when


@cell_function(TOPIC)
def REDONDANCE_ACTIVE(
    M: Argument,
    N: Argument,
    Lambda: Argument,
    T: Argument = None,
) -> Result:
    """Reliability of M units out of N, all working, with no repair.

    The binomial sum. It keeps its accuracy with thousands of units.

    Args:
        M: Number of units needed.
        N: Number of units installed.
        Lambda: Failure rate of a working unit.
        T: Time, range of times, MTTF, MUT, MDT or MTBF. Empty for the steady state.

    Example:
        Two sensors out of three, over 1,000 hours:
        `=REDONDANCE_ACTIVE(2;3;1E-4;1000)`

        >>> round(REDONDANCE_ACTIVE(2, 3, 1e-4, 1000), 6)
        0.974556
    """
    arguments = (M, N, Lambda, T)
    return _solve_unrepaired("REDONDANCE_ACTIVE", arguments, T)


@cell_function(TOPIC)
def REDONDANCE_PASSIVE(
    M: Argument,
    N: Argument,
    Lambda: Argument,
    LambdaOff: Argument = None,
    T: Argument = None,
) -> Result:
    """Reliability of M working units backed by N - M waiting ones, with no repair.

    A waiting unit takes over at once. LambdaOff = 0 is cold standby; LambdaOff = Lambda gives
    REDONDANCE_ACTIVE.

    Args:
        M: Number of units needed.
        N: Number of units installed.
        Lambda: Failure rate of a working unit.
        LambdaOff: Failure rate of a waiting unit (0 if empty).
        T: Time, range of times, MTTF, MUT, MDT or MTBF. Empty for the steady state.

    Example:
        A pump with one cold standby, over 1,000 hours:
        `=REDONDANCE_PASSIVE(1;2;1E-3;0;1000)`

        >>> round(REDONDANCE_PASSIVE(1, 2, 1e-3, 0, 1000), 6)
        0.735759
    """
    arguments = (M, N, Lambda, LambdaOff, T)
    return _solve_unrepaired("REDONDANCE_PASSIVE", arguments, T)


@cell_function(TOPIC)
def REDONDANCE_AVEC_RETARD(
    M: Argument,
    N: Argument,
    Lambda: Argument,
    LambdaOff: Argument = None,
    T: Argument = None,
    Treconf: Argument = None,
    k: Argument = None,
) -> Result:
    """Availability of M units out of N in standby, with a reconfiguration time and no repair.

    The system is down from the failure of a working unit until a waiting one has taken over.

    Args:
        M: Number of units needed.
        N: Number of units installed.
        Lambda: Failure rate of a working unit.
        LambdaOff: Failure rate of a waiting unit (0 if empty).
        T: Time, range of times, MTTF, MUT, MDT or MTBF. Empty for the steady state.
        Treconf: Mean time to reconfigure, during which the system is down. Empty or 0: instant.
        k: Erlang stages of the reconfiguration time (1 if empty).

    Example:
        A standby that takes 2 hours to start:
        `=REDONDANCE_AVEC_RETARD(1;2;1E-3;1E-4;1000;2)`

        >>> round(REDONDANCE_AVEC_RETARD(1, 2, 1e-3, 1e-4, 1000, 2), 6)
        0.717926
    """
    arguments = (M, N, Lambda, LambdaOff, T, Treconf, k)
    return _solve("REDONDANCE_AVEC_RETARD", arguments, T)


@cell_function(TOPIC)
def REDONDANCE_REPARABLE(
    M: Argument,
    N: Argument,
    Lambda: Argument,
    LambdaOff: Argument = None,
    T: Argument = None,
    MDT: Argument = None,
    k: Argument = None,
) -> Result:
    """Availability of M units out of N in standby, with one repairer.

    A waiting unit takes over at once. A lost system is repaired too. For active units, give
    LambdaOff the value of Lambda.

    Args:
        M: Number of units needed.
        N: Number of units installed.
        Lambda: Failure rate of a working unit.
        LambdaOff: Failure rate of a waiting unit (0 if empty).
        T: Time, range of times, MTTF, MUT, MDT or MTBF. Empty for the steady state.
        MDT: Mean time to repair. Empty or 0: no repair.
        k: Erlang stages of the repair time (1 if empty).

    Example:
        The steady state of an active pair repaired in 24 hours:
        `=REDONDANCE_REPARABLE(1;2;1E-3;1E-3;;24)`

        >>> round(REDONDANCE_REPARABLE(1, 2, 1e-3, 1e-3, None, 24), 6)
        0.998902
    """
    arguments = (M, N, Lambda, LambdaOff, T, MDT, k)
    return _solve("REDONDANCE_REPARABLE", arguments, T)


@cell_function(TOPIC, aliases=("REDONDANCE_M_PARMIS_N",))
def REDONDANCE_M_PARMI_N(
    M: Argument,
    N: Argument,
    Lambda: Argument,
    LambdaOff: Argument = None,
    T: Argument = None,
    Treconf: Argument = None,
    kr: Argument = None,
    MDT: Argument = None,
    km: Argument = None,
) -> Result:
    """Availability of M units out of N in standby, with a reconfiguration time and one repairer.

    A repair that ends during a reconfiguration brings the system back up.

    Args:
        M: Number of units needed.
        N: Number of units installed.
        Lambda: Failure rate of a working unit.
        LambdaOff: Failure rate of a waiting unit (0 if empty).
        T: Time, range of times, MTTF, MUT, MDT or MTBF. Empty for the steady state.
        Treconf: Mean time to reconfigure, during which the system is down. Empty or 0: instant.
        kr: Erlang stages of the reconfiguration time (1 if empty).
        MDT: Mean time to repair. Empty or 0: no repair.
        km: Erlang stages of the repair time (1 if empty).

    Example:
        A standby started in 2 hours, with repairs of 24 hours:
        `=REDONDANCE_M_PARMI_N(1;2;1E-3;1E-4;;2;1;24)`

        >>> round(REDONDANCE_M_PARMI_N(1, 2, 1e-3, 1e-4, None, 2, 1, 24), 6)
        0.997625
    """
    arguments = (M, N, Lambda, LambdaOff, T, Treconf, kr, MDT, km)
    return _solve("REDONDANCE_M_PARMI_N", arguments, T)


@cell_function(TOPIC)
def REDONDANCE_GLOBALE(
    M: Argument,
    N: Argument,
    Lambda: Argument,
    LambdaOff: Argument = None,
    Gamma: Argument = None,
    T: Argument = None,
    MDT_l: Argument = None,
    k_l: Argument = None,
    Type_l: Argument = None,
    MDT_s: Argument = None,
    k_s: Argument = None,
    Type_s: Argument = None,
    Re: Argument = None,
    Na: Argument = None,
    Nb: Argument = None,
) -> Result:
    """Availability or reliability of M units out of N, with every option of standby and repair.

    The states are U0, C1, U1, C2, ..., X: up with f units failed, reconfiguring with f failed, and
    lost. Cf exists only if MDT_s is given and f exceeds Nb. For a stock of S spares, give N + S
    units and Nb = N - M.

    Args:
        M: Number of units needed.
        N: Number of units installed.
        Lambda: Failure rate of a working unit.
        LambdaOff: Failure rate of a waiting unit (0 if empty).
        Gamma: Probability that a waiting unit refuses to start, and so is failed (0 if empty).
        T: Time, range of times, MTTF, MUT, MDT or MTBF. Empty for the steady state.
        MDT_l: Mean time to repair. Empty or 0: no repair.
        k_l: Erlang stages of the repair time (1 if empty).
        Type_l: 1: one repairer (default). 2: one for each unit. 3: one repair restores all units.
        MDT_s: Mean time to reconfigure, during which the system is down. Empty or 0: instant.
        k_s: Erlang stages of the reconfiguration time (1 if empty).
        Type_s: TRUE if repair goes on during a reconfiguration (FALSE if empty).
        Re: TRUE if a lost system stays lost, for a reliability (FALSE if empty).
        Na: Rank of the one state wanted among U0, C1, U1, ..., X, from 1. Empty: all up states.
        Nb: Number of first reconfigurations that are instant (0 if empty).

    Example:
        Two units and one spare, fitted in 28 hours and repaired in 2,400:
        `=REDONDANCE_GLOBALE(2;3;1E-5;1E-6;0;;2400;1;1;28)`

        >>> round(REDONDANCE_GLOBALE(2, 3, 1e-5, 1e-6, 0, None, 2400, 1, 1, 28), 6)
        0.997158
    """
    arguments = (
        M,
        N,
        Lambda,
        LambdaOff,
        Gamma,
        T,
        MDT_l,
        k_l,
        Type_l,
        MDT_s,
        k_s,
        Type_s,
        Re,
        Na,
        Nb,
    )
    return _solve("REDONDANCE_GLOBALE", arguments, T)


@cell_function(TOPIC)
def REDONDANCE(
    M: Argument,
    N: Argument,
    Lambda: Argument,
    LambdaOff: Argument = None,
    T: Argument = None,
    Treconf: Argument = None,
    MDT: Argument = None,
    Operators: Argument = None,
    S: Argument = None,
    TAT: Argument = None,
    Repairers: Argument = None,
    Kind: Argument = None,
    Mode: Argument = None,
) -> Result:
    """Availability of M units out of N, backed by a stock of spares and a repair workshop.

    A failed unit is swapped for a spare in MDT, then comes back to the stock after TAT. With no
    stock it goes straight to the workshop, and is back in the system after TAT.

    Args:
        M: Number of units needed.
        N: Number of units installed.
        Lambda: Failure rate of a working unit.
        LambdaOff: Failure rate of a waiting unit, and of a spare on the shelf (0 if empty).
        T: Time, range of times, MTTF, MUT, MDT or MTBF. Empty for the steady state.
        Treconf: Mean time to reconfigure, during which the system is down. Empty or 0: instant.
        MDT: Mean time to swap in a spare. Empty or 0: instant.
        Operators: Who swaps spares in. 1: one operator (default). 2: as many as needed.
        S: Number of spares (0 if empty).
        TAT: Mean turnaround time of the workshop. Empty or 0: no repair.
        Repairers: Who works in the workshop. 1: one repairer (default). 2: as many as needed.
        Kind: 1: active. 2: passive (default).
        Mode: A lost system is: 1, never restored; 2, always restored (default); 3, restored unless
            the stock runs out.

    Example:
        Two units and two spares, fitted in 28 hours and repaired in 2,400:
        `=REDONDANCE(2;2;1E-5;1E-6;;0;28;1;2;2400)`

        >>> round(REDONDANCE(2, 2, 1e-5, 1e-6, None, 0, 28, 1, 2, 2400), 6)
        0.999322
    """
    arguments = (M, N, Lambda, LambdaOff, T, Treconf, MDT, Operators, S, TAT, Repairers, Kind, Mode)
    return _solve("REDONDANCE", arguments, T)


def _solve(name: str, arguments: Sequence[Argument], T: Argument) -> Result:
    when = read_when(T)
    try:
        model, wanted, _ = model_behind(name, arguments)
        expanded = expand(model)
    except ModelError as error:
        raise error.at(error.place or Place(name)) from None
    # The start is known, so the long run has a value even where the system can end in many ways.
    moments: list[list[Moment | None]] = [
        [Keyword.LIMIT if moment is Keyword.STEADY else moment for moment in row]
        for row in when.moments
    ]
    return answer(expanded, wanted, When(moments))


def _solve_unrepaired(name: str, arguments: Sequence[Argument], T: Argument) -> Result:
    units, when = Arguments(name, arguments).units(), read_when(T)
    if when.keywords():
        return _solve(name, arguments, T)
    try:
        values = {time: unrepaired_reliability(units, time) for time in when.times()}
    except ModelError as error:
        raise error.at(Place(name)) from None
    return when.map(lambda time: values[cast(float, time)])
