"""The form `ETATS RECHERCHES :`, and what Process makes of it."""

from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import read_settings
from supercab_py.commands.logic.layout import HEADS, LOGIC_SETTINGS, LogicCells, rules_area
from supercab_py.commands.logic.output import Analysis, put_analysis
from supercab_py.commands.logic.strays import refuse_stray_rules
from supercab_py.commands.workbook.edits import SetCells
from supercab_py.errors import ModelError
from supercab_py.functions.cells import read_single
from supercab_py.functions.logic.rules import RATES, read_condition, read_rules
from supercab_py.language import tr


def _find(desk: Desk, sheet: str) -> list[Form]:
    forms = []
    for label in desk.labels(sheet).matching(HEADS):
        rules = rules_area(desk, label.cell)
        if rules or (label.colon and label.key.startswith("etat")):
            rows = rules.last_row - label.cell.row + 1 if rules else 1
            forms.append(Form(LOGIC, label.cell, label.cell.offset(0, 0, rows, 3), rules))
    return forms


def _read(desk: Desk, form: Form) -> Analysis:
    if form.data is None:
        reason = tr("has no rates under it. In this column, type Lbda : and Mua : for element a.")
        raise ModelError(reason, form.anchor.place)
    book, cells = desk.book, LogicCells(form.anchor.offset(0, 1), form.data)
    with on_sheet({"Expression": cells.expression, RATES: cells.rules}, form.anchor):
        rule_set, places = read_rules(book.values(cells.rules))
        typed = read_single(book.values(cells.expression), "Expression")
        wanted = read_condition(typed, rule_set.elements)
    refuse_stray_rules(desk, cells.rules, rule_set)
    rates = [cells.rules.offset((at.row or 1) - 1, (at.column or 1) - 1) for at in places]
    for cell, rule in zip(rates, rule_set.rules, strict=True):
        # Arithmetic on a number typed as text would depend on the host and its language.
        if isinstance(book.cell(cell).value, str) and not book.cell(cell).formula:
            assert isinstance(rule.rate, float)
            desk.add(SetCells(cell, [[rule.rate]]))
    return Analysis(form, cells, rule_set, wanted, rates)


def _process(desk: Desk, form: Form) -> None:
    put_analysis(desk, _read(desk, form), read_settings(desk, form))


LOGIC = form_kind("logic analyser", HEADS, _find, _process, LOGIC_SETTINGS)
