"""A workbook as a model: rows of drawn inputs in, the values of its result cells out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from supercab_py.commands.uncertainty.precedents import Precedents, needed_by
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.evaluator import Evaluator
from supercab_py.commands.workbook.snapshot import Cell, Name, Sheet, Snapshot
from supercab_py.engine.chain import Floats
from supercab_py.engine.uncertainty.sampling import Computed
from supercab_py.errors import ModelError
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

# A cell, or a name that stands for a number.
Source = Area | Name

_MOST_EXPLAINED = 20


@dataclass(frozen=True)
class SheetModel:
    book: Snapshot
    inputs: tuple[Area, ...]
    results: tuple[Area, ...]

    @classmethod
    def of(cls, book: Snapshot, sources: Sequence[Source], results: Sequence[Area]) -> "SheetModel":
        """A named constant is given a cell, on a sheet that only the copy has."""
        spare = "_" + max((sheet.name for sheet in book.sheets), key=len)
        homes = {
            source: Area(spare, row, 1)
            for row, source in enumerate(sources, 1)
            if isinstance(source, Name)
        }
        cells = {(home.row, 1): Cell(constant_of(name)) for name, home in homes.items()}
        names = tuple(
            name._replace(refers_to="=" + homes[name].reference(with_sheet=True))
            if name in homes
            else name
            for name in book.names
            if not name.name.startswith("_supercab")
        )
        copy = replace(book, sheets=(*book.sheets, Sheet(spare, cells)), names=names)
        inputs = tuple(homes[each] if isinstance(each, Name) else each for each in sources)
        return cls(needed_by(copy, [*results, *inputs]), inputs, tuple(results))

    def __call__(self, rows: Floats) -> Computed:
        evaluator = Evaluator(self.book)
        results, reasons = np.full((len(rows), len(self.results)), np.nan), dict[int, str]()
        for index, row in enumerate(rows.tolist()):
            for cell, drawn in zip(self.inputs, row, strict=True):
                evaluator.set_value(cell, drawn)
            for column, cell in enumerate(self.results):
                value = evaluator.value(cell)
                if isinstance(value, float) and math.isfinite(value):
                    results[index, column] = value
                elif index not in reasons:
                    reasons[index] = self._explain(evaluator, cell)
        return Computed(results, reasons)

    def check(self) -> list[str]:
        """Refuse results that do not come out here as the sheet shows them; return any doubts."""
        evaluator = Evaluator(self.book)
        for cell in self.results:
            shown, found = self.book.cell(cell).value, evaluator.value(cell)
            if not isinstance(shown, float):
                reason = tr(
                    "is not a number, so it cannot be studied. {cause}",
                    cause=self._explain(evaluator, cell),
                )
                raise ModelError(reason, cell.place)
            if not (isinstance(found, float) and math.isclose(shown, found, rel_tol=1e-6)):
                reason = tr(
                    "shows {shown}, but computing it again gives {found}. Recalculate the "
                    "workbook, and remove any random number or date that it depends on.",
                    shown=shown,
                    found=found,
                )
                raise ModelError(reason, cell.place)
        doubts = ((cell, evaluator.doubt(cell)) for cell in self.results)
        return [str(ModelError(doubt, cell.place)) for cell, doubt in doubts if doubt]

    def _explain(self, evaluator: Evaluator, result: Area) -> str:
        """The message of the failed call that is furthest upstream."""
        cells = Precedents(self.book, [result]).cells
        formulas = [cell for cell in cells if self.book.cell(cell).formula][:_MOST_EXPLAINED]
        for cell in reversed(formulas):
            if error := evaluator.error(cell):
                return str(ModelError(str(error), cell.place))
        reason = tr("The result is {text}, not a number.", text=quoted(evaluator.value(result)))
        return str(ModelError(reason, result.place))


def constant_of(name: Name) -> float | None:
    """The number that a name such as `=1E-5` or `=1/8760` stands for."""
    if any(letter.isalpha() and letter not in "eE" for letter in name.refers_to):
        return None
    blank = Snapshot((Sheet("S"),), Area("S", 1, 1))
    try:
        value = Evaluator(blank).evaluate(name.refers_to, "S")[0][0]
    except ModelError:
        return None
    return value if isinstance(value, float) else None
