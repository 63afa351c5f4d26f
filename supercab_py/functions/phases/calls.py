"""MARKOV_PHASES: a system whose rates change from phase to phase."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from supercab_py.engine.chain import StateSet
from supercab_py.engine.phases.evolution import evolve
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Grid,
    Item,
    Value,
    read_grid,
    read_item_rows,
    read_non_negative,
    read_number,
    read_single,
    read_text,
    without_open_end,
)
from supercab_py.functions.expressions.tokens import name_key
from supercab_py.functions.matrix import MOST_SUBMATRICES, or_first_state
from supercab_py.functions.phases.form import read_evolving_system, read_wanted, submatrix_number
from supercab_py.functions.phases.layout import ARGUMENT, Layout, read_layout, value_at
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Result, check_result_size
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

MOST_NAMES = 20

_SIDES = {"after": "after", "apres": "after", "before": "before", "avant": "before"}
_SIDES |= dict.fromkeys(("mean", "moyenne", "moyen"), "means")
_OUTSIDE = ("outside", "hors", "dehors", "hors etats", "outside etats", "en dehors", "exterieure")
_STATE = re.compile("p([0-9]{1,6})")


class _Question(NamedTuple):
    """`side` is a field of the engine's History."""

    side: str
    states: StateSet


@cell_function("Markov chains", most_repeats=2 * (MOST_NAMES + MOST_SUBMATRICES))
def MARKOV_PHASES(
    Form: Argument, T: Argument = None, When: Argument = None, *Names: Argument
) -> Result:
    """The probability that an evolving system (phases and forcings) is in the wanted states at
    time T, or its mean from 0 to T.

    When is `after` or `before` the forcings that fall at T, or `mean`. Follow it with `outside` for
    the other states, or with `P2` for state 2 alone: `mean outside` is the PFDavg of a safety
    function. The French words are `après`, `avant`, `moyenne` and `hors`.

    Args:
        Form: The range of the whole form, with its labels.
        T: A time or a range of times. Omitted: the form's Tmax.
        When: after (the default), before, mean or mean outside. One for all times, or one for each.
        *Names: For each workbook name or sub-matrix that the form uses: its name in quotes, then
            its value or its range.

    Example:
        =MARKOV_PHASES(A1:D30;8760;"mean outside";"coverage";coverage;"M1";G2:I4)

        >>> form = [
        ...     ["INIT :", 1, 0, None],
        ...     ["ETATS :", 1, 0, None],
        ...     [None, "Tinit", "Period", "Duration"],
        ...     [None, 0, None, "inf"],
        ...     ["MAT1 :", 1, 2, None],
        ...     [1, "-", 1e-6, None],
        ...     [2, None, "-", None],
        ...     [None, "Tinit", "Period", None],
        ...     [None, 8760, 8760, None],
        ...     ["Forcing1 :", "P1+coverage*P2", "(1-coverage)*P2", None],
        ... ]
        >>> round(MARKOV_PHASES(form, 87600, "mean outside", "coverage", 1), 9)
        0.004367238
    """
    grid = without_open_end(read_grid(Form, ARGUMENT))
    layout = read_layout(grid)
    system = read_evolving_system(grid, layout, *_read_names(Names))
    wanted = or_first_state(read_wanted(grid, layout), layout.size)
    times = _read_times(T, grid, layout)
    questions = _read_questions(When, times, wanted)
    distinct = sorted({time for row in times for time in row if time is not None})
    check_result_size(len(distinct) * layout.size, Place("T"))
    with_means = any(each.side == "means" for row in questions for each in row)
    try:
        history = evolve(system, distinct or [0.0], with_means)
    except ModelError as error:
        raise error.at(error.place or Place(ARGUMENT)) from None
    row_of = {time: row for row, time in enumerate(distinct)}

    def value(time: float, question: _Question) -> float:
        return min(float(getattr(history, question.side)[row_of[time], question.states].sum()), 1.0)

    if len(times) == len(times[0]) == 1 and times[0][0] is not None:
        return value(times[0][0], questions[0][0])
    return [
        ["" if time is None else value(time, each) for time, each in zip(*rows, strict=True)]
        for rows in zip(times, questions, strict=True)
    ]


def _read_names(arguments: Sequence[Argument]) -> tuple[dict[str, float], dict[int, Argument]]:
    """The values, and the sub-matrices: M1 is a cell's address, so no workbook has that name."""
    values: dict[str, float] = {}
    submatrices: dict[int, Argument] = {}
    for index in range(0, len(arguments), 2):
        typed = read_single(arguments[index], f"Names{index + 1}")
        given = arguments[index + 1] if index + 1 < len(arguments) else None
        if typed.value is None and given is None:
            continue
        name = read_text(*typed)
        taken = name_key(name) in map(name_key, values) or _STATE.fullmatch(name_key(name))
        number = submatrix_number(name)
        if not isinstance(typed.value, str) or taken or number in submatrices:
            reason = tr("is not a new name. Give each name once, in quotes, before its value.")
            raise ModelError(reason, typed.place)
        if number is None:
            values[name] = read_number(*read_single(given, name))
        elif given is not None:
            submatrices[number] = given
    return values, submatrices


def _read_times(T: Argument, grid: Grid, layout: Layout) -> list[list[float | None]]:
    items = read_item_rows(T, "T")
    if items == [[Item(None, Place("T"))]]:
        if layout.end is None:
            raise ModelError(tr("is empty, and the form has no Tmax. Type a time."), Place("T"))
        return [[read_non_negative(value_at(grid, layout.end[1]), layout.end[1].place)]]
    return [
        [None if item.value is None else read_non_negative(*item) for item in row] for row in items
    ]


def _read_questions(
    When: Argument, times: list[list[float | None]], wanted: StateSet
) -> list[list[_Question]]:
    @cache
    def read(value: Value) -> _Question:
        return _read_question(read_text(value, Place("When")), wanted)

    def located(item: Item) -> _Question:
        try:
            return read(item.value)
        except ModelError as error:
            raise error.at(item.place) from None

    questions = [[located(item) for item in row] for row in read_item_rows(When, "When")]
    if len(questions) == len(questions[0]) == 1:
        return [questions[0] * len(times[0])] * len(times)
    if (len(questions), len(questions[0])) != (len(times), len(times[0])):
        reason = tr("is not the same size as T. Give one word, or one for each time.")
        raise ModelError(reason, Place("When"))
    return questions


def _read_question(text: str, wanted: StateSet) -> _Question:
    words = fold(text).split()
    side = next((word for word in words if word in _SIDES), None)
    if side is not None:
        words.remove(side)
    rest, states = " ".join(words), wanted
    state = _STATE.fullmatch(rest)
    if rest in _OUTSIDE:
        states = ~wanted
    elif state and 1 <= int(state[1]) <= len(wanted):
        states = np.arange(1, len(wanted) + 1) == int(state[1])
    elif rest:
        reason = tr(
            "{text} is not known. Type after, before or mean, alone or followed by outside or by "
            "one of P1..P{size}.",
            text=quoted(text),
            size=len(wanted),
        )
        raise ModelError(reason, Place("When"))
    return _Question(_SIDES[side or "after"], states)
