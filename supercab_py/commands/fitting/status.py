"""The line that says whether a fit has converged, and whether it still holds."""

import numpy as np

from supercab_py.commands.fitting import layout
from supercab_py.commands.fitting.study import Study
from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.language import tr

# More rates than this would make too long a formula.
_MOST_WATCHED = 80


def status(block: Block, study: Study, book: Snapshot) -> Content:
    """Words that change once the data, their kind or the law no longer match the results."""
    if not study.fit.converged:
        return tr("NOT CONVERGED: Process again to go on.")
    rows = book.values(study.cells)
    # Hosts differ on whether a sum counts TRUE or a number typed as text.
    if any(type(value) not in (float, type(None)) for row in rows for value in row):
        return tr("Converged when last processed.")
    first, second = np.array([[value or 0.0 for value in row] for row in rows]).T
    left, right = (block.ref(study.cells.offset(0, n, study.cells.rows)) for n in (0, 1))
    sums = {
        f"SUM({left})": first.sum(),
        f"SUMPRODUCT({left},{left})": first @ first,
        f"SUM({right})": second.sum(),
        f"SUMPRODUCT({left},{right})": first @ second,
    }
    same = [_is_still(call, total) for call, total in sums.items()]
    for setting in (layout.KIND, layout.LAW, layout.DIMENSION):
        cell, value = study.settings.cell(setting), study.settings[setting]
        typed = book.cell(cell).value
        kept = isinstance(typed, str) and typed.strip() and setting not in study.settings.overridden
        shown = literal(str(typed) if kept else tr(value)) if setting.choices else value
        same.append(f"{block.ref(cell)}={shown}")
    if study.rates is not None:
        filled = [at for at in study.rates.positions() if at in book.sheet(study.rates.sheet).cells]
        if len(filled) > _MOST_WATCHED:
            return tr("Converged when last processed.")
        same.append(f"COUNTA({block.ref(study.rates)})={len(filled)}")
        for cell in (Area(study.rates.sheet, *at) for at in filled):
            if isinstance(rate := book.cell(cell).value, str):
                same.append(f"{block.ref(cell)}={literal(rate)}")
            elif isinstance(rate, float):
                same.append(_is_still(block.ref(cell), rate))
    words = map(
        literal, (tr("Converged."), tr("OUT OF DATE: the form has changed. Process again."))
    )
    return Formula(f"=IF(AND({','.join(same)}),{','.join(words)})")


def _is_still(formula: str, value: float) -> str:
    return f"ABS({formula}-{value:.15E})<={value * 1e-11:.1E}"
