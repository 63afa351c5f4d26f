"""Clicks on the ribbon and opened workbooks, from the VBA down."""

import math

import openpyxl
import pytest

from supercab_py.commands.workbook import edits as e
from supercab_py.errors import Cancelled, ModelError
from supercab_py.hosts.calc.grammar import PREFIX
from supercab_py.hosts.excel import actions, editing
from supercab_py.hosts.excel.com import range_of, set_english
from supercab_py.hosts.excel.failure_log import log_path
from tests.hosts.edit_suite import at, put
from tests.hosts.excel.missing_members import kept
from tests.hosts.excel.stand_in import control

FORM = put(
    "A1",
    ["MAT :", 1.0, 2.0],
    [1.0, "-", 0.001],
    [2.0, 0.1, "-"],
    ["INIT :", 1.0, 0.0],
    ["ETATS :", 1.0, 0.0],
)
CALL = "REDONDANCE_ACTIVE(1,1,0.5,2)"


def state(excel):
    names = "ScreenUpdating EnableEvents DisplayAlerts Calculation StatusBar EnableCancelKey"
    return [getattr(excel.com, name) for name in names.split()]


def test_question_is_asked_and_the_form_laid(excel, host):
    excel.answers = ["4"]
    excel.click("matrix-entry")
    assert [(kind, title, default) for kind, _, title, default in excel.asked] == [
        ("InputBox", "Matrix entry", "3")
    ]
    assert [cell.value for cell in host.snapshot().sheet("Sheet1").cells.values()].count("-") == 4


def test_cancelled_question_changes_nothing(excel, host):
    excel.answers = [False]
    assert excel.click("matrix-entry") == ""
    assert not host.snapshot().sheet("Sheet1").cells


def test_process_calls_back_into_python_and_is_repeatable(excel, host):
    host.apply([FORM])
    before = state(excel)
    excel.click("process")
    once = host.snapshot()
    values = [cell.value for cell in once.sheet("Sheet1").cells.values() if cell.formula]
    assert pytest.approx(0.1 / 0.101, rel=1e-13) in values
    assert len(once.sheet("Sheet1").floating) == 1
    excel.click("process")
    assert host.snapshot().sheets == once.sheets
    assert state(excel) == before


def test_bad_rate_names_its_cell_and_changes_nothing(excel, host):
    host.apply([FORM, put("C2", ["0.0O1"])])
    before = host.snapshot()
    assert "C2" in excel.click("process")
    assert host.snapshot() == before


@pytest.mark.parametrize(
    ("error", "told"), [(Cancelled(), "Nothing was changed"), (KeyError("x"), "did not foresee")]
)
def test_interruption_is_told_and_the_application_restored(excel, monkeypatch, error, told):
    def fail(host, *_):
        host.progress(0.5)
        raise error

    monkeypatch.setattr(actions, "run_command", fail)
    before = state(excel)
    assert told in excel.click("process")
    assert state(excel) == before
    assert log_path().exists() == isinstance(error, KeyError)


def test_python_that_does_not_start_is_told_and_the_ribbon_still_works(excel, python_server, host):
    excel.python_server = None
    assert "supercab doctor" in excel.click("gridlines")
    excel.python_server = python_server
    excel.click("gridlines")
    assert not host.snapshot().sheet("Sheet1").shows_gridlines


def test_a_cell_cannot_run_a_command(excel):
    excel.call_from(excel.evaluate('Range("A1")'), "SupercabClicked", [control("gridlines")])
    assert excel.starts == 0


def test_click_with_no_workbook_open_makes_one(excel):
    excel.com.ActiveWorkbook.Close(False)
    excel.answers = ["2"]
    excel.click("matrix-entry")
    assert any("MAT :" in row for row in excel.sheet().rows())


def test_shared_copy_has_values_and_an_existing_file_needs_a_yes(excel, host, tmp_path):
    host.apply([put("A1", [e.Formula(f"={CALL}")])])
    copy = tmp_path / "copy.xlsx"
    copy.write_bytes(b"precious")
    excel.answers = [str(copy), "no"]
    excel.click("share-copy")
    assert copy.read_bytes() == b"precious"
    assert excel.asked[0][1] == "Book1 (values).xlsx"
    excel.answers = [str(copy), "oui"]
    excel.click("share-copy")
    assert openpyxl.load_workbook(copy).active["A1"].value == pytest.approx(math.exp(-1))
    assert host.snapshot().cell(at("A1")).formula == f"={CALL}"


def opened(excel):
    excel.run("MendIfNeeded", excel.workbook)
    return "".join(dialog[1] for dialog in excel.dialogs)


@pytest.mark.parametrize(
    ("link", "told"), [(r"C:\Users\Zoé\XLSTART\supercab.xlam", False), (r"D:\SUPERCAB.XLA", True)]
)
def test_link_to_another_installation_is_changed_on_opening(excel, add_in, link, told):
    kept(excel.workbook)["links"] = [r"C:\data.xlsx", link]
    assert ("original SUPERCAB" in opened(excel)) == told
    assert kept(excel.workbook)["links"] == [r"C:\data.xlsx", str(add_in)]


def test_unbound_calls_are_entered_again_on_opening(excel, host):
    set_english(range_of(host._book, at("A1")), "Formula", f"=2*_xll.{CALL}")
    set_english(range_of(host._book, at("A2:B2")), "FormulaArray", f"=_xll.{CALL}")
    host._book.Saved = True
    assert opened(excel) == ""
    assert host._book.Saved
    book = host.snapshot()
    assert book.cell(at("A1")).value == pytest.approx(2 * math.exp(-1))
    assert book.cell(at("B2"))[:3] == (pytest.approx(math.exp(-1)), None, at("A2:B2"))


@pytest.mark.parametrize("cells", ["A1", "B2:C3"])
def test_calls_saved_by_calc_are_mended_though_they_show_no_error(excel, host, cells):
    set_english(range_of(host._book, at(cells)), "Formula", f"=IFERROR({PREFIX}{CALL},0)")
    assert host.snapshot().cell(at(cells).offset()).value == 0
    assert opened(excel) == ""
    assert host.snapshot().cell(at(cells).offset()).value == pytest.approx(math.exp(-1))


@pytest.fixture
def relinked(monkeypatch):
    """The names of the workbooks whose calls are entered again."""
    names = []
    monkeypatch.setattr(editing, "relink", lambda book: names.append(book.Name))
    return names


@pytest.mark.parametrize(
    ("formula", "linked", "mended"),
    [
        (f"=IFERROR({CALL},0)", False, True),
        (f"=IFERROR({CALL},0)", True, False),
        (f"=IFERROR(MY_{CALL},0)", False, False),
        ("=SUM(1,2)", False, False),
    ],
)
def test_calls_with_no_link_are_mended_though_they_show_no_error(
    excel, host, add_in, relinked, formula, linked, mended
):
    host.apply([put("B2", [e.Formula(formula), e.Formula("=SUM(3)")])])
    kept(excel.workbook)["links"] = [str(add_in)] if linked else []
    assert opened(excel) == ""
    assert relinked == (["Book1"] if mended else [])


def test_template_is_mended_as_it_opens_and_only_then(excel, host, relinked, tmp_path):
    openpyxl.Workbook().save(path := tmp_path / "template.xlsx")
    host.open(path)
    host.open(path)
    assert relinked == ["template.xlsx"]
    assert excel.com.ActiveWorkbook.Saved


def test_other_workbooks_do_not_start_python(excel, host, add_in):
    host.apply([put("A1", [e.Formula("=1/0"), e.Formula("=UNKNOWN(1)")])])
    kept(excel.workbook)["links"] = [str(add_in), r"C:\not_supercab.xlam"]
    assert (opened(excel), excel.starts) == ("", 0)


def test_protected_sheet_that_cannot_be_mended_is_named(host):
    set_english(range_of(host._book, at("A1")), "Formula", f"=_xll.{CALL}")
    host._book.Worksheets(1).Protect()
    with pytest.raises(ModelError, match="Sheet1: is protected"):
        host.apply([e.Relink()])
