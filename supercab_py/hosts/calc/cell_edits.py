"""Writes contents and formats to ranges of cells."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula, Style
from supercab_py.commands.workbook.formula_text import string_literal
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.calc import ranges, units
from supercab_py.hosts.calc.grammar import to_calc
from supercab_py.hosts.calc.remote import Uno, assign, assign_together, enum, struct, typed
from supercab_py.language import tr

_THIN_LINE = 0.75


def clear(sheet: Uno, area: Area) -> None:
    arrays = [each.area for each in ranges.formulas_in(sheet, area.sheet, area) if each.is_array]
    for array in arrays:
        ranges.range_of(sheet, array).clearContents(ranges.FORMULAS)
    cells = ranges.range_of(sheet, area)
    cells.clearContents(ranges.CONSTANTS | ranges.FORMULAS | ranges.FORMATS)


def set_cells(sheet: Uno, corner: Area, rows: Sequence[Sequence[Content]]) -> None:
    formulas = [[_as_formula(content) for content in row] for row in rows]
    # Data arrays keep a text as text and a number exact, but take no formula.
    constants = [
        [
            "" if formula or content is None else _as_constant(content)
            for content, formula in zip(row, row_formulas, strict=True)
        ]
        for row, row_formulas in zip(rows, formulas, strict=True)
    ]
    top = 0
    for width, alike in groupby(constants, key=len):
        block = list(alike)
        if width:
            cells = ranges.range_of(sheet, corner.offset(top, 0, len(block), width))
            # Undoing a block leaves its cells filled, but undoing an array empties them.
            cells.setArrayFormula("=0")
            cells.setDataArray(block)
        top += len(block)
    for area, texts in _rectangles(corner, formulas):
        ranges.range_of(sheet, area).setFormulaArray(texts)


def set_array_formula(sheet: Uno, area: Area, formula: Formula) -> None:
    # Unlike an array formula, data that cannot be written raises an error.
    set_cells(sheet, area, [[None] * area.columns] * area.rows)
    cells = ranges.range_of(sheet, area)
    cells.setArrayFormula(to_calc(formula.text))
    if not cells.getArrayFormula():
        reason = tr("cannot take an array formula. Unmerge these cells, or go elsewhere.")
        raise ModelError(reason, area.place)


def set_style(document: Uno, cells: Uno, style: Style) -> None:
    default = document.getStyleFamilies().getByName("CellStyles").getByName("Default")
    line = struct(
        "table.BorderLine2",
        Color=units.colour(style.border or "000000"),
        LineWidth=units.length(_THIN_LINE) if style.border else 0,
    )
    properties = {
        "CellBackColor": units.colour(style.fill),
        "CharColor": units.colour(style.font_colour),
        "CharHeight": float(style.font_size or default.CharHeight),
        "CharPosture": enum("awt.FontSlant", "ITALIC" if style.italic else "NONE"),
        "CharWeight": units.weight(style.bold),
        "HoriJustify": enum("table.CellHoriJustify", (style.align or "standard").upper()),
        "IsTextWrapped": style.wrap,
        "NumberFormat": units.format_key(document, style.number_format),
        **{f"{side}Border2": line for side in ("Left", "Top", "Right", "Bottom")},
    }
    assign_together(cells, properties)


def set_choices(cells: Uno, choices: Sequence[str]) -> None:
    validation = cells.Validation
    assign(validation, Type=enum("sheet.ValidationType", "LIST"), ShowErrorMessage=False)
    validation.setPropertyValue("ShowList", typed("short", 1))
    validation.setFormula1(";".join(map(string_literal, choices)))
    cells.Validation = validation


def _as_constant(content: Content) -> float | str:
    return str(content) if isinstance(content, str) else float(content)  # type: ignore[arg-type]


def _as_formula(content: Content) -> str:
    if isinstance(content, Formula):
        return to_calc(content.text)
    if isinstance(content, CellError):
        return f"={content.code}"
    if isinstance(content, bool):
        return "=TRUE()" if content else "=FALSE()"
    return ""


def _rectangles(corner: Area, formulas: list[list[str]]) -> Iterator[tuple[Area, list[list[str]]]]:
    """The formulas, by blocks that hold nothing else."""
    top = 0
    for pattern, alike in groupby(formulas, key=lambda row: list(map(bool, row))):
        rows, left = list(alike), 0
        for is_formula, run in groupby(pattern):
            width = len(list(run))
            if is_formula:
                texts = [row[left : left + width] for row in rows]
                yield corner.offset(top, left, len(rows), width), texts
            left += width
        top += len(rows)
