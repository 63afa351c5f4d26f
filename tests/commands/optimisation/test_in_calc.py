import pytest
from pytest import approx

from tests.commands.optimisation.tables import ground_station
from tests.commands.optimisation.test_optimise import STALE, totals
from tests.commands.optimisation.test_with_process import processed
from tests.commands.sheets import Book
from tests.hosts.calc.office import book, office  # noqa: F401

pytestmark = pytest.mark.calc


def test_the_ground_station_from_the_menu(book):  # noqa: F811
    sheets = Book(ground_station(), host=book.host)
    book.run("process")
    book.select("Sheet1!A2")
    book.run("optimise")
    sheets.type(sheets.find("Target :").offset(0, 1), 0.96)
    assert "Proven" in book.run("optimise")
    assert len(book.snapshot().sheet("Optimisation").floating) == 2
    book.run("apply-design")
    assert totals(sheets) == [140_500, approx(0.96004, abs=5e-6)]
    assert processed(sheets, "$ Ground station") == approx(totals(sheets), rel=1e-12)
    assert not sheets.find_all(STALE)
    book.type("Sheet1!F2", "1")
    assert sheets.find(STALE)
