"""Types each function's documented example in Excel, and compares the cells with Python."""

import doctest
import inspect
import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, cast

from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError, Grid, Shape, Value, read_grid
from supercab_py.functions.registry import CellFunction, by_name
from supercab_py.hosts.excel.com import Com
from supercab_py.hosts.excel.host import ExcelHost
from supercab_py.hosts.excel.selftest.trial import SHEET, Mismatch, attempt, scratch_book
from supercab_py.hosts.finding import Finding
from supercab_py.language import tr, translatable

_ONE_OF_TWO = 1 - (1 - math.exp(-0.001234567 * 100)) ** 2
# What only a real Excel can show: (subject, format of A1, A1, formula, expected).
_CROSSINGS: tuple[tuple[str, str, e.Content, str, Value], ...] = (
    (translatable("Bad input"), "General", -1.0, "=REDONDANCE_ACTIVE(1,2,A1,1)", CellError("#N/A")),
    ("IFERROR", "General", -1.0, "=IFERROR(REDONDANCE_ACTIVE(1,2,A1,1),7)", 7.0),
    (
        translatable("Error in an input"),
        "General",
        CellError("#DIV/0!"),
        "=REDONDANCE_ACTIVE(1,2,0.1,A1)",
        CellError("#DIV/0!"),
    ),
    (translatable("Date"), "yyyy-mm-dd", 45e3, "=REDONDANCE_ACTIVE(1,2,0.1,A1)", CellError("#N/A")),
    (translatable("Time of day"), "h:mm", 0.5, "=REDONDANCE_ACTIVE(1,2,0.1,A1)", CellError("#N/A")),
    (translatable("Money"), "$0.00", 0.001234567, "=REDONDANCE_ACTIVE(1,2,A1,100)", _ONE_OF_TWO),
    (translatable("Array constant"), "General", None, "=MARKOV({0,1;3,0},{1,0},{1,0})", 0.75),
    (translatable("Omitted argument"), "General", None, '=MARKOV({0,4;3,0},{1,0},,"MTTF")', 0.25),
)


class Example(NamedTuple):
    arguments: tuple[object, ...]
    shape: Shape | None


def try_functions(application: Com) -> Iterator[Finding]:
    for name, entry in by_name().items():
        yield attempt(name, partial(_try_function, application, name, entry))
    for crossing in _CROSSINGS:
        yield attempt(tr(crossing[0]), partial(_try_crossing, application, *crossing[1:]))


def examples(entry: CellFunction) -> list[Example]:
    """The calls of `entry` that its docstring makes, found by running the docstring."""
    calls = []

    def recorder(*arguments: object, **named: Any) -> object:
        bound = inspect.signature(entry.function).bind(*arguments, **named)
        bound.apply_defaults()
        calls.append(Example(bound.args, named.get("shape")))
        return entry.function(*arguments, **named)

    names = vars(sys.modules[entry.function.__module__]) | {entry.name: recorder}
    test = doctest.DocTestParser().get_doctest(entry.declaration.example, names, entry.name, "", 0)
    doctest.DocTestRunner(verbose=False).run(test, out=lambda _: 0)
    return calls


def _try_function(application: Com, name: str, entry: CellFunction) -> str:
    calls = examples(entry)
    if not calls:
        raise Mismatch(tr("has no example to try"))
    for example in calls:
        shape = example.shape or (1, 1)
        if example.shape is None:
            with suppress(ModelError):
                natural = entry.call(example.arguments)
                shape = len(natural), len(natural[0])
        try:
            expected = entry.call(example.arguments, shape)
        except ModelError as error:
            expected = [[CellError(error.code)]]
        compare(_in_excel(application, name, example.arguments, shape), expected)
    return tr("as in Python (examples: {count})", count=len(calls))


def _in_excel(application: Com, name: str, arguments: tuple[object, ...], shape: Shape) -> Grid:
    result = Area(SHEET, 1, 1, *shape)
    row = result.last_row + 2
    edits: list[e.Edit] = []
    typed = []
    for argument in arguments:
        if argument is None:
            typed.append("")
            continue
        rows = read_grid(argument, name)
        area = Area(SHEET, row, 1, len(rows), len(rows[0]))
        edits.append(e.SetCells(area, cast(list[list[e.Content]], rows)))
        typed.append(area.reference(absolute=False))
        row = area.last_row + 2
    formula = e.Formula(f"={name}({','.join(typed).rstrip(',')})")
    edits.append(
        e.SetCells(result, [[formula]]) if shape == (1, 1) else e.SetArrayFormula(result, formula)
    )
    return _shown(application, edits, result)


def _try_crossing(
    application: Com, number_format: str, given: e.Content, formula: str, expected: Value
) -> str:
    corner = Area(SHEET, 1, 1)
    edits: list[e.Edit] = [
        e.SetStyle(corner, e.Style(number_format)),
        e.SetCells(corner, [[given, e.Formula(formula)]]),
    ]
    compare(_shown(application, edits, corner.offset(0, 1)), [[expected]])
    return f"{formula} -> {expected}"


def _shown(application: Com, edits: Sequence[e.Edit], area: Area) -> Grid:
    with scratch_book(application) as book:
        host = ExcelHost(book)
        host.apply(edits)
        return host.snapshot().values(area)


def compare(found: Grid, expected: Grid) -> None:
    # Excel pads a result that is smaller than its range.
    for row, (found_row, expected_row) in enumerate(zip(found, expected, strict=False), 1):
        for column, (shown, wanted) in enumerate(zip(found_row, expected_row, strict=False), 1):
            if not same_value(shown, wanted):
                raise Mismatch(
                    tr(
                        "{cell} shows {found} instead of {expected}",
                        cell=Area(SHEET, row, column).reference(absolute=False),
                        found=repr(shown),
                        expected=repr(wanted),
                    )
                )


def same_value(found: object, expected: object) -> bool:
    if isinstance(found, float) and isinstance(expected, int | float):
        return math.isclose(found, expected, rel_tol=1e-12)
    return found == expected or {found, expected} == {None, ""}
