"""What may be learnt of a document while Calc is in the middle of calculating it."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.formula_text import Token, area_of, shift, tokenize
from supercab_py.hosts.calc import ranges
from supercab_py.hosts.calc.grammar import PREFIX, respelled
from supercab_py.hosts.calc.ranges import CalcFormula
from supercab_py.hosts.calc.remote import Uno, elements

_HIDDEN_PRECEDENTS = ("INDIRECT", "OFFSET", "MULTIPLE.OPERATIONS")


class SheetSurvey:
    def __init__(self, document: Uno, sheet: Uno) -> None:
        self._document = document
        self.sheet = sheet
        self.name: str = sheet.getName()
        self.formulas = list(ranges.formulas_in(sheet, self.name))

    @cached_property
    def dates(self) -> list[Area]:
        kinds = ranges.DATE | ranges.TIME
        return list(ranges.formatted_areas(self._document, self.sheet, self.name, kinds))

    def has_blank(self, area: Area) -> bool:
        filled = sum(
            max(0, min(last, area.last_row) - max(first, area.row) + 1)
            for column in range(area.column, area.last_column + 1)
            for first, last in self._filled_rows.get(column, ())
        )
        return filled < area.rows * area.columns

    def formulas_within(self, area: Area) -> list[CalcFormula]:
        if area.rows * area.columns > len(self.formulas):
            return [formula for formula in self.formulas if formula.area.overlaps(area)]
        return list(filter(None, map(self._formula_at.get, area.positions())))

    @cached_property
    def _formula_at(self) -> dict[Position, CalcFormula]:
        return {cell: formula for formula in self.formulas for cell in formula.area.positions()}

    @cached_property
    def _filled_rows(self) -> dict[int, list[tuple[int, int]]]:
        runs = defaultdict(list)
        for area in ranges.filled_areas(self.sheet, self.name, ranges.CONSTANTS | ranges.FORMULAS):
            for column in range(area.column, area.last_column + 1):
                runs[column].append((area.row, area.last_row))
        return runs


class Survey:
    """Holds until the document changes."""

    def __init__(self, document: Uno) -> None:
        sheets = (SheetSurvey(document, sheet) for sheet in elements(document.getSheets()))
        self.sheets = {sheet.name: sheet for sheet in sheets}
        self.names = {
            (name.sheet, name.name.casefold()): name.refers_to
            for name in ranges.read_names(document)
        }
        self._constants: dict[Area, Uno] = {}
        self._independent: set[Area] = set()

    def definition(self, token: Token, seen_from: Area) -> str | None:
        """What a name stands for in the formula of that cell, without its "="."""
        key = token.body.casefold()
        formula = self.names.get((token.sheet or seen_from.sheet, key), self.names.get((None, key)))
        return formula and shift(formula[1:], seen_from.row - 1, seen_from.column - 1, wrap=True)

    def values(self, area: Area) -> Uno:
        """The rows of `area`, or None if they may wait for the call that we are answering.

        Asking Calc for such a cell would make it report a circular reference.
        """
        if area in self._constants:
            return self._constants[area]
        sheet = self.sheets[area.sheet]
        formulas = sheet.formulas_within(area)
        if not self._are_independent(formulas):
            return None
        rows = ranges.range_of(sheet.sheet, area).getDataArray()
        if not formulas:
            self._constants[area] = rows
        return rows

    def _are_independent(self, formulas: list[CalcFormula]) -> bool:
        """Whether they reach no call of ours, however indirectly."""
        seen: set[Area] = set()
        waiting = list(formulas)
        while waiting:
            formula = waiting.pop()
            if formula.area in seen or formula.area in self._independent:
                continue
            seen.add(formula.area)
            for area in self._precedents(respelled(formula.text), formula.area, ()):
                if area is None or area.sheet not in self.sheets:
                    return False
                waiting += self.sheets[area.sheet].formulas_within(area)
        self._independent |= seen
        return True

    def _precedents(self, text: str, cell: Area, within: tuple[str, ...]) -> Iterator[Area | None]:
        """None stands for a call of ours, or for cells that the text does not show."""
        for token in tokenize(text):
            if token.kind == "reference":
                yield area_of(token, cell.sheet)
            elif token.kind == "name" and token.body not in ("TRUE", "FALSE"):
                defined = None if token.body in within else self.definition(token, cell)
                inner = (*within, token.body)
                yield from self._precedents(defined, cell, inner) if defined else [None]
            elif token.kind == "table" or token.body.startswith((PREFIX, ":", *_HIDDEN_PRECEDENTS)):
                yield None
