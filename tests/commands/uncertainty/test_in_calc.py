import pytest

from tests.commands.sheets import Book
from tests.commands.uncertainty.test_tables import HEADERS
from tests.commands.uncertainty.test_uncertainty import pair
from tests.hosts.calc.office import book, office  # noqa: F401

pytestmark = pytest.mark.calc


def table(sheets):
    sheets.type("A1", [HEADERS, ["Pump", 900, 1, "Passive 1/2", 100], ["$ Plant"]])


@pytest.mark.parametrize("model", [pair, table])
def test_calc_gives_the_figures_of_a_file(book, model):  # noqa: F811
    in_calc, in_file = Book(host=book.host), Book()
    model(in_calc)
    model(in_file)
    for command, answers in ("process", {}), ("uncertainty-entry", {"samples": 50}):
        book.select("Sheet1!A1")
        book.run(command, **answers)
        in_file.run(command, cell="A1", **answers)
    book.run("uncertainty")
    in_file.run("uncertainty")
    assert in_calc["Uncertainty!A6:B20"] == in_file["Uncertainty!A6:B20"]
    assert not in_calc["Uncertainty!A3"]
    in_calc.type("H1" if model is pair else "B2", 0.5)
    assert "has changed" in in_calc["Uncertainty!A3"]
