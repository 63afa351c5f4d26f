"""A chain of rules as a labelled matrix, or a list, whose cells are formulas on the rules' rates.

    chain = build_chain(rule_set, wanted)
    rates = ["1/Table!$B$4", Area("Table", 5, 2), "ERLANG(Table!$H$6,4)"]  # one for each rule
    laid = put_chain(desk, form.anchor, chain, rates, part="set b", sheet="Set b", title="Set b")
    Formula("=" + laid.call(block, time_cell))

`laid.cells` has the areas: `rates`, `initial` and `wanted` for a matrix (MAT, INIT and ETATS).
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.matrices.generated import (
    MOST_LISTED_TRANSITIONS,
    MOST_MATRIX_STATES,
    SheetModel,
    draw_list,
    draw_matrix,
)
from supercab_py.commands.matrices.list_form import LIST_WIDTH, ListCells
from supercab_py.commands.matrices.results import MatrixCells
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.engine.logic.builder import RuleChain
from supercab_py.engine.model import Erlang
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

# A cell, or formula text without "=" that names the sheet of each reference.
LiveRate = Area | str

# The anchor comes under a title and a note.
ANCHOR_ROW = 2
_RATE = replace(look.RATE, align="center")


class LaidChain(NamedTuple):
    """`wanted` is what MARKOV, or MARKOV_LISTE for a list, takes as ETATS."""

    cells: MatrixCells | ListCells
    wanted: Area

    def call(self, block: Block, time: Area | str | float | None) -> str:
        """The text of the call that solves the chain at `time`, for a formula of `block`."""
        cells = self.cells
        if isinstance(cells, MatrixCells):
            return block.call("MARKOV", cells.rates, cells.initial, self.wanted, time)
        return block.call("MARKOV_LISTE", cells.transitions, cells.column(0, 2), self.wanted, time)


def put_chain(
    desk: Desk,
    anchor: Area,
    chain: RuleChain,
    rates: Sequence[LiveRate],
    *,
    part: str,
    title: str,
    near: Area | None = None,
    sheet: str | None = None,
) -> LaidChain:
    """Lay `chain` as a result of the form at `anchor`: by `near`, or on a `sheet` of its own."""
    if not fits_a_sheet(chain):
        reason = tr(
            "has a model of {states} states, too large to write out. Try a smaller case.",
            states=chain.size,
        )
        raise ModelError(reason, anchor.place, PAST_LIMIT)
    laid = []

    def draw(block: Block) -> None:
        cells = draw_chain(block, chain, rates, title)
        if isinstance(cells, MatrixCells):
            assert cells.wanted is not None
            laid.append(LaidChain(cells, cells.wanted))
            return
        names = [name for name, mark in zip(chain.labels(), chain.wanted, strict=True) if mark]
        if not names:
            raise ModelError(tr("is never true. Check the expression."), anchor.place)
        block.put(ANCHOR_ROW + 1, LIST_WIDTH + 1, tr("In ETATS"), look.HEADER)
        for row, name in enumerate(names, ANCHOR_ROW + 2):
            block.put(row, LIST_WIDTH + 1, name, look.LABEL)
        laid.append(LaidChain(cells, block.at(ANCHOR_ROW + 2, LIST_WIDTH + 1, len(names))))

    desk.put(draw, anchor, part, near=near, sheet=sheet)
    return laid[-1]


def fits_a_sheet(chain: RuleChain) -> bool:
    return chain.size <= MOST_MATRIX_STATES or len(chain.rules) <= MOST_LISTED_TRANSITIONS


def draw_chain(
    block: Block, chain: RuleChain, rates: Sequence[LiveRate], title: str
) -> MatrixCells | ListCells:
    """A title, a note, then the matrix; past 256 states, the list of transitions."""
    block.put(0, 0, title, look.TITLE)
    block.put(1, 0, legend(chain), look.NOTE)
    spelled = [block.ref(rate) if isinstance(rate, Area) else rate for rate in rates]
    terms: dict[tuple[int, int], list[int]] = defaultdict(list)
    moves = chain.sources.tolist(), chain.targets.tolist(), chain.rules.tolist()
    for source, target, rule in zip(*moves, strict=True):
        terms[source, target].append(rule)
    delays = {n for n, rule in enumerate(chain.rule_set.rules) if isinstance(rule.rate, Erlang)}
    if any(len(rules) > 1 and delays.intersection(rules) for rules in terms.values()):
        reason = tr("A delay and another rate lead to the same state. Keep only one of the two.")
        raise ModelError(reason)
    model = SheetModel(
        chain.labels(),
        {pair: _total([spelled[rule] for rule in rules]) for pair, rules in terms.items()},
        [float(state == 0) for state in range(chain.size)],
        chain.wanted.tolist(),
    )
    lay = draw_list if chain.size > MOST_MATRIX_STATES else draw_matrix
    cells = lay(block, ANCHOR_ROW, model)
    block.styles |= {where: _RATE for where, style in block.styles.items() if style is look.LINKED}
    return cells


def legend(chain: RuleChain) -> str:
    """How to read the label of a state."""
    sign, name = chain.negation, chain.rule_set.elements[0][:40]
    return tr("In a label, {negated} means that {name} is failed.", negated=sign + name, name=name)


def _total(rates: list[str]) -> Formula:
    if len(rates) == 1:
        return Formula("=" + rates[0])
    terms = (
        (f"{count}*" if count > 1 else "") + (rate if _is_cell(rate) else f"({rate})")
        for rate, count in Counter(rates).items()
    )
    return Formula("=" + "+".join(terms))


def _is_cell(rate: str) -> bool:
    return re.fullmatch(r"(?:(?:'[^']*'|\w+)!)?\$[A-Z]+\$[0-9]+", rate) is not None
