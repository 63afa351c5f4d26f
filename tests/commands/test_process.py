import shutil
from math import exp

import pytest
from pytest import approx

from supercab_py.commands.workbook.edits import (
    Clear,
    DefineName,
    Formula,
    InsertRows,
    SetColumnWidth,
)
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import speaking
from tests.commands.repairable_unit import FAILURE, REPAIR, down, unit
from tests.commands.sheets import Book
from tests.render import convert


def processed(rows=None, **settings):
    book = Book(rows or unit(), at="B3")
    book.run("process", **settings)
    return book


def test_results_match_the_closed_forms():
    book = processed(T=20, points=5)
    assert book.beside("Probability at T") == approx(1 - down(20), rel=1e-12)
    means = [book.beside(f"{name} (h)") for name in ("MTTF", "MUT", "MDT", "MTBF")]
    assert means == approx([1000, 1000, 10, 1010], rel=1e-12)
    (chart,) = book.graphics()
    (series,) = chart.series
    assert book[series.x] == [[0], [5], [10], [15], [20]]
    assert [p for (p,) in book[series.y]] == approx([1 - down(t) for t in range(0, 21, 5)])
    assert book.beside("infinity") == approx(100 / 101, rel=1e-12)


def test_a_tiny_unavailability_keeps_its_digits():
    book = processed(unit(failure=1e-18), T=50)
    assert book.beside("Unavailability at T") == approx(down(50, 1e-18), rel=1e-11, abs=0)


def test_results_follow_a_rate_and_the_recorded_time():
    book = processed(T=900)
    assert book.beside("T :") == 900
    book.type("D4", 0.02)
    book.type(book.find("T :").offset(0, 1), 3)
    assert book.beside("Unavailability at T") == approx(down(3, 0.02), rel=1e-12)


@pytest.mark.parametrize(
    "rows",
    [
        [["mat"], [None, None, FAILURE], [None, REPAIR], ["Init", 1], ["états", 1]],
        [["MAT:", "-", FAILURE], [None, REPAIR, "-"], ["INIT:", 1, 0], ["STATES:", 1, 0]],
        [["MAT :", 0, FAILURE], [None, REPAIR, 0], [], ["ETATS :", 1, 0], ["INIT :", 1, 0]],
        [["Matrice", "ok", "ko"], ["T", "-", "0,001"], ["N", "0,1", "-"], [], *unit()[3:]],
        [["MAT\u00a0:", 0, 1, "note"], [0, None, FAILURE, 7], [1, REPAIR], *unit()[3:]],
    ],
)
def test_forms_as_people_type_them(rows):
    book = processed([["Pump study"], [], *rows], T=20)
    assert book.beside("Unavailability at T") == approx(down(20), rel=1e-12)


@pytest.mark.parametrize("at", ["B8", "B9", "B1", "F4"])
def test_a_time_typed_by_the_form_is_used(at):
    book = Book(unit(), at="B3")
    book.type(at, [["t (h) :", "20,5"]])
    book.run("process")
    assert book.beside("Unavailability at T") == approx(down(20.5), rel=1e-12)
    assert not book.find_all("T :")


def test_entry_then_process():
    book = Book()
    book.run("matrix-entry", "B2", states=2)
    assert book["B2:D6"] == [
        ["MAT :", 1, 2],
        [1, "-", None],
        [2, None, "-"],
        ["INIT :", None, None],
        ["ETATS :", None, None],
    ]
    book.type("C3", [["-", FAILURE], [REPAIR, "-"], [1], [1]])
    book.run("process", "C3")
    assert book.beside("Unavailability at T") == approx(down(1000), rel=1e-12)
    assert len(book.find_all("T :")) == 1


def test_entry_goes_round_the_users_cells():
    book = Book([["mine"]], at="C3")
    book.run("matrix-entry", "B2")
    assert book["C3"] == "mine"
    assert book.find("MAT :") != book.area("B2")


@pytest.mark.parametrize("settings", [{}, {"method": "simulation", "N": 50, "points": 3}])
@pytest.mark.parametrize("wanted", [(1, 0), ()])
def test_twice_is_once(wanted, settings):
    book = processed(unit(wanted=wanted), **settings)
    once = book.state()
    book.run("process")
    assert book.state() == once


def test_notes_survive_wherever_they_are():
    book = Book(unit(), at="B3")
    notes = {"F4": "beside", "B9": "below", "B10": 21.0}
    for cell, note in notes.items():
        book.type(cell, note)
    book.run("process")
    figure = book.find("MTTF (h)")
    notes |= {figure.offset(0, 2): "in a gap", figure.offset(1, 1): "over a result"}
    notes[figure.offset(2, 2)] = "=MARKOV(C4:D5,C6:D6,C7:D7,0)"
    for cell, note in notes.items():
        book.type(cell, note)
    book.run("process")
    assert [book[cell] for cell in notes] == [*list(notes.values())[:-1], 1]
    assert book.beside("MUT (h)") == approx(1000)
    assert len(book.snapshot().sheets[0].floating) == 1


def test_output_is_replaced_after_rows_are_inserted_and_the_language_changes():
    book = processed()
    book.apply(InsertRows(book.sheet, 15, 2), InsertRows(book.sheet, 1, 3))
    with speaking("fr"):
        book.run("process", points=3)
    fresh = Book(unit(), at="B6")
    with speaking("fr"):
        fresh.run("process", points=3)
    assert not book.find_all("Results")
    sheet, expected = book.snapshot().sheets[0], fresh.snapshot().sheets[0]
    assert len(sheet.cells) == len(expected.cells)
    assert len(sheet.floating) == 1


def test_a_form_retyped_elsewhere_takes_over_its_output():
    book = processed()
    book.type("B3", [[None] * 3] * 5)
    book.type("B40", unit(failure=0.5))
    book.run("process")
    assert book.beside("MTTF (h)") == approx(2)


def test_forms_keep_their_own_labels_and_outputs():
    book = Book([*unit(), ["T :", 5], [], *unit(failure=0.01)])
    book.run("process")
    assert [book[cell.offset(0, 1)] for cell in book.find_all("T :")] == [5, 1000]
    found = sorted(book[cell.offset(0, 1)] for cell in book.find_all("Unavailability at T"))
    assert found == approx([down(5), down(1000, 0.01)], rel=1e-12)
    first, second = book.snapshot().sheets[0].floating
    assert not first.area.overlaps(second.area)
    once = book.state()
    book.run("process")
    assert book.state() == once


def test_the_cursor_chooses_the_form():
    book = Book([*unit(), [], *unit(failure="oops")])
    book.type("Other!A1", unit())
    book.run("process", "B2")
    book.run("process", book.find("MTTF (h)"))
    book.run("process", book.find("T :"))
    with pytest.raises(ModelError, match="C8"):
        book.run("process", "Z99")


def test_without_a_cursor_every_sheet_is_processed():
    book = Book(unit())
    book.type("'Pump 2'!A1", unit())
    book.run("process")
    assert [cell.sheet for cell in book.find_all("Results")] == [book.sheet, "Pump 2"]


@pytest.mark.parametrize(
    ("cell", "typed", "message"),
    [
        ("D4", "0.0O1", r"!D4: \"0.0O1\" is not a number"),
        ("C5", -1, "!C5: -1 is negative"),
        ("D4", "=1/0", "!D4: holds the error"),
        ("D4", "M2", "!D4: names M2"),
        ("D6", 0.5, "!C6:D6: sums to 1.5"),
        ("D7", 3, "!D7: "),
        ("B6", None, "!B3: has no INIT"),
        ("E3", 3, "!B3: has 3 columns and 2 rows"),
        ("C9", "soon", "!C9: "),
    ],
)
def test_a_mistake_names_its_cell_and_changes_nothing(cell, typed, message):
    book = processed()
    book.type(cell, typed)
    book.assert_refuses(message, "process")


def test_an_unknown_setting_is_refused():
    with pytest.raises(ModelError, match=r'no setting "Tmax".*Points'):
        processed(Tmax=3)


def test_results_that_do_not_exist_are_words_but_mistakes_stay_errors():
    rows = [["MAT :", 1, 2, 3], [1, "-", 0.25, 0.25], [2], [3], ["INIT :", 1], ["ETATS :", 1]]
    book = processed(rows)
    assert book.beside("MTTF (h)") == approx(2)
    assert book.beside("MUT (h)") == book.beside("infinity") == "not defined"
    book.type("D4", "=1/0")
    assert book.beside("MUT (h)") == CellError("#DIV/0!")
    book.type("D4", "oops")
    assert book.beside("infinity") == CellError("#N/A")


def test_empty_etats_gives_each_state():
    book = processed(unit(wanted=()), T=20, points=3)
    (chart,) = book.graphics()
    assert [series.name for series in chart.series] == ["P1 (Up)", "P2 (Down)"]
    assert [p for (p,) in book[chart.series[1].y]] == approx([0, down(10), down(20)])
    assert book.beside("infinity", 2) == approx(1 / 101)


def test_simulation_gives_an_interval_and_takes_general_laws():
    book = processed(unit("W(100;2)", None), T=80, method="Simulation", N=4000, points=3)
    estimate, low, high = (row[0] for row in book[book.find("Probability at T").offset(0, 1, 3)])
    assert low < min(estimate, exp(-0.64)) and max(estimate, exp(-0.64)) < high < low + 0.04


def test_a_submatrix_is_found_on_the_sheet():
    book = Book(unit("M1", None))
    book.run("submatrix-entry", "A30", states=3, name="pump")
    assert book["A30"] == "M1 (pump) :"
    book.type("B31", [["-", 0.5], [None, "-", 0.25]])
    book.run("process", "B31")
    assert book.beside("MTTF (h)") == approx(6)
    book.run("submatrix-entry", "A40")
    assert book["A40"] == "M2 :"


def test_columns_only_widen():
    book = Book(unit())
    book.apply(SetColumnWidth(book.area("F1"), 40))
    book.run("process")
    widths = book.snapshot().sheets[0].column_widths
    assert widths[6] == approx(40, abs=1)
    assert widths[book.find("Probability at T").column] > 16


def test_a_damaged_record_leaves_the_old_output_to_the_user():
    book = processed()
    names = [name.name for name in book.snapshot().names if "data" in name.name]
    book.apply(*(DefineName(name, Formula('="AAAA"')) for name in names))
    book.run("process")
    assert len(book.find_all("Results")) == 2


def test_insertion_links_the_matrix_to_its_table():
    book = Book()
    book.run("insertion", "A1", elements=3)
    anchor = book.find("MAT :")
    assert book[anchor.offset(1, 0, 3)] == [["c b a : 1"], ["c b na : 2"], ["c nb a : 3"]]
    book.type("B2", [[0.001, 0.1], [0.002, 0.05], [0.003, None]])
    book.type(book.find("ETATS :").offset(0, 1), [[1, 1, 1, 0, 1, 1, 1, 0]])
    book.run("process", T=40)
    expected = down(40) * down(40, 0.002, 0.05)
    assert book.beside("Unavailability at T") == approx(expected, rel=1e-12)


def test_insertion_writes_a_list_past_eight_elements():
    book = Book()
    book.run("insertion", "A1", elements=9, points=2, T=10)
    book.type("B2", [[0.001, 0.1]] * 9)
    book.type(book.find("ETATS").offset(1), 1)
    book.run("process")
    assert book.beside("Probability at T") == approx((1 - down(10)) ** 9, rel=1e-9)
    assert book.beside("Unavailability at T") == approx(1 - (1 - down(10)) ** 9, rel=1e-9)


def test_labels_a_column_too_far_left_are_not_read_as_rates():
    rows = [["MAT :", None, 1, 2], [None, 1, "-", 0.1], [None, 2, 0.1], ["INIT :", None, 1, 0]]
    with pytest.raises(ModelError, match="one column right"):
        processed(rows)


@pytest.mark.parametrize(("wanted", "ceiling"), [((1, 0), 1), ((0, 1), None)])
def test_the_axis_ends_at_one_only_for_a_curve_that_starts_there(wanted, ceiling):
    (chart,) = processed(unit(wanted=wanted)).graphics()
    assert (chart.y_axis.minimum, chart.y_axis.maximum) == (None, ceiling)


def test_a_chart_whose_cells_were_deleted_is_replaced():
    book = processed()
    results = book.find("Results")
    book.apply(
        Clear(results.offset(0, 0, 40, 3)), DefineName("_supercab1_2_area", Formula("=#REF!"))
    )
    book.run("process")
    assert len(book.snapshot().sheets[0].floating) == 1


@pytest.mark.calc
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_output_is_still_ours_once_calc_has_saved_it(tmp_path):
    book = Book([*unit(), *[[]] * 40, *unit(wanted=())])
    book.run("process")
    book.run("state-graph")
    saved = convert(convert(book.save(tmp_path / "book.xlsx"), "ods", tmp_path), "xlsx", tmp_path)
    again = Book(host=FileHost(saved))
    again.run("process")
    again.run("state-graph")
    sheet, expected = again.snapshot().sheets[0], book.snapshot().sheets[0]
    assert sheet.cells.keys() == expected.cells.keys()
    assert len(sheet.floating) == len(expected.floating) == 4


def test_an_empty_cell_that_a_rate_reads_is_not_written_over():
    book = processed(unit(repair="=G5"))
    assert book["G5"] is None
    book.type("G5", REPAIR)
    assert book.beside("MDT (h)") == approx(10)


@pytest.mark.parametrize(
    "total",
    ["SUM(12:12)", "SUM(12:12,B:B)-SUM(B:B)", "SUM(F12:H13)", "SUM(spare)", "Other!A1"],
)
def test_output_keeps_out_of_a_range_that_a_rate_reads(total):
    book = Book(unit(), at="B3")
    book.apply(DefineName("spare", Formula("=Sheet1!$12:$12")))
    book.type("Other!A1", "=SUM(Sheet1!12:12)")
    book.type("C5", f"={REPAIR}+{total}")
    book.run("process", T=20)
    assert book["F12:H12"] == [[None] * 3]
    assert book.beside("Unavailability at T") == approx(down(20), rel=1e-12)
    once = book.state()
    book.run("process")
    assert book.state() == once


def test_output_stays_where_a_formula_was_written_to_read_it():
    book = processed()
    mttf = book.find("MTTF (h)")
    book.type("A1", f"=SUM({mttf.offset(0, 0, 1, 2).reference()})")
    book.run("process")
    assert (book.find("MTTF (h)"), book["A1"]) == (mttf, approx(1 / FAILURE))


def test_a_typed_list_follows_etats_and_never_guesses():
    header = ["From", "To", "Rate", None, "State", "INIT", "ETATS"]
    rows = [["up", "down", FAILURE, None, "up", 1, 1], ["down", "up", REPAIR, None, "down"]]
    book = Book([["Transitions"], header, *rows])
    book.run("process", T=20, points=2)
    assert book.beside("Unavailability at T") == approx(down(20), rel=1e-12)
    book.type("G3", [[0], [True]])
    assert book.beside("Probability at T") == approx(down(20), rel=1e-12)
    for marks in ([[1], [1]], [[1], [2]], [[1], [0.5]]):
        book.type("G3", marks)
        assert isinstance(book.beside("Unavailability at T"), CellError)


def with_a_gap(last):
    """An up state with two ways down, the second under a cleared row."""
    return [
        ["Transitions"],
        ["From", "To", "Rate", None, "State", "INIT", "ETATS"],
        ["up", "down", 0.25, None, "up", 1, 1],
        [None, None, None, None, "down"],
        [None, None, None, None, "lost"],
        last,
        [],
        ["down", "is a state that we must rename"],
    ]


def test_a_cleared_row_does_not_end_a_list():
    book = processed(with_a_gap(["up", "lost", 0.25]), points=2)
    assert book.beside("MTTF (h)") == approx(2)
    once = book.state()
    book.run("process")
    assert book.state() == once
    with pytest.raises(ModelError, match=r"C8: .*lsot"):
        processed(with_a_gap(["up", "lsot", 0.25]))


def four_stages():
    """Each is left at a rate of 1, so the last is reached in 3 on average."""
    return [
        ["TRANSITIONS :"],
        ["From", "To", "Rate", None, "State", "INIT", "ETATS"],
        ["a", "b", 1, None, "a", 1, 1],
        ["b", "a", 0, None, "b", 0, 1],
        ["c", "d", 1, None, "c", 0, 1],
        ["b", "c", 1, None, "d", 0, 0],
    ]


@pytest.mark.parametrize("row", [2, 3, 4, 5, 6])
def test_rows_may_be_inserted_anywhere_in_a_list(row):
    book = Book(four_stages())
    book.apply(InsertRows("Sheet1", row, 2))
    book.run("process", points=2)
    assert book.beside("MTTF (h)") == approx(3)
    once = book.state()
    book.run("process")
    assert book.state() == once


def test_a_transition_above_the_headers_is_not_left_out():
    rows = four_stages()
    rows.insert(1, ["a", "d", 1])
    with pytest.raises(ModelError, match="C4: is above the headers"):
        processed(rows)


@pytest.mark.parametrize("third", [["Lost : 3"], [None, None, None, "-"]])
def test_a_state_that_the_header_lacks_is_not_dropped(third):
    rows = unit()
    rows[2].append(0.5)
    assert processed(rows, points=2).beside("MTTF (h)") == approx(1000)
    rows.insert(3, third)
    with pytest.raises(ModelError, match="E5: lies outside the 2 states"):
        processed(rows)


def test_a_mean_time_too_large_to_compute_is_not_called_undefined():
    rows = [["MAT :", 1, 2, 3], [1, "-", 1e-200], [2, 1, "-", 1e-200], [3], ["INIT :", 1]]
    book = processed([*rows, ["ETATS :", 1, 1]], points=2)
    assert book.beside("MTTF (h)") == CellError("#NUM!")
    assert book.beside("MUT (h)") == "not defined"


@pytest.mark.parametrize(
    "rates",
    [
        [["MAT :", None, None, 2], ["b", None, None, 4], ["c", 0.5], []],
        [["MAT :", None, None, "E(0,5;3)"], [None, None, None, 4], [None, 0.5]],
        [["MAT :", 0, 1, 1], ["b", None, 0], ["c", None, None, 0]],
    ],
)
def test_a_first_row_of_rates_is_not_taken_for_a_header(rates):
    book = processed([*rates, ["INIT :", 1], ["ETATS :", 1]], points=2)
    assert book.beside("MTTF (h)") == approx(0.5)


def test_a_misnumbered_column_is_not_dropped():
    rows = [["MAT :", 1, 2, 4], [None, None, 1, 1], [], [], ["INIT :", 1], ["ETATS :", 1]]
    with pytest.raises(ModelError, match="E3: lies outside the 2 states"):
        processed(rows)


def test_a_matrix_never_takes_the_submatrix_of_its_neighbour():
    def model(rate, gap):
        delay = [["M1 :", 1, 2], [1, "-", rate], [2, None, "-"]]
        return [*unit(failure="M1"), *[[]] * gap[0], *delay, *[[]] * gap[1]]

    with pytest.raises(ModelError, match=r"could be Sheet1!B\d+ or Sheet1!B\d+"):
        processed(model(0.5, (7, 1)) + model(0.25, (7, 1)))
    book = processed(model(0.5, (1, 30)) + model(0.25, (1, 30)), points=2)
    assert [book[cell.offset(0, 1)] for cell in book.find_all("MTTF (h)")] == approx([2, 4])


def test_a_time_typed_one_cell_too_far_is_not_replaced_in_silence():
    book = processed([*unit(), ["T :", None, 20]], points=2)
    assert "Defaults were used for T, " in book.outcome.message
    assert "see Sheet1!C8" in book.outcome.message


@pytest.mark.parametrize("label", ["INIT :", "ETATS :"])
def test_a_second_initial_or_wanted_row_is_refused(label):
    with pytest.raises(ModelError, match="B8: repeats a row"):
        processed([*unit(), [label, 0, 1]])
