"""The shipped files are whole, true and up to date."""

import io
import re
import zipfile

import openpyxl
import pytest
from pytest import approx

from supercab_py import cli
from tests.hosts.calc.office import Calc, office  # noqa: F401
from tests.templates.books import assert_same_values, every_workbook, saved_values
from workbook_templates.build import NAMES, build, shipped

_NUMBER = re.compile(r"(\d+\.\d+(?:[Ee][-+]?\d+)?|\d+[Ee]-\d+)")
# Outputs are remembered by digests of their values, which a last digit changes.
_RECORD = re.compile(r'<definedName name="_supercab.*?</definedName>')


@every_workbook
def test_calc_finds_the_saved_values_and_no_error(name, language, tmp_path, monkeypatch):
    monkeypatch.setenv("SUPERCAB_LANGUAGE", language)
    path, fresh = shipped(name, language), tmp_path / "fresh.xlsx"
    assert cli.main(["calc", str(path), "-o", str(fresh)]) == 0
    saved = saved_values(path)
    assert [value for value in saved.values() if str(value).startswith("#")] == []
    assert_same_values(saved_values(fresh), saved, name)


@pytest.fixture(scope="module")
def french_office():
    with Calc(locale="fr-FR", environment={"SUPERCAB_LANGUAGE": "fr"}) as calc:
        yield calc


@pytest.mark.calc
@every_workbook
def test_libreoffice_finds_the_saved_values(name, language, request, tmp_path):
    calc = request.getfixturevalue("french_office" if language == "fr" else "office")
    path = tmp_path / f"{name}.xlsx"
    path.write_bytes(shipped(name, language).read_bytes())
    with calc.open(path) as book:
        book.calculate_all()
        found = {
            (sheet.name, *where): cell.value
            for sheet in book.snapshot().sheets
            for where, cell in sheet.cells.items()
            if cell.value not in (None, "")
        }
    assert_same_values(found, saved_values(path), name)


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("tutorial", "redundancy")])
def test_processing_again_leaves_the_first_sheet_as_it_was(name, tmp_path):
    path, again = shipped(name, "en"), tmp_path / "again.xlsx"
    assert cli.main(["run", "process", str(path), "-o", str(again)]) == 0
    found, saved = (
        {where: value for where, value in saved_values(each).items() if where[0] == "Study"}
        for each in (again, path)
    )
    assert_same_values(found, saved, name)


@every_workbook
def test_the_file_is_what_its_script_builds(name, language):
    built, saved = _parts(build(name, language)), _parts(shipped(name, language).read_bytes())
    remedy = f"Run: python -m workbook_templates.build {name}"
    assert built.keys() == saved.keys(), remedy
    for part, (words, numbers) in built.items():
        is_same = words == saved[part][0] and numbers == approx(saved[part][1], rel=1e-5, abs=0)
        assert is_same, f"{part} differs. {remedy}"


@every_workbook
def test_each_sheet_has_a_name_and_prints_one_page_wide(name, language):
    for sheet in openpyxl.load_workbook(shipped(name, language)):
        assert not re.fullmatch(r"Sheet\d*", sheet.title)
        assert sheet.print_area
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        has_several_pages = sheet.row_breaks.brk or "," in sheet.print_area
        assert sheet.page_setup.fitToHeight == (0 if has_several_pages else 1)


def _parts(content):
    """Each part's decimal numbers, apart from the text around them."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    pieces = {name: _NUMBER.split(_RECORD.sub("", text)) for name, text in texts.items()}
    return {name: (each[::2], list(map(float, each[1::2]))) for name, each in pieces.items()}
