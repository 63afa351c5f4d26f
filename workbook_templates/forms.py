"""The forms that several studies use, laid by their entry commands and then filled in."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content
from supercab_py.language import tr
from workbook_templates.study import AXIS, LINKED_RATE, SMALL, Page, column, hours, ref, say

# By the numbers of two states, from 1.
Rates = Mapping[tuple[int, int], Content]


class Laid(NamedTuple):
    """A form, and the first arguments of the cell function that solves it.

    `witness` is a call with those arguments. It equals the first result of Process whose formula
    holds `mark`, for as long as both read the same cells.
    """

    anchor: Area
    arguments: str
    witness: str
    mark: str


def fill_rates(page: Page, anchor: Area, states: Sequence[str], rates: Rates) -> Area:
    numbers = range(1, len(states) + 1)
    rows = [["-" if i == j else rates.get((i, j)) for j in numbers] for i in numbers]
    page.study.type(anchor.offset(1, 1), rows, LINKED_RATE)
    labels = Block(anchor)
    for number, state in enumerate(states, 1):
        labels.put(number, 0, f"{state} : {number}", look.LABEL)
    page.study.put(labels)
    return anchor.offset(1, 1, len(states), len(states))


def matrix(page: Page, states: Sequence[str], rates: Rates, up: int, end: float | str) -> Laid:
    """It starts in the first state, and the first `up` states are wanted. T is `end`."""
    size = len(states)
    anchor = page.lay("matrix-entry", states=size)
    square = fill_rates(page, anchor, states, rates)
    initial, wanted = (square.offset(size + down, 0, 1, size) for down in (0, 1))
    page.study.type(initial, [_ones(1, size), _ones(up, size)])
    page.study.type(anchor.offset(size + 4, 1), [[end]], look.LINKED)
    model = ",".join(map(ref, (square, initial, wanted)))
    witness = f'MARKOV_MESURE({model},{ref(anchor.offset(size + 4, 1))},"INDISPO")'
    return Laid(anchor, model, witness, '"INDISPO"')


def logic(
    page: Page, wanted: str, rules: Sequence[Sequence[Content]], end: float, merge: bool
) -> Laid:
    """`rules` fill the form: Lbd, one other rate and Mu for each element, then a common cause."""
    elements = len(rules) // 3
    anchor = page.lay("logic-entry", elements=elements, T=end, merge="yes" if merge else "no")
    first = page.find("Lbda")
    page.study.type(anchor.offset(0, 1), [[wanted]])
    page.study.type(first.offset(0, 1), [[*rule, None, None][:2] for rule in rules], LINKED_RATE)
    rows = first.offset(0, 0, 3 * elements + 1, 3)
    model = f"{ref(anchor.offset(0, 1))},{ref(rows)}"
    return Laid(anchor, model, f"1-MARKOV_LOGIQUE({model},{ref(anchor.offset(1, 1))})", '"INDISPO"')


def evolving_system(
    page: Page,
    states: Sequence[str],
    phases: Sequence[tuple[Sequence[Content], Rates]],
    forcing: tuple[Sequence[Content], Sequence[str]],
    end: str,
    names: str = "",
) -> Laid:
    """Phases and forcing come with their timings. Only the last state is down.

    `names` are the last arguments of MARKOV_PHASES, for the names that the forcing uses.
    """
    study, size = page.study, len(states)
    anchor = page.lay("phases-entry", states=size, matrices=len(phases), forcings=1)
    initial, test = page.find("INIT"), page.find(tr("Forcing{number}", number=1))
    squares = [page.find(f"MAT{number}") for number in range(1, len(phases) + 1)]
    study.type(anchor.offset(1, 1), [[end]], look.LINKED)
    study.type(initial.offset(0, 1), [_ones(1, size), _ones(size - 1, size)])
    for square, (timings, rates) in zip(squares, phases, strict=True):
        study.type(square.offset(-1, 1), [timings], look.LINKED)
        fill_rates(page, square, states, rates)
    study.type(test.offset(-1, 1), [forcing[0]], look.LINKED)
    expressions = Block(test)
    expressions.put_row(0, 1, map(study.localised, forcing[1]), look.INPUT)
    study.put(expressions)
    form = ref(anchor.offset(0, 0, test.row - anchor.row + 1, max(size, 3) + 1))
    witness = f'MARKOV_PHASES({form},{ref(anchor.offset(1, 1))},"mean outside"{names})'
    return Laid(anchor, form, witness, '"mean outside"')


def plot_tests(page: Page, call: str, mean: Area, steps: int) -> None:
    """The saw-tooth of PFD. `call` has @ for the time and {} for before or after the test."""
    rows = [
        [
            f"=interval*{turn * steps + step}/{steps}",
            "=" + call.format("before" if step else "after"),
            "=" + mean.reference(),
        ]
        for turn in range(4)
        for step in range(steps + 1)
    ]
    body = page.table({hours(): AXIS, "PFD": SMALL, "PFDavg": SMALL}, rows)
    title = say("The first four test intervals", "Les quatre premiers intervalles de test")
    measure = say("Probability of failure on demand", "Probabilité de défaillance")
    curves = [("PFD", column(body, 1)), ("PFDavg", column(body, 2))]
    page.chart(look.curve_chart(title, hours(), measure, column(body, 0), curves), 6)


def _ones(count: int, size: int) -> list[int]:
    return [1] * count + [0] * (size - count)
