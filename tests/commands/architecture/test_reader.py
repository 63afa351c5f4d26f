"""Tables as people keep them, and each mistake named with its cell."""

import datetime
import unicodedata
from math import erfc, exp, inf, log, sqrt

import pytest
from pytest import approx

from supercab_py.commands.architecture.evaluation import table_cost
from supercab_py.commands.architecture.reader import chosen_tables
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import Request
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from tests.commands.architecture.tables import (
    BLOCKS,
    HEADERS,
    IN_SERIES,
    SPARES_HEADERS,
    TOTAL,
    example,
    figures,
    ground_station,
    level_chances,
    read,
)
from tests.commands.sheets import Book

_ = None
PUBLISHED = approx([*BLOCKS, TOTAL], abs=6e-13)
ENGLISH = ["Equipment", "MTTF (hours)", "Qty", "Redundancy", "MTTF OFF (h)", "Duty cycle (%)"]
ENGLISH += ["Switch-over time (h)", "Repair time"]


def padded():
    return [row + [None] * (len(HEADERS) - len(row)) for row in example()]


def each_text(change):
    return [[change(cell) if isinstance(cell, str) else cell for cell in row] for row in example()]


def changed(**cells):
    book = Book(example())
    for address, value in cells.items():
        book.type(address, value)
    return book


def as_rates(on, off, hours):
    header, *rows = padded()
    header[1], header[4] = on, off
    for row in rows:
        for column in (1, 4):
            if isinstance(row[column], int):
                row[column] = hours / row[column]
    return [header, *rows]


def with_blank_rows():
    rows = example()
    for above in (12, 11, 7, 7, 2, 1):
        rows.insert(above, [])
    return rows


def numbers_as_text():
    def spell(number):
        return f"{number:,.1f}".replace(",", "\u00a0").replace(".", ",")

    rows = [[spell(cell) if isinstance(cell, int) else cell for cell in row] for row in example()]
    return [[str(cell).replace("0%", "0 %") if cell else cell for cell in row] for row in rows]


def with_column(header, value, at):
    return [[*row[:at], value if n else header, *row[at:]] for n, row in enumerate(padded())]


KEPT = {
    "as printed": example(),
    "a title above": [["Satellite platform, issue 3"], [], ["Author :", "AB"], *example()],
    "reversed columns": [row[::-1] for row in padded()],
    "a column of remarks": with_column("Remarks", "Power off: see note", 2),
    "a column of references first": with_column("Ref.", 12, 0),
    "a column of equipment types": with_column("Type", "electronic", 1),
    "a column of earlier results": with_column("R(t)", 0.5, 8),
    "a second column of names": with_column("Name", "box", 0),
    "a blank column": with_column(None, None, 3),
    "blank rows": with_blank_rows(),
    "upper case": each_text(str.upper),
    "lower case": each_text(str.lower),
    "no accents": each_text(lambda text: text.replace("é", "e")),
    "decomposed accents": each_text(lambda text: unicodedata.normalize("NFD", text)),
    "stray spaces": each_text(lambda text: f" {text.replace(' ', '  ')}\u00a0"),
    "typographic signs": each_text(lambda text: text.replace("-", "–").replace("'", "’")),
    "wrapped headers": [[text.replace(" (", "\n(") for text in HEADERS], *example()[1:]],
    "English headers": [ENGLISH, *example()[1:]],
    "numbers as text": numbers_as_text(),
    "dashes for blanks": [["-" if cell is None else cell for cell in row] for row in padded()],
    "rates": as_rates("Lambda ON (1/h)", "Lambda OFF (1/h)", 1),
    "rates in Greek": as_rates("λon", "λ*", 1),
    "FIT": as_rates("FIT", "Lambda (OFF) (FIT)", 1e9),
    "rates a million hours": as_rates("Lambda (1e-6/h)", "Lambda OFF x 10-6", 1e6),
    "rates a year": as_rates("Failures per yr", "Taux OFF (/an)", 8760),
}


@pytest.mark.parametrize("rows", KEPT.values(), ids=KEPT)
def test_the_example_however_it_is_kept(rows):
    assert figures(Book(rows, at="C4")) == PUBLISHED


@pytest.mark.parametrize(
    "cells",
    [
        {"F3": 10, "F9": 60, "F12": "10"},
        {"F1": "Use", "F3": 0.1, "F9": "0,6"},
        {"F1": "r (%)"},
        {"D2": "1/2 active", "D8": "Redondance passive (1/2)", "D11": "standby 7 out of 8"},
        {"D2": "Active1oo2", "D12": "series"},
        {"D2": "Active ½", "D8": "Passive½", "D11": "Passive ⅞"},
        {"D12": None},
        {"H11": "E(2000;4)"},
        {"H11": "2 000 (k=4)"},
        {"H1": "MTTR_days", "H5": 62.5, "H11": f"{2000 / 24} (4)"},
        {"B2": "=8*100000"},
        {"E7": None, "B7": "d off: a*b"},
        {"E7": None, "I7": "d off : a*b"},
        {"E7": "d off : a*b*c; d off : a*b*nc"},
    ],
    ids=str,
)
def test_other_spellings_of_the_example(cells):
    assert figures(changed(**cells)) == PUBLISHED


def test_with_no_expression_the_blocks_are_in_series():
    assert figures(example(None))[-1] == approx(IN_SERIES, abs=6e-13)


def test_the_ground_station():
    rows, printed = ground_station()
    assert figures(rows, inf) == approx([*printed, 0.9609], abs=5e-5)
    assert table_cost(read(rows).tables[0]) == 143_500


def test_the_two_conventions_for_spares():
    rows = [SPARES_HEADERS, ["Unit", 2477, _, "Passive 1/2", 1, _, 28, 1000], ["$"]]
    assert figures(rows, inf)[-1] == approx(0.9484, abs=5e-5)
    assert figures(rows, inf, convention="every switch-over")[-1] == approx(0.9423, abs=5e-5)


def test_names_and_rates_alone_are_a_table_only_with_their_end():
    rows = [["Name", "MTTF (years)"], ["Pump", 10], ["Valve", 20]]
    assert figures([*rows, ["$"]])[-1] == approx(exp(-1.5))
    with pytest.raises(ModelError, match="No architecture table"):
        read(rows)


def test_a_blank_or_typed_row_bounds_a_group():
    rows = [HEADERS, ["Cable", 1000], [], ["A", 2000], ["B", 2000], ["Chain", _, _, "Active"]]
    rows += [["Plug", 500], ["Crew", _, 2, "90 %"], ["$"]]
    expected = [exp(-1), 1 - (1 - exp(-1)) ** 2, exp(-2), 0.81]
    assert figures(rows, 1000)[:-1] == approx(expected)


def test_laws_of_life():
    rows = [HEADERS, ["Bearing", "W(2000;2)", _, "Active 1/2"], ["Seal", "LN(3000;1000)"], ["$"]]
    variance = log(1 + 1 / 9)
    seal = erfc((log(1000 / 3000) + variance / 2) / sqrt(2 * variance)) / 2
    assert figures(rows, 1000)[:-1] == approx([1 - (1 - exp(-0.25)) ** 2, seal], rel=1e-12)


def two_tables():
    def table(name, chance):
        return [HEADERS[:4], ["Unit", _, _, chance], [name], []]

    level = [["Architecture au niveau N+1"], ["Condition logique :", "A*B"]]
    level += [["Condition logique (dégradé) :", "a+b"], ["$$"]]
    return [*table("$ A - Bus", 0.9), *table("$ B - Payload", 0.8), *level]


def test_a_level_with_a_degraded_mode():
    tables, (level,) = read(two_tables())
    assert [table.label for table in tables] == ["A - Bus", "B - Payload"]
    assert [each.name for each in level.conditions] == ["", "dégradé"]
    assert [each.working[0] for each in level_chances(level, [1])] == approx([0.72, 0.98])


def test_tables_side_by_side():
    book = Book([HEADERS[:3], ["Pump", 100, 2], ["$ A"]])
    book.type("E1", [HEADERS[:3], ["Fan", 100], ["Duct", 100], ["$ B"]])
    assert [len(table.blocks) for table in read(book).tables] == [1, 2]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"D2": "Triplex"}, 'D2: "Triplex" is not a type'),
        ({"D2": "2/3"}, 'D2: "2/3" is not a type'),
        ({"D2": "Série 2/3"}, "D2: .* is not a type"),
        ({"D2": "Active 3/2"}, "D2: 3/2 is not possible"),
        ({"D2": "Passive 0/2"}, "D2: 0/2 is not possible"),
        ({"D2": "Active 1/999999999"}, "D2: .*states"),
        ({"D2": 0.5}, "B2: has no effect beside a plain probability"),
        ({"D2": 1.5, "B2": None}, "D2: 1.5 is not a probability"),
        ({"B2": None}, "B2: has no MTTF or rate"),
        ({"B4": None}, "B4: has no MTTF or rate"),
        ({"B9": None}, "B9: has no MTTF or rate"),
        ({"B2": 0}, "B2: An MTTF cannot be 0"),
        ({"B2": -5}, "B2: -5 is negative"),
        ({"B2": "800,000"}, "B2: .* could be 800 or 800000"),
        ({"B2": "800.000"}, "B2: .* could be 800 or 800000"),
        ({"H11": "2.000 (4)"}, "H11: .* could be 2 or 2000"),
        ({"B2": "8OO"}, "B2: .* is not a number"),
        ({"B2": CellError("#REF!")}, "B2: holds the error #REF!"),
        ({"C2": 2.5}, "C2: 2.5 is not allowed"),
        ({"C2": 0}, "C2: 0 is not allowed"),
        ({"C2": str(datetime.date(2026, 1, 2))}, "C2: .* is a date"),
        ({"F3": 0.1}, "F3: 0.1 could be 0.1 % or 10 %"),
        ({"F3": "120%"}, "F3: A use rate is at most 100 %"),
        ({"H11": "2000 (0)"}, "H11: "),
        ({"D13": "a*z"}, 'D13: .*"z"'),
        ({"D7": "a*(b+z)"}, 'D7: .*"z"'),
        ({"E7": "z off : a"}, 'E7: "z" is not in this set'),
        ({"E7": "d off : z"}, 'E7: .*"z"'),
        ({"E7": None, "E6": "d off : a*b"}, "E6: Move this clause"),
        ({"A8": "A - Unit 6"}, "A8: The letter a is already used in .*A2"),
        ({"A4": "Unit 3 (a)"}, "A4: The letter a is already used in .*A3"),
        ({"A4": "Unit 3"}, "A4: has no letter"),
        ({"B7": 1000}, "D7: An expression closes a logical set"),
        ({"H9": 10}, "H9: A chain is repaired as a whole"),
        ({"G7": 10}, "G7: has no effect in a logical set"),
        ({"B8": "W(1000;2)"}, "D8: A passive redundancy needs constant rates"),
        ({"B5": "W(1000;2)"}, "H5: does not go with a law of life"),
        ({"A13": None, "D13": None}, r"A13: The table has no end. Type \$"),
        ({"A15": "$ Other"}, "A15: ends a table that has no headers"),
        ({"C13": 2}, r"C13: has no effect on the \$ row"),
        ({"I1": "MTTR"}, "I1: means the same as the header in .*H1"),
        ({"B1": "MTTF in thousands"}, 'B1: The unit "thousands" is not known'),
        ({"H1": "MTTR wk"}, 'H1: The unit "wk" is not known'),
        ({"B1": "MTTF ON (years)", "H1": "MTTR"}, "H1: has no unit, whereas .*B1 has one"),
        ({"B1": "Lambda (FIT)", "E1": "Lambda OFF"}, "E1: has no unit"),
        ({"H1": "MDT (heure)", "H5": None, "H11": None, "H2": 5}, "H2: is the time to swap"),
        ({"I1": "Stock", "I11": 1}, "G11: does not go with Stock"),
    ],
    ids=str,
)
def test_a_mistake_is_named_with_its_cell(cells, message):
    book = changed(**cells)
    with pytest.raises(ModelError, match=f"^{book.sheet}!{message}"):
        read(book)


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        ("A3", None, "A3: The table has no end"),
        ("A7", "$ A - Payload", "B10: "),
        ("B11", None, "B11: has no condition"),
        ("A12", None, "A12: The level has no end"),
    ],
)
def test_mistakes_among_several_tables(cell, value, message):
    book = Book(two_tables())
    book.type(cell, value)
    with pytest.raises(ModelError) as caught:
        read(book)
    assert str(caught.value).startswith(f"{book.sheet}!{message}")


@pytest.mark.parametrize(
    ("cells", "caution"),
    [
        ({}, None),
        ({"A14": "T", "B14": 1000}, None),
        ({"A14": "Unit 10", "B14": 1000}, "A14 is under the $ row"),
        ({"A12": "e - Sous-total"}, "A12 is counted as one more element"),
        ({"A12": "e - Totaliser"}, None),
        ({"B12": 1e-7}, "B12 gives a mean life of under an hour"),
        ({"D7": "a*b+d"}, "A5 is not in the expression of its set"),
        ({"B11": 1 / (2 * (0.6 / 450e3 + 0.4 / 1500e3) + 4 / 25e6)}, "B11 equals the sum"),
    ],
)
def test_likely_slips_are_told(cells, caution):
    desk = Desk(Request(changed(**cells).request()))
    chosen_tables(desk)
    told = desk.outcome().message
    assert caution in told if caution else not told


def test_a_type_under_no_header_is_told():
    book = Book([["Name", "MTTF", "Nb"], ["Pump", 1000, 1, "Active 1/2"], ["$"]])
    assert "D2 has no header" in book.run("process").message


@pytest.mark.parametrize(
    ("columns", "end", "cell"),
    [
        (4, [["$ a+b"]], "A4"),
        (4, [["$ A - Loop : KN(1;a;b)"]], "A4"),
        (4, [["$", None, None, None, "a+b"]], "E4"),
        (3, [["$", None, None, "a + ~b"]], "D4"),
        (4, [["$"], [None, None, None, "a+b"]], "D5"),
    ],
)
def test_a_closing_expression_out_of_its_cell_is_refused(columns, end, cell):
    with pytest.raises(ModelError, match=f"{cell}: looks like the closing expression"):
        read([example()[0][:columns], ["a - Pump", 1000], ["b - Fan", 1000], *end])


def test_a_name_with_a_plus_is_no_expression():
    (table,) = read([example()[0], ["a - Pump", 1000], ["$ Pump + a motor"]]).tables
    assert (table.name, table.expression) == ("Pump + a motor", None)


@pytest.mark.parametrize("rows", [example(), KEPT["FIT"]], ids=["MTTF", "FIT"])
@pytest.mark.parametrize("corner", ["A80", "Copy!A80"])
def test_a_chains_shown_rates_are_not_typed_ones_even_in_a_copy(rows, corner):
    book = Book(rows)
    book.run("process")
    assert figures(book) == PUBLISHED
    book.type(corner, rows)
    book.type(book.area(corner).offset(10, 1), book.formula("B11"))
    with pytest.raises(ModelError, match="B90: was copied from the results of a chain"):
        read(book)


def test_a_rate_may_be_the_users_own_sum():
    book = Book([["Name", "FIT", "Type"], ["Cable", 0], ["Board", "=SUM(F5:F6)", "Series"], ["$"]])
    book.type("F5", [[400], [600]])
    assert figures(book, 1e6)[-1] == approx(exp(-1))


def test_the_results_typed_for_a_complex_block_are_read():
    book = Book([HEADERS[:4], ["Software", _, _, "Complex"], ["Fan", 1000], ["$"]])
    book.run("process", T=1000)
    book.type("E2", 0.5)
    assert figures(book, 1000) == approx([0.5, exp(-1), exp(-1) / 2])
