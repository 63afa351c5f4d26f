"""The figures of a fault tree, as live formulas."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.forms.measure import width_for
from supercab_py.commands.forms.watch import Watch
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula, Style
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.language import tr

MOST_BARS = 12
_CHART_ROWS = 18
_SHARE = replace(look.RESULT, number_format="[=0]0%;[<0.0001]0.00E+00;0.00%")
# These have no condition, which could hide the sign: a tree with a NOT has negative measures.
_MEASURE = replace(look.RESULT, number_format="0.000E+00")
_PERCENT = replace(look.RESULT, number_format="0.00%")
_RATIO = replace(look.RESULT, number_format="[>=100000]0.000E+00;0.0000")
_CUT = replace(look.LABEL, fill=look.RESULT.fill)
_SUBTITLE = replace(look.TITLE, font_size=11)
_CRITICALITY = 4


@dataclass(frozen=True)
class Analysis:
    """What Process found out about a tree.

    `other_cuts` says how to get those that are not in `cuts`; `remarks`, what is missing and why.
    """

    title: str
    gates: Area
    events: Area
    names: tuple[str, ...]
    has_bounds: bool
    cut_count: int | None
    cuts: list[tuple[str, ...]]
    other_cuts: str
    remarks: list[str]
    watch: Watch


def draw_probabilities(block: Block, tree: Analysis) -> int:
    """The top, its bounds and the cuts. Returns the next free row."""
    block.put(0, 0, tr("Results") + (f" – {tree.title}" if tree.title else ""), look.TITLE)
    figures = {tr("Top probability"): block.call("PROBA_ARBRE", tree.gates, tree.events)}
    if tree.has_bounds:
        bounds = block.call("PROBA_BORNES", tree.gates, tree.events)
        labels = tr("Sum over cuts"), tr("Upper bound"), tr("Lower bound")
        figures |= {label: f"INDEX({bounds},2,{index})" for index, label in enumerate(labels, 2)}
    for row, (label, call) in enumerate(figures.items(), 1):
        _figure(block, row, label, Formula("=" + call), look.PROBABILITY)
    row = len(figures) + 1
    for remark in tree.remarks:
        block.put(row, 0, remark, look.NOTE)
        row += 1
    tree.watch.draw(block, row)
    return row + 1 if tree.cut_count is None else _draw_cuts(block, row + 1, tree, tree.cut_count)


def _draw_cuts(block: Block, row: int, tree: Analysis, count: int) -> int:
    block.put(row, 0, tr("Most probable minimal cuts"), _SUBTITLE)
    note = tr(
        "Probabilities are live. The list and its count are not: Process again after a change."
    )
    block.put(row + 1, 0, note, look.NOTE)
    shown = float(count) if count < 10**15 else f"{Decimal(count):.3E}"
    _figure(block, row + 2, tr("Minimal cuts in all"), shown, look.RESULT)
    if tree.other_cuts:
        block.put(row + 2, 2, tree.other_cuts, look.NOTE)
    if not tree.cuts:
        return row + 4
    headers = [tr("Cut"), tr("Probability"), tr("Share of the top"), tr("Order")]
    block.put_row(row + 3, 0, headers, look.HEADER)
    first, top = row + 4, block.ref(block.at(1, 1))
    for row, members in enumerate(tree.cuts, first):
        cut = block.put(row, 0, " * ".join(map(_spelled, members)) or tr("(the empty set)"), _CUT)
        call = Formula("=" + block.call("PROBA_ARBRE", cut, tree.events))
        probability = block.put(row, 1, call if members else 1.0, look.PROBABILITY)
        block.put(row, 2, _ratio(block.ref(probability), top), _SHARE)
        block.put(row, 3, float(len(members)), look.LINKED)
    row = first + len(tree.cuts)
    if tree.has_bounds and count > len(tree.cuts):
        listed = block.call("SUM", block.at(first, 1, len(tree.cuts)))
        share = _ratio(listed, block.ref(block.at(2, 1)))
        _figure(block, row, tr("Listed cuts / sum over cuts"), share, _SHARE)
        row += 1
    return row + 1


def draw_importance(block: Block, row: int, tree: Analysis) -> None:
    """The most critical events with their chart, then every measure of every event."""
    count = len(tree.names)
    bars = min(count, MOST_BARS)
    block.put(row, 0, tr("Most critical events"), _SUBTITLE)
    names, shares, ranks = _draw_measures(block, row + _CHART_ROWS + 1, tree)
    block.put_row(row + 1, 0, [tr("Event"), tr("Criticality")], look.HEADER)
    for rank in range(1, bars + 1):
        for column, (source, style) in enumerate(((names, _CUT), (shares, _PERCENT))):
            found = block.call("INDEX", source, block.call("MATCH", rank, ranks, 0))
            block.put(row + 1 + rank, column, Formula("=" + found), style)
    x, y = (block.at(row + 2, column, bars) for column in (0, 1))
    series = (Series(tr("Criticality"), x, y, look.colour(0)),)
    axes = Axis(tr("Event")), Axis(tr("Criticality"), "0%")
    chart = Chart("bar", tr("Most critical events"), series, *axes, height=215)
    block.float_graphic(row + 1, 3, chart)


def _draw_measures(block: Block, row: int, tree: Analysis) -> tuple[Area, Area, Area]:
    """Returns the columns of names, of criticalities and of ranks."""
    count = len(tree.names)
    block.put(row, 0, tr("Importance of every event"), _SUBTITLE)
    block.put(row + 1, 0, tr("Process again after adding or removing an event."), look.NOTE)
    styles = [_CUT, look.PROBABILITY, look.PROBABILITY, *[_MEASURE] * 3, _RATIO, _RATIO]
    styles.append(look.LINKED)
    # One array for all the rows: each call works out every event.
    table = block.at(row + 2, 0, count + 1, len(styles))
    block.arrays[table] = Formula("=" + block.call("IMPORTANCE", tree.gates, tree.events))
    block.put_row(row + 2, 0, [*[None] * len(styles), tr("Rank")], look.HEADER)
    headers = tr("Element") + " (Sens = PANNE)", tr("P(failure) if failed")
    for column, header in enumerate((*headers, tr("P(failure) if working"))):
        block.widen(column, width_for(header, bold=True))
    block.widen(_CRITICALITY + 1, width_for("Fussell-Vesely", bold=True))
    block.widen(0, max(map(width_for, tree.names)))
    names, shares, ranks = (
        block.at(row + 3, column, count) for column in (0, _CRITICALITY, len(styles))
    )
    for index in range(count):
        for column, style in enumerate(styles):
            block.put(row + 3 + index, column, None, style)
        own, so_far = block.ref(shares.offset(index)), block.ref(shares._replace(rows=index + 1))
        # Equals are ranked in the order of the table, so that each rank is given once.
        rank = f"SUMPRODUCT(--({block.ref(shares)}>{own}))+SUMPRODUCT(--({so_far}={own}))"
        formula = Formula(f"=IF(ISNUMBER({own}),{rank},{index + 1})")
        block.put(row + 3 + index, len(styles), formula, look.LINKED)
    return names, shares, ranks


def _figure(block: Block, row: int, label: str, content: Content, style: Style) -> None:
    block.put(row, 0, label, look.LABEL)
    block.put(row, 1, content, style)


def _ratio(part: str, whole: str) -> Formula:
    return Formula(f"=IF({whole}=0,{literal(tr('not defined'))},{part}/{whole})")


def _spelled(name: str) -> str:
    return name if re.fullmatch(r"\w+", name) else f'"{name}"'
