"""The form `ETATS RECHERCHES :`, and what Process makes of it."""

from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import read_settings
from supercab_py.commands.logic.layout import HEADS, LOGIC_SETTINGS, LogicCells, rules_area
from supercab_py.commands.logic.output import Analysis, put_analysis
from supercab_py.commands.workbook.edits import SetCells
from supercab_py.engine.logic.rules import CommonCause, Repair, RuleSet
from supercab_py.errors import ModelError
from supercab_py.functions.cells import Value, read_single
from supercab_py.functions.expressions.tokens import name_key
from supercab_py.functions.logic.rules import RATES, read_condition, read_rules, rule_label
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
    _refuse_stray_rules(desk, form, rule_set)
    rates = [cells.rules.offset((at.row or 1) - 1, (at.column or 1) - 1) for at in places]
    for cell, rule in zip(rates, rule_set.rules, strict=True):
        # Arithmetic on a number typed as text would depend on the host and its language.
        if isinstance(book.cell(cell).value, str) and not book.cell(cell).formula:
            assert isinstance(rule.rate, float)
            desk.add(SetCells(cell, [[rule.rate]]))
    return Analysis(form, cells, rule_set, wanted, rates)


def _refuse_stray_rules(desk: Desk, form: Form, rule_set: RuleSet) -> None:
    """A repair rate or a common cause typed beside the form would be left out unseen.

    Where the form has such a row of its own, the other is a table of data.
    """
    repaired = {rule.element for rule in rule_set.rules if isinstance(rule, Repair)}
    lacking = {(Repair, name_key(name)) for name in rule_set.elements if name not in repaired}
    no_cause = not any(isinstance(rule, CommonCause) for rule in rule_set.rules)
    sheet = form.anchor.sheet
    for cell, *_ in desk.labels(sheet).matching(".+"):
        kind, name = rule_label(desk.book.cell(cell).value) or (None, "")
        if kind is None:
            continue
        rate, elements = desk.book.values(cell.offset(0, 1, 1, 2))[0]
        is_cause = kind is CommonCause and no_cause and _lists(elements, rule_set)
        if (
            isinstance(rate, float)
            and (is_cause or (kind, name_key(name)) in lacking)
            and not any(other.area.overlaps(cell) for other in desk.forms(sheet))
        ):
            reason = tr(
                "is outside the rules in {cells}. Move it into their first column, or rename it.",
                cells=(form.data or form.area).place,
            )
            raise ModelError(reason, cell.place)


def _lists(value: Value, rule_set: RuleSet) -> bool:
    typed = {name_key(name.strip()) for name in str(value).split("*")}
    return typed <= set(map(name_key, rule_set.elements))


def _process(desk: Desk, form: Form) -> None:
    put_analysis(desk, _read(desk, form), read_settings(desk, form))


LOGIC = form_kind("logic analyser", HEADS, _find, _process, LOGIC_SETTINGS)
