"""Phases entry, and Process on an evolving system."""

from math import exp, expm1

import pytest
from openpyxl import load_workbook
from openpyxl.workbook.defined_name import DefinedName
from pytest import approx

from supercab_py import ModelError
from supercab_py.commands.workbook.edits import DefineName, Formula
from supercab_py.functions.cells import CellError
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import speaking
from tests.commands.sheets import Book
from tests.functions.phase_forms import form, proof_tested, unit, wearing, weekly
from tests.hosts.calc.office import book, office  # noqa: F401
from tests.oracle import close

MEAN = "Mean from 0 to Tmax"


def figure(expected):
    return approx(expected, abs=5e-13)


def detail(sheet, columns=5):
    """The rows of the detail table, from the series of the chart."""
    (chart,) = sheet.graphics()
    return sheet[chart.series[0].x._replace(columns=columns)]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_entry_then_process(language):
    sheet = Book()
    with speaking(language):
        sheet.run("phases-entry", cell="B2", matrices=3)
        sheet.type("C8", [[1, 0, 0], [1, 1, 0]])
        phases = [((0, 24, 8), 0.1), ((8, 24, 16), None), ((120, 168, 48), None)]
        for row, (timing, repair) in zip((12, 19, 26), phases, strict=True):
            sheet.type(f"C{row}", [timing])
            sheet.type(f"C{row + 2}", wearing(repair))
        sheet.type("C33", [[120, 336], ["P1+0,9*P2+P3", "0,1*P2", 0]])
        sheet.run("process", cell="D14")
    assert detail(sheet)[-1][3] == figure(0.778672819848)
    sheet.run("process")
    assert sheet.beside(MEAN) == figure(0.917925583269)
    assert sheet.beside(MEAN, 2) == figure(1 - 0.917925583269)


@pytest.mark.parametrize("step", [None, 100, 333, 4])
def test_the_step_only_samples(step):
    sheet = Book(weekly(step=step), at="C3")
    message = sheet.run("process").message
    assert "MAT3 overlaps MAT1, first at t = 120: MAT3 applies." in message
    rows = detail(sheet)
    assert [row[1:4] for row in rows if row[0] == 120] == [
        ["Forcing1, MAT3", "before", figure(0.910579787113)],
        ["Forcing1, MAT3", "after", 1],
    ]
    assert next(row for row in rows if row[0] == 456)[3:] == [
        figure(0.883568498389),
        figure(1 - 0.883568498389),
    ]
    assert [row[:2] for row in rows if row[1]][:3] == [[0, "MAT1"], [8, "MAT2"], [24, "MAT1"]]
    assert [row[0] for row in rows] == sorted(row[0] for row in rows)
    assert sheet.beside(MEAN) == figure(0.917925583269)
    header = sheet.find(MEAN).offset(2, 0)
    count = {None: 21, 100: 11, 333: 5, 4: 251}[step]
    assert sheet[header.offset(count, 0, 1, 2)] == [[1000, figure(0.778672819848)]]


def follows_its_inputs(sheet):
    def pfd(rate, interval):
        return close(1 + expm1(-rate * interval) / (rate * interval), rel=1e-11)

    sheet.type("A1", proof_tested(0.001, 100, ("P1+found*P2", "missed*P2"), step=250))
    sheet.type("A20", [["found", 1]])
    sheet.apply(DefineName("found", Formula(f"={sheet.area('B20').reference(with_sheet=True)}")))
    sheet.apply(DefineName("missed", Formula("=1-found")))
    sheet.run("process")
    assert sheet.beside(MEAN, 2) == pfd(0.001, 100)
    before, after = detail(sheet)[1:3]
    assert before == [100, "Forcing1", "before", approx(exp(-0.1)), approx(-expm1(-0.1))]
    assert after[3:] == [1, 0]
    warning = "Timings changed: Process again for the chart."
    assert not sheet.find_all(warning)
    sheet.type("B13", [[200, 200]])
    assert sheet.beside(MEAN, 2) == pfd(0.001, 200)
    assert len(sheet.find_all(warning)) == 2
    sheet.type("B20", 0)
    assert sheet.beside(MEAN, 2) == pfd(0.001, 1000)
    assert detail(sheet)[-1][3] == approx(exp(-1))
    sheet.run("process")
    once = sheet.state()
    sheet.run("process")
    assert sheet.state() == once
    assert not sheet.find_all(warning)
    sheet.type("B20", None)
    assert sheet.beside(MEAN) == CellError("#N/A")


def test_results_follow_their_inputs():
    follows_its_inputs(Book())


@pytest.mark.calc
def test_results_follow_their_inputs_in_calc(book):  # noqa: F811
    follows_its_inputs(Book(host=book.host))


def wears_out(sheet):
    """Two steps of 0.01 last past t with the probability (1 + t/100) exp(-t/100)."""
    rates = [["-", "M1", None], [None, "-", 1], [None, None, "-"]]
    days = [((0, 24, 8), rates), ((8, 24, 16), rates)]
    sheet.type("A1", form([1, 0, 0], [1, 0, 0], days, [((200, None), (1, 0, 0))], 200, 200))
    wear = [["M1 (wear) :", 1, 2, 3], [1, "-", 0.01], [2, None, "-", 0.01], [3, None, None, "-"]]
    sheet.type("Laws!B2", wear)
    message = sheet.run("process", "A1").message
    assert "Forcing1 does not renew what is already in state 1" in message
    assert sheet.beside("At Tmax, before forcing") == close(3 * exp(-2))
    sheet.type("Laws!E4", 0.02)
    assert detail(sheet)[-2][3] == close(2 * exp(-2) - exp(-4))
    sheet.type("Laws!E4", "fast")
    with pytest.raises(ModelError, match=r"Laws!E4: .*not a number"):
        sheet.run("process", "A1")


def test_a_submatrix_in_phases():
    wears_out(Book())


@pytest.mark.calc
def test_a_submatrix_in_phases_in_calc(book):  # noqa: F811
    wears_out(Book(host=book.host))


@pytest.mark.calc
def test_a_value_given_as_a_range_leaves_an_array_whole(book):  # noqa: F811
    sheet = Book(proof_tested(0.001, 100, ("P1+found*P2", "(1-found)*P2")), host=book.host)
    sheet.type("F1", [[50, 1], [170]])
    book.put_array("H1:H2", '=MARKOV_PHASES(A1:D14,F1:F2,"after","found",G1:G1)')
    assert sheet["H1:H2"] == [[approx(exp(-0.05))], [approx(exp(-0.07))]]


@pytest.mark.parametrize("first", [1, 4])
def test_a_form_without_its_title(first):
    sheet = Book(weekly()[first:], at="B2")
    sheet.run("process")
    assert sheet.beside(MEAN) == figure(0.917925583269)
    sheet.run("process")
    assert sheet.beside(MEAN) == figure(0.917925583269)
    sheet.type("B1", "EVOLVING SYSTEM")
    sheet.run("process")
    assert sheet.beside(MEAN) == figure(0.917925583269)


def test_a_forcing_above_the_title_is_not_lost():
    rows = weekly()
    sheet = Book([["Tinit :", 5], [], [], [], *rows[-3:], *rows[:-3]])
    sheet.run("process")
    assert sheet.beside(MEAN) == figure(0.917925583269)


def test_a_name_of_one_sheet(tmp_path):
    sheet = Book(proof_tested(0.001, 1000, ("P1+share*P2", "(1-share)*P2")))
    sheet.type("Data!A1", 0.5)
    sheet.apply(DefineName("share", Formula("=0.9")))
    path = sheet.save(tmp_path / "names.xlsx")
    workbook = load_workbook(path)
    workbook[sheet.sheet].defined_names.add(DefinedName("share", attr_text="Data!$A$1"))
    workbook.save(path)
    sheet = Book(host=FileHost(path))
    sheet.run("process")
    assert detail(sheet)[-1][4] == approx(0.5 * -expm1(-1))


def test_forms_share_a_sheet():
    plain = [["MAT :", 1, 2], [1, "-", 0.002], [2, None, "-"], ["INIT :", 1], ["ETATS :", 1, 0]]
    sheet = Book([*plain[:-1], [], *weekly(), [], *plain, [], *proof_tested(0.001, 1000)])
    sheet.type("F6", proof_tested(0.003, 1000))
    sheet.run("process")
    ends = sorted(sheet[cell.offset(0, 1)] for cell in sheet.find_all("At Tmax, before forcing"))
    assert ends == approx([exp(-3), exp(-1), 0.778672819848])
    assert sheet.beside("Probability at T") == approx(exp(-2))
    assert len(sheet.find_all("P2")) == 4


def test_settings_as_headers_and_no_etats():
    rows = proof_tested(0.001, 300)
    rows[1:4] = [["tmax", "PAS"], [500, 100]]
    sheet = Book([row for row in rows if row[0] != "ETATS :"])
    sheet.run("process", Tmax=400)
    assert sheet["A3"] == 400
    assert [series.name for series in sheet.graphics()[0].series] == ["P1", "P2"]
    assert detail(sheet)[-1] == [400, None, None, approx(exp(-0.1)), approx(-expm1(-0.1))]


def test_decades_of_days_keep_the_forcings_in_view():
    days = [((0, 24, 8), unit(3e-6)), ((8, 24, 16), unit(None))]
    sheet = Book(form([1, 0], [1, 0], days, [((8760, 8760), (1, 0))], end=30 * 8760))
    assert "leaves out the changes of matrix" in sheet.run("process").message
    tests = [row[3] for row in detail(sheet) if row[2] == "before"]
    assert tests == close([exp(-0.00876)] * 30)


def test_a_forcing_past_the_end_is_told():
    sheet = Book(proof_tested(0.001, 8760))
    sheet.type("D14", "P1 is renewed")
    assert "Tinit past Tmax: Forcing1." in sheet.run("process").message
    assert "past Tmax" not in sheet.run("process", Tmax=8760).message


def test_a_state_left_out_of_the_header_is_refused():
    rows = form([1, 0, 0], [1, 1, 0], [((0, None, "inf"), wearing())])
    rows[8][3] = None
    with pytest.raises(ModelError, match="!A12: lies outside the 2 states"):
        Book(rows).run("process")


@pytest.mark.calc
def test_the_check_figures_in_calc(book):  # noqa: F811
    sheet = Book(weekly(step=100), host=book.host)
    sheet.run("process")
    assert sheet.beside(MEAN) == figure(0.917925583269)
    found = {(row[0], row[2]): row[3] for row in detail(sheet)}
    asked = [(100, None), (120, "before"), (120, "after"), (456, "before"), (1000, None)]
    expected = [0.940857699379, 0.910579787113, 1, 0.883568498389, 0.778672819848]
    assert [found[each] for each in asked] == figure(expected)


def test_a_detail_that_stops_early_says_so():
    sheet = Book(proof_tested(0.001, 1, end=1e6, step=1e6))
    assert "stop at t = 2000:" in sheet.run("process").message
    assert sheet.beside("At Tmax, before forcing") == close(exp(-0.001))


@pytest.mark.parametrize(
    ("cell", "typed", "message"),
    [
        ("D14", 15, "!A1: No matrix covers the time from t = 23\\."),
        ("C27", 0, "!A27: changes the total probability"),
        ("C27", "miss*P2", '!C27: "miss" is not a name of this workbook'),
        ("C27", "=0.1*P2", "!C27: is a formula"),
        ("C27", "0.1*", "!C27: .*stops too soon"),
        ("E27", "0.1 * P3", "!E27: is outside its forcing.*B27:D27"),
        ("B27", [["P1", "P2", "P3"], [1, 0, 0]], "!B28: is outside its forcing"),
        ("B27", [[None] * 3, ["P1+P3", None, 0]], "!B28: is outside its forcing"),
        ("A27", [["Forcing1 :", *[None] * 3], ["P1+P3"]], "!A28: is outside its forcing"),
        ("C27", "__import__('os')", "!C27: .*is not a function"),
        ("C16", "fast", "!C16: .*not a number"),
        ("C16", "M4", "!C16: names M4, but no form has that label"),
        ("C16", "=1/0", "!C16: holds the error"),
        ("D8", 30, "!D8: is longer than the period"),
        ("A21", "MTA3 :", "!B19: belongs to no matrix"),
        ("A5", None, "!A1: lacks the label INIT"),
        ("B2", 0, "!B2: is 0"),
        ("B3", 0.001, "!B3: makes more than 10000 rows"),
    ],
)
def test_a_fault_names_its_cell_and_changes_nothing(cell, typed, message):
    sheet = Book(weekly())
    sheet.run("process")
    sheet.type(cell, typed)
    sheet.assert_refuses(message, "process")
