"""The Fault tree form, against truth tables and closed forms."""

import itertools
import random
from math import exp, prod

import pytest
from pytest import approx

from supercab_py.commands.fault_trees.drawing import draw_tree
from supercab_py.commands.fault_trees.pages import MOST_COLUMNS, split_tree
from supercab_py.commands.workbook.edits import InsertRows
from supercab_py.commands.workbook.graphics import Chart, Drawing
from supercab_py.engine.expression import And, AtLeast, Name, Not, Or, evaluate_boolean
from supercab_py.engine.structure import Structure
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr
from tests.commands.diagrams.geometry import faults, texts
from tests.commands.sheets import Book
from tests.hosts.calc.office import book, office  # noqa: F401

GATES = [("top", "a+both"), ("both", "b*c")]
EVENTS = [("a", 0.01), ("b", 0.2), ("c", 0.3)]
TOP = 1 - 0.99 * 0.94


def form(gates=GATES, events=EVENTS):
    pairs = itertools.zip_longest(gates, events, fillvalue=(None, None))
    header = ["Gate", "Expression", None, "Event", "Probability"]
    return [["FAULT TREE :"], header, *([*gate, None, *event] for gate, event in pairs)]


def under(sheet, header, rows, columns):
    return sheet[sheet.find(header).offset(1, 0, rows, columns)]


def drawings(sheet):
    return [each for each in sheet.graphics() if isinstance(each, Drawing)]


def check_live_results(sheet):
    sheet.type("A1", form())
    sheet.run("process")
    assert sheet.beside("Top probability") == approx(TOP, rel=1e-13)
    assert sheet.beside("Sum over cuts") == approx(0.07)
    assert sheet.beside("Upper bound") == approx(TOP)
    assert sheet.beside("Lower bound") == approx((1 - 0.99 * 0.8) * (1 - 0.99 * 0.7))
    assert under(sheet, "Cut", 2, 4) == [
        ["b * c", approx(0.06), approx(0.06 / TOP), 2],
        ["a", approx(0.01), approx(0.01 / TOP), 1],
    ]
    (chart,) = (each for each in sheet.graphics() if isinstance(each, Chart))
    names, shares = chart.series[0].x, chart.series[0].y
    assert sheet[names][2] == ["a"]
    assert sheet[shares] == [[approx(x / TOP)] for x in (0.06 * 0.99, 0.06 * 0.99, 0.01 * 0.94)]
    sheet.type("E3", 0.5)
    assert sheet.beside("Top probability") == approx(0.53)
    assert (sheet[names][0], sheet[shares][0]) == (["a"], [approx(0.47 / 0.53)])
    sheet.apply(InsertRows(sheet.sheet, 4, 1))
    sheet.run("process")
    assert under(sheet, "Cut", 2, 1) == [["a"], ["b * c"]]
    once = sheet.state()
    sheet.run("process")
    assert sheet.state() == once
    sheet.type("E3", 0)
    sheet.type("E5", 0)
    assert sheet.beside("Top probability") == 0
    assert under(sheet, "Cut", 1, 3) == [["a", 0, "not defined"]]
    assert sheet[shares] == [["undefined"]] * 3


def test_results_are_live_and_replaced():
    check_live_results(Book())


@pytest.mark.calc
def test_in_calc(book):  # noqa: F811
    check_live_results(Book(host=book.host))


def test_the_example_with_its_formula():
    sheet = Book()
    sheet.run("fault-tree-entry", example="yes")
    assert "Defaults" not in sheet.run("process").message
    diesels = 1 - exp(-0.2) * (1 + 10 * (1 - exp(-0.02)))
    pumps = 0.01 * 0.02 + 0.01 * 0.03 + 0.02 * 0.03 - 2 * 0.01 * 0.02 * 0.03
    expected = 1 - 0.9998 * (1 - 0.05 * diesels) * (1 - pumps)
    assert sheet.beside("Top probability") == approx(expected, rel=1e-11)
    shown = set(texts(drawings(sheet)))
    assert {"OR", "AND", "2/3", "0.05", f"Loss of cooling P = {expected:.6g}"} <= shown
    assert f"Two pumps of three fail P = {pumps:.6g}" in shown
    assert faults(drawings(sheet)[0]) == []


def test_leaves_that_are_markov_formulas_stay_live():
    def down(rate):
        return rate / (rate + 0.1) * (1 - exp(-(rate + 0.1) * 10))

    sheet = Book(form(events=[EVENTS[0], ("b", "=MARKOV(M!A1:B2,M!A3:B3,M!A4:B4,10)"), EVENTS[2]]))
    sheet.type("M!A1", [["-", 0.02], [0.1, "-"], [1, 0], [0, 1]])
    sheet.run("process")
    assert sheet.beside("Top probability") == approx(1 - 0.99 * (1 - 0.3 * down(0.02)), rel=1e-12)
    sheet.type("M!B1", 0.05)
    assert sheet.beside("Top probability") == approx(1 - 0.99 * (1 - 0.3 * down(0.05)), rel=1e-12)
    assert under(sheet, "Cut", 1, 2) == [["b * c", approx(0.3 * down(0.05), rel=1e-12)]]


def test_an_infinite_rrw_and_an_event_that_does_not_matter():
    sheet = Book(form([("top", "a*(b+both)"), ("both", "b*c")]))
    sheet.run("process")
    assert under(sheet, "RRW", 3, 2) == [["infinite", "yes"], ["infinite", "yes"], [1, "no"]]
    assert under(sheet, "RAW", 3, 1) == [[approx(100)], [approx(5)], [1]]


def test_a_gate_with_a_shared_event_shows_its_exact_probability():
    sheet = Book(form([("top", "a*g"), ("g", "a*b+a*c")]))
    sheet.run("process")
    assert texts(drawings(sheet)).count("P = 0.0044") == 2


@pytest.mark.parametrize(
    ("groups", "hint"),
    [
        (2, "To list them all, use COUPES_MINIMALES"),
        (13, "1594324 minimal sets, too many for a sheet. Set MaxOrder to 1, which lists 1."),
    ],
)
def test_cuts_that_are_not_listed_are_counted_with_a_hint(groups, hint):
    product = "*".join(f"(x{n}+y{n}+z{n})" for n in range(groups))
    events = [(f"{letter}{n}", 0.1) for n in range(groups) for letter in "xyz"]
    sheet = Book(form([("top", f"a+{product}")], [("a", 0.02), *events]))
    sheet.run("process", cuts=2)
    assert sheet.beside("Top probability") == approx(0.02 + 0.98 * 0.271**groups, rel=1e-12)
    assert sheet.beside("Minimal cuts in all") == 3**groups + 1
    assert hint in sheet.beside("Minimal cuts in all", 2)
    assert under(sheet, "Order", 3, 1) == [[1], [groups], [None]]


@pytest.mark.parametrize("name", ["chinese", "das9204"])
def test_public_trees(public_case, name):
    case = public_case(f"tree-{name}")
    sheet = Book(form(case["gates"], case["events"]))
    sheet.run("process")
    expected = approx(case["probability"], rel=case["rel_tol"], abs=0)
    assert sheet.beside("Top probability") == expected
    assert sheet.beside("Minimal cuts in all") == case["minimal_sets"]
    ranked = [row[1] for row in under(sheet, "Cut", 20, 2)]
    assert ranked == approx(sorted(ranked, reverse=True), rel=1e-12, abs=0)
    assert {name for name, _ in case["gates"]} <= set(texts(drawings(sheet)))
    assert [fault for each in drawings(sheet) for fault in faults(each)] == []


def test_an_empty_form_says_what_to_type():
    sheet = Book()
    sheet.run("fault-tree-entry")
    with pytest.raises(ModelError, match=r"A5:B5.*is empty"):
        sheet.run("process")


def test_a_form_as_people_keep_it():
    sheet = Book(
        [
            ["Arbre de défaillance"],
            ["ARBRE DE DEFAILLANCES (pompage)"],
            [],
            ["ÉVÉNEMENTS", "probabilite", None, "portes", "EXPRESSION :", "Description"],
            ["+P-1 A", "1 %", None, "Top", '"+P-1 A" + MAT', '="=1+1"'],
            [],
            ["M1", "0,2", None, "mat", "m1 × 12"],
            [12, 0.3],
            ["spare", 0.5],
            [],
            ["Checked in May"],
        ],
        at="C3",
    )
    assert "left out: spare." in sheet.run("process").message
    assert sheet.beside("Top probability") == approx(TOP)
    assert under(sheet, "Cut", 2, 2) == [["12 * m1", approx(0.06)], ['"+P-1 A"', approx(0.01)]]
    assert sheet.find("Results – pompage")
    assert "=1+1 P = 0.0694" in texts(drawings(sheet))


def test_two_forms_one_under_the_other():
    sheet = Book(form() + form([("top", "a*b")], EVENTS[:2]))
    sheet.run("process")
    tops = [sheet[cell.offset(0, 1)] for cell in sheet.find_all("Top probability")]
    assert sorted(tops) == approx([0.002, TOP])


@pytest.mark.parametrize(
    ("cell", "typed", "message"),
    [
        ("B4", "b*both", r"B4.*loop"),
        ("B4", "b*d", r'B4.*"d" is neither'),
        ("B3", "a+bath", r'B3.*"bath" is neither'),
        ("B4", "b*(c", r"B4"),
        ("B4", None, r"B4"),
        ("E4", 1.5, r"E4.*not a probability"),
        ("E4", None, r"E4"),
        ("E4", "=1/0", r"E4"),
        ("D5", "B", r"D5.*already"),
        ("E2", "Rate", r"A1.*no row of headers"),
    ],
)
def test_a_fault_names_its_cell_and_changes_nothing(cell, typed, message):
    sheet = Book(form())
    sheet.run("process")
    sheet.type(cell, typed)
    sheet.assert_refuses(message, "process")


def test_bounds_past_the_node_limit_are_left_out(monkeypatch):
    def refuse(*_, **__):
        raise ModelError("too many nodes", code=PAST_LIMIT)

    sheet = Book(form())
    monkeypatch.setattr(Structure, "paths", refuse)
    sheet.run("process")
    assert sheet.beside("Top probability") == approx(TOP)
    assert sheet.beside("Minimal cuts in all") == 2
    assert not sheet.find_all("Upper bound")


def test_a_top_past_the_node_limit_is_refused(monkeypatch):
    monkeypatch.setattr("supercab_py.engine.structure.diagram._CAPACITIES", (256, 2**12))
    draw = random.Random(2)
    tangle = "+".join("*".join(f"e{n}" for n in draw.sample(range(90), 3)) for _ in range(200))
    sheet = Book(form([("top", tangle)], [(f"e{n}", 0.1) for n in range(90)]))
    before = sheet.state()
    with pytest.raises(ModelError, match=r"A1.*decision diagram") as caught:
        sheet.run("process")
    assert caught.value.code == PAST_LIMIT
    assert sheet.state() == before


def test_a_tree_that_is_not_coherent():
    sheet = Book(form([("top", "a*~b")], EVENTS[:2]))
    sheet.run("process")
    assert sheet.beside("Top probability") == approx(0.008)
    assert sheet.find(tr("The tree is not coherent: it has no minimal cuts, nor bounds."))
    assert not sheet.find_all("Cut")
    assert under(sheet, "Birnbaum", 2, 1) == [[approx(0.8)], [approx(-0.01)]]
    assert "NOT" in texts(drawings(sheet))


def test_a_large_tree_has_its_figures_but_no_drawing():
    groups = [[f"e{group}_{n}" for n in range(10)] for group in range(40)]
    gates = [("top", "*".join(f"g{n}" for n in range(40)))]
    gates += [(f"g{n}", "+".join(names)) for n, names in enumerate(groups)]
    events = [(name, 0.5 / (n + 1)) for names in groups for n, name in enumerate(names)]
    sheet = Book(form(gates, events))
    assert "not drawn" in sheet.run("process", cuts=3).message
    one = 1 - prod(1 - 0.5 / n for n in range(1, 11))
    assert sheet.beside("Top probability") == approx(one**40)
    assert sheet.beside("Minimal cuts in all") == "1.000E+40"
    assert sheet[sheet.find("Cut").offset(1, 1, 3)] == [
        [approx(0.5**n, abs=0)] for n in (40, 41, 41)
    ]
    assert sheet.find("Birnbaum").sheet == "Importance"
    assert not drawings(sheet)


def random_gates(draw):
    gates, names = {}, [f"a_rather_long_event_name_{n}" for n in range(6)]

    def term(depth):
        if depth == 0 or draw.random() < 0.3:
            return Name(draw.choice(names))
        terms = tuple(term(depth - 1) for _ in range(draw.choice([2, 2, 3, 9])))
        return draw.choice([And(terms), Or(terms), AtLeast(2, terms), Not(terms[:1])])

    events = list(names)
    for number in range(5):
        gates[f"G{number}"] = term(2)
        names += [f"G{number}"] * 2
    return gates, events


def truth(node, parts, state):
    if node.gate is None:
        return state[node.name]
    inputs = [
        truth(each, parts, state)
        for each in (parts[node.transfer] if node.transfer else node).inputs
    ]
    if isinstance(node.gate, Not):
        return not inputs[0]
    return sum(inputs) >= (
        len(inputs) if isinstance(node.gate, And) else getattr(node.gate, "needed", 1)
    )


@pytest.mark.parametrize("seed", range(20))
def test_drawn_trees_keep_their_logic_and_are_legible(seed):
    draw = random.Random(seed)
    gates, events = random_gates(draw)
    parts = split_tree("G4", gates)
    for _ in range(10):
        state = {name: draw.random() < 0.5 for name in events}
        for name, gate in gates.items():
            state[name] = bool(evaluate_boolean(gate, state))
        assert truth(parts[0], parts, state) == state["G4"]
    described = {name.lower(): "Défaut λ très détaillé " * draw.randrange(4) for name in state}
    for drawing in draw_tree("G4", gates, dict.fromkeys(events, 1.234567e-12), described):
        assert faults(drawing) == []
        assert drawing.width < 100 * (MOST_COLUMNS + 2) + 5


def test_a_changed_gate_is_flagged_and_a_changed_probability_is_not():
    stale = "The gates have changed: the cuts and the drawing are out of date. Process again."
    headers = ["Gate", "Expression", "Event", "Probability"]
    sheets = Book([["FAULT TREE :"], headers, ["top", "a*b", "a", 0.5], [None, None, "b", 0.5]])
    sheets.run("process")
    sheets.type("D3", 0.25)
    assert not sheets.find_all(stale)
    sheets.type("B3", "a+b")
    assert sheets.find(stale) and sheets.beside("Top probability") == 0.625
    sheets.run("process")
    assert not sheets.find_all(stale)


def test_results_under_the_form_leave_its_unused_rows_free():
    sheet = Book()
    sheet.run("fault-tree-entry", "A1", example="yes")
    sheet.type("I1", [["mine"] * 60])
    sheet.run("process", "A1")
    assert sheet.find("Results")[1:3] == (16, 1)
    assert sheet["A11:G14"] == [[None] * 7] * 4
    once = sheet.state()
    sheet.run("process", "A14")
    assert sheet.state() == once
