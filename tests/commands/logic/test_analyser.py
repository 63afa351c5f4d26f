"""The logic analyser's form, from its entry to its live results."""

from math import exp, expm1
from string import ascii_lowercase

import pytest
from pytest import approx

from supercab_py.commands.workbook.edits import InsertRows
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from tests import oracle
from tests.commands.sheets import Book
from tests.engine import logic_reference as reference
from tests.engine.logic_reference import CHECK_EXPRESSION, CHECK_FAILURES, CHECK_REPAIRS
from tests.hosts.calc.office import book, office  # noqa: F401
from tests.oracle import close

RESULT, NOT_AVAILABLE = "Probability at T", CellError("#N/A")


def form(expression, rules, t=100, merge="no"):
    """The rules start on row 5."""
    rows = [["ETATS RECHERCHES :", expression], ["T :", t], ["Points :", 2]]
    rows.append(["Optimisation :", merge])
    for name, kind, rate, condition in rules:
        if kind == "ccf":
            rows.append(["CCF :", rate, name])
        else:
            label = f"{'Lbd' if kind == 'lambda' else 'Mu'}{name} :"
            rows.append([None if condition else label, rate, condition])
    return rows


def pair(merge="no", second=0.01):
    rules = [["a", "lambda", 0.01], ["a", "mu", None], ["b", "lambda", second], ["b", "mu", None]]
    return form("a+b", [[*rule, None] for rule in rules], merge=merge)


def either(first, second, t=100):
    return 1 - expm1(-first * t) * expm1(-second * t)


def states(sheet):
    return sheet.find("INIT :").row - sheet.find("MAT :").row - 1


def test_the_published_example_from_the_entry_command():
    sheet = Book()
    sheet.run("logic-entry", cell="B2", elements=5, T=5000, points=2)
    sheet.type("C2", CHECK_EXPRESSION)
    for name, kind, rate, condition in CHECK_FAILURES + CHECK_REPAIRS:
        label = sheet.find(f"{'Lbd' if kind == 'lambda' else 'Mu'}{name} :")
        sheet.type(label.offset(bool(condition), 1), [[rate, condition]])
    sheet.run("process", cell="C2")
    assert sheet.beside(RESULT) == close(reference.WITH_REPAIR, rel=1e-14)
    assert states(sheet) == 32
    assert sheet.find("e d c nb a : 3")
    assert len(sheet.graphics()) == 1
    once = sheet.state()
    sheet.run("process")
    assert sheet.state() == once

    for name in "abcde":
        sheet.type(sheet.find(f"Mu{name} :").offset(0, 1), None)
    assert sheet.beside(RESULT) == close(reference.WITHOUT_REPAIR, rel=1e-14)
    sheet.run("process", optimisation="yes")
    assert states(sheet) == 8
    assert sheet.beside(RESULT) == close(reference.WITHOUT_REPAIR, rel=1e-14)


@pytest.mark.parametrize("seed", range(6))
def test_a_merged_matrix_stays_right_when_every_rate_changes(seed):
    case = reference.random_case(seed, repaired=seed % 2)
    sheet = Book(form(case.expression, case.rows, t=9, merge="yes"))
    sheet.run("process")
    rows = [[*row[:2], 0.01 * n, row[3]] for n, row in enumerate(case.rows, 1)]
    sheet.type("B5", [[row[2]] for row in rows])
    rates, initial, wanted = reference.brute_force(case._replace(rows=rows))
    expected = oracle.probabilities_at(rates, initial, 9)[wanted].sum()
    assert sheet.beside(RESULT) == close(expected)


@pytest.mark.parametrize(("second", "count"), [(0.01, 4), ("=1/100", 4), ("=B5", 3)])
def test_rates_merge_only_if_they_are_one_cell(second, count):
    sheet = Book(pair("yes", second))
    sheet.run("process")
    assert states(sheet) == count
    sheet.type("B5", 0.02)
    assert sheet.beside(RESULT) == approx(either(0.02, sheet["B7"]))


@pytest.mark.parametrize(
    ("cell", "typed"),
    [("B7", 0.03), ("B6", 0.1), ("B1", "a*b"), ("B9", [[0.5, "na"]]), ("A9", [["CCF", 1, "a*b"]])],
)
def test_a_chain_that_no_longer_follows_its_rules_gives_no_number(cell, typed):
    sheet = Book(pair("yes", "=B5"))
    sheet.run("process")
    sheet.type(cell, typed)
    assert sheet.beside(RESULT) == NOT_AVAILABLE
    assert sheet.beside("INIT :").startswith("Rules changed")
    sheet.run("process")
    assert 0 < sheet.beside(RESULT) < 1


def test_added_rates_are_kept():
    sheet = Book(pair())
    sheet.run("process")
    added = sheet.find("nb na : 4").offset(0, 1)
    sheet.type(added, 0.05)
    sheet.run("process", cell=added)
    assert sheet[added] == 0.05
    assert sheet.beside("MDT (h)") == approx(20)
    assert "was kept" in sheet.run("process", cell="A1").message
    assert sheet[added] == 0.05
    down_times = [sheet[cell.offset(0, 1)] for cell in sheet.find_all("MDT (h)")]
    assert down_times == [approx(20), "not defined"]
    sheet.run("process")
    assert len(sheet.find_all("MAT :")) == len(sheet.find_all(RESULT)) == 2


def test_past_256_states_a_list_on_its_own_sheet():
    names = ascii_lowercase[:9]
    sheet = Book(form("*".join(names), [[name, "lambda", 0.001, None] for name in names]))
    sheet.run("process")
    assert sheet.find("TRANSITIONS :").sheet != sheet.sheet
    sheet.type("B5", 0.002)
    assert sheet.beside(RESULT) == approx(exp(-1))
    sheet.type("B1", "a")
    assert sheet.beside(RESULT) == NOT_AVAILABLE


def many(expression):
    kinds = ("lambda", 0.001), ("mu", 0.1)
    return form(expression, [[n, *kind, None] for n in ascii_lowercase for kind in kinds])


def test_26_elements_give_live_results_alone():
    sheet = Book(many("*".join(ascii_lowercase)))
    assert "too large to write" in sheet.run("process").message
    assert not sheet.find_all("MAT :")
    assert sheet.beside("MTTF (h)") == approx(1000 / 26)
    sheet.type("B1", "a+z")
    assert sheet.beside("Unavailability at T") == close((expm1(-10.1) / 101) ** 2)
    assert sheet.beside("MDT (h)") == approx(5)


@pytest.mark.parametrize(
    ("cell", "typed", "message"),
    [
        ("B1", "a+z", 'B1.*"z" is not known'),
        ("B1", None, "B1.*empty"),
        ("B9", [[0.1, "a*q"]], 'C9.*"q" is not known'),
        ("B9", 0.1, "B9.*second rate"),
        ("C9", "a", "B9.*empty"),
        ("A8", [["Nub :", 0.1]], "A8.*not the label"),
        ("B5", "0.0O1", "B5.*not a number"),
        ("B5", "=1/0", "B5.*#DIV/0!"),
    ],
)
def test_a_mistake_names_its_cell_and_changes_nothing(cell, typed, message):
    sheet = Book(pair())
    sheet.run("process")
    sheet.type(cell, typed)
    sheet.assert_refuses(message, "process")


@pytest.mark.parametrize("stray", [["Mua :", 0.1], ["mu B", 0.1], ["CCF :", 1e-3, "a * b"]])
def test_a_rule_beside_the_form_is_not_left_out(stray):
    sheet = Book(form("a+b", [["a", "lambda", 0.01, None], ["b", "lambda", 0.01, None]]))
    sheet.type("E5", [stray])
    with pytest.raises(ModelError, match="E5: is outside the rules"):
        sheet.run("process")


@pytest.mark.parametrize(
    ("corner", "stray", "named"),
    [
        ("D7", [0.001, "a"], "D7"),
        ("F8", ["0,5", "na * b"], "F8"),
        ("E7", ["Lbdb :", "=1/1000", "~a"], "F7"),
    ],
)
def test_a_conditional_rate_beside_the_form_is_not_left_out(corner, stray, named):
    sheet = Book(pair())
    sheet.type(corner, [stray])
    sheet.assert_refuses(f"{named}: looks like a rate with its condition", "process")


@pytest.mark.parametrize(
    ("second", "data"),
    [("=F7", [None, 0.02, "b"]), (0.02, ["Life", 15, "a"]), (0.02, [None, 50, "hours"])],
)
def test_a_figure_and_its_remark_beside_the_form_are_no_conditional_rate(second, data):
    sheet = Book(pair(second=second))
    sheet.type("E7", [data])
    sheet.run("process")
    assert sheet.beside(RESULT) == approx(either(0.01, 0.02))


def test_a_table_of_data_beside_the_form_is_no_rule():
    sheet = Book(pair(second="=F6"))
    sheet.type("E5", [["Mua :", 0.1], ["Lbdb :", 0.02], ["CCF", 0.1, "of all"], ["Mule", 3]])
    sheet.run("process")
    assert sheet.beside(RESULT) == approx(either(0.01, 0.02))


def test_forms_as_people_type_them():
    first = [["états recherchés", "pump+spare"], ["Lbd pump", "0,01"], [], ["LBD_SPARE", 0.01]]
    first += [[0, "pump"], ["T", 100]]
    sheet = Book([*first, *[[]] * 3, *pair()], at="C3")
    sheet.run("process", points=2)
    found = [sheet[cell.offset(0, 1)] for cell in sheet.find_all(RESULT)]
    assert sorted(found) == approx([either(0.01, 0.01), 2 * exp(-1)])
    assert sheet.find("SPARE ~pump : 2")


@pytest.mark.parametrize(("expression", "expected"), [("a+na", 1), ("a*na", 0)])
def test_an_expression_that_never_changes_merges_into_one_state(expression, expected):
    sheet = Book(pair("yes"))
    sheet.type("B1", expression)
    sheet.run("process")
    assert (states(sheet), sheet.beside(RESULT)) == (1, expected)


def test_matrix_used():
    sheet = Book([["a", "lambda", 0.01], ["a", "mu", 0.1], ['=MARKOV_LOGIQUE("a",A1:C2,5)']])
    sheet.run("matrix-used", cell="A3")
    assert (sheet.beside("a : 1", 2), sheet.beside("na : 2")) == (0.01, 0.1)


@pytest.mark.calc
def test_in_a_real_calc(book):  # noqa: F811
    sheet = Book(form(CHECK_EXPRESSION, CHECK_FAILURES, 5000, "yes"), host=book.host)
    sheet.run("process")
    assert states(sheet) == 8
    assert sheet.beside(RESULT) == close(reference.WITHOUT_REPAIR, rel=1e-14)
    once = sheet.state()
    sheet.run("process")
    assert sheet.state() == once
    sheet.apply(InsertRows(sheet.sheet, 7, 1))
    sheet.type("A7", [["Mua :", 9e-6]])
    assert sheet.beside(RESULT) == NOT_AVAILABLE

    sheet.type("Many!A1", many("*".join(ascii_lowercase)))
    sheet.run("process", cell="Many!A1")
    lost = sheet[sheet.find_all("Unavailability at T")[-1].offset(0, 1)]
    assert lost == close(1 - (1 + expm1(-10.1) / 101) ** 26)


@pytest.mark.calc
def test_a_rule_dragged_to_another_element_gives_no_stale_number(book):  # noqa: F811
    rules = [["a", "lambda", 0.01, None], ["a", "lambda", 0.001, "b"], ["b", "lambda", 0.02, None]]
    sheet = Book(form("a*b", rules), host=book.host)
    sheet.run("process")
    assert sheet.beside(RESULT) == approx(exp(-2.1))
    to = book.range("B8").getCellByPosition(0, 0).getCellAddress()
    book.document.getSheets().getByIndex(0).moveRange(to, book.range("B6:C6").getRangeAddress())
    assert sheet.beside(RESULT) == NOT_AVAILABLE
    sheet.run("process")
    assert sheet.beside(RESULT) == approx(exp(-1.1))
