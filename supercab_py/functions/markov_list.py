"""MARKOV_LISTE: MARKOV for a model too large for a matrix."""

import math
from functools import cache

import numpy as np

from supercab_py.engine.chain import Floats, StateSet
from supercab_py.engine.model import Model
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Item,
    Shape,
    read_grid,
    read_numeric,
    read_probability,
    without_open_end,
)
from supercab_py.functions.matrix import check_total, expand_argument
from supercab_py.functions.registry import cell_function
from supercab_py.functions.state_names import (
    ABSENT,
    NumberedStates,
    States,
    are_whole,
    is_number,
    read_name,
)
from supercab_py.functions.times import Result, answer, read_when
from supercab_py.functions.transition_list import read_transitions
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr


@cell_function("Markov chains")
def MARKOV_LISTE(
    Transitions: Argument,
    INIT: Argument,
    ETATS: Argument = None,
    T: Argument = None,
    *,
    shape: Shape | None = None,
) -> Result:
    """MARKOV for a large model, typed as a list of transitions between named or numbered states.

    Blank rows and a header row are skipped. Rates given twice for the same pair of states add
    up, and a rate from a state to itself has no effect. Numbered states are taken in increasing
    order, and named ones in the order of their first mention.

    Args:
        Transitions: Three columns: from, to, and the rate or a delay E(m;k).
        INIT: The state at time 0, or two columns: states and their probabilities.
        ETATS: The wanted states, one a cell. Omitted: the first state.
        T: A time or a range of times; empty or inf for the steady state; or LIMITE, MTTF, MUT,
            MDT, MTBF.

    Example:
        =MARKOV_LISTE(A2:C3;"ok";"ok";100)

        >>> unit = [["ok", "failed", 0.001], ["failed", "ok", 0.1]]
        >>> round(MARKOV_LISTE(unit, "ok", "ok", 100), 9)
        0.990099417
    """
    when = read_when(T)
    model, wanted, _ = read_list(Transitions, INIT, ETATS)
    return answer(expand_argument(model, "Transitions"), wanted, when, shape)


def read_list(
    Transitions: Argument, INIT: Argument, ETATS: Argument
) -> tuple[Model, StateSet | None, States]:
    model, states = read_transitions(Transitions)
    model = Model(model.chain.starting_from(_read_initial(INIT, states)), model.delays)
    return model, _read_wanted(ETATS, states, model), states


def _read_initial(INIT: Argument, states: States) -> Floats:
    grid = without_open_end(read_grid(INIT, "INIT"))
    initial = np.zeros(len(states))
    if len(grid) == len(grid[0]) == 1:
        initial[_find(Item(grid[0][0], Place("INIT")), states)] = 1
        return initial
    if len(grid[0]) != 2:
        reason = tr("has the wrong size. Give one state, or two columns: state, probability.")
        raise ModelError(reason, Place("INIT"))
    listed: set[int] = set()
    for row, (name, share) in enumerate(grid, 1):
        if name is not None or share is not None:
            item = Item(name, Place("INIT", row, 1))
            state = _find(item, states)
            _list_once(state, listed, item)
            initial[state] = read_probability(share, Place("INIT", row, 2), 0.0)
    check_total(math.fsum(initial[initial > 0]), Place("INIT"))
    return initial


def _read_wanted(ETATS: Argument, states: States, model: Model) -> StateSet | None:
    wanted = np.zeros(len(states), dtype=np.bool_)
    may_be_cut = cache(lambda: isinstance(states, NumberedStates) and _may_be_cut(model))
    numbers = _plain_numbers(ETATS)
    if numbers is not None and isinstance(states, NumberedStates):
        indices = states.indices(numbers.ravel())
        found = indices[indices > ABSENT]
        wanted[found] = True
        accounted_for = len(found) == len(indices) or (are_whole(numbers) and may_be_cut())
        if accounted_for and np.count_nonzero(wanted) == len(found) > 0:
            return wanted
        wanted[:] = False
    grid = read_grid(ETATS, "ETATS")
    is_range = len(grid) > 1 or len(grid[0]) > 1
    items = [
        Item(value, Place("ETATS", row, column) if is_range else Place("ETATS"))
        for row, cells in enumerate(grid, 1)
        for column, value in enumerate(cells, 1)
        if value is not None
    ]
    if not items:
        return None
    listed: set[int] = set()
    for item in items:
        name = read_name(*item)
        state = states.index(name)
        if state != ABSENT:
            _list_once(state, listed, item)
        elif not (is_number(name) and may_be_cut()):
            raise _unknown(item)
    if not listed:
        raise _unknown(items[0])
    wanted[list(listed)] = True
    return wanted


def _plain_numbers(ETATS: Argument) -> Floats | None:
    """Thousands of state numbers at once, if ETATS holds nothing else."""
    if isinstance(ETATS, list):
        cells = [cell for row in ETATS for cell in (row if isinstance(row, list) else [row])]
        if set(map(type, cells)) <= {int, float}:
            return read_numeric(np.array(cells))
    return read_numeric(ETATS)


def _may_be_cut(model: Model) -> bool:
    """Cutting the ways out of failed states also drops the states that lie beyond them."""
    dead_ends = model.chain.exit_rates() == 0
    dead_ends[[delay.source for delay in model.delays]] = False
    return bool(dead_ends.any())


def _find(item: Item, states: States) -> int:
    state = states.index(read_name(*item))
    if state == ABSENT:
        raise _unknown(item)
    return state


def _unknown(item: Item) -> ModelError:
    reason = tr(
        "{name} is not a state of Transitions. Check its spelling.", name=quoted(read_name(*item))
    )
    return ModelError(reason, item.place)


def _list_once(state: int, listed: set[int], item: Item) -> None:
    if state in listed:
        reason = tr(
            "{name} is listed twice. Name each state once: this is a list of states, not of 0 "
            "and 1.",
            name=quoted(read_name(*item)),
        )
        raise ModelError(reason, item.place)
    listed.add(state)
