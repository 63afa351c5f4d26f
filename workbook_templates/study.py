"""What the templates are made with. A study is typed, then processed, as its user would do."""

from collections.abc import Sequence

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.workbook.address import Area, parse_area
from supercab_py.commands.workbook.edits import (
    Content,
    DefineName,
    Formula,
    Select,
    SetCells,
    SetColumnWidth,
    SetPrintLayout,
    SetView,
    Style,
)
from supercab_py.hosts.host import run_command
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import current_language


def say(english: str, french: str) -> str:
    return french if current_language() == "fr" else english


def content(typed: Content) -> Content:
    """What a cell holds once `typed` is typed in it."""
    if isinstance(typed, str) and typed.startswith("="):
        return Formula(typed)
    return float(typed) if type(typed) is int else typed


class Study:
    """A workbook under construction. Addresses are on the current `sheet`."""

    def __init__(self) -> None:
        self.host = FileHost.new()
        self.sheet = self.host.snapshot().sheets[0].name

    def area(self, address: str) -> Area:
        return parse_area(address, self.sheet)

    def introduce(self, title: str, *lines: str) -> None:
        block = Block(self.area("A1"))
        block.put(0, 0, title, look.TITLE)
        for row, line in enumerate(lines, 1):
            block.put(row, 0, line, Style(font_colour=look.GREY))
        self.write(block)

    def inputs(self, at: str, rows: Sequence[tuple[str, str, float]]) -> None:
        """Rows of label, defined name and value."""
        block = Block(self.area(at))
        block.put_row(
            0,
            0,
            [say("Inputs", "Données"), say("Value", "Valeur"), say("Name", "Nom")],
            look.HEADER,
        )
        for row, (label, name, value) in enumerate(rows, 1):
            block.put(row, 0, label, look.LABEL)
            self.name(name, block.put(row, 1, content(value), look.INPUT))
            block.put(row, 2, name, look.UNUSED)
        self.write(block)

    def results(self, at: str, rows: Sequence[tuple[str, str, Style]]) -> Area:
        """Rows of label, formula and style. Returns the labels and their values."""
        block = Block(self.area(at))
        block.put_row(
            0, 0, [say("Key results", "Résultats clés"), say("Value", "Valeur")], look.HEADER
        )
        for row, (label, formula, style) in enumerate(rows, 1):
            block.put(row, 0, label, look.LABEL)
            block.put(row, 1, Formula(formula), style)
        self.write(block)
        return block.at(1, 0, len(rows), 2)

    def type(self, at: str, rows: Sequence[Sequence[Content]]) -> None:
        self.host.apply([SetCells(self.area(at), [list(map(content, row)) for row in rows])])

    def name(self, name: str, area: Area) -> None:
        self.host.apply([DefineName(name, Formula("=" + area.reference(with_sheet=True)))])

    def run(self, command: str, at: str, **answers: object) -> None:
        self.host.point_at(self.area(at))
        run_command(self.host, command, {name: str(text) for name, text in answers.items()})

    def write(self, block: Block) -> None:
        widths = self.host.snapshot().sheet(self.sheet).column_widths
        widen = [
            SetColumnWidth(Area(self.sheet, 1, column), width)
            for column, width in block.widths.items()
            if width > widths.get(column, 0)
        ]
        self.host.apply([*block.cell_edits(), *widen])

    def finish(self) -> FileHost:
        """Give every sheet a print layout that takes in its cells and graphics."""
        sheets = self.host.snapshot().sheets
        for sheet in sheets:
            ends = [(each.area.last_row, each.area.last_column) for each in sheet.floating]
            rows, columns = zip(*sheet.cells, *ends, strict=True)
            used = Area(sheet.name, 1, 1, max(rows), max(columns))
            self.host.apply([SetPrintLayout(used), SetView(sheet.name, shows_gridlines=False)])
        self.host.apply([Select(Area(sheets[0].name, 1, 1))])
        return self.host
