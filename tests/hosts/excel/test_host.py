import datetime
from dataclasses import replace

import pytest

from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook.graphics import Axis
from supercab_py.errors import Cancelled, ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.excel import host as host_module
from supercab_py.hosts.excel.com import get_english, range_of, set_english
from tests.hosts.edit_suite import CURVE, GRAPHICS, EditSuite, at, put
from tests.hosts.excel import com_proxy
from tests.hosts.excel.missing_members import kept

SETTINGS = ("ScreenUpdating", "EnableEvents", "DisplayAlerts", "Calculation", "StatusBar")
BROKEN = put("Z1", [e.Formula("=SUM(")])


def cells(host, text):
    return range_of(host._book, at(text))


def graphic(host, name):
    return kept(host._book.Worksheets("Sheet1").Shapes.Item(name)._target)


def code(colour):
    return int(colour).to_bytes(3, "little").hex().upper()


class TestEdits(EditSuite):
    def style_of(self, host, area):
        cell = range_of(host._book, area)
        font, edge = cell.Font, cell.Borders.Item(10)
        return e.Style(
            get_english(cell, "NumberFormat"),
            font.Bold,
            font.Italic,
            font.Size,
            code(font.Color),
            None if cell.Interior.ColorIndex == -4142 else code(cell.Interior.Color),
            None if edge.LineStyle == -4142 else code(edge.Color),
            {-4131: "left", -4108: "center", -4152: "right"}.get(cell.HorizontalAlignment),
            cell.WrapText,
        )

    def choices_of(self, host, area):
        validation = range_of(host._book, area).Validation
        try:
            return tuple(validation.Formula1.split(","))
        except com_proxy.ComError:
            return ()

    def print_layout_of(self, host, sheet):
        page = host._book.Worksheets(sheet).PageSetup
        assert (page.Zoom, page.FitToPagesWide, page.FitToPagesTall) == (False, 1, False)
        return at(page.PrintArea), page.Orientation == 2

    def texts_of(self, host, sheet, name):
        found = graphic(host, name)
        if "Chart" in found:
            names = [series["Name"] for series in found["Chart"]["series"]]
            return [found["Chart"]["ChartTitle.Text"], *map(host._application.Evaluate, names)]
        frames = [member["TextFrame2"] for member in found["members"] if "TextFrame2" in member]
        return [frame["TextRange.Text"] for frame in frames]


def test_chart_is_bound_to_its_cells_with_its_axes(host):
    host.apply([CURVE, e.AddGraphic("Curve", at("E3"), GRAPHICS["scatter"])])
    chart = graphic(host, "Curve")["Chart"]
    bound = [
        [s[part].vba_get("Address") for part in ("XValues", "Values")] for s in chart["series"]
    ]
    assert bound == [["$A$1:$A$3", "$B$1:$B$3"], ["$A$1:$A$3", "$C$1:$C$3"]]
    assert chart["series"][0]["Format.Line.ForeColor.RGB"] == 0x794E1F
    vertical = chart["Axes2"]
    assert (vertical["MinimumScale"], vertical["MaximumScale"]) == (0.1, 1)
    assert (vertical["ScaleType"], vertical["TickLabels.NumberFormatLocal"]) == (-4133, "0.00")


@pytest.mark.parametrize(("pattern", "french"), [("0.0E+00", "0,0E+00"), ("#,##0.00", "# ##0,00")])
def test_axis_format_has_the_local_separators(excel, host, pattern, french):
    kept(excel.application)["separators"] = ", "
    chart = replace(GRAPHICS["scatter"], x_axis=Axis("", pattern))
    host.apply([CURVE, e.AddGraphic("Curve", at("E3"), chart)])
    assert graphic(host, "Curve")["Chart"]["Axes1.TickLabels.NumberFormatLocal"] == french


def test_connectors_are_glued_to_the_sites_of_their_sides(host):
    host.apply([e.AddGraphic("Graph", at("A1"), GRAPHICS["drawing"])])
    members = graphic(host, "Graph")["members"]
    glued = [call for each in members[-2:] for call in each["ConnectorFormat"].calls]
    assert [
        (end, kept(shape)["TextFrame2"]["TextRange.Text"], site) for end, shape, site in glued
    ] == [
        ("BeginConnect", "=1+1", 4),
        ("EndConnect", "<b>&\ntwo", 3),
        ("BeginConnect", "<b>&\ntwo", 5),
        ("EndConnect", "C", 1),
    ]


def test_snapshot_tells_dates_money_merges_and_spills(host):
    host.apply([put("A1", [45000.0, 0.5, 0.00001234, 0.1])])
    for cell, pattern in ("A1", "dd/mm/yyyy"), ("B1", "h:mm"), ("C1", "$0.00"), ("D1", '0" %"'):
        set_english(cells(host, cell), "NumberFormat", pattern)
    cells(host, "B3:D4").Merge()
    set_english(cells(host, "F1"), "Formula2", "={1;2}*2")
    book = host.snapshot()
    assert book.values(at("A1:C1")) == [
        [datetime.datetime(2023, 3, 15), datetime.time(12), 1.234e-5]
    ]
    assert not book.cell(at("D1")).percent
    assert book.sheet("Sheet1").merged == (at("B3:D4"),)
    assert book.cell(at("F2"))[:3] == (4.0, None, at("F1:F2"))


def test_plain_formulas_after_the_only_array_are_not_part_of_it(host):
    host.apply([e.SetArrayFormula(at("A1:A2"), e.Formula("={1;2}*2"))])
    host.apply([put("B1", [e.Formula("=5")]), put("A3", [e.Formula("=6")])])
    book = host.snapshot()
    assert [book.cell(at(cell))[:3] for cell in ("A2", "A3", "B1")] == [
        (4.0, None, at("A1:A2")),
        (6.0, "=6", None),
        (5.0, "=5", None),
    ]


def test_excel_without_dynamic_arrays(host, monkeypatch):
    monkeypatch.setattr(com_proxy, "LACKING", {"Formula2", "SavedAsArray", "HasSpill"})
    host.apply([put("A1", [2.0, e.Formula("=A1*2")]), e.Relink()])
    assert host.snapshot().cell(at("B1"))[:3] == (4.0, "=A1*2", None)


def test_round_trips_do_not_grow_with_the_block(host):
    def trips(rows):
        before = com_proxy.Proxy.calls
        host.apply([put("A1", *[[1.0, "a", e.Formula("=1")]] * rows)])
        assert len(host.snapshot().sheet("Sheet1").cells) == 3 * rows
        return com_proxy.Proxy.calls - before

    few = trips(5)
    assert trips(500) < few + 50


def test_far_cell_does_not_bring_the_empty_ones_with_it(host):
    host.apply([put("A1", [1.0]), put("B60000", [2.0])])
    assert sorted(host.snapshot().sheet("Sheet1").cells) == [(1, 1), (60000, 2)]


def test_formula_is_live_in_a_cell_formatted_as_text(host):
    host.apply([e.SetStyle(at("A1:B1"), e.Style("@")), put("A1", [2.0, e.Formula("=A1*2")])])
    assert host.snapshot().values(at("A1:B1")) == [[2.0, 4.0]]
    assert get_english(cells(host, "A1:B1"), "NumberFormat") == "@"


def test_repaired_call_stays_live_in_a_cell_formatted_as_text(host):
    call = e.Formula("=REDONDANCE_ACTIVE(1,2,0,1)")
    host.apply([e.SetStyle(at("A1"), e.Style("@")), put("A1", [call])])
    host.apply([e.Relink()])
    assert host.snapshot().values(at("A1")) == [[1.0]]
    assert get_english(cells(host, "A1"), "NumberFormat") == "@"


def test_long_text_and_long_formula(host):
    text, formula = "=" + "x" * 30_000, "=" + "+".join(["1"] * 400)
    host.apply([put("A1", [text, e.Formula(formula), 1.0])])
    assert host.snapshot().values(at("A1:C1")) == [[text, 400.0, 1.0]]


def test_array_formula_past_255_characters(host):
    name = "A sheet with a rather long name"
    formula = "=" + "+".join([f"'{name}'!$A$1:$A$2"] * 12)
    edits = [e.AddSheet(name), put(f"'{name}'!A1", [1.0], [2.0])]
    host.apply([*edits, e.SetArrayFormula(at("A1:A2"), e.Formula(formula))])
    book = host.snapshot()
    assert (book.cell(at("A1")).formula, book.values(at("A1:A2"))) == (formula, [[12.0], [24.0]])


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (put("Locked!A1", [1.0]), "Locked: is protected"),
        (e.DeleteGraphic("Locked", "Chart"), "Locked: is protected"),
        (put("A1048576", [1.0], [2.0]), "does not fit"),
        (put("B2", [e.Formula("=" + "1+" * 5000 + "1")]), "B2: would hold 10002 characters"),
        (e.SetChoices(at("B2"), ("x" * 200, "y" * 200)), "Excel allows 255"),
        (e.SetArrayFormula(at("B2:B3"), e.Formula("=" + "1+" * 200 + "1")), "too long"),
    ],
)
def test_what_excel_would_refuse_is_refused_before_any_write(host, monkeypatch, edit, message):
    host.apply([e.AddSheet("Locked")])
    host._book.Worksheets("Locked").Protect()
    monkeypatch.setattr(host_module, "Editor", None)
    with pytest.raises(ModelError, match=message):
        host.apply([put("A1", [1.0]), edit])


def test_failed_edit_takes_back_those_before_it(host, excel):
    host.apply(
        [
            put(
                "A1",
                [1.0, "=text", e.Formula("=A1*2"), CellError("#N/A")],
                [0.25, None, None, True],
            ),
            e.SetStyle(at("A2"), e.Style("0%")),
            e.SetArrayFormula(at("A4:B4"), e.Formula("=A1:A2")),
            e.DefineName("kept", e.Formula("=Sheet1!$A$2")),
            e.DefineName("changed", e.Formula("=1"), hidden=True),
            e.AddGraphic("Chart", at("F8"), GRAPHICS["picture"]),
        ]
    )
    before = host.snapshot()
    settings = [getattr(excel.com, name) for name in SETTINGS]
    with pytest.raises(ModelError, match="Sheet1!Z1: Excel refused"):
        host.apply(
            [
                e.AddSheet("New"),
                e.Clear(at("A2:A4")),
                e.InsertRows("Sheet1", 2, 3),
                put("A1", [9.0] * 6),
                e.SetArrayFormula(at("A9:B9"), e.Formula("=1")),
                e.DeleteName("kept"),
                e.DefineName("changed", e.Formula("=2")),
                e.DefineName("new", e.Formula("=3")),
                e.DeleteGraphic("Sheet1", "Chart"),
                e.AddGraphic("Chart", at("H1"), GRAPHICS["drawing"]),
                BROKEN,
            ]
        )
    assert host.snapshot() == before
    assert [getattr(excel.com, name) for name in SETTINGS] == settings


def test_manual_calculation_stays_manual_and_values_are_fresh(host, excel):
    excel.com.Calculation = -4135
    host.apply([put("A1", [1.0, e.Formula("=A1*2")])])
    cells(host, "A1").Value2 = 5.0
    assert host.snapshot().cell(at("B1")).value == 10.0
    assert excel.com.Calculation == -4135


def test_progress_shows_in_the_status_bar_and_escape_cancels(host, excel, monkeypatch):
    monkeypatch.setattr(host_module, "_SECONDS_BETWEEN_REPORTS", 0)
    host.progress(0.42)
    assert excel.com.StatusBar == "SUPERCAB: 42 % (Esc to cancel)"
    monkeypatch.setattr(host_module, "escape_pressed", lambda: True)
    with pytest.raises(Cancelled):
        host.progress(0.5)


def test_copy_of_another_format_is_refused(host, tmp_path):
    kept(host._book._target)["FileFormat"] = 56
    with pytest.raises(ModelError, match=r"Save it as \.xlsx"):
        host.save_copy(tmp_path / "copy.xlsx", [])
    assert not list(tmp_path.iterdir())
