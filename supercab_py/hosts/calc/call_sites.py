"""Finds the formula behind a call, to recover what Calc does not pass.

Calc gives neither the calling cell nor the size of its array, passes a single empty cell as
0, and passes a date as a plain number. So the call is compared with every formula that names
the function. All that could have made it are kept: one of them certainly did.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, zip_longest
from typing import Any, NamedTuple

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.formula_text import calls, tokenize
from supercab_py.functions.cells import Shape
from supercab_py.hosts.calc.grammar import PREFIX, bound_name, respelled
from supercab_py.hosts.calc.operands import OMITTED, Operand, Outline, read_operand
from supercab_py.hosts.calc.survey import Survey

# Each argument that may be empty doubles the readings. Past this, only the extremes are tried.
_MOST_DOUBTS = 4


class Reading(NamedTuple):
    """One way to understand a call: which zeros are empty cells, and which numbers dates."""

    shape: Shape = (1, 1)
    blanks: frozenset[int] = frozenset()
    dates: tuple[tuple[int, Area], ...] = ()


class Site(NamedTuple):
    area: Area
    operands: tuple[Operand, ...]


class Family(NamedTuple):
    """What sites have in common that can only be told apart by their values."""

    shape: Shape
    outlines: tuple[Outline, ...]


class CallSites:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._families: dict[str, dict[Family, list[Site]]] = defaultdict(lambda: defaultdict(list))
        self._misleading: dict[str, bool] = {}
        self._named_calls = self._names_that_call()
        self._operands: dict[tuple[str, str], Operand] = {}
        for sheet in survey.sheets.values():
            for formula in sheet.formulas:
                if PREFIX in formula.text or self._named_calls:
                    self._add(respelled(formula.text), formula.area, ())

    def readings(self, name: str, arguments: Sequence[Any], sized: bool) -> dict[Reading, Area]:
        """Every reading that the call may have, each with a cell that would mean it.

        The shape counts only for a `sized` function. There is none for a call that can be
        taken as it comes.
        """
        if not self._is_misleading(name, sized):
            return {}
        rivals: dict[tuple[Reading, ...], list[list[Site]]] = defaultdict(list)
        for family, sites in self._families[name].items():
            pairs = zip_longest(family.outlines, arguments)
            if all((outline or OMITTED.outline).admits(value) for outline, value in pairs):
                rivals[tuple(_readings(family, arguments, sized))].append(sites)
        found: dict[Reading, Area] = {}
        # The most numerous come last, where they need no check if all others were ruled out.
        ranked = sorted(rivals, key=lambda readings: sum(map(len, rivals[readings])))
        for readings in ranked:
            certain = not found and readings is ranked[-1]
            for site in (site for sites in rivals[readings] for site in sites):
                if certain or self._may_have_made(site, arguments):
                    found.update(dict.fromkeys(readings, site.area))
                    break
        return found

    def _is_misleading(self, name: str, sized: bool) -> bool:
        """Whether any call of the function could mean more than its arguments show."""
        if name not in self._misleading:
            self._misleading[name] = any(
                (sized and family.shape != (1, 1))
                or any(each.dates or each.kind in ("blank", "doubtful") for each in family.outlines)
                for family in self._families[name]
            )
        return self._misleading[name]

    def _may_have_made(self, site: Site, arguments: Sequence[Any]) -> bool:
        # Zeros and single values differ most often, and cost least to read.
        pairs = sorted(
            zip(site.operands, arguments, strict=False),
            key=lambda pair: (pair[1] != 0.0, isinstance(pair[1], tuple)),
        )
        return all(operand.may_be(value, self._survey) for operand, value in pairs)

    def _add(self, formula: str, area: Area, within: tuple[str, ...]) -> None:
        for call in calls(formula, bound_name):
            operands = tuple(self._operand(text, area) for text in call.arguments)
            family = Family((area.rows, area.columns), tuple(each.outline for each in operands))
            self._families[call.name][family].append(Site(area, operands))
        for token in tokenize(formula) if self._named_calls else ():
            key = token.body.casefold()
            if token.kind == "name" and key in self._named_calls and key not in within:
                self._add(self._survey.definition(token, area) or "", area, (*within, key))

    def _operand(self, text: str, area: Area) -> Operand:
        key = area.sheet, text
        if key in self._operands:
            return self._operands[key]
        operand = read_operand(text, area, self._survey)
        # A name may mean something else in the next cell.
        if not any(token.kind == "name" for token in tokenize(text)):
            self._operands[key] = operand
        return operand

    def _names_that_call(self) -> set[str]:
        """The defined names that lead to a call of ours, directly or through others."""
        found: set[str] = set()
        while True:
            more = {
                name
                for (_, name), formula in self._survey.names.items()
                if PREFIX in formula
                or any(token.body.casefold() in found for token in tokenize(formula))
            }
            if more <= found:
                return found
            found |= more


def _readings(family: Family, arguments: Sequence[Any], sized: bool) -> Iterator[Reading]:
    outlines = list(enumerate(family.outlines[: len(arguments)]))
    blanks = frozenset(at for at, outline in outlines if outline.kind == "blank")
    doubts = [at for at, outline in outlines if outline.kind == "doubtful" and arguments[at] == 0.0]
    dates = tuple((at, part) for at, outline in outlines for part in outline.dates)
    few = len(doubts) <= _MOST_DOUBTS
    for count in range(len(doubts) + 1) if few else (0, 1, len(doubts)):
        for chosen in combinations(doubts, count):
            yield Reading(family.shape if sized else (1, 1), blanks.union(chosen), dates)
