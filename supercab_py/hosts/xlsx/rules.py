"""Drop-down lists and conditional formats: rules that apply to a list of areas."""

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import LONGEST_LIST
from supercab_py.commands.workbook.formula_text import shift, string_literal
from supercab_py.hosts.xlsx.markup import Element, add, child, local_name, recount, remove, tag
from supercab_py.hosts.xlsx.worksheet import Worksheet


def set_choices(sheet: Worksheet, area: Area, choices: tuple[str, ...]) -> None:
    """Choices past what Excel can hold are left out of the list: they can still be typed."""
    withdraw(sheet, area, "dataValidation")
    listed = ",".join(choices)
    if len(listed) > LONGEST_LIST:
        listed = listed[: LONGEST_LIST + 1].rpartition(",")[0]
    if listed:
        rules, cells = child(sheet.root, "dataValidations"), area.reference(absolute=False)
        rule = add(rules, "dataValidation", type="list", allowBlank=1, sqref=cells)
        add(rule, "formula1", string_literal(listed))
        recount(rules)


def withdraw(sheet: Worksheet, area: Area, kind: str) -> None:
    """Make the rules of one kind, in their older or newer spelling, stop applying to `area`."""
    blocks = (block for block in sheet.root if block.tag != tag("sheetData"))
    for rule in [rule for block in blocks for rule in block.iter(f"{{*}}{kind}")]:
        holder = rule.find(tag("xm:sqref"))
        before = sheet.areas(rule.get("sqref", "") if holder is None else holder.text)
        after = [piece for each in before for piece in _without(each, area)]
        if after == before:
            continue
        if not after:
            _discard(rule)
            continue
        text = " ".join(each.reference(absolute=False) for each in after)
        if holder is None:
            rule.set("sqref", text)
        else:
            holder.text = text
        # A rule's formulas are written for its top left cell.
        down = min(each.row for each in after) - min(each.row for each in before)
        right = min(each.column for each in after) - min(each.column for each in before)
        for formula in formulas_in(rule):
            formula.text = shift(formula.text, down, right)


def formulas_in(element: Element) -> list[Element]:
    names = ("f", "formula", "formula1", "formula2", "calculatedColumnFormula", "totalsRowFormula")
    found = element.iter(*(f"{{*}}{name}" for name in names))
    return [each for each in found if each.text and each.text.strip()]


def _discard(element: Element) -> None:
    parent = element.getparent()
    remove(element)
    if local_name(parent) != "worksheet" and not len(parent):
        _discard(parent)
    elif "count" in parent.attrib:
        recount(parent)


def _without(area: Area, hole: Area) -> list[Area]:
    if not area.overlaps(hole):
        return [area]
    top, bottom = max(area.row, hole.row), min(area.last_row, hole.last_row)
    band = area._replace(row=top, rows=bottom - top + 1)
    pieces = [
        area._replace(rows=top - area.row),
        band._replace(columns=hole.column - area.column),
        band._replace(column=hole.last_column + 1, columns=area.last_column - hole.last_column),
        area._replace(row=bottom + 1, rows=area.last_row - bottom),
    ]
    return [piece for piece in pieces if piece.rows > 0 and piece.columns > 0]
