"""Process on one table: its figures, and that they follow the table."""

import math
import random
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from supercab_py.cli import main
from supercab_py.commands.architecture.evaluation import block_chances, table_cost
from supercab_py.commands.questions import ask
from supercab_py.commands.registry import find_command
from supercab_py.commands.workbook.edits import AddSheet, InsertRows, SetStyle, Style
from supercab_py.errors import ModelError
from supercab_py.functions import ARCHI_RANG, ARCHI_RISQUE, ARCHI_VALEUR
from supercab_py.language import speaking
from tests.commands.architecture import test_random_tables as drawn
from tests.commands.architecture.tables import (
    BLOCKS,
    HEADERS,
    IN_SERIES,
    SPARES_HEADERS,
    TOTAL,
    example,
    ground_station,
    read,
    table_chances,
)
from tests.commands.sheets import Book

_ = None
BLOCK_ROWS = (2, 7, 8, 11, 12)
STALE = "Process again"


def processed(rows, **settings):
    book = Book(rows)
    book.run("process", **settings)
    return book


def table(*rows, expression=None, headers=HEADERS):
    return [list(headers), *rows, ["$ System", _, _, expression]]


def under(book, title, row):
    """The cell of `row` in the result column of that title."""
    header = max(cell for cell in book.find_all(title) if cell.row == 1)
    return book[header._replace(row=row)]


@pytest.mark.parametrize(("expression", "total"), [("a+~a*(b*c+d*e)", TOTAL), (_, IN_SERIES)])
def test_the_example_on_the_command_line(tmp_path, expression, total):
    source, target = Book(example(expression)).save(tmp_path / "in.xlsx"), tmp_path / "out.xlsx"
    assert main(["run", "process", str(source), "-o", str(target), "--set", "T=87600"]) == 0
    sheet = openpyxl.load_workbook(target, data_only=True).worksheets[0]
    assert [sheet[f"I{row}"].value for row in (*BLOCK_ROWS, 13)] == approx(
        [*BLOCKS, total], abs=6e-13
    )


def test_formulas_are_those_that_a_reviewer_expects():
    book = processed(example())
    assert book.formula("I2") == "=REDONDANCE_ACTIVE(1,2,$L2,I$1)^$C2"
    assert book.formula("L2") == "=1/$B2"
    assert book.formula("I7").startswith("=MARKOV('Set b'!")
    assert book.formula("I11") == "=REDONDANCE_M_PARMI_N(7,8,$L11,$M11,I$1,$G11,1,$N11,$O11)^$C11"
    assert book.formula("I12") == "=EXP(-$L12*I$1)"
    assert 'PROBA("a+~a*(b*c+d*e)",I2,I7,I8,I11,I12)' in book.formula("I13")


def test_a_changed_mttf_or_time_moves_the_total():
    book = processed(example(None))
    book.type("B12", 1e6)
    assert book["I13"] == approx(IN_SERIES * math.exp(-87600 * (1.9e-7 - 1.9e-8)), abs=1e-12)
    book.type(book.find("T :").offset(0, 1), 0)
    assert book["I13"] == 1


def test_a_chain_shows_its_sums_and_stays_a_chain():
    book = processed(example())
    on, off = 2 * (0.6 / 450e3 + 0.4 / 1500e3) + 4 / 25e6, 2 / 1500e3 + 0.4 / 25e6
    assert (book["B11"], book["E11"]) == approx((1 / on, 1 / off))
    once = book.state()
    book.run("process")
    assert book.state() == once
    assert book["I13"] == approx(TOTAL, abs=6e-13)


@pytest.mark.parametrize(
    ("cell", "typed"),
    [
        ("D2", "Passive"),
        ("C8", 3),
        ("C2", 2.5),
        ("B2", -5),
        ("B2", "1,000"),
        ("H2", 24),
        ("H5", 0),
        ("H11", "2000"),
        ("E7", "d off : a"),
        ("A2", "f - Unit 1"),
        ("A3", "Unit 2 (e)"),
        ("D13", "a*b"),
        ("B1", "Lambda ON (FIT)"),
        ("B16", "year"),
    ],
)
def test_a_change_that_formulas_cannot_follow_withholds_the_total(cell, typed):
    book = processed(example())
    book.type(cell, typed)
    assert (book["I13"], book.beside("System")) == (STALE, STALE)


def test_a_name_or_a_column_of_the_users_own_withholds_nothing():
    rows = [[row[0], "=1/0", *row[1:]] for row in example()]
    rows[0][1] = "Remark"
    book = processed(rows)
    assert "Remark" in book.outcome.message
    book.type("A2", "a - Gyroscope")
    assert book["J13"] == approx(TOTAL, abs=6e-13)


def test_a_clause_in_a_column_of_the_users_own_is_watched():
    rows = [[row[0], _, *row[1:]] for row in example()]
    rows[0][1], rows[6][1], rows[6][5] = "Remark", "d off : a*b", _
    book = processed(rows)
    assert book["J7"] == approx(BLOCKS[1], abs=6e-13)
    book.type("B7", "d off : a")
    assert book["J13"] == STALE


def test_a_use_rate_that_changes_its_meaning_withholds_the_total():
    book = processed(table(["Fan", 1000, _, _, _, 50]), T=100)
    assert book["I3"] == approx(math.exp(-0.055))
    book.type("F2", 20)
    assert book["I3"] == approx(math.exp(-0.028))
    book.apply(SetStyle(book.area("F2"), Style(number_format="0%")))
    book.type("F2", 0.5)
    assert book["I3"] == STALE
    book.run("process")
    assert book["I3"] == approx(math.exp(-0.055))


def test_the_ground_station():
    rows, printed = ground_station()
    book = processed(rows, T="inf")
    assert [value for (value,) in book["I2:I17"]] == approx(printed, abs=5e-5)
    assert book["I18"] == approx(0.9609, abs=5e-5)
    assert (under(book, "Cost", 18), under(book, "Figure", 18)) == (143_500, "availability")
    book.type("E6", 1)
    assert under(book, "Cost", 18) == 147_500
    assert book["I18"] > 0.962


@pytest.mark.parametrize(
    ("convention", "printed"), [("spares only", 0.9484), ("every switch-over", 0.9423)]
)
def test_both_conventions_for_mdt(convention, printed):
    rows = table(["Unit", 2477, _, "Passive 1/2", 1, _, 28, 1000], headers=SPARES_HEADERS)
    assert processed(rows, T="inf", convention=convention)["I3"] == approx(printed, abs=5e-5)


@pytest.mark.parametrize(
    ("settings", "times", "hours"),
    [
        ({"T": "100; 500; 2000"}, [100, 500, 2000], 1),
        ({"T": 10, "start": 2, "step": 3, "unit": "day"}, [2, 5, 8, 10], 24),
        ({"T": "0,5", "unit": "year"}, [0.5], 8760),
    ],
)
def test_times_and_units(settings, times, hours):
    book = processed(table(["Fan", 5000, 3]), **settings)
    header, _, total = book.snapshot().values(book.area("I1").offset(0, 0, 3, len(times)))
    assert header == times
    assert total == approx([math.exp(-3 * time * hours / 5000) for time in times], rel=1e-14)
    curves = [chart for chart in book.graphics() if chart.kind == "scatter"]
    assert [chart.series[0].y for chart in curves] == [
        book.area("I3").offset(0, 0, 1, len(times))
    ] * (len(times) > 1)


def test_fewer_times_leave_nothing_behind():
    book = processed(example(), T="1; 2; 3; 4", equivalent="rate")
    book.run("process", T=87600, equivalent="no")
    assert book.snapshot().sheets[0].cells == processed(example()).snapshot().sheets[0].cells


@pytest.mark.parametrize(
    ("title", "on", "repair_title", "repair"),
    [
        ("Lambda (FIT)", 250_000, "MTTR (h)", "48,0"),
        ("Lambda (1/h)", "2,5E-4", "MTTR (day)", 2),
        ("MTTF (days)", 4000 / 24, "MTTR (minutes)", "2880"),
    ],
)
def test_rates_and_durations_in_any_unit(title, on, repair_title, repair):
    headers = ["ELEMENTS", title, "Nb", "Type", repair_title]
    rows = table(["Pump", on, "2"], ["b", _, _, "Series", repair], headers=headers)
    book = processed(rows, T="inf")
    assert book["F4"] == approx(2000 / 2048, rel=1e-13)
    assert book["B3"] == approx({"L": 2 * ARCHI_VALEUR(on, "Lambda"), "M": 2000 / 24}[title[0]])


def test_laws_of_life():
    book = processed(
        table(
            ["a - Bearing", "W(1000;2)", 2, "Active 1/2"],
            ["Seal", "LN(2000;500)", 3],
            ["Board", 10_000],
            ["b", _, _, "Series"],
            ["Belt (a)", "W(800;3)", 2],
            ["Motor (b)", 4000],
            ["c", _, _, "a+b"],
        ),
        T=900,
        steady="yes",
    )
    spread = math.log1p(1 / 16)
    seal = math.erfc((math.log(900 / 2000) + spread / 2) / math.sqrt(2 * spread)) / 2
    expected = [
        (1 - (1 - math.exp(-0.81)) ** 2) ** 2,
        seal**3 * math.exp(-0.09),
        1 - (1 - math.exp(-2 * (9 / 8) ** 3)) * (1 - math.exp(-0.225)),
    ]
    assert [book[f"I{row}"] for row in (2, 5, 8, 9)] == approx([*expected, math.prod(expected)])
    assert [book[f"J{row}"] for row in (2, 5, 8, 9)] == [0] * 4
    book.type("B2", "W(900;2)")
    assert book["I9"] == approx((1 - (1 - math.exp(-1)) ** 2) ** 2 * math.prod(expected[1:]))


def test_a_large_set_of_independent_elements_needs_no_chain():
    letters = "abcdefghijkl"
    parts = [[f"Part ({each})", 1000, 2, _, _, _, _, 100 if each == "a" else _] for each in letters]
    book = processed(table(*parts, ["s", _, _, "+".join(letters)]), T=2000)
    down = (1 - math.exp(-24)) / 6 * (1 - math.exp(-4)) ** 11
    assert book["I15"] == approx(1 - down, rel=1e-13)
    assert len(book.snapshot().sheets) == 1


def test_an_erlang_repair_in_a_set_is_live():
    book = processed(table(["Pump (a)", 900, _, _, _, _, _, "100 (3)"], ["s", _, _, "a"]), T="inf")
    assert book["I4"] == approx(0.9)
    book.type("H2", "300 (5)")
    assert book["I4"] == approx(0.75)


def test_the_share_of_failure_ranks_the_blocks():
    rows = table(
        ["a", _, _, 0.9],
        ["b - Twin", _, _, 0.8],
        ["c - Twin 2", _, _, 0.8],
        ["d", _, _, 0.1],
        expression="a*(b+c)",
    )
    book = processed(rows)
    assert "not in the total: A5" in book.outcome.message
    failure = 1 - 0.9 * 0.96
    first = book.find("Most critical blocks").offset(1, 0, 3, 2)
    names, shares = zip(*book[first], strict=True)
    assert names == ("a", "b - Twin", "c - Twin 2")
    assert shares == approx([0.1 * 0.96 / failure, *[0.2 * 0.9 * 0.2 / failure] * 2])
    book.type("D2", 0.999)
    assert [name for name, _ in book[first]] == ["b - Twin", "c - Twin 2", "a"]


def test_the_share_in_series():
    book = processed(table(["a", _, _, 0.9], ["b", _, _, 0.5]))
    shares = [under(book, "Share of failure", row) for row in (2, 3)]
    assert shares == approx([0.1 * 0.5 / 0.55, 0.5 * 0.9 / 0.55])


def test_each_figure_says_what_it_is():
    book = processed(example())
    kinds = [under(book, "Figure", row)[0] for row in (*BLOCK_ROWS, 13)]
    assert kinds == list("rarara")
    assert book.find_all("Availability – ENSEMBLE")
    assert under(processed(table(["a", 1000])), "Figure", 3) == "reliability"
    degraded = table(["a", 1000], ["b", 1000], expression="~a*b")
    assert under(processed(degraded), "Figure", 4) == "probability"


def test_the_equivalent_rate_and_its_mttf():
    rows = table(["a", 1000, 2], ["b", 1000, _, "Active"], ["c", 1e12, _, "Active"])
    pair = -math.log(1 - (1 - math.exp(-0.24)) ** 2) / 240
    book = processed(rows, T=10, unit="day", equivalent="rate")
    found = [under(book, "Equivalent rate (1/h)", row) for row in (2, 3, 4, 5)]
    assert found == approx([0.002, pair, "too near 1", 0.002 + pair])
    book.run("process", equivalent="MTTF")
    assert under(book, "Equivalent MTTF (h)", 5) == approx(1 / (0.002 + pair))


def close(values, rel):
    return [each if isinstance(each, str | None) else approx(each, rel=rel) for each in values]


def mean_times(book, row):
    return [under(book, f"{name} (h)", row) for name in ("MTTF", "MUT", "MDT", "MTBF")]


@pytest.mark.parametrize("steady", ["yes", "no"])
def test_mean_times_of_repaired_blocks_in_series(steady):
    rows = table(["a", 1000, 2, _, _, _, _, 10], ["b", 500, _, _, _, _, _, 50])
    book = processed(rows, steady=steady, mean_times="yes")
    first, both = 1.01**2, 1.01**2 * 1.1
    assert mean_times(book, 2) == approx([500, 500, 500 * (first - 1), 500 * first], rel=1e-11)
    assert mean_times(book, 3) == approx([500, 500, 50, 550], rel=1e-11)
    assert mean_times(book, 4) == approx([250, 250, 250 * (both - 1), 250 * both], rel=1e-11)
    book.type("B3", 2000)
    cycle = [400 * (first * 1.025 - 1), 400 * first * 1.025] if steady == "yes" else [STALE] * 2
    assert mean_times(book, 4) == close([400, 400, *cycle], rel=1e-11)


def test_mean_times_under_an_expression():
    repaired = [[each, 1000, _, _, _, _, _, 10] for each in "ab"]
    book = processed(table(*repaired, expression="a+b"), mean_times="yes")
    between = 5 * 101**2
    assert mean_times(book, 4) == close(["no exact value", between - 5, 5, between], rel=1e-11)
    book = processed(table(["a", 1000], ["b", 1000], expression="a+b"), mean_times="yes")
    assert mean_times(book, 4) == close([1500, *["not defined"] * 3], rel=1e-9)
    book.type("A2", "a - Pump")
    assert mean_times(book, 4)[0] == approx(1500)
    book.type("B2", 1000.001)
    assert mean_times(book, 4)[0] == STALE


def test_the_mttf_of_copies_of_laws_and_of_what_never_fails():
    rows = table(
        ["a", 1000, 2, "Active"], ["b", "W(1000;2)", _, "Series"], ["c", "inf", _, "Series"]
    )
    book = processed(rows, mean_times="yes")
    found = [mean_times(book, row)[0] for row in (2, 3, 4)]
    assert found == close([1000 * 11 / 12, 500 * math.sqrt(math.pi), "not defined"], rel=1e-9)


def test_the_mttf_of_repaired_pairs_in_series():
    # Two pairs with one repairer each, solved on their three up states by hand.
    book = processed(
        table(*[[each, 100, _, "Active", _, _, _, 10] for each in "ab"]), mean_times="yes"
    )
    rate, repair = 0.01, 0.1
    to_both, from_both = 2 * rate, 2 * repair + 2 * rate
    one = (1 + repair / (4 * rate) + to_both / from_both) / (
        2 * rate + rate - to_both * 2 * repair / from_both
    )
    assert mean_times(book, 4)[0] == approx(1 / (4 * rate) + one, rel=1e-9)


COMPLEX = table(["a", 1000, _, "Series"], ["b - Software", _, _, "Complex"])


def test_a_complex_block_keeps_what_the_user_types():
    book = processed(COMPLEX, T="100; 200")
    assert book["I4:J4"] == [["incomplete"] * 2]
    book.type("I3", [["0,5", "=EXP(-J1/500)"]])
    expected = [0.5 * math.exp(-0.1), math.exp(-0.6)]
    assert book["I4:J4"] == [approx(expected)]
    book.apply(InsertRows(book.sheet, 2, 1))
    book.run("process", mean_times="yes")
    assert (book["I4"], book.formula("J4")) == ("0,5", "=EXP(-J1/500)")
    assert book["I5:J5"] == [approx(expected)]
    assert table_chances(read(book).tables[0], [100, 200]).working == approx(expected)
    book.type("I4", 50)
    assert not isinstance(book["I5"], float)


@pytest.mark.parametrize("settings", [{"T": 300}, {"unit": "day"}])
def test_a_typed_result_is_never_taken_for_another_time(settings):
    book = processed(COMPLEX, T=100)
    book.type("I3", 0.5)
    book.assert_refuses(r"I3.*typed for another time", "process", **settings)
    book.type(book.find("T :").offset(0, 1), 300)
    assert book["I1:I4"] == [[100], [approx(math.exp(-0.1))], [0.5], [STALE]]


def test_a_block_that_becomes_complex_loses_our_formula():
    book = processed(table(["a", 1000, _, "Series"], ["b", 1000, _, "Series"]))
    book.type("D3", "Complex")
    book.run("process")
    assert book["I3:I4"] == [[None], ["incomplete"]]


def test_the_users_cells_are_never_overwritten():
    book = Book(example())
    book.type("J5", "Checked on Monday")
    book.type("A15", "Sources: the makers' data sheets")
    assert "L1" in book.run("process").message
    assert (book["J5"], book["A15"]) == ("Checked on Monday", "Sources: the makers' data sheets")
    assert book["L13"] == approx(TOTAL, abs=6e-13)
    book.type("L2", 0.5)
    book.run("process")
    assert (book["L2"], book["N13"]) == (0.5, approx(TOTAL, abs=6e-13))
    once = book.state()
    book.run("process")
    assert book.state() == once


def test_a_rate_typed_in_a_sets_chain_is_not_dropped_silently():
    book = processed(example())
    book.type("Set b!B19", 0.001)
    assert "without what you typed in 'Set b'!B19" in book.run("process").message
    assert (book["Set b!B19"], book["I13"]) == (0.001, approx(TOTAL, abs=6e-13))


def test_a_sets_sheet_comes_back_after_it_is_deleted():
    seen = processed(example()).request()
    outcome = ask(find_command("process"), replace(seen, sheets=seen.sheets[:1]), {})
    assert AddSheet("Set b") in outcome.edits


def test_the_mttf_of_one_copy_is_live_and_that_of_several_is_not():
    book = processed(table(["a", 1000, 1, "Active"]), mean_times="yes")
    book.type("B2", 2000)
    assert mean_times(book, 2)[0] == approx(3000)
    book.type("C2", 2)
    assert mean_times(book, 2)[0] == STALE


def test_an_inserted_row_is_counted_after_process():
    book = processed(example(None))
    book.apply(InsertRows(book.sheet, 13, 1))
    book.type("A13", [["f - Added", 87_600, _, "Series"]])
    assert book["I14"] == STALE
    book.run("process")
    assert book["I14"] == approx(IN_SERIES / math.e, abs=1e-12)


@pytest.mark.parametrize(
    ("cell", "typed"), [("D8", "Pasive"), ("H11", "2000 (5000)"), ("B15", "soon")]
)
def test_a_fault_is_named_and_changes_nothing(cell, typed):
    book = processed(example())
    book.type(cell, typed)
    book.assert_refuses(cell, "process")


def test_a_long_expression_over_many_blocks():
    letters = [f"e{index}" for index in range(1, 301)]
    rows = table(
        *([f"{each} - Part", _, _, 0.001] for each in letters), expression="+".join(letters)
    )
    assert processed(rows)["I302"] == approx(1 - 0.999**300, rel=1e-12)


def test_results_written_in_french_are_replaced_in_english():
    book = Book(example())
    with speaking("fr"):
        book.run("process", mean_times="oui")
    assert book.beside("Système") == approx(TOTAL, abs=6e-13)
    book.run("process")
    assert book.beside("System") == approx(TOTAL, abs=6e-13)
    assert not book.find_all("Système")


def random_table(draw):
    letters, rows = "abcde"[: draw.randint(2, 5)], [drawn.ALL_HEADERS]
    for letter in letters:
        make = draw.choice([drawn.redundancy] * 3 + [drawn.logical_set, drawn.probability])
        lines = [[*line, *[_] * (12 - len(line))] for line in make(draw, letter)[0]]
        draw.choice(lines)[9] = draw.randrange(100, 900)
        rows += lines + [[]] * draw.randint(0, 1)
    return [*rows, ["$", _, _, draw.choice([_, drawn.over(draw, letters)[0]])]]


def assert_live_equals_numeric(book, hours):
    (found,) = read(book).tables
    rows = [block.cells[next(iter(block.cells))].row for block in found.blocks]
    expected = [block_chances(block, hours).working for block in found.blocks]
    for row, chances in zip(
        [*rows, found.area.last_row], [*expected, table_chances(found, hours).working], strict=True
    ):
        # A negated letter is 1 minus a cell, so its accuracy is absolute.
        assert book[f"M{row}:O{row}"] == [approx(list(chances), rel=1e-11, abs=1e-14)]
    assert under(book, "Cost", found.area.last_row) == approx(table_cost(found))


@pytest.mark.parametrize("seed", range(10, 26))
def test_live_formulas_equal_the_numeric_evaluation(seed):
    draw = random.Random(seed)
    rows = random_table(draw)
    convention = draw.choice(["spares only", "every switch-over"])
    book = processed(rows, T="5; 40; inf", unit="day", convention=convention)
    assert_live_equals_numeric(book, [120, 960, math.inf])
    for down, row in enumerate(rows):
        for right, value in enumerate(row):
            if type(value) is int:
                book.type(book.area("A1").offset(down, right), value + draw.randint(1, 3))
    assert_live_equals_numeric(book, [120, 960, math.inf])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (ARCHI_VALEUR, (5, "Remark"), "Title.*not a header"),
        (ARCHI_VALEUR, ("1,000", "MTTF"), "Cell"),
        (ARCHI_RISQUE, (1000, "MTTF", 5), "not a law"),
        (ARCHI_RISQUE, ("W(1;2)", "MTTF", "MUT"), "not a time"),
        (ARCHI_RANG, (["a", "b"], [1, "-"], 2), "past the last"),
        (ARCHI_RANG, (["a", "b"], [1], 1), "not as long"),
    ],
)
def test_the_functions_refuse_bad_arguments(function, arguments, message):
    with pytest.raises(ModelError, match=message):
        function(*arguments)


@pytest.mark.parametrize(
    ("kind", "told", "mark"),
    [
        ("Active 2/3", "Read as a chain", "in the chain"),
        ("Series", "Read as a chain", "in the chain"),
        ("Complex", "Read as one complex block", "only listed"),
    ],
)
def test_rows_that_a_row_with_no_rate_closes_are_told_once_and_marked(kind, told, mark):
    book = Book([HEADERS, ["Pump", 1e4], [], ["Valve", 1e5], ["Sensor", _, _, kind], ["$"]])
    message = book.run("process").message
    assert told in message and "A4:A5" in message
    assert (book["J2"], book["J4"]) == ("reliability", mark)
    assert told not in book.run("process").message
    book.type("A3", [["Filter", 1e6]])
    assert "A2:A5" in book.run("process").message


@pytest.mark.parametrize("note", [None, "my note"])
def test_the_sheet_of_a_set_that_is_gone_is_named_unless_it_holds_the_users_cells(note):
    book = Book(example(None))
    book.run("process")
    assert "no longer used" not in book.run("process").message
    book.type("Set b!A60", note)
    book.type("A3:H7", [[_] * 8] * 5)
    message = book.run("process", "A1").message
    assert ("Set b" in message and "no longer used" in message) == (note is None)
    assert book["Set b!A60"] == note
