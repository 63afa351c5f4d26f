from itertools import product
from math import comb, exp, log, prod

import numpy as np
import pytest
from pytest import approx

from supercab_py.cli import main
from supercab_py.commands.questions import ask
from supercab_py.commands.registry import find_command
from supercab_py.commands.workbook.edits import InsertRows
from supercab_py.engine.optimisation import combining
from supercab_py.errors import Cancelled, ModelError
from supercab_py.functions.redundancy.calls import REDONDANCE_GLOBALE
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import speaking
from tests.commands.optimisation.tables import SPARES, ground_station
from tests.commands.sheets import Book

PLAIN = ["ELEMENTS", "MTTF ON (hour)", "Nb", "Redundancy type", "Unit cost"]
T = 87_600


def totals(book, label="Chosen design"):
    return book[book.find(label).offset(0, 1, 1, 2)][0]


def frontier(book):
    series = book.graphics()[0].series[0]
    return np.array(book[series.x._replace(columns=2)])


def unbeaten(points):
    found = []
    for cost, chance in sorted(points, key=lambda point: (point[0], -point[1])):
        if not found or chance > found[-1][1]:
            found.append((cost, chance))
    return np.array(found)


def at_least(needed, units, mttf):
    p = exp(-T / mttf)
    return sum(comb(units, k) * p**k * (1 - p) ** (units - k) for k in range(needed, units + 1))


def test_the_ground_station_from_the_command_line(tmp_path, capsys):
    path, out = Book(ground_station()).save(tmp_path / "in.xlsx"), tmp_path / "out.xlsx"
    assert main(["run", "optimise", str(path), "-o", str(out), "--set", "target=0.96"]) == 0
    assert "0.96004 for a cost of 140500" in capsys.readouterr().out
    book = Book(host=FileHost(out))
    assert totals(book) == [140_500, approx(0.96004, abs=5e-6)]
    assert totals(book, "Present design") == [143_500, approx(0.9609, abs=5e-5)]
    assert book["Optimisation!A3"].startswith("Proven")
    assert book["A1:H18"] == Book(ground_station())["A1:H18"]

    book.run("apply-design")
    book.run("optimise")
    assert totals(book, "Present design") == [140_500, approx(0.96004, abs=5e-6)]
    assert "already has" in book.run("apply-design").message
    book.run("optimise", budget=140_499)
    assert totals(book)[1] < 0.96 and book.beside("Target :") is None


@pytest.mark.parametrize("goal", [{"target": 0.96}, {"budget": 140_500}])
def test_the_optimum_is_proven_where_the_frontier_is_too_long_to_keep(goal, monkeypatch):
    monkeypatch.setattr(combining, "MOST_ON_FRONTIER", 100)
    book = Book(ground_station())
    assert "Proven" in book.run("optimise", **goal).message
    assert totals(book) == [140_500, approx(0.96004, abs=5e-6)]
    assert len(frontier(book)) == 100 and book.find(
        "Frontier: the best designs found for their cost"
    )


@pytest.mark.parametrize("seed", range(3))
def test_stocks_and_levels_equal_an_exhaustive_search(seed):
    random, rows, options = np.random.default_rng(seed), [], []
    for index in range(3):
        mttf, cost, tat = (int(random.integers(*span)) for span in ((4e3, 3e4), (1, 9), (500, 3e3)))
        rows.append([f"Unit {index}", mttf, 1, "Passive 1/2", 1, cost, 24, tat, 2, 3])

        def chance(n, stock, on=1 / mttf, tat=tat):
            more = (T, tat, 1, 1, 24, 1, False, False, None, n - 1)
            return REDONDANCE_GLOBALE(1, n + stock, on, on / 10, 0, *more)

        options.append([(cost * (n + s), chance(n, s)) for n in (1, 2, 3) for s in range(3)])
    points = [(sum(c for c, _ in d), prod(p for _, p in d)) for d in product(*options)]
    book = Book([[*SPARES, "Max stock", "N max"], *rows, ["$"]])
    book.run("optimise", target=0.97)
    assert frontier(book) == approx(unbeaten(points), rel=1e-12)
    assert totals(book)[0] == min(cost for cost, chance in points if chance >= 0.97)
    book.run("optimise", budget=40)
    assert totals(book)[1] == approx(max(p for cost, p in points if cost <= 40), rel=1e-12)


def test_an_expression_with_a_shared_block_and_an_unnamed_one():
    units = [("a - A", 2e5, 3), ("b - B", 1e5, 2), ("c - C", 3e5, 7), ("d - D", 1e5, 1)]
    rows = [[name, mttf, 1, "Series", cost, 3] for name, mttf, cost in units]
    book = Book([[*PLAIN, "Max units"], *rows, ["$ All", None, None, "a*b+a*c+b*c"]])
    assert "Proven" in book.run("optimise", target=0.9).message
    points = []
    for counts in product((1, 2, 3), repeat=3):
        a, b, c = (at_least(1, n, unit[1]) for n, unit in zip(counts, units, strict=False))
        cost = 1 + sum(n * unit[2] for n, unit in zip(counts, units, strict=False))
        points.append((cost, a * b + a * c + b * c - 2 * a * b * c))
    assert frontier(book) == approx(unbeaten(points))
    chosen = totals(book)
    book.run("apply-design")
    book.run("optimise")
    assert totals(book, "Present design") == chosen


def test_a_level_takes_the_condition_under_the_cursor():
    rows = []
    for letter, cost in (("A", 2), ("B", 3)):
        rows += [
            [*PLAIN, "Max units"],
            ["Unit", 3e5, 1, "Active 2/2", cost, 4],
            [f"$ {letter}"],
            [],
        ]
    rows += [["ARCHITECTURE AU NIVEAU N+1"], ["Condition logique :", "A*B"]]
    book = Book([*rows, ["Condition logique :", "A+B"], ["$$"]])
    pairs = list(product([(n, at_least(2, n, 3e5)) for n in (2, 3, 4)], repeat=2))
    book.run("optimise", budget=16)
    assert frontier(book) == approx(unbeaten((2 * n + 3 * k, p * q) for (n, p), (k, q) in pairs))
    book.run("optimise", cell="B11")
    either = ((2 * n + 3 * k, p + q - p * q) for (n, p), (k, q) in pairs)
    assert frontier(book) == approx(unbeaten(either))


def test_mttf_at_a_price_meets_the_closed_form_and_is_applied_in_fit():
    """Least 0.001 (m1 + 4 m2) with T/m1 + T/m2 = h: m1 = 3T/h, m2 = 1.5T/h."""
    header = ["ELEMENTS", "Lambda (FIT)", "Type", "Unit cost", "Best MTTF", "Price of MTTF"]
    rows = [["A", 1000, "Series", 1000, 1e7, 0.001], ["B", 1000, "Series", 4000, 1e7, 0.004]]
    book, hazard = Book([header, *rows, ["$"]]), -log(0.95)
    assert "not proven" in book.run("optimise", target=0.95).message
    cost, chance = totals(book)
    assert chance >= 0.95 and cost == approx(0.009 * T / hazard, rel=1e-6)
    book.run("apply-design")
    assert [book["B2"], book["B3"]] == approx([1e9 * hazard / T / n for n in (3, 1.5)], rel=2e-3)
    assert book["D2"] + book["D3"] == approx(cost)


def test_a_shorter_tat_in_days_at_a_price():
    """With no stock, one unit is up for MTTF / (MTTF + TAT) of the time."""
    header = [*SPARES[:7], "TAT (day)", "Max stock", "Best TAT", "Price of TAT"]
    book = Book([header, ["Pump", 24_000, 1, "Série", 0, 100, 0, 100, 0, 10, 2], ["$"]])
    book.run("apply-design", target=1000 / 1025)
    assert (book["H2"], book["F2"]) == approx((25, 250), rel=1e-6)


def test_the_textbook_order_pays_more():
    rows = [["Dear", 2e5, 1, "Series", 100, 4], ["Cheap", 3e5, 1, "Series", 1, 4]]
    book = Book([[*PLAIN, "Max units"], *rows, ["$"]])
    book.run("optimise", target=0.6)
    assert totals(book) == approx([102, at_least(1, 1, 2e5) * at_least(1, 2, 3e5)])
    assert totals(book, "Textbook order") == approx([201, at_least(1, 2, 2e5) * exp(-T / 3e5)])


def small(*bounds, kind="Series", cost=5, header=("Max units",)):
    return Book([[*PLAIN, *header], ["Pump", T, 1, kind, cost, *bounds], ["$"]])


def test_from_the_ribbon_the_goal_lives_in_cells():
    book = small(3, kind="Active 1/2")
    with speaking("fr"):
        book.run("optimise", cell="A2")
    book.type(book.find("Objectif :").offset(0, 1), "70 %")
    book.run("optimise", cell="Optimisation!B6")
    once = book.state()
    assert totals(book) == approx([15, 1 - (1 - exp(-1)) ** 3])
    book.run("optimise", cell="A2")
    assert book.state() == once
    book.type(book.find("Budget :").offset(0, 1), 10)
    with pytest.raises(ModelError, match="not both"):
        book.run("optimise")


def test_a_goal_typed_by_the_user_is_read():
    book = small(3)
    book.type("A6", [["Target:", 0.5]])
    book.run("optimise")
    assert totals(book)[0] == 10


@pytest.mark.parametrize(
    ("book", "settings", "message"),
    [
        (lambda: small(3), {"target": 0.9}, r"out of reach.* is 0\.7474, for 15"),
        (lambda: small(3), {"budget": 4}, "cheapest design costs 5"),
        (lambda: small(3), {"target": 96}, "96 is not a target"),
        (lambda: small(3), {"target": 0.5, "budget": 9}, "not both"),
        (lambda: small(), {}, "Nothing here may change"),
        (lambda: small(3, cost=None), {}, "E2: has no unit cost"),
        (lambda: small(1, kind="Active 2/3"), {}, "F2: 1 is not allowed"),
        (lambda: small(2.5), {}, "F2: 2.5 is not allowed"),
        (lambda: small(5000), {}, "F2: is too many"),
        (lambda: small(2, header=["Stock maxi"]), {}, "F2: A stock needs"),
        (lambda: small(9e5, header=["Best MTTF"]), {}, "F2: needs both"),
        (lambda: small(9, 1, header=["Best MTTF", "Price of MTTF"]), {}, "F2: .*no worse"),
    ],
)
def test_a_fault_is_explained(book, settings, message):
    with pytest.raises(ModelError, match=message):
        book().run("optimise", **settings)


def test_apply_needs_a_goal_and_spares_formulas():
    book = small(3, kind='="Series"')
    with pytest.raises(ModelError, match="Use Optimise first"):
        book.run("apply-design")
    with pytest.raises(ModelError, match="D2: holds a formula"):
        book.run("apply-design", target=0.5)


def test_cancelling():
    def stop(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        ask(find_command("optimise"), small(3).request(), {}, stop)


STALE = "OUT OF DATE: the table or its settings have changed. Optimise again."


@pytest.mark.parametrize(
    ("cell", "typed"),
    [("B2", T + 1), ("C2", None), ("D2", "Active 1/2"), ("E2", 5.01), ("F2", 4), ("D3", "a")],
)
def test_a_change_in_the_table_is_flagged_until_it_is_undone(cell, typed):
    book = small(3)
    book.run("optimise", target=0.5)
    before = book[cell]
    assert not book.find_all(STALE)
    book.type(cell, typed)
    assert book.find(STALE)
    book.type(cell, before)
    assert not book.find_all(STALE)


@pytest.mark.parametrize("label", ["T :", "Target :", "Budget :"])
def test_a_changed_setting_is_flagged(label):
    book = small(3)
    book.run("optimise", target=0.5)
    book.type(book.find(label).offset(0, 1), 0.6)
    assert book.find(STALE)


def test_an_inserted_block_is_flagged_and_an_applied_design_is_not():
    book = small(3)
    book.run("apply-design", target=0.5)
    assert book["D2"] == "Active 1/2" and not book.find_all(STALE)
    book.apply(InsertRows(book.sheet, 3, 1))
    book.type("A3", [["Valve", T]])
    assert book.find(STALE)


def test_the_time_of_the_command_line_is_kept_for_apply_design():
    book = small(5)
    book.run("optimise", target=0.5, T=20, unit="year")
    book.run("apply-design")
    assert 1 - (1 - exp(-2)) ** 4 < 0.5 < 1 - (1 - exp(-2)) ** 5
    assert book["D2"] == "Active 1/5"


def two_tables(*below):
    book = Book()
    for corner, letter in (("A1", "A"), ("A5", "B")):
        book.type(corner, [[*PLAIN, "Max units"], ["Unit", T, 1, "Series", 1, 4], [f"$ {letter}"]])
    book.type("A9", below)
    conditions = [["Condition logique :", text] for text in ("A*B", "A+B")]
    book.type("Level!A1", [["ARCHITECTURE AU NIVEAU N+1"], *conditions, ["$$"]])
    return book


def test_a_level_on_another_sheet_is_judged_at_the_time_of_its_tables():
    book = two_tables(["T :", T / 2])
    book.run("optimise", budget=2)
    assert totals(book) == approx([2, exp(-1)])


def test_apply_design_keeps_the_condition_that_was_optimised():
    book = two_tables()
    book.run("optimise", cell="Level!B3", target=0.6)
    assert totals(book) == approx([2, 1 - (1 - exp(-1)) ** 2])
    message = book.run("apply-design", cell="Optimisation!A1").message
    assert "The condition is A+B" in message and "already has" in message
    book.type("Level!B3", "A")
    assert book.find(STALE)


def test_the_charts_span_their_points_and_no_more():
    book = small(3)
    book.run("optimise", target=0.5)
    assert frontier(book)[:, 1] == approx([0.368, 0.6, 0.747], abs=1e-3)
    assert [(each.y_axis.minimum, each.y_axis.maximum) for each in book.graphics()] == [
        (0.3, 0.8)
    ] * 2


def test_a_bound_left_of_the_table_is_read_beyond_a_blank_column():
    rows = [["Max units", None, *PLAIN], [3, None, "Pump", T, 1, "Series", 10], [None, None, "$"]]
    book = Book(rows)
    book.run("optimise", budget=1000, T=T)
    assert totals(book) == [30, approx(at_least(1, 3, T))]


def test_a_bound_between_two_tables_is_the_left_ones():
    table = [PLAIN, ["Pump", T, 1, "Series", 10], ["$"]]
    book = Book(table)
    book.type("F1", [["Max units"], [3]])
    book.type("H1", table)
    with pytest.raises(ModelError, match="Nothing here may change"):
        book.run("optimise", "H1", budget=1000, T=T)


def test_french_sentences_have_decimal_commas():
    book = Book(ground_station())
    with speaking("fr"):
        assert "0,96004" in book.run("optimise", target=0.96).message
    assert "0,96 " in book["Optimisation!A2"]
