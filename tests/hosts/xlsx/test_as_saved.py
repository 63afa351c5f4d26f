"""One form of each kind, as different programs and people save it, gives the same numbers."""

import io
import json
import math
from contextlib import redirect_stdout

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from supercab_py.cli import main
from supercab_py.commands.workbook.edits import Formula
from supercab_py.hosts.xlsx.host import FileHost
from tests.commands.every_form import samples
from tests.hosts.xlsx.package_checks import check_package, parts_of, patch
from tests.hosts.xlsx.real_calc import needs_calc, saved_by_calc

SAMPLES = {name: sample.rows for name, sample in samples().items()}
MACROS = b"the macros"


def available(time):
    """The closed form for the sample "matrix"."""
    return pytest.approx((0.125 + 0.001 * math.exp(-0.126 * time)) / 0.126, rel=1e-12)


def written(path, spell=lambda value: value, title="{}", dress=None):
    """Each form on a sheet of its own."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in SAMPLES.items():
            sheet = book.add_worksheet(title.format(name))
            for down, row in enumerate(rows):
                cells = (each.text if isinstance(each, Formula) else spell(each) for each in row)
                sheet.write_row(down, 0, cells)
            if dress:
                dress(book, sheet)
    return path


def typed_in_french(value):
    if isinstance(value, float):
        return f"\xa0{value:.5f}".replace(".", ",")
    if isinstance(value, int) and value >= 10_000:
        return f"{value:,}".replace(",", "\u202f")
    if isinstance(value, str):
        return value.replace(" :", "\xa0:").replace("-", "–").replace("'", "’") + " "
    return value


def well_worn(book, sheet):
    bold = book.add_format({"bold": True})
    sheet.write_blank("XFD1048576", None, bold)
    sheet.merge_range("L1:N2", "Issue 2", bold)
    sheet.set_row(1, options={"hidden": True})
    if sheet.index % 2:
        sheet.hide()
    if sheet.index == 0:
        book.add_vba_project(io.BytesIO(MACROS), True)


def printed(*arguments):
    with redirect_stdout(io.StringIO()) as output:
        assert main(list(map(str, arguments))) == 0, output.getvalue()
    return output.getvalue()


def numbers(path):
    """After Process, the numbers that `calc` prints, sheet by sheet. The file holds the same."""
    printed("run", "process", path, "-o", path)
    cells = json.loads(printed("calc", path, "--json"))["cells"]
    saved = openpyxl.load_workbook(path, data_only=True)
    shown = [value for cell in cells for value in np.array(cell["value"], dtype=object).flat]
    places = (np.array(saved[cell["sheet"]][cell["cell"]], dtype=object) for cell in cells)
    stored = [each.value for place in places for each in place.flat]
    pairs = [pair for pair in zip(shown, stored, strict=True) if isinstance(pair[0], float)]
    assert all(first == second for first, second in pairs)
    return [number for number, _ in pairs]


@pytest.fixture
def path(tmp_path):
    (folder := tmp_path / "l'été 2 & co").mkdir()
    return folder / "my étude.xlsx"


@pytest.fixture(scope="module")
def processed(tmp_path_factory):
    path = written(tmp_path_factory.mktemp("clean") / "clean.xlsx")
    found = numbers(path)
    assert available(100.5) in found
    return path, [pytest.approx(number, rel=1e-12, abs=0) for number in found]


def test_decimal_commas_no_break_spaces_and_typographic_dashes(path, processed):
    # A table reads each number typed as text in one more cell, so others come in between.
    found = iter(numbers(written(path, typed_in_french)))
    assert [number for number in processed[1] if number not in found] == []


def test_macros_odd_names_hidden_sheets_merged_cells_and_the_last_row(path, processed):
    path = written(path.with_suffix(".xlsm"), title='L\'été "{}" & co!', dress=well_worn)
    assert numbers(path) == processed[1]
    assert parts_of(path)["xl/vbaProject.bin"] == MACROS
    assert check_package(path).worksheets[1].sheet_state == "hidden"


def test_results_saved_by_openpyxl_are_replaced(path, processed):
    openpyxl.load_workbook(processed[0]).save(path)
    assert numbers(path) == processed[1]


@pytest.mark.calc
@needs_calc
def test_results_and_charts_saved_by_calc_are_replaced(path, processed):
    path.write_bytes(processed[0].read_bytes())
    path = saved_by_calc(path)
    assert numbers(path) == processed[1]
    first, again = (FileHost(each).snapshot().sheets for each in (processed[0], path))
    assert [len(sheet.floating) for sheet in again] == [len(sheet.floating) for sheet in first]


def test_rates_given_by_shared_and_array_formulas(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for down, row in enumerate(SAMPLES["matrix"]):
            sheet.write_row(down, 0, row)
        sheet.write_row("B12", [1000, 8])
        sheet.write_row("B4", ["=first", "=second"])
        sheet.write_array_formula("B5:C5", "{=1*(B12:C12>10)}")
        sheet.write_formula("B3", "=1/MIN(B12:C12)")
        sheet.write_formula("B7", "=COUNTIF(C:C,8)*10")
    part = "xl/worksheets/sheet1.xml"
    patch(path, part, "<f>first", '<f t="shared" ref="B4:C4" si="0">INT(B12/1000)')
    patch(path, part, "<f>second</f>", '<f t="shared" si="0"/>')
    assert available(10) in numbers(path)


def test_merged_cells_within_a_form(path):
    with xlsxwriter.Workbook(path) as book:
        sheet, plain = book.add_worksheet(), book.add_format()
        for down, row in enumerate(SAMPLES["matrix"]):
            sheet.write_row(down, 0, row)
        sheet.merge_range("B7:C7", 30, plain)
        sheet.merge_range("E2:G9", "Checked", plain)
    assert available(30) in numbers(path)
    assert check_package(path).active["E2"].value == "Checked"
