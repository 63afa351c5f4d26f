"""What Process writes for a logic form: a matrix, a list, or the results alone."""

from collections.abc import Callable
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.arguments import on_sheet, try_call
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.settings import Settings
from supercab_py.commands.logic.layout import MERGE, YES, LogicCells
from supercab_py.commands.logic.live_chain import ANCHOR_ROW, draw_chain, fits_a_sheet, legend
from supercab_py.commands.logic.premises import guarded_start, shared_symbols
from supercab_py.commands.matrices.generated import MOST_MATRIX_STATES
from supercab_py.commands.matrices.list_form import ListCells, put_list_results
from supercab_py.commands.matrices.results import MatrixCells, draw_matrix_results, draw_results
from supercab_py.commands.matrices.settings import METHOD, POINTS, SIMULATION, TIME
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.engine.expression import Expression, evaluate_boolean, names_in
from supercab_py.engine.limits import MOST_JOINT_ELEMENTS
from supercab_py.engine.logic.builder import RuleChain, build_chain, build_until_exit
from supercab_py.engine.logic.groups import bearing_on
from supercab_py.engine.logic.rules import RuleSet
from supercab_py.engine.stages import expand
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

# Unmerged, the chain of more elements is past what a sheet takes.
_MOST_UNMERGED = 13
# A larger matrix would bury whatever is under the form.
_MOST_STATES_UNDER_FORM = 32
# The rows that results take beside the form, apart from their curve.
_RESULT_ROWS = 12


class Analysis(NamedTuple):
    """A form once read. `rates` has the cell of each rule."""

    form: Form
    cells: LogicCells
    rule_set: RuleSet
    wanted: Expression
    rates: list[Area]


class _Plan(NamedTuple):
    """A chain to write, and the formula for its first INIT cell in a given block."""

    chain: RuleChain
    title: str
    start: Callable[[Block], Formula | None]


def put_analysis(desk: Desk, analysis: Analysis, settings: Settings) -> None:
    with on_sheet({}, analysis.form.anchor):
        plan = _plan(desk, analysis, merging=settings[MERGE] == YES)
    if plan is None:
        _put_results_alone(desk, analysis, settings)
    else:
        _put_chain_and_results(desk, analysis, settings, plan)
    if settings[METHOD] == SIMULATION and (plan is None or plan.chain.size > MOST_MATRIX_STATES):
        desk.say(tr("The results are exact: only a model written as a matrix is simulated."))


def _plan(desk: Desk, analysis: Analysis, merging: bool) -> _Plan | None:
    """None if no chain can be written."""
    rule_set, rates = analysis.rule_set, analysis.rates
    if len(rule_set.elements) > (MOST_JOINT_ELEMENTS if merging else _MOST_UNMERGED):
        return None
    chain = build_chain(rule_set, analysis.wanted)
    # Rates past what the solvers take are refused before any formula is written.
    expand(chain.model())
    whole, zeros, twins = chain.size, [], []
    if merging or whole > MOST_MATRIX_STATES:
        chain = chain.pruned()
        zeros = [cell for cell, rule in zip(rates, rule_set.rules, strict=True) if rule.rate == 0]
    if merging:
        symbols = shared_symbols(desk.book, rates)
        chain = chain.merged(symbols, desk.request.progress)
        twins = [(rates[n], rates[first]) for n, first in enumerate(symbols) if n != first]
        title = tr("Merged chain: {count} states out of {all}", count=chain.size, all=whole)
    else:
        title = tr("Generated chain: {count} states", count=chain.size)

    def start(block: Block) -> Formula | None:
        return guarded_start(block, desk.book, analysis.cells, zeros, twins)

    # A list needs states on both sides of ETATS.
    one_sided = chain.size > MOST_MATRIX_STATES and chain.wanted.min() == chain.wanted.max()
    if one_sided or not fits_a_sheet(chain) or start(Block(Area("", 1, 1))) is None:
        return None
    return _Plan(chain, title, start)


def _put_chain_and_results(desk: Desk, analysis: Analysis, settings: Settings, plan: _Plan) -> None:
    form, chain = analysis.form, plan.chain
    laid: list[MatrixCells | ListCells] = []

    def draw(block: Block) -> None:
        cells = draw_chain(block, chain, analysis.rates, plan.title)
        first = (cells.initial if isinstance(cells, MatrixCells) else cells.column(1)).offset()
        where = first.row - block.corner.row, first.column - block.corner.column
        block.put(*where, plan.start(block), look.LINKED)
        stale = tr("The rules have changed since this chain was made. Process their form again.")
        note = f"=IF(ISNUMBER({block.ref(first)}),{literal(legend(chain))},{literal(stale)})"
        block.put(1, 0, Formula(note), look.NOTE)
        laid.append(cells)

    # The results of a chain that the user has amended stay where they are, beside the form.
    one_is_kept = any(
        record.nature == "form" and desk.outputs.amendments(record)
        for record in desk.outputs.of(form.anchor, desk.job)
    )
    with_results = form.area._replace(rows=max(form.area.rows, settings[POINTS] + _RESULT_ROWS))
    apart = chain.size > _MOST_STATES_UNDER_FORM
    block = desk.put(
        draw,
        form.anchor,
        "chain apart" if apart else "chain",
        near=with_results,
        sheet=tr("{sheet} chain", sheet=form.anchor.sheet[:20]) if apart else None,
        nature="form",
    )
    cells, anchor = laid[-1], block.at(ANCHOR_ROW, 0)
    if isinstance(cells, ListCells):
        results = put_list_results(desk, anchor, cells, settings, bool(chain.wanted[0]))
    else:
        results = desk.put(
            lambda each: draw_matrix_results(each, cells, settings),
            anchor,
            near=block.area() if one_is_kept else form.area,
        )
    if apart or one_is_kept:
        desk.say(tr("The chain is at {cell}.", cell=anchor.place))
    desk.report(results)


def _put_results_alone(desk: Desk, analysis: Analysis, settings: Settings) -> None:
    form, (expression, rules) = analysis.form, analysis.cells
    try_call(desk.book, form.anchor, "MARKOV_LOGIQUE", expression, rules, settings[TIME])
    has_mttf = _has_mttf(analysis)
    starts_wanted = evaluate_boolean(
        analysis.wanted, dict.fromkeys(analysis.rule_set.elements, True)
    )

    def draw(block: Block) -> None:
        def inside(time: Area | str) -> str:
            if time == literal("MTTF") and not has_mttf:
                return literal(tr("too many states"))
            return block.call("MARKOV_LOGIQUE", expression, rules, time)

        def outside(time: Area | str) -> str:
            negated = f'"~("&SUBSTITUTE({block.ref(expression)},"=","")&")"'
            return block.call("MARKOV_LOGIQUE", negated, rules, time)

        draw_results(block, settings, inside, outside, bool(starts_wanted))

    desk.report(desk.put(draw, form.anchor, near=form.area))
    desk.say(tr("The chain is too large to write out. The results come straight from the rules."))


def _has_mttf(analysis: Analysis) -> bool:
    rule_set = bearing_on(analysis.rule_set, names_in(analysis.wanted))
    try:
        build_until_exit(rule_set, analysis.wanted)
    except ModelError as error:
        return error.code != PAST_LIMIT
    return True
