"""Rules typed beside a logic form, which would be left out of its chain unseen."""

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.workbook.address import LAST_COLUMN, Area
from supercab_py.engine.logic.rules import CommonCause, Repair, RuleSet
from supercab_py.errors import ModelError
from supercab_py.functions.cells import Item, Value
from supercab_py.functions.expressions.tokens import name_key
from supercab_py.functions.logic.rules import looks_like_number, read_condition, rule_label
from supercab_py.language import tr


def refuse_stray_rules(desk: Desk, rules: Area, rule_set: RuleSet) -> None:
    _refuse_labelled(desk, rules, rule_set)
    _refuse_conditional(desk, rules, rule_set)


def _refuse_labelled(desk: Desk, rules: Area, rule_set: RuleSet) -> None:
    """Where the form has such a repair or common cause of its own, the other is a table of data."""
    repaired = {rule.element for rule in rule_set.rules if isinstance(rule, Repair)}
    lacking = {(Repair, name_key(name)) for name in rule_set.elements if name not in repaired}
    no_cause = not any(isinstance(rule, CommonCause) for rule in rule_set.rules)
    for cell, *_ in desk.labels(rules.sheet).matching(".+"):
        kind, name = rule_label(desk.book.cell(cell).value) or (None, "")
        if kind is None:
            continue
        rate, elements = desk.book.values(cell.offset(0, 1, 1, 2))[0]
        is_cause = kind is CommonCause and no_cause and _lists(elements, rule_set)
        if (
            isinstance(rate, float)
            and (is_cause or (kind, name_key(name)) in lacking)
            and not _in_a_form(desk, cell)
        ):
            reason = tr(
                "is outside the rules in {cells}. Move it into their first column, or rename it.",
                cells=rules.place,
            )
            raise ModelError(reason, cell.place)


def _lists(value: Value, rule_set: RuleSet) -> bool:
    typed = {name_key(name.strip()) for name in str(value).split("*")}
    return typed <= set(map(name_key, rule_set.elements))


def _refuse_conditional(desk: Desk, rules: Area, rule_set: RuleSet) -> None:
    """A rate then a condition is data if a formula reads it, or if other words introduce it."""
    beside = rules.offset(0, rules.columns, rules.rows, LAST_COLUMN - rules.last_column)
    for (row, column), typed in desk.book.sheet(rules.sheet).cells_within(beside).items():
        cell = Area(rules.sheet, row, column)
        label, _, condition = desk.book.values(cell.offset(0, -1, 1, 3))[0]
        is_introduced = column > beside.column and isinstance(label, str) and not rule_label(label)
        if (
            looks_like_number(typed.value)
            and not is_introduced
            and _is_condition(Item(condition, cell.offset(0, 1).place), rule_set)
            and not (desk.outputs.wrote(cell) or _in_a_form(desk, cell) or desk.is_read(cell))
        ):
            reason = tr(
                "looks like a rate with its condition, outside the rules in {cells}. Give it a "
                "row of its own under its element's rate, or move it away from these rows.",
                cells=rules.place,
            )
            raise ModelError(reason, cell.place)


def _is_condition(item: Item, rule_set: RuleSet) -> bool:
    if not isinstance(item.value, str) or looks_like_number(item.value):
        return False
    try:
        read_condition(item, rule_set.elements)
    except ModelError:
        return False
    return True


def _in_a_form(desk: Desk, cell: Area) -> bool:
    return any(form.area.overlaps(cell) for form in desk.forms(cell.sheet))
