"""What the text of an argument tells of the value that Calc will pass for it."""

import math
from typing import Any, Literal, NamedTuple

from supercab_py.commands.workbook.address import LAST_COLUMN, LAST_ROW, Area
from supercab_py.commands.workbook.formula_text import area_of, calls, tokenize
from supercab_py.hosts.calc.survey import Survey

# Functions that may hand on an empty cell, with the arguments that it may come from.
_CHOOSERS = {
    "IF": slice(1, None),
    "CHOOSE": slice(1, None),
    "IFS": slice(1, None, 2),
    "SWITCH": slice(2, None),
    "IFERROR": slice(None),
    "IFNA": slice(None),
    "INDEX": slice(1),
    "LOOKUP": slice(-1, None),
    "HLOOKUP": slice(1, 2),
    "VLOOKUP": slice(1, 2),
    "XLOOKUP": slice(2, 4),
}
_ANY_CELL = ("OFFSET", "INDIRECT", "LET")
_DEEPEST_NESTING = 50


class Outline(NamedTuple):
    """What is known of an argument without reading a value.

    A "doubtful" one may turn out to be an empty cell. `dates` are positions within a range.
    """

    kind: Literal["omitted", "blank", "doubtful", "zero", "single", "range", "other"]
    size: tuple[int, int] | None = None
    dates: tuple[Area, ...] = ()

    def admits(self, value: Any) -> bool:
        if self.kind == "omitted" or value is None:
            return value is None and self.kind in ("omitted", "doubtful", "other")
        if self.kind in ("blank", "zero"):
            return value in (0.0, (("",),))
        if self.kind == "range" and not isinstance(value, tuple):
            return False
        size = (len(value), len(value[0])) if isinstance(value, tuple) else (1, 1)
        return self.size in (None, size)


class Operand(NamedTuple):
    outline: Outline
    literal: float | str | None = None
    area: Area | None = None

    def may_be(self, value: Any, survey: Survey) -> bool:
        """Whether this argument, whose outline admits `value`, may really have it."""
        if self.literal is not None:
            return _same(self.literal, value)
        rows = survey.values(self.area) if self.area and self.outline.size else None
        if rows is None:
            return True
        passed = value if isinstance(value, tuple) else ((value,),)
        return rows == passed or all(
            all(map(_same, held, given)) for held, given in zip(rows, passed, strict=True)
        )


OMITTED = Operand(Outline("omitted"))
_OTHER, _DOUBTFUL = Operand(Outline("other")), Operand(Outline("doubtful"))


def read_operand(text: str, cell: Area, survey: Survey, depth: int = 0) -> Operand:
    """The argument `text` of a formula that lies in `cell`."""
    tokens = [token for token in tokenize(text) if token.kind != "space"]
    if not tokens:
        return OMITTED
    first = tokens[0]
    if depth > _DEEPEST_NESTING:
        return _DOUBTFUL
    if len(tokens) == 1:
        if first.kind == "number":
            number = float(first.body)
            return Operand(Outline("single", (1, 1)) if number else Outline("zero"), number)
        if first.kind == "string":
            return Operand(Outline("single", (1, 1)), first.body[1:-1].replace('""', '"'))
        if area := area_of(first, cell.sheet):
            return _reference(area, survey, is_range=":" in first.body)
        defined = survey.definition(first, cell) if first.kind == "name" else None
        return read_operand(defined, cell, survey, depth + 1) if defined else _DOUBTFUL
    text = text.strip()
    if first.body == "+":
        return read_operand(text[1:], cell, survey, depth + 1)
    # Brackets alone are read as the call of a function with no name.
    spelled = "_" + text if first.body == "(" else text
    outermost = calls(spelled, lambda token: token.body)[-1:]
    if not outermost or (outermost[0].start, outermost[0].end) != (0, len(spelled)):
        is_intersection = all(token.kind in ("reference", "name") for token in tokens)
        return _DOUBTFUL if is_intersection else _OTHER
    name, arguments = outermost[0][:2]
    if name == "_" and len(arguments) == 1:
        return read_operand(arguments[0], cell, survey, depth + 1)
    sources = arguments[_CHOOSERS.get(name, slice(0))]
    operands = (read_operand(source, cell, survey, depth + 1) for source in sources)
    may_be_blank = name in _ANY_CELL or any(_has_blank(each, survey) for each in operands)
    return _DOUBTFUL if may_be_blank else _OTHER


def _reference(area: Area, survey: Survey, is_range: bool) -> Operand:
    sheet = survey.sheets.get(area.sheet)
    if sheet is None:
        return _DOUBTFUL
    size = area.rows, area.columns
    # B2:B2 is passed as a range, in which an empty cell is not 0.
    if not is_range and sheet.has_blank(area):
        return Operand(Outline("blank"))
    dates = tuple(_within(dated, area) for dated in sheet.dates if dated.overlaps(area))
    # Calc may cut a whole row or column short.
    is_whole = area.rows == LAST_ROW or area.columns == LAST_COLUMN
    kind: Literal["range", "single"] = "range" if is_range else "single"
    return Operand(Outline(kind, None if is_whole else size, dates), area=area)


def _within(part: Area, whole: Area) -> Area:
    shared = whole.intersection(part)
    return shared._replace(
        sheet="", row=shared.row - whole.row, column=shared.column - whole.column
    )


def _has_blank(operand: Operand, survey: Survey) -> bool:
    if operand.area is not None:
        return survey.sheets[operand.area.sheet].has_blank(operand.area)
    return operand.outline.kind in ("blank", "doubtful")


def _same(held: Any, passed: Any) -> bool:
    if isinstance(held, float) and isinstance(passed, float):
        # A formula's text gives 15 digits.
        return math.isclose(held, passed, rel_tol=1e-13)
    # An error is read as None.
    return held is None or bool(held == passed)
