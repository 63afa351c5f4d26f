"""Writes contents and formats, by block.

A formula goes through `Formula`, which gives it the meaning that it has in a file: one cell, one
value. `Formula2` would let it spill, and serves only to put back a formula that could.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.edits import Content, Formula, Style
from supercab_py.commands.workbook.formula_text import tokenize
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.excel.cell_reading import MOST_CELLS_A_CALL, number_formats
from supercab_py.hosts.excel.com import Com, ComError, colour, get_english, set_english
from supercab_py.language import tr

LONGEST_ARRAY_FORMULA = 255
LONGEST_IN_A_BLOCK = 255

_CONTINUOUS, _THIN, _PART = 1, 2, 2
_ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152}
_TEXT_FORMAT = "@"
_STAND_IN = "_sc{}_"


def write_cells(sheet: Com, corner: Area, rows: Sequence[Sequence[Content]]) -> None:
    area = corner.offset(0, 0, len(rows), len(rows[0]))
    not_text = [
        (area.row + down, area.column + right)
        for down, row in enumerate(rows)
        for right, content in enumerate(row)
        if not isinstance(content, str | None)
    ]
    band = max(1, MOST_CELLS_A_CALL // area.columns)
    with _without_text_format(sheet, area.sheet, not_text):
        for start in range(0, area.rows, band):
            _write_block(sheet, area.offset(start), rows[start : start + band])


@contextmanager
def _without_text_format(sheet: Com, name: str, positions: Collection[Position]) -> Iterator[None]:
    """In a cell formatted as text, a formula or a number would become text."""
    as_text = [
        sheet.Range(block.reference())
        for block, _, pattern in number_formats(sheet, name, positions)
        if pattern == _TEXT_FORMAT
    ]
    try:
        for block in as_text:
            set_english(block, "NumberFormat", "General")
        yield
    finally:
        for block in as_text:
            set_english(block, "NumberFormat", _TEXT_FORMAT)


def write_array_formula(sheet: Com, area: Area, formula: str) -> None:
    """Excel takes 255 characters at most, so a longer formula is entered short, then grown."""
    cells = sheet.Range(area.reference())
    if get_english(cells, "NumberFormat") == _TEXT_FORMAT:
        set_english(cells, "NumberFormat", "General")
    if len(formula) <= LONGEST_ARRAY_FORMULA:
        # The limit applies to the R1C1 spelling, which may be the longer.
        with suppress(ComError):
            set_english(cells, "FormulaArray", formula)
            return
    skeleton, parts = split_long_formula(formula, area)
    set_english(cells, "FormulaArray", skeleton)
    for stand_in, part in parts.items():
        cells.Replace(stand_in, part, _PART)
    # Replace does nothing, and says nothing, if Excel dislikes the result.
    if any(stand_in in get_english(cells, "FormulaArray") for stand_in in parts):
        raise _too_long(area)


def split_long_formula(formula: str, area: Area) -> tuple[str, dict[str, str]]:
    """`formula` with stand-ins for its references and texts, which read alike in every locale."""
    parts: dict[str, str] = {}
    skeleton, in_braces = "", False
    for token in tokenize(formula):
        in_braces = token.text == "{" or (in_braces and token.text != "}")
        stand_in = _STAND_IN.format(len(parts))
        worth_it = len(stand_in) < len(token.text) <= LONGEST_ARRAY_FORMULA
        if token.kind in ("reference", "string") and worth_it and not in_braces:
            parts[stand_in] = token.text
            skeleton += stand_in
        else:
            skeleton += token.text
    if len(skeleton) > LONGEST_ARRAY_FORMULA:
        raise _too_long(area)
    return skeleton, parts


def enter_again(sheet: Com, area: Area, cell: Cell, dynamic: bool) -> None:
    """Give the cell at `area` a formula of the kind that `cell` had when it was read."""
    if cell.array and not dynamic:
        write_array_formula(sheet, cell.array, cell.formula or "")
    else:
        member = "Formula2" if dynamic else "Formula"
        with _without_text_format(sheet, area.sheet, [(area.row, area.column)]):
            set_english(sheet.Range(area.reference()), member, cell.formula)


def write_style(cells: Com, style: Style) -> None:
    # Removing borders one by one would also take those of the neighbours.
    set_english(cells, "Style", "Normal")
    if style.number_format != "General":
        set_english(cells, "NumberFormat", style.number_format)
    if style.align:
        cells.HorizontalAlignment = _ALIGNMENTS[style.align]
    if style.wrap:
        cells.WrapText = True
    font = {"Bold": style.bold, "Italic": style.italic, "Size": style.font_size}
    for member, value in font.items():
        if value:
            setattr(cells.Font, member, value)
    if style.font_colour:
        cells.Font.Color = colour(style.font_colour)
    if style.fill:
        cells.Interior.Color = colour(style.fill)
    if style.border:
        borders = cells.Borders
        borders.LineStyle, borders.Weight, borders.Color = _CONTINUOUS, _THIN, colour(style.border)


def _write_block(sheet: Com, corner: Area, rows: Sequence[Sequence[Content]]) -> None:
    block = [[_as_typed(content) for content in row] for row in rows]
    alone = {}
    for down, row in enumerate(block):
        for right, typed in enumerate(row):
            if isinstance(typed, str) and len(typed) > LONGEST_IN_A_BLOCK:
                alone[corner.offset(down, right)], row[right] = typed, ""
    area = corner.offset(0, 0, len(block), len(block[0]))
    set_english(sheet.Range(area.reference()), "Formula", block)
    for cell, typed in alone.items():
        member = "Formula" if typed.startswith("=") else "Value2"
        set_english(sheet.Range(cell.reference()), member, typed)


def _as_typed(content: Content) -> object:
    match content:
        case None | "":
            return ""
        case Formula(text):
            return text
        case str():
            # Without the apostrophe, Excel would read 1/2 as a date and =A1 as a formula.
            return "'" + content
        case CellError():
            return content.code
        case bool():
            return content
    return float(content)


def _too_long(area: Area) -> ModelError:
    reason = tr("This array formula is too long for Excel. Use shorter names, or fewer arguments.")
    return ModelError(reason, area.place)
