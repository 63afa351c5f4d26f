"""Reads a matrix whose rates are written with the parameters a to j."""

from supercab_py.engine import graph
from supercab_py.engine.chain import Chain
from supercab_py.engine.expression import Expression, Number, evaluate_arithmetic, names_in
from supercab_py.engine.fitting.matrix_law import MatrixLaw
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Argument, Value, read_non_negative
from supercab_py.functions.expressions.parser import parse_arithmetic
from supercab_py.functions.matrix import is_dash, read_square
from supercab_py.functions.typed_text import parse_number
from supercab_py.language import tr

PARAMETERS = tuple("abcdefghij")
MOST_STATES = 30


def read_matrix_law(MAT: Argument) -> MatrixLaw:
    """Each cell is empty, a rate, or an expression such as `2*a` or `a*(1-b)`."""
    grid = read_square(MAT, "MAT")
    size = len(grid)
    if size > MOST_STATES:
        reason = tr("has more than {most} states. Fit a smaller matrix.", most=MOST_STATES)
        raise ModelError(reason, Place("MAT"), PAST_LIMIT)
    cells = {}
    for source, row in enumerate(grid):
        for target, value in enumerate(row):
            place = Place("MAT", source + 1, target + 1)
            rate = None if source == target and is_dash(value) else _read_rate(value, place)
            if rate is None:
                continue
            if source in (target, size - 1):
                reason = tr(
                    "is on the diagonal or leaves the last state, which is the failure. Empty it."
                )
                raise ModelError(reason, place)
            cells[source, target] = rate
    names = tuple(sorted({name for rate in cells.values() for name in names_in(rate)}))
    if not names:
        reason = tr("has no parameter. Write its rates with a to j, as in 2*a.")
        raise ModelError(reason, Place("MAT"))
    sources, targets = zip(*cells, strict=True)
    chain = Chain.from_transitions(sources, targets, [1] * len(cells), [1] + [0] * (size - 1))
    if not graph.reachable(chain)[-1]:
        reason = tr("has no path from its first state to its last. Add the missing rates.")
        raise ModelError(reason, Place("MAT"))
    return MatrixLaw(size, names, cells)


def _read_rate(value: Value, place: Place) -> Expression | None:
    if isinstance(value, str) and parse_number(value, place) is None:
        expression = parse_arithmetic(value, place, PARAMETERS)
        if names_in(expression):
            return expression
        value = float(evaluate_arithmetic(expression, {}, place))
    rate = read_non_negative(value, place, 0.0)
    return Number(rate) if rate else None
