"""The design that Optimise promises is the one that Process then computes."""

import pytest
from pytest import approx

from tests.commands.optimisation.tables import SPARES, ground_station
from tests.commands.optimisation.test_optimise import PLAIN, STALE, at_least, totals
from tests.commands.sheets import Book


def processed(book, name):
    """The cost and the probability on the `$` row."""
    row = book.find(name).row
    cost = book.find_all("Cost")[0]
    return [book[cost._replace(row=row)], book[book.find("Figure").offset(row - 1, -1)]]


@pytest.mark.parametrize("process_first", [False, True])
def test_the_ground_station(process_first):
    book = Book(ground_station())
    if process_first:
        book.run("process")
    assert "not a bound" not in book.run("optimise", target=0.96).message
    book.run("process")
    assert processed(book, "$ Ground station") == approx(totals(book, "Present design"), rel=1e-12)
    book.run("apply-design")
    book.run("process")
    assert processed(book, "$ Ground station") == approx(totals(book), rel=1e-12)
    assert totals(book) == [140_500, approx(0.96004, abs=5e-6)]


@pytest.mark.parametrize("convention", ["spares only", "every switch-over"])
def test_levels_stocks_and_prices_together(convention):
    header = [*SPARES, "Max stock", "Max units", "Best MTTF", "Price of MTTF"]
    rows = [
        ["Pump", 3000, 2, "Series", 0, 10, 24, 500, 2, 2],
        ["Fan", 2000, 1, "Passive 1/1", 0, 4, 48, 800, 2, 3, 4000, 0.0005],
    ]
    book = Book([header, *rows, ["$ Plant"]])
    book.run("process", convention=convention)
    book.run("apply-design", target=0.97)
    book.run("process")
    cost, chance = processed(book, "$ Plant")
    assert totals(book) == [round(cost, 6), approx(chance, rel=1e-12)]
    assert totals(book)[1] >= 0.97 > totals(book, "Present design")[1]


def test_a_chain_with_its_bound_typed_past_the_results_and_a_time_in_years():
    rows = [["Pump", 4e5, 1, None, 3], ["Valve", 4e5, 1, None, 1], ["Line", None, 1, "Active 1/1"]]
    book = Book([PLAIN, *rows, ["$ Plant"]])
    book.run("process", T=10, unit="year")
    book.type("T1", [["Max units"], [], [], [4]])
    book.run("apply-design", target=0.9)
    assert book["D4"] == "Active 1/3"
    assert processed(book, "$ Plant")[1] == "Process again"
    book.run("process")
    assert processed(book, "$ Plant") == approx([12, at_least(1, 3, 2e5)])


def test_process_knows_the_bounds_and_does_not_make_the_report_stale():
    rows = [["Pump", 4e5, 1, None, 3], ["Valve", 4e5, 1, None, 1]]
    rows.append(["Line", None, 1, "Active 1/1", None, 4, "mine"])
    book = Book([[*PLAIN, "Max units", "Remark"], *rows, ["$ Plant"]])
    book.run("optimise", target=0.9)
    assert "not used: Remark." in book.run("process").message
    assert book["B4"] == approx(2e5) and not book.find_all(STALE)
    book.type("B3", 5e5)
    assert book.find(STALE)
