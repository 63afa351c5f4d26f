"""The one suite of edits. Each host subclasses it, and gives a `host` fixture: a new workbook
with one empty sheet, "Sheet1".

The hooks read back what a snapshot does not show. A host that leaves one out skips its test.
"""

import struct
import zlib

import pytest

from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook import graphics as g
from supercab_py.commands.workbook.address import parse_area
from supercab_py.functions.cells import CellError


def at(text):
    return parse_area(text, "Sheet1")


def put(corner, *rows):
    return e.SetCells(at(corner), rows)


def _png():
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0)
    pixels = b"IDAT" + zlib.compress(b"\x00\x20\x60\xa0")
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(pixels) + chunk(b"IEND")


AWKWARD_TEXTS = ["=1+1", "<b>&", "'quoted", "007", "1/2", "TRUE", "1E5", "-3", " é\nλ ", "_x0041_"]
CURVE = put("A1", [0.0, 1.0, 0.5], [10.0, 0.99, 0.6], [20.0, 0.98, 0.7])
SERIES = (
    g.Series("=1+1", at("A1:A3"), at("B1:B3"), "1F4E79", markers=True),
    g.Series('<b>& "B"', at("A1:A3"), at("C1:C3"), "C55A11"),
)
GRAPHICS = {
    "scatter": g.Chart(
        "scatter", "<b>&", SERIES, g.Axis("Time"), g.Axis("A", "0.00", 0.1, 1, logarithmic=True)
    ),
    "column": g.Chart("column", "=1+1", SERIES[:1], g.Axis("Item"), g.Axis("Share")),
    "bar": g.Chart("bar", "Tornado", SERIES, g.Axis("Item"), g.Axis("Swing"), overlapped=True),
    "drawing": g.Drawing(
        220,
        90,
        shapes=(
            g.Shape("rectangle", 0, 10, 60, 30, "=1+1", fill="DDEBF7", outline="1F4E79"),
            g.Shape("ellipse", 120, 0, 60, 30, "<b>&\ntwo", outline="1F4E79", dashed=True),
            g.Shape("rounded", 120, 60, 60, 30, "C", fill="FCE4D6", bold=True),
            g.Shape("rectangle", 0, 60, 60, 20, "label"),
        ),
        connectors=(
            g.Connector((60, 25), (120, 15), (0, "right"), (1, "left"), arrow=True),
            g.Connector((150, 30), (150, 60), (1, "bottom"), (2, "top")),
        ),
        outlines=(
            g.Outline(((180, 15), (220, 45), (180, 75)), arrow=True),
            g.Outline(((70, 60), (100, 60), (85, 85)), fill="FFF2CC"),
        ),
    ),
    "picture": g.Picture(_png(), 120, 60),
}


class EditSuite:
    def style_of(self, host, area):
        """The `Style` of the top left cell of `area`."""
        pytest.skip("this host cannot read a style back")

    def choices_of(self, host, area):
        """The drop-down list of the top left cell of `area`, as a tuple: () if it has none."""
        pytest.skip("this host cannot read a list back")

    def print_layout_of(self, host, sheet):
        """(The printed `Area`, whether it is in landscape)."""
        pytest.skip("this host cannot read a print layout back")

    def texts_of(self, host, sheet, name):
        """The texts of a graphic: those of its shapes, or its title and the names of its series."""
        pytest.skip("this host cannot read a graphic back")

    def test_values_keep_their_type(self, host):
        row = [1.5, 1e-290, 0.1 + 0.2, "text", True, False, CellError("#N/A"), None, 0.0]
        host.apply([put("B2", row)])
        (found,) = host.snapshot().values(at("B2:J2"))
        assert found == row
        assert list(map(type, found)) == list(map(type, row))

    @pytest.mark.parametrize("text", AWKWARD_TEXTS)
    def test_text_stays_text(self, host, text):
        host.apply([put("A1", [text, e.Formula("=LEN(A1)")])])
        book = host.snapshot()
        assert book.cell(at("A1"))[:2] == (text, None)
        assert book.cell(at("B1")).value == len(text)

    def test_none_empties_a_cell(self, host):
        host.apply([put("A1", [1.0, e.Formula("=A1"), 3.0]), put("A1", [None, None])])
        assert list(host.snapshot().sheet("Sheet1").cells) == [(1, 3)]

    def test_formulas_follow_their_inputs(self, host):
        formula = '=IF(A1>0,SUM(A1,$A$1)*1.5,"a,b;c")'
        host.apply([put("A1", [2.0, e.Formula(formula), e.Formula("=1/A2")])])
        assert host.snapshot().cell(at("B1"))[:2] == (6.0, formula)
        assert host.snapshot().cell(at("C1")).value == CellError("#DIV/0!")
        host.apply([put("A1", [0.0])])
        assert host.snapshot().cell(at("B1")).value == "a,b;c"

    def test_array_formula_is_written_and_cleared_whole(self, host):
        area = at("C1:C2")
        host.apply([put("A1", [1.0], [2.0]), e.SetArrayFormula(area, e.Formula("=A1:A2*2"))])
        book = host.snapshot()
        assert book.cell(area)[:3] == (2.0, "=A1:A2*2", area)
        assert book.cell(at("C2"))[:3] == (4.0, None, area)
        host.apply([e.Clear(at("C2"))])
        assert sorted(host.snapshot().sheet("Sheet1").cells) == [(1, 1), (2, 1)]

    def test_clear_spares_the_neighbours(self, host):
        host.apply([put("A1", [1.0, 2.0, 3.0]), e.Clear(at("B1:B9"))])
        assert host.snapshot().values(at("A1:C1")) == [[1.0, None, 3.0]]

    def test_new_sheet_comes_last(self, host):
        there = "'L''été & co'!A1"
        host.apply(
            [e.AddSheet("L'été & co"), put(there, [4.0]), put("A1", [e.Formula(f"={there}+1")])]
        )
        book = host.snapshot()
        assert [sheet.name for sheet in book.sheets] == ["Sheet1", "L'été & co"]
        assert book.cell(at("A1"))[:2] == (5.0, f"={there}+1")

    def test_names(self, host):
        host.apply(
            [
                put("A1", [2.0, 5.0]),
                e.DefineName("rate", e.Formula("=Sheet1!$A$1")),
                e.DefineName("rate", e.Formula("=Sheet1!$B$1")),
                e.DefineName("gone", e.Formula("=1"), hidden=True),
                put("C1", [e.Formula("=rate*2")]),
                e.DeleteName("gone"),
            ]
        )
        book = host.snapshot()
        assert [name[:3] for name in book.names] == [("rate", "=Sheet1!$B$1", None)]
        assert book.cell(at("C1")).value == 10.0

    def test_inserted_rows_move_what_lies_below(self, host):
        host.apply(
            [
                e.AddSheet("Other"),
                put("A1", [1.0, e.Formula("=SUM(A1:A3)")], [2.0, None], [4.0, None]),
                put("Other!A3", [e.Formula("=Sheet1!A3")]),
                e.SetArrayFormula(at("C3:D3"), e.Formula("=A3*2")),
                e.DefineName("last", e.Formula("=Sheet1!$A$3")),
                e.AddGraphic("Picture", at("F5"), GRAPHICS["picture"]),
                e.InsertRows("Sheet1", 2, 2),
            ]
        )
        book = host.snapshot()
        assert book.values(at("A1:A5")) == [[1.0], [None], [None], [2.0], [4.0]]
        assert book.cell(at("B1"))[:2] == (7.0, "=SUM(A1:A5)")
        assert book.cell(at("Other!A3"))[:2] == (4.0, "=Sheet1!A5")
        assert book.cell(at("C5"))[:3] == (8.0, "=A5*2", at("C5:D5"))
        assert book.names[0].refers_to == "=Sheet1!$A$5"
        assert book.sheet("Sheet1").floating[0].area.row == 7

    def test_percent_format_is_seen_and_outlives_a_new_value(self, host):
        host.apply([e.SetStyle(at("A1"), e.Style("0.0%")), put("A1", [0.1, 0.1])])
        book = host.snapshot()
        assert (book.cell(at("A1")).percent, book.cell(at("B1")).percent) == (True, False)
        host.apply([e.Clear(at("A1")), put("A1", [0.1])])
        assert not host.snapshot().cell(at("A1")).percent

    def test_style_replaces_the_whole_format(self, host):
        full = e.Style("0.000", True, True, 14, "1F4E79", "FFF2CC", "BFBFBF", "center", True)
        host.apply([e.SetStyle(at("A1:B2"), full), e.SetStyle(at("A1"), e.Style(bold=True))])
        assert self.style_of(host, at("B2")) == full
        reset = self.style_of(host, at("A1"))
        assert (reset.bold, reset.italic, reset.fill, reset.wrap) == (True, False, None, False)
        assert reset.number_format == "General"

    def test_choices_are_replaced_and_cleared(self, host):
        host.apply(
            [
                e.SetChoices(at("A1:A4"), ("yes", "no")),
                e.SetChoices(at("A2"), ("<b>&", "é")),
                e.Clear(at("A3")),
            ]
        )
        found = [self.choices_of(host, at(f"A{row}")) for row in range(1, 5)]
        assert found == [("yes", "no"), ("<b>&", "é"), (), ("yes", "no")]

    def test_column_width(self, host):
        host.apply([put("A1", [1.0] * 4), e.SetColumnWidth(at("B1:D1"), 20)])
        host.apply([e.SetColumnWidth(at("C1"), 30)])
        widths = host.snapshot().sheet("Sheet1").column_widths
        assert [widths[column] for column in (2, 3, 4)] == pytest.approx([20, 30, 20], abs=1)

    @pytest.mark.parametrize("kind", GRAPHICS)
    def test_graphic_is_added_and_deleted(self, host, kind):
        host.apply([CURVE, e.AddGraphic("Kept", at("A30"), GRAPHICS[kind])])
        host.apply([e.AddGraphic("Graph <1>", at("E3"), GRAPHICS[kind])])
        areas = dict(host.snapshot().sheet("Sheet1").floating)
        assert sorted(areas) == ["Graph <1>", "Kept"]
        assert areas["Graph <1>"][:3] == ("Sheet1", 3, 5)
        assert areas["Graph <1>"].rows == pytest.approx(GRAPHICS[kind].height / 14, abs=3)
        host.apply([e.DeleteGraphic("Sheet1", "Graph <1>")])
        assert [each.name for each in host.snapshot().sheet("Sheet1").floating] == ["Kept"]

    def test_texts_of_graphics_stay_text(self, host):
        added = [e.AddGraphic(kind, at("E3"), GRAPHICS[kind]) for kind in ("scatter", "drawing")]
        host.apply([CURVE, *added])
        assert {"<b>&", "=1+1", '<b>& "B"'} <= set(self.texts_of(host, "Sheet1", "scatter"))
        assert {"=1+1", "<b>&\ntwo"} <= set(self.texts_of(host, "Sheet1", "drawing"))

    def test_view(self, host):
        host.apply([e.SetView("Sheet1", shows_gridlines=False)])
        host.apply([e.SetView("Sheet1", shows_formulas=True)])
        sheet = host.snapshot().sheet("Sheet1")
        assert (sheet.shows_formulas, sheet.shows_gridlines) == (True, False)

    def test_print_layout(self, host):
        host.apply([e.SetPrintLayout(at("A1:H40"))])
        assert self.print_layout_of(host, "Sheet1") == (at("A1:H40"), True)

    def test_selection(self, host):
        host.apply([e.AddSheet("Other"), e.Select(at("Other!B2:C4"))])
        assert host.snapshot().selection == at("Other!B2:C4")

    def test_relink_leaves_other_formulas_alone(self, host):
        formula = '="[1]!MARKOV("&A1'
        host.apply([put("A1", ["x", e.Formula(formula)]), e.Relink()])
        assert host.snapshot().cell(at("B1"))[:2] == ("[1]!MARKOV(x", formula)

    def test_copy_has_the_edits_and_the_workbook_has_not(self, host, tmp_path):
        import openpyxl

        host.apply([put("A1", [1.0])])
        host.save_copy(tmp_path / "copy.xlsx", [put("A1", [2.0])])
        assert openpyxl.load_workbook(tmp_path / "copy.xlsx")["Sheet1"]["A1"].value == 2
        assert host.snapshot().cell(at("A1")).value == 1.0
