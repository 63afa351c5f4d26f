"""Binds calls of our functions to this extension, whichever program saved them."""

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.formula_text import reads_libraries
from supercab_py.hosts.calc.grammar import rebound
from supercab_py.hosts.calc.ranges import defined_names, formulas_in, range_of
from supercab_py.hosts.calc.remote import Uno, elements
from supercab_py.hosts.calc.undoing import unrecorded


def relink(document: Uno) -> list[Area]:
    """Returns the formulas that Calc would not let us change."""
    for _, named in defined_names(document):
        content = named.getContent()
        if rebound(content) != content:
            named.setContent(rebound(content))
    refused = []
    for sheet in elements(document.getSheets()):
        for formula in list(formulas_in(sheet, sheet.getName())):
            text = rebound(formula.text)
            if text == formula.text:
                continue
            cells = range_of(sheet, formula.area)
            if formula.is_array:
                cells.setArrayFormula(text)
                now = cells.getArrayFormula()[1:-1]
            else:
                cell = cells.getCellByPosition(0, 0)
                cell.setFormula(text)
                now = cell.getFormula()
            # A custom function stays as it was until the extension is installed again.
            if now == formula.text and sheet.isProtected():
                refused.append(formula.area)
    return refused


def _calls_custom_functions(document: Uno) -> bool:
    texts = [named.getContent() for _, named in defined_names(document)]
    for sheet in elements(document.getSheets()):
        texts += [formula.text for formula in formulas_in(sheet, sheet.getName())]
    return any(map(reads_libraries, set(texts)))


def relink_on_opening(document: Uno) -> list[Area]:
    """As `relink`, but the document seems untouched, and may be read-only."""
    was_modified, was_automatic = document.isModified(), document.isAutomaticCalculationEnabled()
    document.IsChangeReadOnlyEnabled = True
    document.enableAutomaticCalculation(False)
    try:
        with unrecorded(document):
            return relink(document)
    finally:
        document.enableAutomaticCalculation(was_automatic)
        if _calls_custom_functions(document):
            document.calculateAll()
        else:
            document.calculate()
        document.IsChangeReadOnlyEnabled = False
        if document.isModified() and not was_modified:
            document.setModified(False)
