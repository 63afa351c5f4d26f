"""The commands around a model: names, view, matrix used, graph, errors, sharing."""

from itertools import combinations, pairwise

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from supercab_py.commands.matrices.graph_layout import Node, lay_out_graph
from supercab_py.commands.questions import questions
from supercab_py.commands.registry import commands, find_command
from supercab_py.commands.workbook.address import Area, parse_area
from supercab_py.commands.workbook.edits import DefineName, Formula, Relink
from supercab_py.errors import ModelError
from supercab_py.language import speaking
from tests.commands.repairable_unit import down, unit
from tests.commands.sheets import Book


def test_every_command_declares_its_tip_and_questions():
    for entry in commands():
        assert entry.declaration.summary
        assert all(question.prompt for question in questions(entry))
    with pytest.raises(ModelError, match="matrix-entry"):
        find_command("matrix")


@pytest.mark.parametrize("answers", [{"states": "2,5"}, {"states": 1}, {"states": 257}, {"x": 1}])
def test_a_bad_answer_is_refused(answers):
    with pytest.raises(ModelError):
        Book().run("matrix-entry", "A1", **answers)


@pytest.mark.parametrize("sheet", ["Plain", "It's 1", "AB1", "R2C3", "Données!"])
def test_an_address_comes_back_from_its_text(sheet):
    area = Area(sheet, 9, 26, 2, 700)
    assert parse_area(area.reference(with_sheet=True), "Other") == area


def test_names_from_labels_from_an_answer_and_for_a_constant():
    book = Book([["lambda :", 0.5], ["repair rate", 4], [None, 7]])
    book.run("define-names", "A1:B2")
    book.run("define-names", "B3", name="λ_off")
    book.run("define-names", "D9", name="beta", value="10 %")
    book.type("D1", "=lambda*repair_rate+λ_off+beta")
    assert (book["A3"], book["D1"]) == ("λ_off", approx(9.1))


@pytest.mark.parametrize(
    ("name", "message"),
    [("markov", "hide"), ("mu1", "mu_1"), ("r", "address"), ("2x", "letter"), ("taken", "already")],
)
def test_a_bad_name_is_refused(name, message):
    book = Book([["taken", 1]])
    book.run("define-names", "B1")
    with pytest.raises(ModelError, match=message):
        book.run("define-names", "B2", name=name)


def test_insert_a_name():
    book = Book([["rate", 0.5], [None, 2, "=1+2"]])
    book.run("define-names", "B1")
    book.run("insert-name", "A2", name="RATE")
    book.run("insert-name", "C2", name="rate")
    with speaking("fr"):
        book.run("insert-name", "B2", name="rate", operation="ajouter")
    assert book["A2:C2"] == [[0.5, 2.5, 1.5]]
    with pytest.raises(ModelError, match="Choose one of: rate"):
        book.run("insert-name", "A3")
    with pytest.raises(ModelError, match="B1: is rate itself"):
        book.run("insert-name", "B1", name="rate")


@pytest.mark.parametrize(
    ("command", "field"), [("gridlines", "shows_gridlines"), ("show-formulas", "shows_formulas")]
)
def test_toggles(command, field):
    book = Book()
    start = getattr(book.snapshot().sheets[0], field)
    for expected in (not start, start):
        book.run(command)
        assert getattr(book.snapshot().sheets[0], field) == expected


def test_matrix_used_expands_delays():
    book = Book([*unit(repair="E(10;2)"), ["=1-MARKOV(B2:C3,B4:C4,B5:C5,5)"]])
    book.run("matrix-used", "A6")
    assert book[book.find("2 (1) : 2").offset(-1, 1, 5, 3)] == [
        ["-", 0.001, None],
        [None, "-", 0.2],
        [0.2, None, "-"],
        [1, 0, 0],
        [1, 0, 0],
    ]
    once = book.state()
    book.run("matrix-used", "A6")
    assert book.state() == once


def test_matrix_used_of_a_redundancy():
    book = Book([[0.25, "=REDONDANCE_ACTIVE(1,2,A1,10)"]])
    book.run("matrix-used", "B1")
    assert book[book.find("U0 : 1").offset(0, 1, 2, 3)] == [["-", 0.5, None], [None, "-", 0.25]]
    with pytest.raises(ModelError, match="A1: has no formula"):
        book.run("matrix-used", "A1")


def test_matrix_used_of_a_list():
    rows = [["ok", "out", 0.25], ["out", "ok", 0.5], ["ok", "out", 0.125]]
    book = Book([*rows, ['=MARKOV_LISTE(A1:C3,"out","ok",10)']])
    book.run("matrix-used", "A4")
    used = book[book.find("ok : 1").offset(0, 1, 4, 2)]
    assert used == [["-", 0.375], [0.5, "-"], [0, 1], [1, 0]]


def test_matrix_used_of_a_birth_death_chain():
    book = Book([[0.25, 2], [0.5, 4], ["=NAISSANCE_MORT(A1:A2,B1:B2,10,TRUE)"]])
    book.run("matrix-used", "A3")
    assert book[book.find("0 : 1").offset(0, 1, 5, 3)] == [
        ["-", 0.25, None],
        [2, "-", 0.5],
        [None, None, "-"],
        [1, 0, 0],
        [1, 1, 0],
    ]


@pytest.mark.parametrize(
    ("formula", "rows"),
    [
        ("=MARKOV_DISCRET({0.75,0.25;1,0},{0,1},,3)", [["-", 0.25], [1, "-"], [0, 1], [1, 0]]),
        ('=MARKOV_MATRICE({0,"E(4;1)";1,0})', [["-", 0.25], [1, "-"], [1, 0], [1, 0]]),
    ],
)
def test_matrix_used_of_the_other_companions(formula, rows):
    book = Book([[formula]])
    book.run("matrix-used", "A1")
    assert book[book.find("MAT :").offset(1, 1, 4, 2)] == rows


def test_a_simulated_law_has_no_matrix_used():
    with pytest.raises(ModelError, match="no matrix of rates"):
        Book([['=MARK_SIM({0,"W(3;2)";0,0},{1,0},,2,10)']]).run("matrix-used", "A1")


def test_state_graph_is_replaced_and_leaves_the_results():
    book = Book(unit(failure="=2*rate", repair="E(10;2)"))
    book.apply(DefineName("rate", Formula("=0.001")))
    book.run("process")
    book.run("state-graph")
    book.run("state-graph")
    (drawing,) = book.graphics()
    assert [shape.text for shape in drawing.shapes] == ["1\nUp", "2\nDown", "2*rate", "E(10;2)"]
    assert len(book.snapshot().sheets[0].floating) == 2


def test_a_large_graph_is_refused():
    book = Book()
    book.run("matrix-entry", "A1", states=21)
    with pytest.raises(ModelError, match="20 states"):
        book.run("state-graph")


PAIRS = st.tuples(st.integers(0, 6), st.integers(0, 6)).filter(lambda pair: pair[0] != pair[1])


@given(st.dictionaries(PAIRS, st.text("0123456789.E-", min_size=1, max_size=14)))
def test_nothing_overlaps_in_a_graph(labels):
    drawing = lay_out_graph([Node(f"{n}\n" + "x" * 2 * n) for n in range(7)], labels)
    boxes = [(s.x, s.y, s.x + s.width, s.y + s.height) for s in drawing.shapes]
    lines = [(each.start, each.end) for each in drawing.connectors]
    lines += [part for each in drawing.outlines for part in pairwise(each.points)]
    spans = [(min(a, c), min(b, d), max(a, c), max(b, d)) for (a, b), (c, d) in lines]

    def meet(one, other):
        return all(one[i] < other[i + 2] - 1e-9 and other[i] < one[i + 2] - 1e-9 for i in (0, 1))

    assert not any(meet(*pair) for pair in combinations(boxes, 2))
    assert not any(meet(box, span) for box in boxes for span in spans)
    for left, top, right, bottom in boxes + spans:
        assert 0 <= left <= right <= drawing.width and 0 <= top <= bottom <= drawing.height


def test_explain_error_names_the_input_cell_once():
    book = Book(unit())
    book.run("process")
    assert book.run("explain-error").message == "No cell shows an error."
    book.type("C2", "0.0O1")
    book.type("A40", f"=2*{book.find('Probability at T').offset(0, 1).reference()}")
    for cell in (None, "A40"):
        (line,) = book.run("explain-error", cell).message.splitlines()
        assert '!C2: "0.0O1" is not a number' in line


def test_explain_error_says_why_a_result_does_not_exist():
    book = Book(unit(repair=None))
    book.run("process")
    cell = book.find("MUT (h)").offset(0, 1)
    assert book.run("explain-error", cell).message.startswith(f"{cell.place} → ")


def test_repair_links():
    book = Book([*unit(), ["=MARKOV(B2:C3,B4:C4)", "=1+1"]])
    outcome = book.run("repair-links")
    assert outcome.edits == [Relink()] and outcome.message.endswith(": 1.")


@pytest.mark.parametrize("wanted", [(1, 0), ()])
def test_a_shared_copy_holds_values_and_the_chart(tmp_path, wanted):
    book = Book([*unit(wanted=wanted), [], ["=1-up", "=B2"]])
    book.apply(DefineName("up", Formula(f"=MARKOV({book.sheet}!$B$2:$C$3,{{1,0}},,20)")))
    book.run("process")
    before = book.state()
    book.run("share-copy", file=tmp_path / "copy")
    assert book.state() == before
    copy = openpyxl.load_workbook(tmp_path / "copy.xlsx")
    sheet = copy.active
    assert (sheet["A7"].value, sheet["B7"].value) == (approx(down(20)), "=B2")
    texts = [str(getattr(cell.value, "text", cell.value)) for row in sheet for cell in row]
    assert not any("MARKOV" in text for text in texts)
    assert "up" not in copy.defined_names and len(sheet._charts) == 1
