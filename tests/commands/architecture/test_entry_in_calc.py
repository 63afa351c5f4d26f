"""Architecture entry and the block buttons, from the menu of a real Calc."""

from math import exp

import pytest
from pytest import approx

from tests.commands.architecture.tables import IN_SERIES, TOTAL
from tests.commands.sheets import Book
from tests.hosts.calc.office import book, office  # noqa: F401

pytestmark = pytest.mark.calc


def test_a_block_is_added_to_the_processed_example(book):  # noqa: F811
    book.run("architecture-entry", example="yes")
    book.run("process")
    assert book.value("I13") == approx(TOTAL, abs=6e-13)
    book.select("A2")
    book.run("redundant-block", elements=2)
    book.put("B2", [175_200.0], [175_200.0])
    book.put("D16", [None])
    book.run("process")
    assert book.value("I16") == approx(IN_SERIES * (1 - (1 - exp(-1)) ** 2), abs=6e-13)


def test_from_an_empty_table_to_a_level(book):  # noqa: F811
    sheet = Book(host=book.host)
    book.run("architecture-entry", T=1000)
    book.run("series-block")
    for address, text in {"B2": "100", "E2": "1000", "F2": "10%"}.items():
        book.type(address, text)
    book.run("table-result")
    book.run("upper-level")
    book.run("process")
    assert (sheet["A2"], sheet.beside("Logical condition :")) == ("a - Element", "A")
    assert sheet.beside("$ A - SYSTEM", 8) == approx(exp(-1.9))
    level = sheet[sheet.find("Logical condition :").offset(columns=12)][0]
    assert approx(exp(-1.9)) in level
