"""Architecture entry and the block buttons."""

from math import exp, inf

import pytest
from pytest import approx

from supercab_py.commands.workbook.edits import Select, SetChoices
from supercab_py.errors import ModelError
from supercab_py.language import speaking
from tests.commands.architecture.tables import (
    BLOCKS,
    HEADERS,
    SPARES_HEADERS,
    TOTAL,
    example,
    figures,
    level_chances,
    read,
)
from tests.commands.sheets import Book

_ = None


def selected(book):
    (cell,) = (edit.area for edit in book.outcome.edits if isinstance(edit, Select))
    return cell.reference(absolute=False)


def column(book, address):
    return [value for (value,) in book[address]]


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("rates", ["MTTF", "rate", "FIT"])
def test_the_example_has_its_published_figures(rates, language):
    book = Book()
    with speaking(language):
        book.run("architecture-entry", "B2", example="yes", rates=rates)
    assert figures(book) == approx([*BLOCKS, TOTAL], abs=6e-13)
    assert read(book).tables[0].unused == ()


def test_the_french_headers_are_supercabs():
    book = Book()
    with speaking("fr"):
        book.run("architecture-entry", stock="yes")
    assert book["A1:L1"] == [[*HEADERS, *SPARES_HEADERS[4:]]]


def test_the_example_with_spares_is_part_of_the_ground_station():
    book = Book()
    book.run("architecture-entry", example="yes", stock="yes", repair="no")
    assert book.beside("T :") == "inf"
    assert not book.find_all("MTTR (hour)")
    assert figures(book, inf)[:-1] == approx([0.9972, 0.9981, 0.9980, 0.9932, 0.9991], abs=5e-5)


def test_an_empty_table_takes_each_type_that_it_offers():
    book = Book()
    book.run("architecture-entry", T=100)
    assert book.beside("T :") == 100
    offers = [edit for edit in book.outcome.edits if isinstance(edit, SetChoices)]
    (types,) = (each.choices for each in offers if each.area == book.area("D2:D13"))
    with pytest.raises(ModelError, match="A2: The table is empty"):
        read(book)
    book.type("A2", [["Unit", 1000, _, kind] for kind in types])
    kinds = [(block.kind.value, block.installed) for block in read(book).tables[0].blocks]
    redundant = [(kind, units) for kind in ("active", "passive") for units in (2, 3)]
    assert kinds == [("series", 1), *redundant, ("complex", 1)]


def test_entry_leaves_the_users_cells_alone():
    book = Book([["mine"]], at="C5")
    assert "not free" in book.run("architecture-entry", "A1", example="yes").message
    assert book["C5"] == "mine"
    assert figures(book)[-1] == approx(TOTAL)


def test_a_table_built_with_the_buttons():
    book = Book([HEADERS, ["Cable", 1000]])
    book.run("redundant-block", "A3", redundancy="passive", elements=2)
    assert selected(book) == "A4"
    book.run("logical-set", "A7", expression="p+q")
    book.run("series-block", "A10")
    book.run("redundant-block", "A11", needed=2, installed=3)
    book.run("table-result", "A12")
    assert column(book, "A2:A12") == [
        *("a - Cable", _, "Element 1", "Element 2", "b - Chain", "Element (p)", "Element (q)"),
        *("c - Logical set", "d - Element", "e - Element", "$ SYSTEM"),
    ]
    assert selected(book) == "D12"
    with pytest.raises(ModelError, match="B4: has no MTTF"):
        read(book)
    for row, mttf in {4: 2000, 5: 2000, 7: 1000, 8: 1000, 10: 1000, 11: 1000}.items():
        book.type(f"B{row}", mttf)
    r = exp(-1)
    expected = [r, r * (1 + 10 * (1 - exp(-0.1))), 2 * r - r * r, r, 3 * r * r - 2 * r**3]
    assert figures(book, 1000)[:-1] == approx(expected)


@pytest.mark.parametrize("row", range(1, 16))
def test_a_new_block_changes_no_other_wherever_the_cursor_is(row):
    book = Book(example())
    message = book.run("series-block", f"C{row}").message
    assert "Add f to the expression" in message
    assert ("within a group" in message) == (row in (4, 5, 6, 7, 10, 11))
    book.type(book.find("f - Element").offset(0, 1), 87_600)
    assert sorted(figures(book)) == approx(sorted([*BLOCKS, TOTAL, exp(-1)]))


def test_a_complex_set_does_not_swallow_the_rows_above():
    book = Book([row[::-1] for row in (HEADERS[:4], ["Cable", 1000, _, _], ["$", _, _, _])])
    book.run("complex-set", "A3")
    assert [block.kind.value for block in read(book).tables[0].blocks] == ["series", "complex"]


def test_letters_that_are_there_are_kept_and_go_on_past_z():
    rows = [["Unit", 1000] for _ in range(27)]
    book = Book([HEADERS, *rows, ["b - Pump", 1000], [_, 1000], ['="Fan"', 1000], ["$"]])
    assert "A31 is a formula" in book.run("table-result").message
    letters = [block.letter for block in read(book).tables[0].blocks]
    assert letters == ["a", *"cdefghijklmnopqrstuvwxyz", "a1", "b1", "b", "c1", ""]
    once = book.state()
    book.run("table-result")
    assert book.state() == once


def test_a_level_letters_the_tables():
    book = Book(
        [HEADERS, ["Unit", _, _, 0.9], ["$ Bus"], [], HEADERS, ["Unit", _, _, 0.8], ["$ A"]]
    )
    book.run("upper-level", "A2", modes=2)
    assert (book["A3"], book["A7"]) == ("$ B - Bus", "$ A")
    book.type(book.find("Logical condition (degraded 1) :").offset(0, 1), "A+B")
    (level,) = read(book).levels
    assert [each.name for each in level.conditions] == ["nominal", "degraded 1"]
    assert [each.working[0] for each in level_chances(level, [1])] == approx([0.72, 0.98])


def test_the_cursor_chooses_among_tables():
    book = Book([*example(), [], *example()])
    with pytest.raises(ModelError, match="several tables"):
        book.run("series-block")
    book.run("series-block", "A16")
    assert book.find("f - Element") == book.area("A16")


def test_rows_are_not_inserted_through_another_table():
    book = Book(example())
    book.type("K3", example())
    with pytest.raises(ModelError, match="K3:R15: would be cut in two"):
        book.run("series-block", "A8")


@pytest.mark.parametrize(
    ("command", "answers", "message"),
    [
        ("redundant-block", {"needed": 3}, "needed: 3/2 is not possible"),
        ("redundant-block", {"elements": 0}, "elements: 0 is not allowed"),
        ("redundant-block", {"elements": 10**9}, "elements: makes more than 100 rows"),
        ("logical-set", {"expression": "a*(b"}, "expression: "),
        ("logical-set", {"expression": '"a b"+c'}, "cannot be a letter"),
        ("upper-level", {"modes": 0}, "modes: 0 is not allowed"),
    ],
)
def test_wrong_answers(command, answers, message):
    with pytest.raises(ModelError, match=message):
        Book(example()).run(command, "A2", **answers)


@pytest.mark.parametrize("command", ["series-block", "table-result", "upper-level"])
def test_a_button_needs_a_table(command):
    with pytest.raises(ModelError, match="Lay one with Architecture entry"):
        Book([["notes"]]).run(command, "A1")
