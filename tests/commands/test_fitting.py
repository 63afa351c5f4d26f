"""The fitting form, from its entry to the use of its law."""

from math import dist, exp, log

import numpy as np
import pytest
from pytest import approx

from supercab_py.functions import MARK_SIM
from supercab_py.functions.cells import CellError
from supercab_py.language import speaking, tr
from tests.commands.sheets import Book
from tests.functions.test_fitting import CHECK, KNOWN, PRINTED, SHARED_LOAD, observed
from tests.hosts.calc.office import book, office  # noqa: F401

SAMPLE = [[120, None], [340, None], [400, 1], [560, None], [610, None], [900, 1]]


def laid(data, rates=None, sheet=None, **answers):
    sheet = sheet or Book()
    sheet.run("fit-entry", "A1", **answers)
    sheet.type(sheet.find(tr("DATA") + " :").offset(2), np.array(data, dtype=object).tolist())
    if rates:
        sheet.type(sheet.find("RATES :").offset(1, 1), rates)
    return sheet


def manual(sheet=None):
    return laid(CHECK, sheet=sheet, kind="reliability", law="Erlang", dimension=5)


def table(sheet, header, rows):
    return np.array(sheet[sheet.find(header).offset(1, -1, rows, 2)])


def error_through_markov(sheet):
    """The distance to the manual's curve of a two-state matrix whose delay is M1."""
    rates = sheet.find("M1 :").offset(1, 1, 5, 5).reference(with_sheet=True)
    calls = [[f"=MARKOV(A1:B2,A3:B3,A3:B3,{time},{rates})"] for time, _ in CHECK]
    sheet.type("Use!A1", [["-", "M1"], [None, "-"], [1, 0], *calls])
    return dist([row[0] for row in sheet["Use!A4:A9"]], [value for _, value in CHECK])


def test_the_manuals_example_and_its_matrix_in_use():
    sheet = manual()
    sheet.type(sheet.find("START :").offset(1), list(PRINTED.items()))
    sheet.run("process")
    assert sheet.beside("Error", 2) == approx(0.0274726, abs=5e-8)
    assert sheet.beside("Error") == approx(0.0216993, abs=5e-8)
    assert table(sheet, "Data", 6).tolist() == CHECK
    assert [each.name for each in sheet.graphics()[0].series] == ["Data", "Fitted law"]
    assert error_through_markov(sheet) == approx(0.0216993, abs=5e-8)
    place = sheet.find("M1 :")
    sheet.run("process")
    assert sheet.find("M1 :") == place
    assert sheet.beside("Error", 2) == approx(0.0216993, abs=5e-8)


def test_a_matrix_form_finds_the_fitted_matrix():
    sheet = laid(observed(KNOWN["matrix"][0], "density"), SHARED_LOAD, kind="density", law="matrix")
    sheet.type("Other!A1", [["M1 :", 1, 2], [1, "-", 5], [2, None, "-"]])
    sheet.run("process", starts=2)
    rows = [["MAT :", 1, 2], [1, "-", "M2"], [2, None, "-"], ["INIT :", 1, 0], ["ETATS :", 1, 0]]
    status = sheet.find("Converged.")
    sheet.type("Use!A1", rows)
    sheet.run("process", "Use!A1")
    assert sheet.beside("MTTF (h)") == approx(1 / 0.005 + 0.8 / 0.0025)
    sheet.type(sheet.find("A/2"), "a/3")
    assert sheet[status].startswith("OUT OF DATE")


def test_a_matrix_fitted_again_at_another_size_is_never_read_in_part():
    sheet = laid(CHECK, kind="reliability", law="Erlang", dimension=3)
    sheet.run("process", starts=1)
    rows = [["MAT :", 1, 2], [1, "-", "M1"], [2, None, "-"], ["INIT :", 1, 0], ["ETATS :", 1, 0]]
    sheet.type("Use!A1", rows)
    sheet.run("process", "Use!A1", T=50, points=2)
    for dimension in (4, 2):
        message = sheet.run("process", "A1", dimension=dimension).message
        assert sheet.beside("Probability at T") == CellError("#N/A")
        assert "changed place or size" in message
    sheet.run("process", "Use!A1")
    assert "changed place or size" not in sheet.run("process", "A1").message
    rate = sheet[sheet.find("M1 :").offset(1, 2)]
    assert sheet.beside("Probability at T") == approx(exp(-50 * rate))


@pytest.mark.parametrize("kind", ["reliability", "density", "hazard"])
@pytest.mark.parametrize("name", ["exponential", "normal", "lognormal", "Weibull", "Erlang"])
def test_the_charted_formulas_are_the_law(name, kind):
    law = KNOWN[name][0]
    sheet = laid(observed(law, kind), kind=kind, law=name)
    sheet.run("process", starts=2)
    times, values = table(sheet, "Fitted law", 51).T
    expected = {"reliability": law.sf(times), "density": law.pdf(times)}
    expected["hazard"] = expected["density"] / expected["reliability"]
    assert values == approx(expected[kind], rel=1e-5)


def test_a_sample_gives_kaplan_meier_a_ranking_and_a_law_to_simulate():
    sheet = laid(SAMPLE)
    sheet.run("process", starts=2)
    steps = table(sheet, "Kaplan-Meier", 10)
    assert steps[::2, 0].tolist() == [0, 120, 340, 560, 610]
    assert steps[::2, 1] == approx([1, 5 / 6, 4 / 6, 4 / 9, 2 / 9])
    ranking = sheet[sheet.find("Ranking").offset(1, 0, 5, 4)]
    assert [row[2] for row in ranking] == sorted(row[2] for row in ranking)
    assert sheet.beside("exponential", 2) == approx(2 - 2 * (4 * log(4 / 2930) - 4))
    scale, shape = (row[0] for row in sheet[sheet.find("Fitted").offset(1, 0, 2)])
    simulated = MARK_SIM([["-", sheet.beside("Law to use")], [0, "-"]], [1, 0], [1, 0], 500, 4000)
    assert simulated == approx(exp(-((500 / scale) ** shape)), abs=0.03)


@pytest.mark.parametrize(("down", "right", "typed"), [(2, 0, 121), (2, 1, 1), (8, 0, 77)])
def test_results_say_when_the_data_have_changed(down, right, typed):
    sheet = laid(SAMPLE)
    sheet.run("process", starts=1)
    status = sheet.find("Converged.")
    sheet.type(sheet.find("DATA :").offset(down, right), typed)
    assert sheet[status].startswith("OUT OF DATE")


def test_times_that_change_but_keep_their_sum_are_seen():
    sheet = laid(SAMPLE, law="exponential")
    first = sheet.find("DATA :").offset(2)
    sheet.type(first.offset(1, 2), 12)
    message = sheet.run("process", starts=1).message
    assert f"numbers from {first.offset(1, 2).place} on are left out" in message
    status = sheet.find("Converged.")
    sheet.type(first, [[220], [240]])
    assert sheet[status].startswith("OUT OF DATE")


def test_each_process_goes_on_until_the_fit_converges():
    sheet = laid(observed(KNOWN["Erlang"][0], "hazard"), kind="hazard", law="Erlang")
    assert "NOT CONVERGED" in sheet.run("process", iterations=2, starts=1).message
    assert not sheet.find_all("M1 :") and not sheet.find_all("Fitted")
    for _ in range(12):
        reached = sheet.beside("Error")
        message = sheet.run("process").message
        assert sheet.beside("Error", 2) == approx(reached, abs=1e-15)
        if "NOT CONVERGED" not in message:
            break
    assert sheet[sheet.find("M1 :").offset(1, 2, 1, 2)] == [approx([0.003, 0.001])]


def test_a_typed_form_with_a_gap_in_its_data():
    rows = [["ajustement"], ["Loi :", "exponentielle"], ["données"], [10], [], ["30"], [], ["Note"]]
    sheet = Book(rows, at="C3")
    sheet.run("process", starts=1)
    assert sheet.beside("rate") == approx(2 / 40)


def test_two_forms_on_one_sheet_get_their_own_matrices():
    def form(time):
        return [["FIT :"], ["Law :", "Erlang"], ["Dimension :", 2], ["DATA :"], [time], [3 * time]]

    sheet = Book(form(10))
    sheet.type("A90", form(100))
    for _ in range(2):
        sheet.run("process", starts=1)
        rates = [sheet[sheet.find(label).offset(1, 2)] for label in ("M1 :", "M2 :")]
        assert rates == approx([1 / 20, 1 / 200])


def test_in_french():
    with speaking("fr"):
        sheet = laid(SAMPLE, law="exponential")
        sheet.run("process", starts=1)
    assert sheet.beside("Loi à utiliser") == "E(732.5;1)"
    assert sheet.find("Convergé.")


@pytest.mark.parametrize(
    ("cell", "typed", "message"),
    [
        ("B22", [[1]] * 6, "A22:B27: The sample has no failure"),
        ("A23", "soon", "A23: .*not a number"),
        ("A29", [["lot 2"], [75]], "A29: .*not a number"),
        ("A29", [["Lot 2 :"], [75]], "A29: .*not a number"),
        ("B23", 7, "B23: .*neither true nor false"),
        ("B2", "curve", "B2: .*not known"),
        ("B4", 11, "B4: .*from 2 to 10"),
        ("A10", [["k", 3]], "A10: .*not known"),
        ("B10", -1, "B10: .*negative"),
        ("C15", "2*z", "C15: .*z"),
        ("C15", "=2*a", "C15: .*no = sign"),
        ("B17", "a", "B17: .*last state"),
        ("C15", [[1], ["-"]], "B15:D17: has no parameter"),
        ("D16", [[None]], "B15:D17: has no path"),
        ("C15", "-a-1", "A22:B27: No parameters were found"),
        ("A14", [[None]], "B3: needs a matrix"),
        ("A20", [[None]], "A1: has no data"),
    ],
)
def test_a_fault_names_its_cell_and_changes_nothing(cell, typed, message):
    sheet = laid(SAMPLE, [["-", "a"], [None, "-", 0.01]], law="matrix")
    sheet.type(cell, typed)
    sheet.assert_refuses(message, "process")


def test_a_fit_that_does_not_converge_leaves_the_last_results():
    rates = [["-", "a", "1/500-a"], [None, "-", "b"]]
    sheet = laid(
        observed(KNOWN["Weibull"][0], "reliability"), rates, kind="reliability", law="matrix"
    )
    sheet.run("process", law="Weibull", starts=2)
    # The best fit would need a negative direct rate.
    sheet.assert_refuses("A22:B36: The fit does not converge", "process", law="matrix")


@pytest.mark.calc
def test_in_a_real_calc(book):  # noqa: F811
    sheet = manual(Book(host=book.host))
    sheet.run("process")
    assert error_through_markov(sheet) == approx(0.0216993, abs=5e-8)
    fitted = table(sheet, "Fitted law", 51)[::10, 1]
    assert dist(fitted, [value for _, value in CHECK]) == approx(0.0216993, abs=5e-8)
    data = sheet.find("DATA :").offset(2, 0, 6, 2)
    call = f'AJUSTEMENT({data.reference(with_sheet=True)},"reliability","erlang",5)'
    sheet.type("Use!D1", f"=INDEX({call},5,2)")
    assert sheet["Use!D1"] == approx(0.0216993, abs=5e-8)
    sheet.run("process", law="lognormal")
    fitted = table(sheet, "Fitted law", 51)[::10, 1]
    assert dist(fitted, [value for _, value in CHECK]) == approx(sheet.beside("Error"))
    status = sheet.find("Converged.")
    sheet.type(data.offset(2, 1), 0.86)
    assert sheet[status].startswith("OUT OF DATE")
