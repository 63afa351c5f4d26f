"""Process on several tables, and on the level N+1 that joins them."""

from math import exp

import pytest
from pytest import approx

from supercab_py.errors import ModelError
from tests.commands.architecture.tables import HEADERS
from tests.commands.sheets import Book

_ = None
LEVEL = [
    ["ARCHITECTURE AU NIVEAU N+1"],
    ["Condition logique :", "A*B"],
    ["Condition logique (degraded) :", "A*~B+~A*B"],
    ["Condition logique (any) :", "A+B"],
    ["$$"],
]


def unit(letter, mttf, *more):
    return [list(HEADERS), ["Unit", mttf], [f"$ {letter} - Side"], *more, [], []]


def modes(a, b):
    return [[approx(a * b)], [approx(a + b - 2 * a * b)], [approx(a + b - a * b)]]


@pytest.fixture
def book():
    return Book([*unit("A", 1000), *unit("B", 500), *LEVEL])


def test_modes_follow_their_tables(book):
    book.run("process", T=100)
    assert book["C12:C14"] == modes(exp(-0.1), exp(-0.2))
    assert book["D12:D14"] == [["reliability"], ["probability"], ["reliability"]]
    book.type("B7", 250)
    book.type(book.find("T :").offset(0, 1), 200)
    assert book["C12:C14"] == modes(exp(-0.2), exp(-0.8))
    once = book.state()
    book.run("process")
    assert book.state() == once


def test_a_level_brings_its_tables_and_a_table_comes_alone(book):
    book.run("process", "A2", T=100)
    assert (book["I3"], book["I8"], book["C12"]) == (approx(exp(-0.1)), None, None)
    book.run("process", "B12")
    assert book["C12:C14"] == modes(exp(-0.1), exp(-0.2))


def test_a_table_brings_the_level_that_reads_it(book):
    book.run("process", T=100)
    book.run("process", "A2", T="50; 100")
    assert book["C12:C14"] == modes(exp(-0.05), exp(-0.1))
    assert book["D12:D14"] == modes(exp(-0.1), exp(-0.2))


@pytest.mark.parametrize(("cell", "typed"), [("B12", "A+B"), ("C7", 2)])
def test_a_change_that_it_cannot_follow_withholds_a_mode(book, cell, typed):
    book.run("process")
    book.type(cell, typed)
    assert book["C12"] == "Process again"


def test_mean_times_of_the_modes(book):
    book.run("process", mean_times="yes")
    expected = [[approx(1000 / 3)], ["no exact value"], [approx(1500 - 1000 / 3)]]
    assert book["E12:E14"] == expected
    book.type("B2", 2000)
    assert book["E12"] == "Process again"


def test_tables_on_other_sheets_with_their_own_times():
    book = Book(LEVEL)
    book.type("One!A1", unit("A", 1000, ["T :", 48]))
    book.type("Two!A1", unit("B", 500, ["T :", 2], ["Time unit :", "day"]))
    book.run("process", "A1")
    assert book["C2:C4"] == modes(exp(-0.048), exp(-0.096))
    book.type("Two!B4", 3)
    assert book["C2"] == "Process again"
    with pytest.raises(ModelError, match="no time in common"):
        book.run("process", "A1")
    assert "were cleared" in book.run("process", "Two!A1").message
    assert (book["C2"], book["Two!I3"]) == (None, approx(exp(-0.144)))


def test_the_tables_are_ranked_for_each_mode(book):
    book.run("process", T=100)
    shares = book.find("Most critical").offset(-2, 1, 3, 2)
    for mttf, worst in (500, "B - Side"), (4000, "A - Side"):
        book.type("B7", mttf)
        a, b = exp(-0.1), exp(-100 / mttf)
        in_series, either = zip(*book[shares], strict=True)
        assert in_series == (
            approx((1 - a) * b / (1 - a * b)),
            approx((1 - b) * a / (1 - a * b)),
            worst,
        )
        assert either[:2] == (approx(1), approx(1))
    book.type("B12", "A")
    assert [row[0] for row in book[shares]] == ["Process again", "Process again", "-"]
