from math import exp
from statistics import NormalDist

import pytest
from pytest import approx

from supercab_py.errors import ModelError
from tests.commands.sheets import Book
from tests.commands.uncertainty.test_uncertainty import figure

HEADERS = ["ELEMENTS", "MTTF ON (hour)", "Nb", "Redundancy type", "MTTR (hour)"]
T = 87_600


def mttf_at(percent, median):
    return median * 3 ** (NormalDist().inv_cdf(percent / 100) / NormalDist().inv_cdf(0.95))


def inputs(book):
    return [book[cell.offset(0, -2)] for cell in book.find_all("lognormal")]


def test_a_member_of_a_redundant_chain_gives_the_closed_form():
    rows = [["Pump", 4e5], ["Valve", 9e5], ["Line", None, 1, "Active 1/2"]]
    book = Book([HEADERS, *rows, ["$ Plant"]])
    book.run("process")
    book.run("uncertainty-entry", cell="A2", samples=200)
    assert inputs(book) == ["Pump – MTTF ON", "Valve – MTTF ON"]
    book.type(book.find_all("lognormal")[1], [[None, None]])
    assert "failed" not in book.run("uncertainty").message
    assert book["Uncertainty!A4"] == "Plant - Probability at T"

    def plant(percent):
        return 1 - (1 - exp(-T / mttf_at(percent, 4e5) - T / 9e5)) ** 2

    for percent in (5, 25, 75, 95):
        found = figure(book, f"Percentile {percent} %")
        assert plant(percent - 0.5) < found < plant(percent + 0.5)


def test_a_repair_time_moves_the_steady_state_of_a_level():
    rows = []
    for letter in "AB":
        rows += [HEADERS, ["Unit", 900, 1, "Series", 100], [f"$ {letter}"], []]
    book = Book([*rows, ["ARCHITECTURE AU NIVEAU N+1"], ["Condition logique :", "A+B"], ["$$"]])
    book.run("process", steady="yes")
    book.run("uncertainty-entry", samples=10)
    assert inputs(book) == [f"{x} : Unit – {what}" for x in "AB" for what in ("MTTF ON", "MTTR")]
    book.run("uncertainty")
    assert len(book.find_all("A+B - steady state")) == 2
    row = book.find_all("B : Unit - MTTR")[-1]
    assert book[row.offset(0, 4)] == approx(1 - 0.1 * 300 / 1200)


def test_every_rate_of_the_example_reaches_its_total_or_is_named_as_text():
    book = Book()
    book.run("architecture-entry", example="yes")
    book.run("process")
    message = book.run("uncertainty-entry", cell="A2", samples=10).message
    assert "not listed: " + book.find("2000 (4)").reference(absolute=False) in message
    assert len(inputs(book)) == 13
    assert book.run("uncertainty").message == "Written at Uncertainty!A1."
    assert figure(book, "Inputs at their medians") == approx(0.999965529257, abs=1e-12)


def test_a_table_needs_results_that_are_up_to_date():
    book = Book([HEADERS, ["Pump", 4e5, 1, "Series"], ["$"]])
    for _ in range(2):
        with pytest.raises(ModelError, match="A1: has no results that are up to date"):
            book.run("uncertainty-entry")
        book.run("process")
        book.type("D2", "Active 1/2")


def test_a_study_does_not_stop_process_from_updating_its_table():
    book = Book([HEADERS, ["Pump", 4e5, 1, "Series"], ["$"]])
    book.run("process")
    book.run("uncertainty-entry", samples=10)
    book.type("D2", "Active 1/2")
    assert "left out" in book.run("process").message
    book.run("process")
    assert figure(book, "Inputs at their medians") == approx(1 - (1 - exp(-T / 4e5)) ** 2)
    book.run("process", T=1000)
    assert "has changed" in book["Uncertainty!A3"]
