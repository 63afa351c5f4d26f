"""Inserts rows, and moves all that points at the cells below."""

import re
from collections.abc import Iterable

from supercab_py.commands.workbook.address import LAST_ROW, Area, column_letters
from supercab_py.commands.workbook.formula_text import after_insertion, tokenize
from supercab_py.errors import ModelError
from supercab_py.hosts.xlsx.anchors import anchors_of
from supercab_py.hosts.xlsx.charts import chart_roots
from supercab_py.hosts.xlsx.markup import Element, find, find_all, remove, tag
from supercab_py.hosts.xlsx.rules import formulas_in
from supercab_py.hosts.xlsx.workbook import Workbook
from supercab_py.hosts.xlsx.worksheet import Worksheet
from supercab_py.language import tr

_NOTE = re.compile(rb"<(\w+):ClientData\b.*?</\1:ClientData>", re.DOTALL)


def insert_rows(book: Workbook, sheet: Worksheet, row: int, count: int) -> None:
    _Insertion(book, sheet, row, count).run()


class _Insertion:
    def __init__(self, book: Workbook, sheet: Worksheet, row: int, count: int) -> None:
        self._book, self._sheet, self._row, self._count = book, sheet, row, count
        self._package = book.package

    def run(self) -> None:
        self._check()
        for sheet in self._book.sheets:
            sheet.unshare()
            self._move_formulas(sheet)
        self._move_texts(self._book.definitions, None)
        for chart in chart_roots(self._package):
            self._move_texts(formulas_in(chart), None)
        self._move_pivot_sources()
        self._move_areas()
        self._move_anchors()
        self._move_notes()
        self._move_cells()

    def _refusal(self, obstacle: str) -> ModelError:
        reason = tr(
            "Rows cannot be inserted here, because of {obstacle}. Make room in Excel or Calc, or "
            "move the form to a sheet of its own.",
            obstacle=obstacle,
        )
        return ModelError(reason, Area(self._sheet.name, self._row, 1).place)

    def _check(self) -> None:
        sheet = self._sheet
        for corner, area in sheet.arrays.items():
            if area.row < self._row <= area.last_row and not sheet.is_dynamic(corner):
                raise self._refusal(tr("the array formula in {cells}", cells=area.place))
            if sheet.formulas[corner].get("t") == "dataTable":
                raise self._refusal(tr("the data table in {cells}", cells=area.place))
        if any(
            row > LAST_ROW - self._count and len(cell) for (row, _), cell in sheet.cells.items()
        ):
            raise self._refusal(tr("values in the last rows of the sheet"))
        kinds = {link.kind for link in self._package.links(sheet.part)}
        if kinds & {"pivotTable", "ctrlProp", "control", "oleObject", "package"}:
            raise self._refusal(tr("a pivot table, a control or an embedded object"))

    def _moved(self, text: str, own_sheet: str | None) -> str:
        for token in tokenize(text) if ":" in text else ():
            first, _, last = (token.sheet or "").casefold().partition(":")
            names = [sheet.name.casefold() for sheet in self._book.sheets]
            if first in names and last in names:
                ends = sorted((names.index(first), names.index(last)))
                if self._sheet in self._book.sheets[ends[0] : ends[1] + 1]:
                    raise self._refusal(tr("the reference {text}", text=token.text))
        return after_insertion(text, own_sheet, self._sheet.name, self._row, self._count)

    def _move_texts(self, elements: Iterable[Element], own_sheet: str | None) -> None:
        for element in elements:
            element.text = self._moved(element.text or "", own_sheet)

    def _move_attributes(self, elements: Iterable[Element], own: str | None, *names: str) -> None:
        for element in elements:
            for name in names:
                if element.get(name):
                    element.set(name, self._moved(element.get(name), own))

    def _move_formulas(self, sheet: Worksheet) -> None:
        for root in (sheet.root, *self._package.linked(sheet.part, "table")):
            self._move_texts(formulas_in(root), sheet.name)
        self._move_attributes(sheet.root.iter(tag("cfvo")), sheet.name, "val")
        links = find_all(sheet.root, "hyperlinks/hyperlink")
        inward = (link for link in links if tag("r:id") not in link.attrib)
        self._move_attributes(inward, sheet.name, "location")
        for anchor in anchors_of(sheet):
            self._move_attributes(anchor.iter(tag("xdr:sp")), sheet.name, "textlink")
        for control in self._package.linked(sheet.part, "ctrlProp"):
            self._move_attributes([control], sheet.name, "fmlaLink", "fmlaRange")

    def _move_pivot_sources(self) -> None:
        for root in self._package.linked(self._book.part, "pivotCacheDefinition"):
            for source in root.iter(tag("worksheetSource")):
                self._move_attributes([source], source.get("sheet"), "ref")

    def _move_areas(self) -> None:
        sheet = self._sheet
        blocks = [block for block in sheet.root if block.tag != tag("sheetData")]
        for kind in ("table", "comments", "threadedComment"):
            blocks += self._package.linked(sheet.part, kind)
        for block in [*blocks, *sheet.formulas.values()]:
            self._move_attributes(block.iter(), sheet.name, "ref", "sqref", "activeCell")
            self._move_texts(block.iter(tag("xm:sqref")), sheet.name)
        for page_break in find_all(sheet.root, "rowBreaks/brk"):
            page_break.set("id", self._moved_index(page_break.get("id", "0")))

    def _moved_index(self, text: str) -> str:
        """A row counted from 0."""
        index = int(text)
        return str(min(index + self._count, LAST_ROW - 1) if index + 1 >= self._row else index)

    def _move_anchors(self) -> None:
        for anchor in anchors_of(self._sheet):
            top, bottom = find(anchor, "xdr:from/xdr:row"), find(anchor, "xdr:to/xdr:row")
            behaviour = anchor.get("editAs", "twoCell")
            if top is None or behaviour == "absolute":
                continue
            moves = int(top.text) + 1 >= self._row
            top.text = self._moved_index(top.text)
            if bottom is not None and (moves or behaviour == "twoCell"):
                bottom.text = self._moved_index(bottom.text)

    def _move_notes(self) -> None:
        """The boxes of notes are in VML, which is often not well-formed XML."""

        def moved(found: re.Match[bytes]) -> bytes:
            text = found[0].decode("latin-1")
            row = re.search(r":Row>\s*(\d+)", text)
            if row is None or int(row[1]) + 1 < self._row:
                return found[0]
            for before in (":Row>", r":Anchor>(?:[^,<]*,){2}", r":Anchor>(?:[^,<]*,){6}"):
                pattern = rf"({before}\s*)(\d+)"
                text = re.sub(pattern, lambda n: f"{n[1]}{int(n[2]) + self._count}", text, count=1)
            return text.encode("latin-1")

        for link in self._package.links(self._sheet.part, "vmlDrawing"):
            self._package.parts[link.target] = _NOTE.sub(moved, self._package.parts[link.target])

    def _move_cells(self) -> None:
        sheet = self._sheet
        sheet.tidy()
        for (row, column), cell in sheet.cells.items():
            if row >= self._row:
                cell.set("r", f"{column_letters(column)}{row + self._count}")
        for row, line in sheet.rows.items():
            if row >= self._row and row + self._count > LAST_ROW:
                remove(line)
            else:
                line.set("r", str(row + self._count if row >= self._row else row))
        sheet.index()
