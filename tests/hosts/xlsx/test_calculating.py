import datetime
import io
import json

import openpyxl
import pytest
from lxml import etree

from supercab_py.cli import main
from supercab_py.errors import ModelError
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.hosts.xlsx.verbs import calculate_file
from tests.hosts.xlsx.package_checks import check_package, parts_of, patch
from tests.hosts.xlsx.real_calc import needs_calc, saved_by_calc
from tests.hosts.xlsx.samples import MODEL, at, availability, furnish, study

SHEET = "xl/worksheets/sheet1.xml"
CURVE = [pytest.approx(availability(time), rel=1e-12) for time in (10, 20, 30)]


@pytest.fixture
def path(tmp_path):
    (folder := tmp_path / "l'été 2").mkdir()
    return folder / "my book.xlsx"


def recalculated(path):
    """The report by cell, and the saved values as another library reads them."""
    report = json.loads(calculate_file(path, path).as_json())
    sheet = check_package(path, data_only=True)["Study"]
    return {cell["cell"]: cell for cell in report["cells"]}, sheet


def test_only_values_change(path):
    before = parts_of(study(path, furnish))
    cells, sheet = recalculated(path)
    assert [cell.value for (cell,) in sheet["B5:B7"]] == CURVE
    assert (sheet["C7"].value, sheet["C12"].value, list(cells)) == (60, 6, ["A1", "B5", "B6", "B7"])
    after = parts_of(path)
    assert list(after) == list(before)
    for name in before:
        if before[name] != after[name]:
            assert without_values(before[name]) == without_values(after[name]), name
    cache = etree.fromstring(after["xl/charts/chart1.xml"]).find(".//{*}val")
    assert [float(point.text) for point in cache.iter("{*}v")] == CURVE


def without_values(content):
    root = etree.fromstring(content)
    etree.strip_elements(root, "{*}v", "{*}numCache")
    return etree.tostring(root, method="c14n")


def test_macros_are_kept(path):
    macros = io.BytesIO(b"the macros")
    path = study(path.with_suffix(".xlsm"), lambda book, _: book.add_vba_project(macros, True))
    recalculated(path)
    assert parts_of(path)["xl/vbaProject.bin"] == b"the macros"
    with pytest.raises(ModelError, match=r"must end in \.xlsm"):
        calculate_file(path, path.with_suffix(".xlsx"))


def test_a_file_from_openpyxl(path):
    book = openpyxl.load_workbook(study(path))
    book["Study"]["B1"] = f"=1-_xludf.markov({MODEL},20)"
    book["Study"]["C1"] = f"=MARKOV_COURBE({MODEL},20,3)"
    book["Study"]["C2"] = "=BESSELJ(1,0)"
    book["Study"]["C3"] = "=C2*2"
    book.save(path)
    cells, sheet = recalculated(path)
    assert 1 - sheet["B1"].value == CURVE[1]
    assert "3 rows and 2 columns" in cells["C1"]["message"]
    assert (cells["C2"]["status"], sheet["C2"].value) == ("kept", None)
    assert (cells["C3"]["status"], sheet["C3"].value) == ("doubtful", "#N/A")


@pytest.mark.calc
@needs_calc
def test_a_file_from_calc(path):
    cells, sheet = recalculated(saved_by_calc(study(path, furnish)))
    assert (sheet["A1"].value, sheet["C7"].value, cells["A1"]["status"]) == (CURVE[0], 60, "ok")


def test_the_long_prefix_of_calc_is_taken_off(path):
    patch(study(path), SHEET, "MARKOV(", "ORG.SUPERCAB.FUNCTIONS.MARKOV(")
    mended = path.with_stem("mended")
    assert main(["run", "repair-links", str(path), "-o", str(mended)]) == 0
    assert check_package(mended)["Study"]["A1"].value == f"=MARKOV({MODEL},10)"


def test_shared_formulas(path):
    def fill(_, sheet):
        sheet.write_column("A5", [10, 20])
        sheet.write_column("B5", ["=first", "=second"])

    shared = f'<f t="shared" ref="B5:B6" si="0">MARKOV({MODEL},A5)'.replace("&", "&amp;")
    patch(study(path, fill), SHEET, "<f>first", shared)
    patch(path, SHEET, "<f>second</f>", '<f t="shared" si="0"/>')
    assert [cell.value for (cell,) in recalculated(path)[1]["B5:B6"]] == CURVE[:2]


@pytest.mark.parametrize("points", [2, 4])
def test_a_dynamic_array_takes_the_size_of_its_result(path, points):
    def fill(_, sheet):
        sheet.write_dynamic_array_formula("A5:B7", f"=MARKOV_COURBE({MODEL},30,{points})")
        sheet.write_formula("D1", "=ROWS(_xlfn.ANCHORARRAY(A5))+COUNT(B5:B20)")

    cells, sheet = recalculated(study(path, fill))
    assert cells[f"A5:B{4 + points}"]["value"][-1] == [30, CURVE[2]]
    assert sheet["D1"].value == 2 * points


def test_a_dynamic_array_never_overwrites(path):
    def fill(_, sheet):
        sheet.write_dynamic_array_formula("A5", f"=MARKOV_COURBE({MODEL},30,4)")
        sheet.write("B8", "mine")

    cells, sheet = recalculated(study(path, fill))
    assert (cells["A5"]["error"], sheet["B8"].value) == ("#SPILL!", "mine")
    assert "A5:B8" in cells["A5"]["message"]


@pytest.mark.parametrize("date_1904", [False, True])
def test_dates(path, date_1904):
    def fill(book, sheet):
        day = book.add_format({"num_format": "dd/mm/yyyy"})
        sheet.write_column("A5", [datetime.date(2024, 2, 25), datetime.date(2024, 3, 6)], day)
        sheet.write_row("B5", [f"=MARKOV({MODEL},A6-A5)", f"=MARKOV({MODEL},A5)", "=YEAR(A5)"])
        sheet.write("E5", "=DATE(2024,3,7)-A6")
        sheet.write("F5", "=A5+1", day)
        sheet.write("G5", 20, book.add_format({"num_format": '[Red]0.0E+00" days"'}))
        sheet.write("H5", f"=MARKOV({MODEL},G5)")

    cells, sheet = recalculated(study(path, fill, date_1904=date_1904))
    assert [sheet[f"{column}5"].value for column in "BDEH"] == [CURVE[0], 2024, 1, CURVE[1]]
    assert sheet["F5"].value == datetime.datetime(2024, 2, 26)
    assert "is a date" in cells["C5"]["message"]


def test_whole_columns_and_a_used_range_to_the_last_row(path):
    def fill(book, sheet):
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))
        sheet.write_row("E1", ["–", "0,001\xa0", 1])
        sheet.write_row("E2", [0.1, "—", 0])
        sheet.write("B1", "=MARKOV(E:F,G:G,G:G,20)+SUM(9:9)")

    assert recalculated(study(path, fill))[1]["B1"].value == CURVE[1]


def test_rows_and_cells_without_an_address(path):
    patch(study(path), "xl/worksheets/sheet2.xml", ' r="B1"', "")
    patch(path, "xl/worksheets/sheet2.xml", '<row r="2"', "<row")
    assert FileHost(path).snapshot().cell(at("A1")).value == CURVE[0]
