"""Matrix used: the chain that a formula solves, written out."""

from collections import defaultdict

from supercab_py.commands.forms import look
from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.formula_calls import calls_in
from supercab_py.commands.matrices.generated import (
    MOST_LISTED_TRANSITIONS,
    MOST_MATRIX_STATES,
    SheetModel,
    draw_list,
    draw_matrix,
)
from supercab_py.commands.matrices.sources import find_source
from supercab_py.commands.registry import RESULTS, Outcome, Request, command
from supercab_py.commands.workbook.evaluator import Evaluator
from supercab_py.engine.stages import expand
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr


@command("Matrix used", group=RESULTS, icon="PivotTableInsert", rank=31)
def matrix_used(request: Request) -> Outcome:
    """Write out the matrix, INIT and ETATS behind the selected formula, fictitious states included.

    `2 (3)` is the third stage of state 2. Past 256 states it writes a list of transitions.
    """
    desk, book = Desk(request, "matrix used"), request.book
    usable = [
        (found, source)
        for found in calls_in(book, book.selection.offset())
        if (source := find_source(found.call.name))
    ]
    if not usable:
        reason = tr("has no formula that builds a matrix. Select a MARKOV or REDONDANCE formula.")
        raise ModelError(reason, book.selection.offset().place)
    found, source = min(usable, key=lambda pair: pair[0].call.start)
    with on_sheet(found.areas, found.cell):
        behind = source(found.call.name, found.arguments(Evaluator(book)), book)
        expanded = expand(behind.model)
    chain = expanded.chain
    if max(chain.size, len(chain.rates)) > MOST_LISTED_TRANSITIONS:
        reason = tr(
            "has a model of {states} states, too large to write out. Try a smaller case.",
            states=chain.size,
        )
        raise ModelError(reason, found.cell.place, PAST_LIMIT)
    rates: dict[tuple[int, int], float] = defaultdict(float)
    moves = chain.sources.tolist(), chain.targets.tolist(), chain.rates.tolist()
    for start, end, rate in zip(*moves, strict=True):
        rates[start, end] += rate
    labels = expanded.labels(behind.labels)
    numbered = labels == [str(state + 1) for state in range(chain.size)]
    model = SheetModel(
        [""] * chain.size if numbered else labels,
        dict(rates),
        chain.initial.tolist(),
        expanded.stages_of(behind.wanted).tolist(),
    )

    def draw(block: Block) -> None:
        title = tr("Matrix used by {function}", function=found.call.name)
        block.put(0, 0, title, look.TITLE)
        block.put(1, 0, tr("Values, not formulas: run it again after a change."), look.NOTE)
        lay = draw_list if chain.size > MOST_MATRIX_STATES else draw_matrix
        lay(block, 2, model, look.LINKED)

    if len({(each.call.name, each.call.arguments) for each, _ in usable}) > 1:
        desk.say(tr("The formula has several calls. This is the matrix of the first."))
    desk.report(desk.put(draw, found.cell, "matrix"))
    return desk.outcome()
