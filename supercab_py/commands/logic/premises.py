"""What a generated chain takes for granted, and the formula that watches it.

Its rates are live, but its shape follows from the expression and the conditions and, once states
are merged, from which rates are 0 or come from one cell. If any of that changes, the chain's INIT
turns into a message, so that its results are errors rather than stale numbers.
"""

import re
from collections.abc import Sequence

from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.logic.layout import LogicCells
from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.functions.cells import read_text
from supercab_py.functions.logic.rules import looks_like_number, rule_label
from supercab_py.language import tr

# Excel takes no formula of more than 8,192 characters, and no text of more than 255 within one.
_LONGEST_FORMULA = 7_500
_LONGEST_TEXT = 120


def shared_symbols(book: Snapshot, rates: Sequence[Area]) -> list[int]:
    """For each rate, the first of them that comes from the same cell, name or formula."""
    first: dict[object, int] = {}
    return [
        first.setdefault((_origin(book, cell), book.cell(cell).value), index)
        for index, cell in enumerate(rates)
    ]


def guarded_start(
    block: Block,
    book: Snapshot,
    cells: LogicCells,
    zeros: Sequence[Area],
    twins: Sequence[tuple[Area, Area]],
) -> Formula | None:
    """1 while the rules stand, `zeros` are 0 and `twins` are equal. None if too long to write."""
    rules = cells.rules
    tests = [f'OR({cell}=0,{cell}="")' for cell in map(block.ref, zeros)]
    tests += [f"({block.ref(one)}={block.ref(other)})" for one, other in twins]
    for column in (rules.offset(0, right, rules.rows) for right in (0, 2)):
        filled = sum(where in book.sheet(rules.sheet).cells for where in column.positions())
        tests.append(f"(COUNTA({block.ref(column)})={filled})")
    tests.append(f"EXACT({block.ref(cells.expression)},{_spelled(book, cells.expression)})")
    for cell in _texts(book, rules):
        # By position: a reference would follow a rule that is dragged before or under another.
        position = f"{cell.row - rules.row + 1},{cell.column - rules.column + 1}"
        tests.append(f"EXACT(INDEX({block.ref(rules)},{position}),{_spelled(book, cell)})")
    message = literal(tr("Rules changed: Process their form, or type 1 here"))
    text = f"=IF({'*'.join(tests)}=1,1,{message})"
    return Formula(text) if len(text) <= _LONGEST_FORMULA else None


def _texts(book: Snapshot, rules: Area) -> list[Area]:
    """The labels and the conditions."""
    found = []
    for down, (label, rate, condition) in enumerate(book.values(rules)):
        shifted = looks_like_number(label)
        if rule_label(label):
            found.append(rules.offset(down))
        if (rate if shifted else condition) is not None:
            found.append(rules.offset(down, 1 if shifted else 2))
    return found


def _spelled(book: Snapshot, cell: Area) -> str:
    value = book.cell(cell).value
    text = value if isinstance(value, str) else read_text(value, cell.place)
    starts = range(0, max(len(text), 1), _LONGEST_TEXT)
    return "&".join(literal(text[start : start + _LONGEST_TEXT]) for start in starts)


def _origin(book: Snapshot, cell: Area) -> object:
    """Follow plain links and names, to a typed cell or to a formula that computes."""
    passed = {cell}
    while formula := book.cell(cell).formula:
        named = (
            name.refers_to
            for scope in (cell.sheet, None)
            for name in book.names
            if name.sheet == scope and name.name.casefold() == formula[1:].strip().casefold()
        )
        source = find_area(next(named, formula), cell.sheet)
        sheets = {sheet.name for sheet in book.sheets}
        if not source or source != source.offset() or source.sheet not in sheets:
            # =1/5000 in two cells is two rates that happen to be equal.
            refers = re.search(r"(?<![\w.])[^\W\d][\w.]*+(?!\()", formula)
            return (cell.sheet, formula.casefold()) if refers else cell
        if source in passed:
            break
        passed.add(cell := source)
    return cell
