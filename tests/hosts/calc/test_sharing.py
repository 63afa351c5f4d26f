import zipfile

import openpyxl
import pytest
import xlsxwriter

from supercab_py.commands.workbook import edits
from supercab_py.errors import ModelError

pytestmark = pytest.mark.calc

PREFIXES = ["", "[1]!", "'C:\\Add ins\\supercab.xla'!", "supercab.xlam!", "_xll.", "_xludf."]


def received(path, *, protected=False):
    """A workbook from another PC, whose stored values are all wrong."""
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("C1", 0.5)
        for row, prefix in enumerate(PREFIXES):
            sheet.write_formula(row, 0, f'={prefix}PROBA("a*b",C1,0.5)', None, 7)
        sheet.write_formula("B1", "=both+A1", None, 7)
        sheet.write_array_formula("D1:D2", '{=[1]!PROBA("a",C1)*{1;2}}', None, 7)
        workbook.define_name("both", '=PROBA("a+b",Sheet1!$C$1,0.5)')
        if protected:
            sheet.protect()
    return path


@pytest.mark.parametrize("how", [{}, {"ReadOnly": True}])
def test_links_are_mended_on_opening(office, tmp_path, how):
    with office.open(received(tmp_path / "received.xlsx"), **how) as book:
        assert not book.document.isModified()
        for _ in range(2):
            assert book.values("A1:A6") == [[0.25]] * len(PREFIXES)
            assert (book.value("B1"), book.values("D1:D2")) == (1, [[0.5], [1]])
            book.calculate_all()
        assert book.snapshot().cell(book.area("A3")).formula == '=PROBA("a*b",C1,0.5)'


def test_links_are_mended_on_a_protected_sheet(office, tmp_path):
    with office.open(received(tmp_path / "received.xlsx", protected=True)) as book:
        assert book.values("A1:A6") == [[0.25]] * len(PREFIXES)
        assert book.snapshot().sheet("Sheet1").protected


def test_relink_binds_a_pasted_formula(book):
    book.range("A1").getCellByPosition(0, 0).setFormula('=_xll.PROBA("a";0.5)')
    book.host.apply([edits.Relink()])
    assert book.value("A1") == 0.5


def test_saved_xlsx_has_the_names_that_excel_knows(book, tmp_path):
    book.put("A1", ['=PROBA("a",0.5)&" <ORG.SUPERCAB.FUNCTIONS.PROBA("'])
    path = book.save(tmp_path / "saved.xlsx")
    book.put("A2", ['=PROBA("a",0.25)'])
    book.document.store()
    assert [cell.value for cell in openpyxl.load_workbook(path).active["A"]] == [
        '=PROBA("a",0.5)&" <ORG.SUPERCAB.FUNCTIONS.PROBA("',
        '=PROBA("a",0.25)',
    ]


def test_ods_works_again(book, office, tmp_path):
    book.put("A1", ['=PROBA("a",0.5)'])
    book.host.save_copy(tmp_path / "copy.ods", [])
    with office.open(tmp_path / "copy.ods") as again:
        again.calculate_all()
        assert again.value("A1") == 0.5


def test_copy_has_short_names_and_never_replaces_the_workbook(book, tmp_path):
    book.put("A1", ['=PROBA("a",0.5)'])
    book.host.save_copy(tmp_path / "copy.xlsx", [])
    with zipfile.ZipFile(tmp_path / "copy.xlsx") as copy:
        assert b">PROBA(" in copy.read("xl/worksheets/sheet1.xml")
    with pytest.raises(ModelError, match="is the workbook itself"):
        book.host.save_copy(book.save(tmp_path / "own.xlsx"), [])
