"""The lessons compute what they teach, and their exercises end as they promise."""

import math

import pytest
from pytest import approx

from tests.templates.books import Copy

_CHANGED = {
    "life": 700,
    "repair": 30,
    "boards": 9,
    "fan_repair": 0.2,
    "instant": 3,
    "spare_rate": 0.005,
    "sensor_rate": 0.004,
    "supply_rate": 1e-4,
    "stages": 3,
    "interval": 500,
    "flight": 8000,
}


@pytest.fixture
def book():
    return Copy("tutorial")


@pytest.mark.parametrize("inputs", [{}, _CHANGED], ids=["shipped", "changed"])
def test_each_function_gives_the_closed_form_beside_it(inputs):
    compared = set()
    for sheet in Copy("tutorial", **inputs).host.snapshot().sheets:
        for row in (row for (row, _), cell in sheet.cells.items() if cell.value == "By hand"):
            while ((row := row + 1), 3) in sheet.cells:
                ours, by_hand = (sheet.cells[row, column].value for column in (2, 3))
                assert isinstance(ours, float)
                assert ours == approx(by_hand, rel=1e-9, abs=0), (sheet.name, row)
                compared.add(int(sheet.name.split()[0]))
    assert compared == {1, 2, 3, 4, 6, 7, 8, 9, 10, 11}


def test_a_second_repairer_leaves_the_mttf(book):
    book.type(book.cell("None : 3", "3 Building").offset(0, 2), "=2*fan_repair")
    assert book.beside("MTTF (h)", "3 Building") == approx(26_500)
    assert book.beside("Steady availability", "3 Building") == approx(1 - (1 / 51) ** 2, rel=1e-12)


def test_an_empty_etats_gives_each_state(book):
    marks = book.cell("ETATS :", "4 Solving")
    book.type(marks.offset(0, 1), None, None)
    book.click("process", marks)
    assert book.beside("infinity", "4 Solving", right=2) == approx(0.002 / 0.052)


def test_a_spare_that_ages_shortens_the_life(book):
    rule = book.cell("Lbdb :", "6 Generation")
    book.type(rule.offset(1, 1), 0.0005)
    book.click("process", rule)
    assert book.beside("MTTF (h)", "6 Generation") == approx(1000 + 500 / 1.5)


def test_the_matrix_grows_without_merging(book):
    setting = book.cell("Merge states :", "7 Lumping")
    book.type(setting.offset(0, 1), "no")
    book.click("process", setting)
    assert book.beside("MAT :", "7 Lumping", right=8) == 8
    assert book.beside("MTTF (h)", "7 Lumping") == approx(0.025 / 6e-6)


def test_processing_the_tree_keeps_the_result_of_its_lesson(book):
    book.click("process", book.cell("TOP", "8 Tree"))
    supply, pumps = -math.expm1(-0.002), 1 - 1.2 * math.exp(-0.2)
    for label in ("Top probability", "Probability of the top"):
        assert book.beside(label, "8 Tree") == approx(supply + (1 - supply) * pumps**2)


def test_matrix_used_shows_the_stages(book):
    book.click("matrix-used", book.cell("Reliability at that age", "9 Stages").offset(0, 1))
    sheets = book.host.snapshot().sheets
    assert any("1 (8)" in str(cell.value) for sheet in sheets for cell in sheet.cells.values())


def test_a_test_that_misses_failures_raises_the_pfd(book):
    book.type(book.cell("Forcing1 :", "10 Phases").offset(0, 1), "P1+0.8*P2", "0.2*P2")
    sound, means = 1, []
    for _ in range(4):
        means.append(1 + sound * math.expm1(-0.02) / 0.02)
        sound = 1 - 0.2 * (1 - sound * math.exp(-0.02))
    assert book.beside("PFDavg", "10 Phases") == approx(sum(means) / 4)


def test_optimise_finds_the_best_of_the_nine_designs(book):
    best = (1 - math.expm1(-1 / 2) ** 2) * (1 + math.expm1(-2 / 9) ** 3)
    assert book.beside("Best reliability for that money", "12 Optimisation") == approx(best)
    book.click("optimise", book.cell("ELEMENTS", "12 Optimisation"))
    assert book.beside("Chosen design", "Optimisation", right=2) == approx(best)
