"""The cells of one sheet part."""

from lxml import etree

from supercab_py.commands.workbook.address import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Position,
    column_letters,
    column_number,
)
from supercab_py.commands.workbook.formula_text import references, shift
from supercab_py.hosts.xlsx.cell_markup import FORMULA, write_value
from supercab_py.hosts.xlsx.markup import Element, add, child, find_all, flag, remove, tag
from supercab_py.hosts.xlsx.package import Package

_CELL, _ROW = tag("c"), tag("row")


class Worksheet:
    """New rows and cells go at the end of their lists: `tidy` sorts them once edits are done."""

    def __init__(self, package: Package, part: str, entry: Element) -> None:
        self.package, self.part, self.entry = package, part, entry
        self.name: str = entry.attrib["name"]
        self.root = package.xml(part)
        self._data = child(self.root, "sheetData")
        self._untidy: set[int] = set()
        self.index()

    def index(self) -> None:
        """Find the rows, the cells and the arrays, by their top left cell."""
        self.rows: dict[int, Element] = {}
        self.cells: dict[Position, Element] = {}
        self.formulas: dict[Position, Element] = {}
        self.arrays: dict[Position, Area] = {}
        columns: dict[str, int] = {}
        row = 0
        for line in self._data.iterchildren(_ROW):
            row, column = int(line.get("r") or row + 1), 0
            self.rows[row] = line
            for cell in line.iterchildren(_CELL) if len(line) else ():
                letters = cell.get("r", "").rstrip("0123456789")
                if not letters:
                    letters = column_letters(column + 1)
                    cell.set("r", f"{letters}{row}")
                    line.set("r", str(row))
                column = columns.get(letters) or columns.setdefault(letters, column_number(letters))
                if not (0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN):
                    raise ValueError(cell.get("r"))
                self.cells[row, column] = cell
                if len(cell) and (formula := cell[0]).tag == FORMULA:
                    self.formulas[row, column] = formula
                    if formula.get("t") in ("array", "dataTable"):
                        extent = self.areas(formula.get("ref") or cell.get("r"))[0]
                        self.arrays[row, column] = extent._replace(row=row, column=column)

    def areas(self, text: str) -> list[Area]:
        """The areas of a list such as "A1:B2 D:D"."""
        return list(references(text, self.name))

    @property
    def merged(self) -> dict[Area, Element]:
        merges = find_all(self.root, "mergeCells/mergeCell")
        return {self.areas(merge.get("ref"))[0]: merge for merge in merges}

    def formula_texts(self) -> dict[Position, str]:
        """Every formula without its "=". A shared one is spelled out for each cell."""
        masters = {
            formula.get("si"): (position, formula.text)
            for position, formula in self.formulas.items()
            if formula.text and formula.get("t") == "shared"
        }
        texts = {}
        for (row, column), formula in self.formulas.items():
            if formula.text:
                texts[row, column] = formula.text.removeprefix("=")
            elif formula.get("t") == "shared":
                (top, left), text = masters[formula.get("si")]
                texts[row, column] = shift(text, row - top, column - left)
            elif formula.get("t") == "dataTable":
                texts[row, column] = f"TABLE({formula.get('r1', '')},{formula.get('r2', '')})"
        return texts

    def unshare(self) -> None:
        """Give each cell its own formula, so that one can change without the others."""
        for position, text in self.formula_texts().items():
            formula = self.formulas[position]
            if formula.get("t") == "shared":
                formula.attrib.clear()
                formula.text = text

    def is_dynamic(self, corner: Position) -> bool:
        return corner in self.arrays and "cm" in self.cells[corner].attrib

    def row(self, row: int) -> Element:
        if row not in self.rows:
            self.rows[row] = add(self._data, "row", r=row)
            self._untidy.add(row)
        return self.rows[row]

    def cell(self, row: int, column: int) -> Element:
        """A new cell takes the format that its row or its column showed there."""
        if (row, column) not in self.cells:
            line = self.row(row)
            cell = etree.SubElement(line, _CELL, r=f"{column_letters(column)}{row}")
            self.cells[row, column] = cell
            self._untidy.add(row)
            style = line.get("s") if flag(line, "customFormat") else self._column_style(column)
            if style:
                cell.set("s", style)
        return self.cells[row, column]

    def _column_style(self, column: int) -> str | None:
        before = self._data.getprevious()
        for span in before if before is not None and before.tag == tag("cols") else ():
            if "style" in span.attrib and int(span.get("min")) <= column <= int(span.get("max")):
                return str(span.get("style"))
        return None

    def positions_in(self, area: Area) -> list[Position]:
        return area.positions_among(self.cells)

    def empty(self, position: Position) -> None:
        """Remove the value and the formula of a cell, and leave its format."""
        if position in self.cells:
            remove(self.formulas.pop(position, None))
            self.arrays.pop(position, None)
            self.cells[position].attrib.pop("cm", None)
            write_value(self.cells[position], None, computed=False)

    def delete(self, position: Position) -> None:
        self.empty(position)
        remove(self.cells.pop(position))

    def set_formula(self, area: Area, text: str, *, array: bool) -> None:
        corner = area.row, area.column
        self.formulas[corner] = add(self.cell(*corner), "f", text)
        if array:
            self.formulas[corner].set("t", "array")
            self.set_extent(area)

    def set_extent(self, array: Area) -> None:
        self.arrays[array.row, array.column] = array
        self.formulas[array.row, array.column].set("ref", array.reference(absolute=False))

    def tidy(self) -> None:
        if not self._untidy:
            return
        for row in self._untidy:
            line = self.rows[row]
            line.attrib.pop("spans", None)
            cells = sorted(line.iterchildren(_CELL), key=lambda c: (len(c.get("r")), c.get("r")))
            line.extend([*cells, *find_all(line, "extLst")])
        for row in sorted(self.rows):
            self.rows[row].set("r", str(row))
            self._data.append(self.rows[row])
        self._untidy.clear()
        rows, columns = zip(*self.cells or [(1, 1)], strict=True)
        used = Area(self.name, 1, 1, max(rows), max(columns))
        child(self.root, "dimension").set("ref", used.reference(absolute=False))
