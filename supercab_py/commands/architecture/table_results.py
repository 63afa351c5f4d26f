"""The results of one table: a formula for each block at each time, and the total."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import count

from supercab_py.commands.architecture import columns as keys
from supercab_py.commands.architecture.checks import TableChecks
from supercab_py.commands.architecture.columns import (
    Column,
    Columns,
    common_columns,
    first_column,
    only_if,
    share_of_failure,
    too_large,
)
from supercab_py.commands.architecture.evaluation import chain_of, logical_chain, told_of
from supercab_py.commands.architecture.figures import block_figure, counted_blocks, table_figure
from supercab_py.commands.architecture.formulas import (
    MOST_ARGUMENTS,
    AtTime,
    Formulas,
    converted_inputs,
    is_chain,
    proba,
    spelled,
)
from supercab_py.commands.architecture.inputs import Inputs, call, number
from supercab_py.commands.architecture.lives import Life, block_life, table_life
from supercab_py.commands.architecture.mean_times import block_mean_times, table_mean_times
from supercab_py.commands.architecture.models import Input, is_exponential, needs_chain
from supercab_py.commands.architecture.reader import reader_of
from supercab_py.commands.architecture.supplied import Typed, typed_results
from supercab_py.commands.architecture.table import Block, Kind, Role, Table
from supercab_py.commands.architecture.timeline import Timeline
from supercab_py.commands.forms import block as forms
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.logic.live_chain import put_chain
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula, SetCells, SetStyle
from supercab_py.commands.workbook.formula_text import references
from supercab_py.errors import ModelError
from supercab_py.language import tr

SET_PART = "set "
SHARE_STYLE = replace(look.RESULT, number_format="0.00%")
COST_STYLE = replace(look.RESULT, number_format="#,##0.00")
_SUPPLIED = replace(look.PROBABILITY, fill=look.INPUT.fill)
_SHOWN_RATE = replace(look.LINKED, number_format="[=0]0;[<0.01]0.000E+00;General")
_SHOWN_MTTF = replace(look.LINKED, number_format="[>=1000000000]0.000E+00;[<100]0.00;0")


class TableResults:
    """Making one writes the results. `row` is that of the total."""

    def __init__(self, desk: Desk, table: Table, timeline: Timeline) -> None:
        self._desk, self.table, self.timeline = desk, table, timeline
        self.row, self.counted = table.area.last_row, counted_blocks(table)
        self._inputs = Inputs(reader_of(desk).cells(table.anchor.sheet), table)
        self._complex = [block for block in table.blocks if block.kind is Kind.COMPLEX]
        self._set_numbers = count(1)
        self.new_groups: list[Block] = []
        self.set_parts: set[str] = set()
        self._typed = [t for b in self._complex for t in typed_results(desk, table.anchor, b)]
        wanted = self._wanted_columns()
        self.columns = Columns(self._corner(len(wanted)), timeline, wanted)
        places = {key: self.columns.cell(1, key).column for key in Input if key in self.columns}
        self._formulas = Formulas(table, self._inputs, places)
        old = (Area(table.area.sheet, *where) for where in table.area.positions())
        cleared = dict.fromkeys(filter(desk.outputs.wrote, old))
        checks = TableChecks(desk.book, table, cleared | self._put_chain_sums())
        self._fresh = self.columns.put_check(
            self.row, keys.CHECK, [checks.form(), *timeline.pins, *checks.clauses()]
        )
        self.unchanged = ""
        if timeline.has_mean_times:
            tests = [self._fresh, checks.values()]
            self.unchanged = self.columns.put_check(self.row, keys.FROZEN, tests)
        for (row, key), formula in self._formulas.helpers(table.blocks):
            self.columns.put(row, key, formula)
        for index, block in enumerate(table.blocks):
            desk.request.progress(index / len(table.blocks))
            self._put_block(index, block)
        self._put_total()
        if keys.SHARE in self.columns:
            self._put_shares()
        given = {_row(block) for block in self._complex}
        for row in self._rows():
            self.columns.fill(row, range(len(timeline.times)) if row in given else ())
        self.columns.write(desk, table.anchor)

    @cached_property
    def lives(self) -> list[Life]:
        return list(map(block_life, self.table.blocks))

    @cached_property
    def life(self) -> Life:
        return table_life(self.table, self.lives)

    def blocks_area(self, key: Hashable) -> Area:
        """One column, between the headers and the total."""
        return self.columns.cell(self.table.area.row + 1, key, self.table.area.rows - 2)

    def _wanted_columns(self) -> list[Column]:
        wanted = common_columns(self.timeline)
        if len(self.counted) > 1 and (
            not self.table.expression or len(self.counted) <= MOST_ARGUMENTS
        ):
            wanted.append(Column(keys.SHARE, tr("Share of failure"), SHARE_STYLE))
        if Role.COST in self.table.headers:
            wanted.append(Column(keys.COST, tr("Cost"), COST_STYLE))
        wanted.append(Column(Input.ON, "λ ON (1/h)", look.RATE))
        wanted.append(Column(Input.OFF, "λ OFF (1/h)", look.RATE))
        converted = {helper.input for helper in converted_inputs(self.table, self._inputs)}
        titles = _helper_titles()
        wanted += [Column(key, titles[key], look.LINKED) for key in titles if key in converted]
        wanted.append(Column(keys.CHECK, tr("Up to date"), look.LINKED))
        if self.timeline.has_mean_times:
            wanted.append(Column(keys.FROZEN, tr("Same values"), look.LINKED))
        return wanted

    def _rows(self) -> list[int]:
        blocks = self.table.blocks
        members = (each.cells[Role.NAME].row for block in blocks for each in block.elements)
        return sorted({self.row, *map(_row, blocks), *members})

    def _corner(self, width: int) -> Area:
        table = self.table
        if self._typed:
            column = min(
                record.area.column
                for record in self._desk.outputs.of(table.anchor, self._desk.job)
                if record.area.overlaps(self._typed[0].header)
            )
        else:
            rows = [table.area.row, *self._rows()]
            column = first_column(self._desk, table.anchor, table.area, rows, width)
        for typed in self._typed:
            self._keep(typed, typed.area.column - column)
        return table.anchor._replace(column=column)

    def _keep(self, typed: Typed, index: int) -> None:
        """Refuse to leave what the user typed under another time than it was typed for."""
        hours, formula = self.timeline.hours, typed.cell.formula
        read = references(formula or "", typed.area.sheet)
        follows = typed.header in read and typed.unit == self.timeline.unit
        if index >= len(hours) or not (
            math.isclose(hours[index], typed.hours, rel_tol=1e-12)
            or (follows and math.isfinite(hours[index] + typed.hours))
        ):
            reason = tr(
                "was typed for another time than this column would now have. Clear it, Process, "
                "then type it under its time."
            )
            raise ModelError(reason, typed.area.place)
        if formula and self._desk.outputs.wrote(typed.area):
            # It looks like one of ours, so it went with the old results.
            self._desk.add(
                SetStyle(typed.area, _SUPPLIED), SetCells(typed.area, [[Formula(formula)]])
            )

    def _put_chain_sums(self) -> dict[Area, float | str]:
        """Show a chain's rates on its closing row, in the headers' units. Returns their values."""
        block, values = forms.Block(self.table.area), dict[Area, float | str]()
        typed = reader_of(self._desk).cells(self.table.anchor.sheet)
        for chain in self.table.blocks:
            if not is_chain(chain) or chain.has_law:
                continue
            on = sum(each.count * each.working_rate for each in chain.elements)
            for role, key, rate in (
                (Role.ON, Input.ON, on),
                (Role.OFF, Input.OFF, chain.waiting_rate),
            ):
                if (cell := chain.cells.get(role)) is None or cell[1:3] in typed:
                    continue
                hours, total = self._inputs.hours(role), self._formulas.chain_sum(chain, key)
                total += "" if hours == 1 else f"*{number(hours)}"
                if self._inputs.headers[role].is_rate:
                    style, values[cell] = _SHOWN_RATE, rate * hours
                else:
                    style, values[cell] = _SHOWN_MTTF, 1 / (rate * hours) if rate else "inf"
                    total = f'IF({total}=0,"inf",1/({total}))'
                block.contents[cell[1:3]], block.styles[cell[1:3]] = Formula("=" + total), style
        if values:
            self._desk.put_at(block, self.table.anchor, "chain rates")
        return values

    def _put_block(self, index: int, block: Block) -> None:
        columns, formulas, row = self.columns, self._formulas, _row(block)
        figure = block_figure(block)
        chain = self._put_chain(block) if needs_chain(block) else None
        if block.kind is Kind.COMPLEX:
            taken = {typed.area for typed in self._typed}
            for time in range(len(self.timeline.times)):
                if columns.cell(row, time) not in taken:
                    columns.show(row, time, None, _SUPPLIED)
        else:
            _check_size(block)
            at = formulas.probability(block, chain)
            for time in range(len(self.timeline.times)):
                columns.put_chance(row, time, at(columns.hours(time)), figure)
            columns.put_equivalent(
                row, formulas.first_failure(block) if is_exponential(block) else None
            )
        columns.show(row, keys.FIGURE, tr(figure.value))
        if block.is_group:
            self._mark_members(block)
        if self.timeline.has_mean_times and block.kind not in (Kind.COMPLEX, Kind.PROBABILITY):
            values = block_mean_times(
                block, self.lives[index], formulas, chain, partial(columns.ref, row)
            )
            columns.put_mean_times(row, values, self.unchanged)
        if keys.COST in columns:
            columns.put(row, keys.COST, formulas.cost(block))

    def _mark_members(self, block: Block) -> None:
        """A forgotten rate makes a chain as well as an intended one: show it, and tell it once."""
        marks = {Kind.LOGICAL: tr("in the set"), Kind.COMPLEX: tr("only listed")}
        mark = marks.get(block.kind, tr("in the chain"))
        rows = [each.cells[Role.NAME].row for each in block.elements]
        for row in rows:
            self.columns.show(row, keys.FIGURE, mark, look.UNUSED)
        before = (self._desk.book.cell(self.columns.cell(row, keys.FIGURE)) for row in rows)
        if block.kind is not Kind.LOGICAL and any(cell.value != mark for cell in before):
            self.new_groups.append(block)

    def _put_chain(self, block: Block) -> AtTime:
        rank = next(self._set_numbers)
        name = block.letter or block.name or str(rank)
        part = SET_PART + name
        self.set_parts.add(part)
        sheet = " ".join(filter(None, (tr("Set"), self.table.letter, name)))
        title = tr(
            "Logical set {name}: {expression}",
            name=block.label or rank,
            expression=block.expression_text,
        )
        for record in self._desk.outputs.of(self.table.anchor, self._desk.job):
            if (
                record.part == part
                and record.marks
                and (typed := self._desk.outputs.amendments(record))
            ):
                message = tr(
                    "The chain was made again without what you typed in {cell}.",
                    cell=typed[0].place,
                )
                self._desk.say(message)
        with told_of(block):
            laid = put_chain(
                self._desk,
                self.table.anchor,
                logical_chain(block),
                self._formulas.chain_rates(block),
                part=part,
                title=title,
                sheet=sheet,
            )
        return partial(laid.call, self.columns.block)

    def _put_total(self) -> None:
        columns, row, figure = self.columns, self.row, table_figure(self.table)
        for time in range(len(self.timeline.times)):
            total = self._total(time)
            given = [columns.ref(_row(b), time) for b in self.counted if b.kind is Kind.COMPLEX]
            if given:
                blank = call("OR", *(f'{cell}=""' for cell in given))
                total = call("IF", blank, literal(tr("incomplete")), total)
            columns.put_chance(row, time, only_if(self._fresh, total), figure, bold=True)
        columns.show(row, keys.FIGURE, tr(figure.value), replace(look.LINKED, bold=True))
        columns.put_equivalent(row, bold=True)
        if self.timeline.has_mean_times:
            areas = {name: self.blocks_area(name).reference() for name in keys.MEAN_TIMES}
            cell, last = partial(columns.ref, row), len(self.timeline.times) - 1
            steady = cell(last) if math.isinf(self.timeline.times[last]) else None
            values = table_mean_times(self.table, self.lives, self.life, areas, cell, steady)
            guarded = {
                k: only_if(self._fresh, v) if isinstance(v, str) else v for k, v in values.items()
            }
            columns.put_mean_times(row, guarded, self.unchanged, bold=True)
        if keys.COST in columns:
            total = call("SUM", self.blocks_area(keys.COST).reference())
            columns.put(row, keys.COST, only_if(self._fresh, total), bold=True)

    def _total(self, time: int) -> str:
        if self.table.expression is not None:
            text, letters = spelled(self.table.expression)
            rows = {block.letter: _row(block) for block in self.counted}
            ordered = [rows[letter] for letter in letters]
            cells = [self.columns.ref(row, time) for row in ordered]
            if len(cells) > MOST_ARGUMENTS:
                cells = list(self._runs(ordered, time))
            if len(cells) > MOST_ARGUMENTS:
                raise too_large(self.columns.cell(self.row, time))
            return call("PROBA", text, *cells)
        # PRODUCT would skip a text, and take any number: PROBA checks what the user typed.
        given = [_row(block) for block in self._complex]
        rows_left = sorted(set(range(self.table.area.row + 1, self.row)) - set(given))
        factors = [call("PRODUCT", run) for run in self._runs(rows_left, time, with_blocks=True)]
        factors += [call("PROBA", '"a"', self.columns.ref(row, time)) for row in given]
        return "*".join(factors)

    def _runs(self, rows: Sequence[int], time: int, *, with_blocks: bool = False) -> Iterator[str]:
        """Ranges that cover `rows` in their order. PRODUCT makes 0 of one that holds no block."""
        own, start = set(map(_row, self.table.blocks)), 0
        for end, row in enumerate(rows, 1):
            if end == len(rows) or rows[end] != row + 1:
                if not with_blocks or own.intersection(rows[start:end]):
                    yield self.columns.cell(rows[start], time, end - start).reference(
                        absolute=False
                    )
                start = end

    def _put_shares(self) -> None:
        """The criticality of a block: what the system gains if it never fails, over 1 - R."""
        columns, last = self.columns, self.timeline.last
        total = columns.cell(self.row, last).reference()
        chances: Mapping[str, str] = {b.letter: columns.ref(_row(b), last) for b in self.counted}
        for block in self.counted:
            own = columns.ref(_row(block), last)
            if self.table.expression is None:
                checked = call("PROBA", '"a"', own) if block.kind is Kind.COMPLEX else own
                share = f"{total}*(1/{checked}-1)/(1-{total})"
                share = call("IF", f"{total}=0", literal(tr("not defined")), share)
            else:
                perfect = proba(self.table.expression, {**chances, block.letter: "1"})
                share = f"({perfect}-{total})/(1-{total})"
            columns.put(_row(block), keys.SHARE, share_of_failure(total, share))


def _row(block: Block) -> int:
    return block.cells[Role.NAME].row


def _check_size(block: Block) -> None:
    """Build a redundancy's chain, so that one past the limits is refused with its cell."""
    if block.kind is not Kind.LOGICAL and (block.is_repaired or block.has_spares):
        with told_of(block):
            chain_of(block)


def _helper_titles() -> dict[Input, str]:
    hours = f" ({tr('h')})"
    return {
        Input.COPIES: "Nb",
        Input.RECONFIGURATION: tr("Reconfig.") + hours,
        Input.RECONFIGURATION_STAGES: "k " + tr("Reconfig."),
        Input.REPAIR: "MTTR" + hours,
        Input.REPAIR_STAGES: "k MTTR",
        Input.STOCK: "Stock",
        Input.MDT: "MDT" + hours,
        Input.TAT: "TAT" + hours,
    }
