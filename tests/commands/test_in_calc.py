"""The formulas that Process writes, computed by a real Calc."""

from math import exp

import pytest
from pytest import approx

from supercab_py.commands.workbook.edits import InsertRows
from supercab_py.functions.cells import CellError
from tests.commands.repairable_unit import down, unit
from tests.commands.sheets import Book
from tests.hosts.calc.office import book, office  # noqa: F401

pytestmark = pytest.mark.calc


@pytest.fixture
def sheet(book):  # noqa: F811
    return Book(host=book.host)


def test_results_follow_and_are_replaced(sheet):
    sheet.type("A1", unit())
    sheet.run("process", T=20, points=3)
    assert sheet.beside("Unavailability at T") == approx(down(20), rel=1e-12)
    assert sheet[sheet.find("Time (h)").offset(1, 0, 1, 3)] == [[0, 1, 0]]
    sheet.type("B3", None)
    assert sheet.beside("MUT (h)") == "not defined"
    sheet.type("B3", "oops")
    assert sheet.beside("MUT (h)") == CellError("#N/A")
    sheet.type("B3", 0.5)
    sheet.apply(InsertRows(sheet.sheet, 6, 2))
    sheet.run("process")
    assert sheet.beside("MDT (h)") == approx(2)
    once = sheet.state()
    sheet.run("process")
    assert sheet.state() == once


def test_each_state_exact_then_simulated(sheet):
    sheet.type("A1", unit(0.01, None, wanted=()))
    sheet.run("process", T=100, points=2)
    last = sheet.find("infinity")
    assert sheet[last.offset(-1, 0, 1, 3)] == [approx([100, exp(-1), 1 - exp(-1)])]
    assert sheet[last.offset(0, 1, 1, 2)] == [[0, 1]]
    sheet.run("process", method="simulation", N=2000)
    estimate, low, high = sheet[sheet.find("State").offset(1, 1, 1, 3)][0]
    assert estimate == approx(exp(-1), abs=4 * (0.25 / 2000) ** 0.5)
    assert low < estimate < high < low + 0.05
    assert sheet[sheet.find("Time (h)").offset(1, 1, 2)] == [[1], [estimate]]
    assert not sheet.find_all("infinity")


def test_a_list(sheet):
    header = ["From", "To", "Rate", None, "State", "INIT", "ETATS"]
    rows = [["up", "down", 0.001, None, "up", 1, 1], ["down", "up", 0.1, None, "down"]]
    sheet.type("A1", [["TRANSITIONS :"], header, *rows])
    sheet.run("process", T=20, points=2)
    assert sheet.beside("Unavailability at T") == approx(down(20), rel=1e-12)
    assert sheet.beside("MTBF (h)") == approx(1010)
    sheet.type("C4", 0)
    assert sheet.beside("MTBF (h)") == "not defined"
