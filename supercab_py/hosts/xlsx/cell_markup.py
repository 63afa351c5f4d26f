"""One cell's value and formula, from and to its <c> element."""

import datetime
import math
from collections.abc import Sequence

from lxml import etree

from supercab_py.commands.workbook.evaluation.signatures import name_in_file
from supercab_py.commands.workbook.evaluation.values import Raw, to_raw
from supercab_py.commands.workbook.formula_text import tokenize
from supercab_py.functions.cells import ERROR_CODES, CellError, Value
from supercab_py.hosts.xlsx.markup import Element, add, escaped, rich_text, tag, unescaped

FORMULA, VALUE, _INLINE = tag("f"), tag("v"), tag("is")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def read_value(cell: Element, strings: Sequence[str]) -> Value:
    kind = cell.get("t", "n")
    if kind == "inlineStr":
        inline = cell.find(_INLINE)
        return None if inline is None else rich_text(inline)
    text = next((each.text or "" for each in cell if each.tag == VALUE), None)
    if kind == "str":
        return text and unescaped(text)
    if not text:
        return None
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return text.strip() in ("1", "true")
    if kind == "e":
        return CellError(text)
    if kind == "d":
        has_day = "-" in text[:5]
        return (datetime.datetime if has_day else datetime.time).fromisoformat(text)
    return number if math.isfinite(number := float(text)) else CellError("#NUM!")


def write_value(cell: Element, value: Value, *, computed: bool) -> None:
    """Replace the value, and leave the formula and the format."""
    for each in list(cell):
        if each.tag != FORMULA:
            cell.remove(each)
    cell.attrib.pop("t", None)
    cell.attrib.pop("vm", None)
    if value is None:
        return
    if isinstance(value, str):
        cell.set("t", "str" if computed else "inlineStr")
        holder = add(cell, "v" if computed else "is/t", escaped(value))
        if value != value.strip() or "\n" in value:
            holder.set(_SPACE, "preserve")
        return
    kind, text = _stored(value)
    if kind:
        cell.set("t", kind)
    etree.SubElement(cell, VALUE).text = text


def _stored(value: Value) -> tuple[str, str]:
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, CellError):
        # Excel itself stores its newer errors, such as #SPILL!, as #VALUE!.
        return "e", value.code if value.code in ERROR_CODES else "#VALUE!"
    number: Raw = to_raw(value)
    return ("", repr(number).removesuffix(".0")) if math.isfinite(number) else ("e", "#NUM!")


def formula_in_file(formula: str) -> str:
    """A formula without its "=", and with the prefixes that recent functions need."""
    return "".join(
        token.qualifier + name_in_file(token.body) if token.kind == "function" else token.text
        for token in tokenize(formula.removeprefix("="))
    )
