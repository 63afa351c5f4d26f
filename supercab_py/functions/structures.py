"""Fault trees and block diagrams: top probability, cuts, paths, bounds and importance."""

import math
from decimal import Decimal

from supercab_py.engine.structure import MinimalSets
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Argument, Grid, Value, read_single, read_whole
from supercab_py.functions.registry import cell_function
from supercab_py.functions.structure_tables import read_events, read_failure, read_structure
from supercab_py.functions.times import MOST_RESULT_CELLS
from supercab_py.language import tr

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


@cell_function("Structures")
def PROBA_ARBRE(Structure: Argument, Events: Argument) -> float:
    """The exact probability of the top of a fault tree, or of an expression with named events.

    The probabilities may be MARKOV or REDONDANCE formulas, which puts dynamic parts under a
    static tree. The cuts are not needed, so their number does not matter.

    Args:
        Structure: An expression, or a table of gates in two columns (name, expression) whose
            first row is the top.
        Events: Two columns: the name of each event, and the probability that it is true.

    Example:
        `=PROBA_ARBRE(A2:B3;D2:E4)`

        >>> gates = [["top", "power+pumps"], ["pumps", "p1*p2"]]
        >>> round(PROBA_ARBRE(gates, [["power", 0.001], ["p1", 0.1], ["p2", 0.1]]), 12)
        0.01099
    """
    typed = read_structure(Structure)
    true: float = typed.structure.probability(read_events(Events, typed))[0]
    return true


@cell_function("Structures")
def COUPES_MINIMALES(Structure: Argument, MaxOrder: Argument = None, Sens: Argument = None) -> Grid:
    """The minimal cuts: the smallest sets of failures that bring the system down, one a row.

    Under a header row, the smallest come first, with one name a cell. The structure must be
    coherent.

    Args:
        Structure: An expression, or a table of gates in two columns (name, expression) whose
            first row is the top.
        MaxOrder: The most elements that a listed set may hold. Empty: no limit.
        Sens: What true means: SUCCES (working, the default for an expression) or PANNE (failed,
            the default for a table of gates).

    Example:
        `=COUPES_MINIMALES("a*(b+c)")`

        >>> COUPES_MINIMALES("a*(b+c)")
        [['Minimal cuts (Sens = SUCCES)', ''], ['a', ''], ['b', 'c']]
    """
    typed = read_structure(Structure)
    failure, max_order = read_failure(Sens, typed), _read_order(MaxOrder)
    title = _title(tr("Minimal cuts"), failure)
    return _list_of_sets(title, typed.structure.cuts(failure=failure), max_order)


@cell_function("Structures")
def CHEMINS_MINIMAUX(Structure: Argument, MaxOrder: Argument = None, Sens: Argument = None) -> Grid:
    """The minimal paths: the smallest sets of working elements that keep the system up, one a row.

    Under a header row, the smallest come first, with one name a cell. The structure must be
    coherent.

    Args:
        Structure: An expression, or a table of gates in two columns (name, expression) whose
            first row is the top.
        MaxOrder: The most elements that a listed set may hold. Empty: no limit.
        Sens: What true means: SUCCES (working, the default for an expression) or PANNE (failed,
            the default for a table of gates).

    Example:
        `=CHEMINS_MINIMAUX("a*(b+c)")`

        >>> CHEMINS_MINIMAUX("a*(b+c)")
        [['Minimal paths (Sens = SUCCES)', ''], ['a', 'b'], ['a', 'c']]
    """
    typed = read_structure(Structure)
    failure, max_order = read_failure(Sens, typed), _read_order(MaxOrder)
    title = _title(tr("Minimal paths"), failure)
    return _list_of_sets(title, typed.structure.paths(failure=failure), max_order)


@cell_function("Structures")
def PROBA_BORNES(Structure: Argument, Events: Argument, Sens: Argument = None) -> Grid:
    """The probability of failure: exact, summed over the cuts, and between its textbook bounds.

    A header row, then a row of values. The upper bound is 1 - Π(1 - cut) and the lower bound
    Π(1 - path), over every minimal cut and path however many they are. The structure must be
    coherent.

    Args:
        Structure: An expression, or a table of gates in two columns (name, expression) whose
            first row is the top.
        Events: Two columns: the name of each event, and the probability that it is true.
        Sens: What true means: SUCCES (working, the default for an expression) or PANNE (failed,
            the default for a table of gates).

    Example:
        `=PROBA_BORNES("KN(2;a;b;c)";D2:E4;"PANNE")`

        >>> events = [["a", 0.1], ["b", 0.1], ["c", 0.1]]
        >>> header, values = PROBA_BORNES("KN(2;a;b;c)", events, "PANNE")
        >>> header
        ['Exact P(failure) (Sens = PANNE)', 'Sum over cuts', 'Upper bound', 'Lower bound']
        >>> [round(value, 12) for value in values]
        [0.028, 0.03, 0.029701, 0.006859]
    """
    typed = read_structure(Structure)
    failure = read_failure(Sens, typed)
    bounds = typed.structure.bounds(read_events(Events, typed), failure=failure)
    title = _title(tr("Exact P(failure)"), failure)
    return [
        [title, tr("Sum over cuts"), tr("Upper bound"), tr("Lower bound")],
        [*map(_shown, bounds)],
    ]


@cell_function("Structures")
def IMPORTANCE(Structure: Argument, Events: Argument, Sens: Argument = None) -> Grid:
    """How much each element weighs in the system's failure: Birnbaum, criticality, Fussell-Vesely,
    RAW and RRW.

    One row an element, in alphabetical order. With F the probability of the system's failure, F1
    and F0 the same with the element failed and working, and q the element's own: Birnbaum is
    F1 - F0, criticality q (F1 - F0) / F, RAW F1 / F and RRW F / F0. Fussell-Vesely is the
    probability that some minimal cut holding the element has failed, over F; it is blank if the
    structure is not coherent. An element is essential if its state can change the system's.

    Args:
        Structure: An expression, or a table of gates in two columns (name, expression) whose
            first row is the top.
        Events: Two columns: the name of each event, and the probability that it is true.
        Sens: What true means: SUCCES (working, the default for an expression) or PANNE (failed,
            the default for a table of gates).

    Example:
        `=IMPORTANCE("a*(b+c)";D2:E4;"PANNE")`

        >>> table = IMPORTANCE("a*(b+c)", [["a", 0.125], ["b", 0.5], ["c", 0.5]], "PANNE")
        >>> table[0][3:]
        ['Birnbaum', 'Criticality', 'Fussell-Vesely', 'RAW', 'RRW', 'Essential']
        >>> table[1]
        ['a', 0.75, 0.0, 0.75, 1.0, 1.0, 8.0, 'infinite', 'yes']
    """
    typed = read_structure(Structure)
    failure, structure = read_failure(Sens, typed), typed.structure
    measures = structure.importance(read_events(Events, typed), failure=failure)
    header: list[Value] = [
        _title(tr("Element"), failure),
        tr("P(failure) if failed"),
        tr("P(failure) if working"),
        "Birnbaum",
        tr("Criticality"),
        "Fussell-Vesely",
        "RAW",
        "RRW",
        tr("Essential"),
    ]
    missing = tr("too large") if structure.is_coherent else ""
    return [header] + [
        [
            name,
            *(missing if number is None else _shown(number) for number in measure[:-1]),
            tr("yes") if measure.essential else tr("no"),
        ]
        for name, measure in measures.items()
    ]


def _title(label: str, failure: bool) -> str:
    return f"{label} (Sens = {'PANNE' if failure else 'SUCCES'})"


def _shown(number: float) -> Value:
    """A cell can hold neither infinity nor 0/0."""
    if math.isfinite(number):
        return number
    return tr("infinite") if math.isinf(number) else tr("undefined")


def _read_order(argument: Argument) -> float:
    value, place = read_single(argument, "MaxOrder")
    return math.inf if value is None else read_whole(value, place, least=1)


def why_not_listed(sets: MinimalSets, max_order: float = math.inf) -> str | None:
    """If the sets are too many for a sheet: their count, and a MaxOrder that would fit."""
    smallest, largest = sets.order_range()
    width = max(min(largest, max_order), 1)
    count = sets.count() if max_order >= largest else sum(sets.count_by_order(max_order).values())
    return None if _fits(count, width) else _too_many(sets, count, int(smallest))


def _list_of_sets(title: str, sets: MinimalSets, max_order: float) -> Grid:
    if reason := why_not_listed(sets, max_order):
        raise ModelError(reason, Place("MaxOrder"), PAST_LIMIT)
    rows = [(title,), *(members or (tr("(the empty set)"),) for members in sets.listed(max_order))]
    width = max(map(len, rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]


def _fits(count: int, width: float) -> bool:
    return count < _SHEET_ROWS and (
        not count or width <= min(_SHEET_COLUMNS, MOST_RESULT_CELLS / count)
    )


def _too_many(sets: MinimalSets, count: int, smallest: int) -> str:
    total, advice = 0, None
    for order, more in sets.count_by_order(smallest + 20).items():
        total += more
        if _fits(total, order):
            advice = tr("Set MaxOrder to {order}, which lists {count}.", order=order, count=total)
    advice = advice or tr(
        "No MaxOrder helps: those of the lowest order, {order}, are already too many. List the "
        "sets of one gate at a time.",
        order=smallest,
    )
    shown = count if count < 10**15 else f"{Decimal(count):.3E}"
    return f"{tr('There are {count} minimal sets, too many for a sheet.', count=shown)} {advice}"
