"""NAISSANCE_MORT: a line of states, with any rates forward and back."""

import numpy as np

from supercab_py.engine.chain import Chain, StateSet
from supercab_py.engine.model import Delay, Model
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Item,
    Shape,
    read_flag,
    read_grid,
    read_single,
    read_vector,
    without_open_end,
)
from supercab_py.functions.matrix import expand_argument, read_rate_or_delay
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Result, answer, read_when
from supercab_py.language import tr


@cell_function("Markov chains")
def NAISSANCE_MORT(
    Lambdas: Argument,
    Mus: Argument = None,
    T: Argument = None,
    Re: Argument = None,
    *,
    shape: Shape | None = None,
) -> Result:
    """The availability or reliability of a birth-death chain: states 0 to n in a line, starting
    from 0, of which only the last is down.

    Args:
        Lambdas: The n rates forward, out of states 0 to n-1. A cell may hold E(m;k).
        Mus: The n rates back, out of states 1 to n. A cell may hold E(m;k). Empty: no repair.
        T: A time or a range of times; empty or inf for the steady state; or LIMITE, MTTF, MUT,
            MDT, MTBF.
        Re: TRUE for the reliability: the last state is never left.

    Example:
        =NAISSANCE_MORT(B2:B3;C2:C3;"MTTF")

        >>> round(NAISSANCE_MORT([0.002, 0.001], [0.1, 0.1], "MTTF"), 6)
        51500.0
    """
    model, up = read_birth_death(Lambdas, Mus, Re)
    when = read_when(T)
    return answer(expand_argument(model, "Lambdas"), up, when, shape)


def read_birth_death(Lambdas: Argument, Mus: Argument, Re: Argument) -> tuple[Model, StateSet]:
    """The chain, and its states that are up."""
    forward = _read_line(Lambdas, "Lambdas", least=1)
    count = len(forward)
    back = _read_line(Mus, "Mus", least=count)
    if all(item.value is None for item in back):
        back = []
    elif len(back) != count:
        reason = tr(
            "has {given} rates, and Lambdas {count}. Give one for each state from 1 to {count}.",
            given=len(back),
            count=count,
        )
        raise ModelError(reason, Place("Mus"))
    moves = [(state, state + 1, read_rate_or_delay(*item)) for state, item in enumerate(forward)]
    moves += [(n + 1, n, read_rate_or_delay(*item, default=0.0)) for n, item in enumerate(back)]
    if read_flag(*read_single(Re, "Re")):
        moves = [move for move in moves if move[0] != count]
    sources, targets, contents = zip(*moves, strict=True)
    rates = [rate if isinstance(rate, float) else 0.0 for rate in contents]
    states = np.arange(count + 1)
    model = Model(
        Chain.from_transitions(sources, targets, rates, states == 0),
        tuple(Delay(i, ((j, 1.0),), law) for i, j, law in moves if not isinstance(law, float)),
    )
    return model, states < count


def _read_line(argument: Argument, name: str, least: int) -> list[Item]:
    """A row or column, without the blanks that follow its first `least` cells."""
    items = read_vector(without_open_end(read_grid(argument, name), least), name)
    while len(items) > least and items[-1].value is None:
        items.pop()
    return items
