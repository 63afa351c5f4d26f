"""Architecture tables from Python: a DataFrame in, a DataFrame out, by the sheet's own reader."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.evaluation import (
    Chances,
    block_chances,
    block_cost,
    combine,
    table_cost,
    weigh,
)
from supercab_py.commands.architecture.figures import Figure, block_figure, joined, table_figure
from supercab_py.commands.architecture.finding import Cells, outlines
from supercab_py.commands.architecture.reader import Chosen, chosen_tables
from supercab_py.commands.architecture.table import Block, Kind, Role, Table
from supercab_py.commands.diagrams.tables import left_out
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import Request
from supercab_py.commands.workbook.address import Area, column_number
from supercab_py.commands.workbook.snapshot import Cell, Sheet, Snapshot
from supercab_py.engine.chain import Floats
from supercab_py.engine.expression import names_in
from supercab_py.errors import ModelError, Place
from supercab_py.functions.architecture.times import read_times
from supercab_py.functions.cells import (
    ERROR_CODES,
    CellError,
    read_probability,
    read_value,
    read_vector,
)
from supercab_py.functions.expressions.parser import parse_boolean
from supercab_py.functions.expressions.tokens import listed
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

_SHEET = "table"
_ADDRESS = re.compile(rf"{_SHEET}!([A-Z]+)([0-9]+)")
_COLUMNS = ["block", "table", "time", "figure", "probability", "failure_probability"]
_COLUMNS += ["share_of_failure", "cost"]

Supplied = Mapping[str, ArrayLike]


def evaluate_architecture(
    table: pd.DataFrame,
    hours: ArrayLike,
    *,
    expression: str | None = None,
    supplied: Supplied | None = None,
    every_switch_takes_mdt: bool = False,
) -> pd.DataFrame:
    """The reliability or availability of each block of an architecture table, and of the whole.

    Args:
        table: The columns and rows of a sheet's table. One table needs no `$` row. A whole sheet
            read with `header=None` will do too, with its titles, tables and levels N+1.
        hours: A time or several. `math.inf` is the steady state.
        expression: Over the blocks' letters, for one table whose `$` row has none.
        supplied: The probability of each complex block, by letter or name: one for each time.
        every_switch_takes_mdt: The second convention for spares.

    Returns:
        A row for each block, table and condition at each time, indexed by its label. A table
        with no name is "system". The columns are `table`, `time`, `figure` (such as
        "reliability"), `probability`, `failure_probability`, `share_of_failure` and `cost`.

    >>> pumps = pd.DataFrame({"Name": ["Pump"], "MTTF": [1000], "Type": ["Active 1/2"]})
    >>> round(float(evaluate_architecture(pumps, 1000).loc["system", "probability"]), 6)
    0.600424
    """
    if not isinstance(table, pd.DataFrame):
        raise ModelError(tr("is not a DataFrame. Give one."), Place(_SHEET))
    times = [time for item in read_vector(hours, "hours") for time in read_times(*item)]
    given = {settings.SWITCHING.label: settings.EVERY_SWITCH} if every_switch_takes_mdt else {}
    try:
        sheet = Sheet(_SHEET, _ended(_cells(table)))
        desk = Desk(Request(Snapshot((sheet,), Area(_SHEET, 1, 1), pointed=False), given))
        chosen = _completed(chosen_tables(desk), expression, supplied or {}, times)
        rows = list(_rows(chosen, times))
    except ModelError as error:
        place = error.place and error.place._replace(name=_located(error.place.name, table))
        raise ModelError(_located(error.reason, table), place, error.code) from None
    for message in (*desk.outcome().message.splitlines(), *_omissions(chosen)):
        warnings.warn(_located(message, table), stacklevel=2)
    return pd.DataFrame(rows, columns=_COLUMNS).set_index("block")


def _cells(frame: pd.DataFrame) -> Cells:
    """As on a sheet: the headers in row 1, and a named index as the last columns."""
    cells = {}
    for number, row in enumerate(_grid(frame), 1):
        for column, content in enumerate(row, 1):
            # As on a sheet, what no cell can hold matters only in a column that is read.
            try:
                value = read_value(content, Place(_SHEET))
            except ModelError:
                value = CellError(content) if str(content) in ERROR_CODES else repr(content)
            if value is not None:
                cells[number, column] = Cell(value)
    return cells


def _grid(frame: pd.DataFrame) -> list[list[Any]]:
    body = frame.astype(object).mask(frame.isna(), "").to_numpy().tolist()
    # pandas tells a repeated header by a suffix, which would hide the repeat from the reader.
    names = [re.sub(r"\.\d+$", "", name) if isinstance(name, str) else name for name in frame]
    grid = [names, *body]
    if isinstance(frame.index.name, str):
        labels = frame.index.astype(object).fillna("").tolist()
        grid = [[*row, label] for row, label in zip(grid, [frame.index.name, *labels], strict=True)]
    return grid


def _ended(cells: Cells) -> Cells:
    """With a `$` under a lone table that has none."""
    last = max((row for row, _ in cells), default=1) + 1
    trial = {(last, column): Cell("$") for _, column in cells}
    found = outlines(_SHEET, cells | trial)
    if not found:
        reason = tr("has no column of names beside one of rates. Head them ELEMENTS and MTTF.")
        raise ModelError(reason, Place(_SHEET))
    if len(found) == 1 and found[0].area.last_row == last:
        return cells | {(last, found[0].anchor.column): Cell("$")}
    return cells


def _located(text: str, frame: pd.DataFrame) -> str:
    """`text` with its cell addresses as pandas spells them."""

    def spell(address: re.Match[str]) -> str:
        row, column = int(address[2]) - 2, column_number(address[1]) - 1
        if column >= len(frame.columns):
            return f"{_SHEET}.index[{row}]" if 0 <= row < len(frame) else _SHEET
        name = frame.columns.tolist()[column]
        if 0 <= row < len(frame):
            return f"{_SHEET}.loc[{frame.index.tolist()[row]!r}, {name!r}]"
        return f"{_SHEET}[{name!r}]"

    return _ADDRESS.sub(spell, text)


def _completed(
    chosen: Chosen, expression: str | None, supplied: Supplied, times: Sequence[float]
) -> Chosen:
    tables = list(chosen.tables)
    if expression is not None:
        place = Place("expression")
        if len(tables) > 1 or tables[0].expression is not None:
            reason = tr("is for one table with no expression of its own. Use the $ rows instead.")
            raise ModelError(reason, place)
        letters = [block.letter for block in tables[0].blocks if block.letter]
        tables[0] = replace(tables[0], expression=parse_boolean(expression, place, letters))
    unread = {fold(name): name for name in supplied}

    def filled(block: Block) -> Block:
        if block.kind is not Kind.COMPLEX:
            return block
        names = map(fold, (block.label, block.name, block.letter))
        if (key := next((name for name in names if name in unread), None)) is None:
            reason = tr("is a complex block. Give its probabilities in supplied, by its name.")
            raise ModelError(reason, block.cells[Role.NAME].place)
        name = unread.pop(key)
        items = read_vector(supplied[name], f"supplied[{name!r}]")
        if len(items) != len(times):
            reason = tr("needs one probability for each time: {count} in all.", count=len(times))
            raise ModelError(reason, Place(f"supplied[{name!r}]"))
        values = (read_probability(*item) for item in items)
        return replace(block, supplied=tuple(zip(times, values, strict=True)))

    tables = [replace(each, blocks=tuple(map(filled, each.blocks))) for each in tables]
    for name in unread.values():
        reason = tr("{name} is not a complex block. Check the name.", name=quoted(name))
        raise ModelError(reason, Place("supplied"))
    return chosen._replace(tables=tuple(tables))


def _rows(chosen: Chosen, times: Sequence[float]) -> Iterator[tuple[Any, ...]]:
    def rows(
        label: str, within: str, figure: Figure, chances: Chances, cost: float, shares: Floats
    ) -> Iterator[tuple[Any, ...]]:
        for time, working, failing, share in zip(times, *chances, shares, strict=True):
            yield label, within, time, figure.value, working, failing, share, cost

    no_shares = np.full(len(times), np.nan)
    totals, by_letter = {}, {table.letter: table for table in chosen.tables}
    for table in chosen.tables:
        name = table.label or "system"
        parts = [block_chances(block, times) for block in table.blocks]
        total = totals[table.letter] = combine(table, parts)
        for block, own, shares in zip(table.blocks, parts, _shares(table, parts), strict=True):
            yield from rows(block.label, name, block_figure(block), own, block_cost(block), shares)
        yield from rows(name, name, table_figure(table), total, table_cost(table), no_shares)
    for mode in (each for level in chosen.levels for each in level.conditions):
        named = [by_letter[letter] for letter in set(names_in(mode.expression))]
        figure = joined(map(table_figure, named), mode.expression)
        chances, cost = weigh(mode.expression, totals), sum(map(table_cost, named))
        yield from rows(mode.name or mode.text, "N+1", figure, chances, cost, no_shares)


def _shares(table: Table, parts: list[Chances]) -> Iterator[Floats]:
    """The share of the table's failure that would go if each block never failed."""
    total = combine(table, parts)
    perfect = Chances(np.ones_like(total.working), np.zeros_like(total.failing))
    for index, own in enumerate(parts):
        with np.errstate(divide="ignore", invalid="ignore"):
            if table.expression is None:
                gain = total.working * own.failing / own.working
            else:
                without = combine(table, [*parts[:index], perfect, *parts[index + 1 :]])
                gain = total.failing - without.failing
            shares = np.where(total.failing > 0, gain / total.failing, np.nan)
        yield shares


def _omissions(chosen: Chosen) -> Iterator[str]:
    for table in chosen.tables:
        if names := left_out(table):
            yield tr("Not in the expression: {names}", names=listed(names))
        if table.unused:
            yield tr("These columns were not used: {names}.", names=", ".join(table.unused))
