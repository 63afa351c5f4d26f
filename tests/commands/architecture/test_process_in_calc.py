"""The formulas beside a table, computed by a real Calc."""

import math

import pytest
from pytest import approx

from tests.commands.architecture.tables import (
    BLOCKS,
    HEADERS,
    IN_SERIES,
    TOTAL,
    example,
    ground_station,
)
from tests.commands.architecture.test_process import (
    BLOCK_ROWS,
    COMPLEX,
    STALE,
    close,
    mean_times,
    under,
)
from tests.commands.architecture.test_process_levels import LEVEL, modes, unit
from tests.commands.sheets import Book
from tests.hosts.calc.office import book, office  # noqa: F401

pytestmark = pytest.mark.calc


@pytest.fixture
def sheet(book):  # noqa: F811
    return Book(host=book.host)


def test_the_example(sheet):
    sheet.type("A1", example())
    sheet.run("process")
    found = [sheet[f"I{row}"] for row in (*BLOCK_ROWS, 13)]
    assert found == approx([*BLOCKS, TOTAL], abs=6e-13)
    assert sheet.find("Most critical blocks").offset(1) in sheet.find_all("a - Unit 1")
    sheet.type("D13", None)
    assert sheet["I13"] == STALE
    sheet.run("process")
    assert sheet["I13"] == approx(IN_SERIES, abs=6e-13)
    once = sheet.state()
    sheet.run("process")
    assert sheet.state() == once
    sheet.type("B12", 1e6)
    assert sheet["I13"] == approx(IN_SERIES * math.exp(-87600 * (1.9e-7 - 1.9e-8)), abs=1e-12)


def test_every_option_agrees_with_the_file_host(sheet):
    settings = {"T": 10, "step": 5, "unit": "year", "equivalent": "MTTF", "steady": "yes"}
    file = Book(example(None))
    sheet.type("A1", example(None))
    for each in (sheet, file):
        each.run("process", mean_times="yes", **settings)
    assert sheet["I1:Y13"] == [close(row, 1e-9) for row in file["I1:Y13"]]
    assert isinstance(mean_times(sheet, 13)[0], float)


def test_the_ground_station(sheet):
    rows, printed = ground_station()
    rows[5][4] = None
    sheet.type("A1", rows)
    sheet.run("process", T="inf", mean_times="yes")
    assert [value for (value,) in sheet["I2:I18"]] == approx([*printed, 0.9609], abs=5e-5)
    assert under(sheet, "Cost", 18) == 143_500
    _, up, down, _ = mean_times(sheet, 18)
    assert up / (up + down) == approx(sheet["I18"])


def test_a_complex_block(sheet):
    sheet.type("A1", COMPLEX)
    sheet.run("process", T=100)
    assert sheet["I4"] == "incomplete"
    sheet.type("I3", 0.5)
    sheet.run("process")
    assert sheet["I3:I4"] == [[0.5], [approx(0.5 * math.exp(-0.1))]]


def test_a_level_over_a_law(sheet):
    sheet.type("A1", [*unit("A", "W(1000;2)"), *unit("B", 500), *LEVEL])
    sheet.run("process", T=100)
    assert sheet["C12:C14"] == modes(math.exp(-0.01), math.exp(-0.2))
    assert sheet.beside("Most critical") == "B - Side"


@pytest.mark.parametrize(("mttf", "shown"), [(1e8, "< 1E-11"), (1e5, "2.0000E-10")])
def test_a_negation_shows_no_digit_that_it_does_not_have(book, sheet, mttf, shown):  # noqa: F811
    """A pair with an MTTR of 1 is down with probability 2/MTTF², nearly."""
    pair = ["a - Pair", mttf, None, "Active", None, None, None, 1]
    sheet.type("A1", [HEADERS, pair, ["$", None, None, "~a"]])
    sheet.run("process", T="inf")
    cells = book.document.Sheets.getByIndex(0)
    summary = sheet.find("System").offset(0, 1).reference()
    assert [cells.getCellRangeByName(each).String for each in ("I3", summary)] == [shown] * 2
