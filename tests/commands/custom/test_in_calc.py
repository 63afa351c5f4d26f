"""Custom functions in a real Calc, from their creation to a restart without their library."""

import pytest
from pytest import approx

from supercab_py.files import user_folder
from supercab_py.functions.cells import CellError
from supercab_py.functions.custom.shelf import list_path
from supercab_py.hosts.xlsx.verbs import calculate_file
from tests.commands.sheets import Book
from tests.functions.custom.examples import NAME, TRIAL, twin
from tests.hosts.calc.office import Calc

pytestmark = pytest.mark.calc

FORMULA_CELLS = 16
GIVEN = "2;4;0.001;0.0001;0.02;$C$10"
FORMULAS = {
    "A40": f"={NAME}({GIVEN})",
    "B40": f'=MARKOV_PERSO("{NAME}";{GIVEN})',
    "C40": f"=MARKOV_PERSO(A1:D26;{GIVEN})",
    "D40": "=REDONDANCE_GLOBALE(2;4;0.001;0.0001;0;$C$10;1/0.02;1;1;;;;TRUE())",
}


def results(book):
    return book.values("A40:D40")[0]


def expected(time=1000, repair=0.02):
    return approx(twin(*TRIAL[:4], repair, time), rel=1e-12)


def started():
    """With the extension as `supercab install calc` would build it now."""
    return Calc(extra=None, environment={"SUPERCAB_HOME": str(user_folder())})


def test_the_example_from_its_form_to_a_restart(tmp_path):
    with started() as office, office.new() as book:
        book.run("custom-entry", example="yes")
        book.run("process", points=3)
        assert Book(host=book.host).beside("MTTF (h)") == expected("MTTF")
        for cell, formula in FORMULAS.items():
            book.type(cell, formula)
        assert results(book)[:2] == [CellError("#NAME?"), CellError("#N/A")]
        for _ in range(2):
            assert "supercab install calc" in book.run("create-function")
        assert results(book)[1:] == [expected()] * 3
        first = book.save(tmp_path / "first.ods")

    with started() as office:
        with office.open(first) as book:
            assert results(book) == [expected()] * 4
            book.put("C10", [None])
            # Calc cannot tell the third from the trial's call at time 0, so it is refused.
            assert results(book) == [0, 0, CellError("#N/A"), 0]
            book.put("C10", [500.0])
            book.put("B17", ["2*Mu"])
            book.run("create-function", overwrite="yes")
            changed = [*[expected(500, 0.04)] * 3, expected(500)]
            assert results(book) == changed
            book.run("unload-library", library="perso")
            assert results(book)[:2] == [CellError("#N/A")] * 2
            book.run("load-library", file="perso")
            assert results(book) == changed
            saved = [book.save(tmp_path / name) for name in ("second.ods", "second.xlsx")]
            book.range("A1:Z39").clearContents(FORMULA_CELLS)
            book.range("B40:D40").clearContents(FORMULA_CELLS)
            alone = [book.save(tmp_path / name) for name in ("alone.ods", "alone.xlsx")]
        office.stop()
        for path in saved:
            with office.open(path) as book:
                book.calculate_all()
                assert results(book) == changed
        assert calculate_file(saved[1], None).ok
        list_path().unlink()
        assert_no_stale_number(office, saved, alone)

    with started() as office:
        assert_no_stale_number(office, saved, alone)
    statuses = {each.area[1:3]: each.status for each in calculate_file(saved[1], None).findings}
    assert [statuses[40, column] for column in range(1, 5)] == ["error", "error", "ok", "ok"]


def assert_no_stale_number(office, paths, with_own_name_alone):
    """As the workbooks open, before anything asks for a calculation."""
    for path in with_own_name_alone:
        with office.open(path) as book:
            assert book.range("A40").getCellByPosition(0, 0).getError(), path.name
    for path in paths:
        with office.open(path) as book:
            errors = [book.range(cell).getCellByPosition(0, 0).getError() for cell in FORMULAS]
            assert list(map(bool, errors)) == [True, True, False, False], path.name
