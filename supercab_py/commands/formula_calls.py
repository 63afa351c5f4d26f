"""The calls of our functions in a cell, with the values and the cells of their arguments."""

from collections.abc import Iterator
from typing import NamedTuple

from supercab_py.commands.forms.arguments import argument_names
from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.evaluator import Evaluator
from supercab_py.commands.workbook.formula_text import Call, calls
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.functions import registry
from supercab_py.functions.cells import Grid


class CellCall(NamedTuple):
    """`cell` holds the formula. `areas` are the arguments that are cells, by their name."""

    cell: Area
    call: Call
    areas: dict[str, Area]

    def arguments(self, evaluator: Evaluator) -> list[Grid | None]:
        """One for each declared argument at least, None where it is left out."""
        given = [
            evaluator.evaluate(f"={text}", self.cell.sheet) if text else None
            for text in self.call.arguments
        ]
        declared = registry.get(self.call.name).declaration.parameters
        return given + [None] * (sum(not each.repeats for each in declared) - len(given))


def calls_in(book: Snapshot, cell: Area) -> Iterator[CellCall]:
    """The calls in a cell's formula, each after those that it holds."""
    cell = (book.cell(cell).array or cell).offset()
    for call in calls(book.cell(cell).formula or ""):
        names = argument_names(call.name, len(call.arguments))
        found = (_area(book, text, cell.sheet) for text in call.arguments)
        areas = {name: area for name, area in zip(names, found, strict=False) if area}
        yield CellCall(cell, call, areas)


def _area(book: Snapshot, text: str, sheet: str) -> Area | None:
    named = [
        name
        for name in book.names
        if name.name.casefold() == text.casefold() and name.sheet in (sheet, None)
    ]
    if named:
        text = max(named, key=lambda name: name.sheet is not None).refers_to
    return find_area(text, sheet)
