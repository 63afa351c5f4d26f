from concurrent.futures import ThreadPoolExecutor
from math import exp, log
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from supercab_py.cli import main
from supercab_py.commands.questions import ask
from supercab_py.commands.registry import find_command
from supercab_py.commands.uncertainty.form import read_form
from supercab_py.commands.uncertainty.model import SheetModel
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import DefineName, Formula, InsertRows
from supercab_py.commands.workbook.snapshot import Cell, Sheet, Snapshot
from supercab_py.engine import batches
from supercab_py.engine.uncertainty.laws import LognormalInput
from supercab_py.engine.uncertainty.sampling import propagate
from supercab_py.errors import Cancelled, ModelError
from supercab_py.hosts.host import run_command
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import speaking
from tests.commands.sheets import Book

HEADERS = ["Input", "Cell", "Law", "Error factor", "Minimum", "Maximum", "Centre"]


def pair(book=None, constant=False):
    """Two active units with no repair, whose one rate is used twice."""
    book = book or Book()
    book.type("G1", [["rate", 1e-4]])
    book.apply(DefineName("lambda", Formula("=1E-4" if constant else f"={book.sheet}!$H$1")))
    rows = [["MAT :", 1, 2, 3], [1, "-", "=2*lambda"], [2, None, "-", "=lambda"], [3]]
    book.type("A1", [*rows, ["INIT :", 1, 0, 0], ["ETATS :", 1, 1, 0], [], ["T :", 1000]])
    return book


def pair_percentile(percent):
    """The pair's reliability falls with its rate, whose percentiles are known."""
    rate = 1e-4 * exp(log(3) * NormalDist().inv_cdf(1 - percent / 100) / NormalDist().inv_cdf(0.95))
    return 1 - (1 - exp(-rate * 1000)) ** 2


def typed(*inputs, result="=J1*J2", samples=100):
    book = Book([[2], [5]], at="J1")
    rows = [["UNCERTAINTY :"], ["Result", "Cell"], ["y", result], HEADERS, *inputs]
    book.type("A1", [*rows, [], ["Samples :", samples], ["Seed :", 0]])
    return book


def figure(book, label):
    return book[book.find_all(label)[0].offset(0, 1)]


@pytest.mark.parametrize("constant", [False, True])
def test_a_named_rate_reaches_both_its_cells_and_gives_the_closed_form(constant):
    book = pair(constant=constant)
    book.run("uncertainty-entry", cell="A1")
    assert len(book.find_all("lognormal")) == 1 and book.beside("lambda") == 1e-4
    before = book.snapshot().sheets[0].cells
    book.run("uncertainty")
    assert book.snapshot().sheets[0].cells == before
    for percent in (5, 25, 75, 95):
        found = figure(book, f"Percentile {percent} %")
        assert pair_percentile(percent - 0.1) < found < pair_percentile(percent + 0.1)
    assert [chart.kind for chart in book.graphics()] == ["column", "bar"] * 2
    histogram, tornado = book.graphics()[:2]
    assert sum(row[0] for row in book[histogram.series[0].y]) == approx(1)
    assert book[tornado.series[1].y] == approx(pair_percentile(5) - pair_percentile(50))


def test_a_second_run_replaces_the_first_and_a_change_is_flagged():
    book = typed(["x", "=J1", "uniform", None, 1, 3])
    book.run("process")
    once = book.state()
    book.run("process", cell="Uncertainty!B6")
    assert book.state() == once and not book["Uncertainty!A3"]
    book.apply(InsertRows(book.sheet, 1, 2))
    book.type("J4", 7)
    assert "has changed" in book["Uncertainty!A3"]
    book.run("process")
    assert not book["Uncertainty!A3"] and figure(book, "Mean") == approx(14, abs=0.05)


@pytest.mark.parametrize(
    "row",
    [
        ["x", "J1", " Triangulaire ", None, "1,5", "4"],
        ["x", "=sheet1!$j$1", "TRIANGULAR", None, 1.5, 4, 2],
        [None, "=+J1", "triangular", None, 1.5, 4],
    ],
)
def test_an_input_as_people_type_it(row):
    book = typed(["certain", "=J2"], [], [], [], [], [], row)
    book.run("uncertainty")
    assert figure(book, "Mean") == approx(5 * (1.5 + 2 + 4) / 3, rel=2e-3)


def test_cells_found_while_a_formula_runs_are_followed():
    book = typed(["x", "=J1", "uniform", None, 1, 3], result='=INDIRECT("J3")')
    book.type("J3", "=J1*J2")
    book.run("uncertainty")
    assert figure(book, "Median") == approx(10, abs=0.1)


def test_the_mean_of_an_erlang_delay_is_drawn_through_its_text():
    book = Book([["MAT :", 1, 2], [1, "-", 0.001], [2, '="E("&H2&";4)"', "-"]])
    book.type("A4", [["INIT :", 1, 0], ["ETATS :", 1, 0], [], ["T :", 1e6]])
    book.type("G2", [["repair", 100]])
    book.run("uncertainty-entry", cell="A1", samples=10)
    book.run("uncertainty")
    assert book[book.find_all("repair")[-1].offset(0, 4)] == approx(300 / 1300)


def test_failed_samples_are_shown_with_their_cause():
    book = pair()
    book.run("uncertainty-entry", cell="A1", samples=100)
    book.type(book.find("lognormal"), [["uniform", None, -1e-4, 3e-4]])
    message = book.run("uncertainty").message
    assert "25 of 100 samples failed" in message and "negative" in message
    assert figure(book, "Samples that failed") == 25
    assert book.find("The first samples that failed")


def test_an_input_that_reaches_nothing_is_pointed_out():
    book = typed(
        ["x", "=J1", "uniform", None, 1, 3], ["stray", "=J2", "lognormal", 3], result="=J1"
    )
    assert "move no result on their own: stray." in book.run("uncertainty").message


@pytest.mark.parametrize(
    ("rows", "result", "message"),
    [
        ([["x", "=J1", "gaussian", 3]], "=J1", "C5: .*not known"),
        ([["x", "=J1", None, 3]], "=J1", "C5: "),
        ([["x", "=J1", "lognormal"]], "=J1", "D5: is empty"),
        ([["x", "=J1", "lognormal", 0.3]], "=J1", "A5:G5: 0.3 is not an error factor"),
        ([["x", "=J1", "lognormal", 3, 1]], "=J1", "E5: is not used"),
        ([["x", "=J1", "triangular", None, 3, 4]], "=J1", "The mode, 2,"),
        ([["x", "=2*J1", "lognormal", 3]], "=J1", "B5: .*not one cell"),
        ([["x", 0.01, "lognormal", 3]], "=J1", "B5: .*not one cell"),
        ([["x", "=J9", "lognormal", 3]], "=J1", "J9: is empty"),
        ([["x", "=J1", "lognormal", 3], ["z", "J1", "lognormal", 2]], "=J1", "B6: is the same"),
        ([["x", "=J1", "lognormal", 3]], "=J2", "No result moves"),
        ([["x", "=J1", "lognormal", 3]], "=1/0", "B3: is not a number"),
        ([["x", "=J1", "uniform", None, -2, -1]], "=SQRT(J1)", "fails in every sample"),
        ([["x", "=J1"]], "=J1", "no input with a law"),
    ],
)
def test_a_fault_names_its_cell(rows, result, message):
    with pytest.raises(ModelError, match=message):
        typed(*rows, result=result).run("uncertainty")


def test_a_result_that_the_sheet_shows_otherwise_is_refused():
    cells = {(1, 1): Cell(2.0), (1, 2): Cell(5.0, "=2*A1")}
    book = Snapshot((Sheet("S", cells),), Area("S", 1, 1))
    with pytest.raises(ModelError, match=r"B1: shows 5.0, but computing it again gives 4"):
        SheetModel.of(book, [Area("S", 1, 1)], [Area("S", 1, 2)]).check()


WORDS = st.sampled_from([*HEADERS, "Result", "uniform", "triangular", "lognormal", "A4", "B9"])


@given(st.lists(st.none() | WORDS | st.text(max_size=5) | st.floats(-9, 9), max_size=21))
def test_any_list_is_read_or_refused(values):
    rows = [["Result", "Cell"], ["y", "A1"], HEADERS, values[:7], values[7:14], values[14:]]
    cells = {(r, c): Cell(v) for r, row in enumerate(rows, 2) for c, v in enumerate(row, 1)}
    book = Snapshot((Sheet("S", cells),), Area("S", 1, 1))
    try:
        assert all(read_form(book, Area("S", 1, 1, 7, 7)))
    except ModelError as error:
        assert error.place


def test_progress_rises_and_a_cancel_stops_the_study():
    book, shares = typed(["x", "=J1", "lognormal", 3]), []

    def watch(share):
        shares.append(share)
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        ask(find_command("uncertainty"), book.request(), {}, watch)
    assert shares == sorted(shares) and 0.5 < shares[-1] < 1


def test_a_french_form_is_read_in_english():
    book = pair()
    with speaking("fr"):
        book.run("uncertainty-entry", cell="A1", samples=20)
    assert book.find("INCERTITUDE :")
    book.run("uncertainty")
    assert figure(book, "Inputs at their medians") == approx(pair_percentile(50))


def test_threads_and_processes_give_the_same_study(monkeypatch):
    book = pair()
    book.type("A10", "=MARKOV(B2:D4,B5:D5,B6:D6,B8)")
    model = SheetModel.of(book.snapshot(), [book.area("H1")], [book.area("A10")])

    def results(executor=None):
        return propagate(model, [LognormalInput(1e-4, 3)], 64, 7, executor).results.tolist()

    here = results()
    with ThreadPoolExecutor(3) as pool:
        assert results(pool) == here
    pools, open_pool = [], batches._processes
    monkeypatch.setattr(batches, "_WORTH_PROCESSES", -1)
    monkeypatch.setattr(batches, "_local_workers", lambda _: 2)
    monkeypatch.setattr(batches, "_processes", lambda n: pools.append(n) or open_pool(n))
    assert (results(), pools) == (here, [2])


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, processes=False, **options
    ) as started:
        yield started


@pytest.mark.parametrize("command", ["run uncertainty", "run process", "calc"])
def test_a_cluster_does_the_work_and_changes_no_figure(command, cluster, tmp_path):
    book = pair()
    if command == "run uncertainty":
        book.run("uncertainty-entry", cell="A1", samples=64)
    else:
        book.type("A9", [["Method :", "simulation"], ["Points :", 2], ["Histories :", 5000]])
        book.type("H3", "=MARK_SIM(B2:D4,B5:D5,B6:D6,B8,5000)")
    path = book.save(tmp_path / "book.xlsx")

    def run(name, *more):
        assert main([*command.split(), str(path), "-o", str(tmp_path / name), *more]) == 0
        return Book(host=FileHost(tmp_path / name)).state()

    def tasks():
        return sum(worker.state.executed_count for worker in cluster.workers.values())

    before = tasks()
    assert run("far.xlsx", "--scheduler", cluster.scheduler_address) == run("near.xlsx")
    assert tasks() > before


def test_a_workbook_cannot_choose_the_scheduler(cluster, monkeypatch):
    """Neither by a cell, nor by the answers that a link to a command may carry."""
    greeted = []
    monkeypatch.setattr(
        "supercab_py.engine.cluster._greet", lambda address, _: greeted.append(address)
    )
    book = typed(["x", "=J1", "lognormal", 3])
    book.type("A9", [["Scheduler :", cluster.scheduler_address]])
    run_command(book.host, "uncertainty", {})
    with pytest.raises(ModelError, match="scheduler"):
        run_command(book.host, "uncertainty", {"scheduler": cluster.scheduler_address})
    assert greeted == []


@pytest.mark.parametrize(
    ("cell", "changed"),
    [("C5", "lognormal by mean"), ("D5", 3.001), ("G5", 1), ("E6", 2e-12), ("B8", 20), ("B9", 1)],
)
def test_a_changed_law_or_setting_is_flagged(cell, changed):
    book = typed(["x", "=J1", "lognormal", 3], ["z", "=J2", "uniform", None, 1e-12, 9], samples=10)
    book.run("uncertainty", seed=4)
    book.type("A5", "renamed")
    assert not book["Uncertainty!A3"]
    book.type(cell, changed)
    assert "has changed" in book["Uncertainty!A3"]
