"""Under the tables: what each figure means, the blocks that weigh most, and the charts."""

from collections.abc import Iterator
from dataclasses import replace

from supercab_py.commands.architecture import columns as keys
from supercab_py.commands.architecture.columns import NEARLY_ONE, Columns, chance_style
from supercab_py.commands.architecture.figures import Figure, block_figure, table_figure
from supercab_py.commands.architecture.level_results import LevelResults
from supercab_py.commands.architecture.table import Block as TableBlock
from supercab_py.commands.architecture.table import Kind, Role
from supercab_py.commands.architecture.table_results import COST_STYLE, SHARE_STYLE, TableResults
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.matrices.results import MOST_CURVES
from supercab_py.commands.matrices.settings import unit_symbol
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.language import tr

MOST_RANKED = 10
_BAR_ROWS = 15
_NAME = replace(look.LABEL, fill=look.RESULT.fill)
_SHOWN_NAMES = 5
_LONGEST_NAME = 30


def draw_table_summary(block: Block, results: TableResults, is_alone: bool) -> None:
    table, columns, figure = results.table, results.columns, table_figure(results.table)
    title = " – ".join(filter(None, (_title(figure), table.label)))
    block.put(0, 0, title, look.TITLE)
    row = _draw_totals(block, columns, [(tr("System"), results.row)], [figure])
    if keys.COST in columns:
        block.put(row, 0, tr("Cost"), look.LABEL)
        cost = Formula("=" + block.ref(columns.cell(results.row, keys.COST)))
        block.put(row, 1, cost, COST_STYLE)
        row += 1
    for note in (*_meanings([figure]), *table_notes(results), *_option_notes(columns)):
        block.put(row, 0, note, look.NOTE)
        row += 1
    row += 1
    if keys.SHARE in columns:
        row = _draw_ranking(block, row, results, is_alone)
    rows = [(tr("System"), results.row)]
    if 1 < len(table.blocks) < MOST_CURVES:
        rows += [(b.label or tr("no name"), b.cells[Role.NAME].row) for b in table.blocks]
    _draw_curves(block, row, columns, title, _title(figure), rows)


def draw_level_summary(block: Block, results: LevelResults) -> None:
    conditions, title = results.level.conditions, tr("Level N+1")
    block.put(0, 0, title, look.TITLE)
    rows = [(each.name or each.text, each.cell.row) for each in conditions]
    row = _draw_totals(block, results.columns, rows, list(map(results.figure, conditions)))
    figures = list(dict.fromkeys(map(results.figure, conditions)))
    for note in (*_meanings(figures), *_option_notes(results.columns)):
        block.put(row, 0, note, look.NOTE)
        row += 1
    y_title = _title(figures[0] if len(figures) == 1 else Figure.PROBABILITY)
    row = _draw_level_shares(block, row + 1, results)
    _draw_curves(block, row, results.columns, title, y_title, rows[:MOST_CURVES])


def table_notes(results: TableResults) -> list[str]:
    """What a reader of the total must know."""
    table, notes = results.table, []
    figures = set(map(block_figure, results.counted))
    if {Figure.AVAILABILITY, Figure.RELIABILITY} <= figures:
        notes.append(tr("Some blocks are never repaired: each counts by its reliability."))
    if any(each.kind is Kind.COMPLEX for each in table.blocks):
        notes.append(
            tr("Type the results of a complex block in its yellow cells, under each time.")
        )
    if table.expression is not None and keys.SHARE in results.columns:
        notes.append(
            tr("Blocks that fail together share one failure: shares may pass 100 % in all.")
        )
    if left_out := left_out_note(results):
        notes.append(left_out)
    if len(results.counted) > 1 and keys.SHARE not in results.columns:
        notes.append(tr("The expression has too many blocks to rank them."))
    return notes


def left_out_note(results: TableResults) -> str | None:
    counted = set(map(id, results.counted))
    cells = [b.cells[Role.NAME] for b in results.table.blocks if id(b) not in counted]
    if not cells:
        return None
    return tr("Not in the expression, so not in the total: {cells}.", cells=_some(cells))


def group_notes(groups: list[TableBlock]) -> Iterator[str]:
    """How rows with no type were read, which may not be how they were meant."""
    if chains := [each for each in groups if each.kind is not Kind.COMPLEX]:
        yield tr(
            "Read as a chain, since the last row has a type and no rate: {cells}. If that row is "
            "an element, type its rate.",
            cells=_some([_names(each) for each in chains]),
        )
    if listed := [each for each in groups if each.kind is Kind.COMPLEX]:
        yield tr(
            "Read as one complex block, whose rates do not count: {cells}. Leave a blank row "
            "under an element that is not part of it.",
            cells=_some([_names(each) for each in listed]),
        )


def _names(group: TableBlock) -> Area:
    return group.elements[0].cells[Role.NAME]._replace(rows=len(group.elements) + 1)


def _some(areas: list[Area]) -> str:
    shown = [area.reference(absolute=False) for area in areas[:_SHOWN_NAMES]]
    return ", ".join(shown + ["…"] * (len(areas) > _SHOWN_NAMES))


def _title(figure: Figure) -> str:
    titles = {Figure.RELIABILITY: tr("Reliability"), Figure.AVAILABILITY: tr("Availability")}
    return titles.get(figure, tr("Probability"))


def _meanings(figures: list[Figure]) -> Iterator[str]:
    yield from map(_meaning, figures)
    if Figure.PROBABILITY in figures:
        yield tr("A negation is 1 - R, so its digits are not sure under {least}.", least=NEARLY_ONE)


def _meaning(figure: Figure) -> str:
    if figure is Figure.RELIABILITY:
        return tr("A reliability: the probability of no failure of the system until that time.")
    if figure is Figure.AVAILABILITY:
        return tr("An availability: the probability of working at that time, even after a failure.")
    if figure is Figure.GIVEN:
        return tr("A probability of the same kind as those that you typed.")
    return tr("A probability of being in that mode at that time: a failure can lead into it.")


def _option_notes(columns: Columns) -> list[str]:
    notes = []
    if keys.EQUIVALENT in columns:
        notes.append(
            tr("The equivalent rate is -ln(R)/t at T. Of an availability, it is no failure rate.")
        )
    if columns.timeline.has_mean_times:
        notes.append(
            tr("A mean time that has no formula reads Process again once a value changes.")
        )
    return notes


def _draw_totals(
    block: Block, columns: Columns, rows: list[tuple[str, int]], figures: list[Figure]
) -> int:
    """The figures at T, where they are seen without scrolling. Returns the next free row."""
    last = columns.timeline.last
    block.put(1, 0, tr("Time"), look.ANCHOR)
    header = columns.cell(columns.corner.row, last)
    block.put(1, 1, Formula("=" + block.ref(header)), columns.time_style)
    for down, ((name, row), figure) in enumerate(zip(rows, figures, strict=True), 2):
        block.put(down, 0, name, look.LABEL)
        total = Formula("=" + block.ref(columns.cell(row, last)))
        block.put(down, 1, total, chance_style(figure, bold=True))
    return len(rows) + 2


def _draw_ranking(block: Block, row: int, results: TableResults, is_alone: bool) -> int:
    shares, title = results.blocks_area(keys.SHARE), tr("Share of failure")
    names = shares._replace(column=results.table.anchor.column)
    count = min(len(results.counted), MOST_RANKED)
    block.put(row, 0, tr("Most critical blocks"), look.ANCHOR)
    block.put(row, 1, title, look.HEADER)
    for rank in range(1, count + 1):
        found = block.call("ARCHI_RANG", names, shares, rank), block.call("LARGE", shares, rank)
        for column, (text, style) in enumerate(zip(found, (_NAME, SHARE_STYLE), strict=True)):
            ranked = block.call("IF", f"{block.call('COUNT', shares)}<{rank}", literal("-"), text)
            block.put(row + rank, column, Formula("=" + ranked), style)
    x, y = (block.at(row + 1, column, count) for column in (0, 1))
    axes = Axis(tr("Block")), Axis(title, "0%")
    series = (Series(title, x, y, look.colour(0)),)
    # Beside a short ranking, the chart leaves a gap that another table's output would slip into.
    row, column = (row, 3) if is_alone else (row + count + 2, 0)
    block.float_graphic(
        row, column, Chart("bar", tr("Most critical blocks"), series, *axes, height=200)
    )
    return row + _BAR_ROWS + 1


def _draw_level_shares(block: Block, row: int, results: LevelResults) -> int:
    """A row for each table and a column for each mode, over the name of the mode's worst table."""
    modes = [(each.name or each.text, results.shares(each)) for each in results.level.conditions]
    modes = [(name, shares) for name, shares in modes if shares]
    if not modes:
        return row
    tables, title = results.level.tables, tr("Share of failure")
    names, end = block.at(row + 1, 0, len(tables)), row + len(tables) + 1
    block.put(row, 0, title, look.ANCHOR)
    for down, table in enumerate(tables, row + 1):
        block.put(down, 0, table.label, look.LABEL)
    block.put(end, 0, tr("Most critical"), replace(look.LABEL, bold=True))
    for column, (name, shares) in enumerate(modes, 1):
        block.put(row, column, name, replace(look.HEADER, wrap=True))
        for down, table in enumerate(tables, row + 1):
            if table.letter in shares:
                block.put(down, column, Formula("=" + shares[table.letter]), SHARE_STYLE)
            else:
                block.put(down, column, "-", look.UNUSED)
        cells = names.offset(0, column, len(tables))
        worst = block.call("ARCHI_RANG", names, cells, 1)
        worst = block.call("IF", block.call("COUNT", cells) + "<1", literal("-"), worst)
        block.put(end, column, Formula("=" + worst), replace(look.RESULT, bold=True, wrap=True))
        block.widen(column, look.OTHER_NUMBER_WIDTH)
    return end + 2


def _draw_curves(
    block: Block, row: int, columns: Columns, title: str, y_title: str, rows: list[tuple[str, int]]
) -> None:
    count = columns.timeline.finite
    if count < 2:
        return

    def across(row: int) -> Area:
        return columns.cell(row, 0, 1, count)

    curves = [(name[:_LONGEST_NAME], across(row)) for name, row in rows]
    x_title = tr("Time ({unit})", unit=unit_symbol(columns.timeline.unit))
    chart = look.curve_chart(title, x_title, y_title, across(columns.corner.row), curves, 1.0)
    block.float_graphic(row, 0, replace(chart, width=560))
