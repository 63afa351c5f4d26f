import json
import math
import os
import signal

import pytest

from supercab_py.cli import main
from supercab_py.commands.registry import commands
from supercab_py.commands.workbook.edits import DefineName, Formula
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.calc.installation import find_program
from supercab_py.hosts.calc.remote import elements, options
from tests.hosts.calc.office import Calc, contents, unavailable

pytestmark = pytest.mark.calc


def availability(failure, time):
    total = failure + 0.1
    return (0.1 + failure * math.exp(-total * time)) / total


def plotted(book):
    """The times and probabilities that the chart itself holds."""
    (chart,) = elements(book.range("A1").getSpreadsheet().getCharts())
    system = chart.getEmbeddedObject().getFirstDiagram().getCoordinateSystems()[0]
    sequences = system.getChartTypes()[0].getDataSeries()[0].getDataSequences()
    by_role = {each.getValues().Role: each.getValues().getData() for each in sequences}
    return by_role["values-x"], by_role["values-y"]


def results(book):
    cells = book.snapshot().sheet("Sheet1").cells
    return {position: cell.value for position, cell in cells.items() if cell.formula}


@pytest.fixture
def processed(book):
    book.select("B2")
    book.run("matrix-entry", states=2)
    book.put("C3", ["-", 0.001], [0.1, "-"], [1.0, 0.0], [1.0, 0.0])
    book.run("process")
    return book


def test_from_matrix_entry_to_a_colleague(processed, office, tmp_path, capsys):
    for failure in (0.001, 0.004):
        processed.type("D3", str(failure))
        times, curve = plotted(processed)
        assert len(times) > 10
        assert curve == pytest.approx([availability(failure, time) for time in times], rel=1e-12)
        assert pytest.approx(1 / failure) in results(processed).values()
    before = results(processed)
    path = processed.save(tmp_path / "study.xlsx")
    received = tmp_path / "received.xlsx"
    received.write_bytes(path.read_bytes())

    with office.open(received) as again:
        again.calculate_all()
        assert results(again) == pytest.approx(before, rel=1e-14)
        assert plotted(again)[1] == pytest.approx(curve)
        again.select("B2")
        again.run("process")
        assert results(again) == pytest.approx(before, rel=1e-14)
        assert len(again.snapshot().sheet("Sheet1").floating) == 1

    assert main(["calc", str(received), "--json"]) == 0
    reported = json.loads(capsys.readouterr().out)["cells"]
    assert len(reported) > 20
    for cell in reported:
        area = processed.area(cell["cell"])
        assert cell["value"] == pytest.approx(before[area.row, area.column], rel=1e-13)


def test_process_twice_is_process_once(processed):
    processed.put("B20", ["my note"])
    once = processed.snapshot()
    processed.run("process")
    assert processed.snapshot().sheets == once.sheets


def test_bad_rate_changes_nothing_and_names_its_cell(processed):
    processed.type("D3", "0.0O1")
    before = processed.snapshot()
    with pytest.raises(ModelError, match="D3"):
        processed.run("process")
    assert processed.snapshot() == before


def test_command_is_undone_in_one_step(book):
    book.run("matrix-entry", states=2)
    undo = book.document.getUndoManager()
    assert undo.getAllUndoActionTitles() == ("SUPERCAB - Matrix entry",)
    undo.undo()
    assert not book.snapshot().sheet("Sheet1").cells


def test_second_process_is_undone_and_redone(processed):
    processed.type("C10", "11")
    before = contents(processed.snapshot())
    processed.run("process")
    after = contents(processed.snapshot())
    processed.document.getUndoManager().undo()
    assert contents(processed.snapshot()) == before != after
    processed.document.getUndoManager().redo()
    assert contents(processed.snapshot()) == after


def test_headless_calc_is_asked_nothing(book):
    assert not book.host.screen.is_watched


def test_commands_run_again_after_their_worker_was_killed(processed, office):
    for process in office.worker_ids():
        os.kill(process, signal.SIGKILL)
    processed.type("D3", "0.002")
    assert pytest.approx(500) in results(processed).values()
    processed.run("process")
    assert plotted(processed)[1][-1] == pytest.approx(0.1 / 0.102)


def test_menu_has_every_command(office):
    provider = office.uno.service("configuration.ConfigurationProvider")
    menu = provider.createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess",
        options(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"),
    )

    def children(node):
        return [node.Submenu.getByName(name) for name in node.Submenu.getElementNames()]

    groups = children(menu.getByName("org.supercab.calc"))
    urls = [entry.URL for group in groups for entry in children(group)]
    assert sorted(url.partition("?")[2] for url in urls) == sorted(c.name for c in commands())


def test_only_a_result_that_does_not_exist_is_called_undefined(book):
    rows = [["MAT :", 1.0, 2.0, 3.0], [1.0, "-", 1e-200], [2.0, 1.0, "-", 1e-200], [3.0]]
    book.put("A1", *rows, ["INIT :", 1.0], ["ETATS :", 1.0, 1.0])
    book.run("process", points=2)
    assert book.values("F4:G5") == [["MTTF (h)", CellError("#NUM!")], ["MUT (h)", "not defined"]]


def test_an_error_within_a_range_is_explained(processed):
    processed.type("D3", "=1/0")
    processed.select("G3")
    assert "Sheet1!D3: holds the error #DIV/0!" in processed.run("explain-error")


def test_in_a_french_calc(tmp_path):
    soffice = find_program("soffice")
    if not (soffice and any(soffice.parent.parent.glob("*/resource/fr"))):
        unavailable("LibreOffice has no French: install libreoffice-l10n-fr")
    with Calc(locale="fr-FR") as office:
        book = office.new()
        book.select("B2")
        book.run("matrix-entry", states=2)
        for cell, typed in {"D3": "0,001", "C4": "E(10,5;2)", "C5": "1", "C6": "=VRAI()"}.items():
            book.type(cell, typed)
        book.run("process")
        book.type("A30", '=MARKOV(C3:D4;C5:D5;C6:D6;"infini")')
        assert book.value("A30") == pytest.approx(1000 / 1010.5, rel=1e-12)
        assert book.value("F3") == "Probabilité à T"
        assert book.range("G7").getCellByPosition(0, 0).getString() == "10,50"
        book.host.save_copy(tmp_path / "étude.xlsx", [])
        again = office.open(tmp_path / "étude.xlsx")
        again.calculate_all()
        assert again.value("G8") == pytest.approx(1010.5, rel=1e-12)


@pytest.mark.parametrize("remedy", ["A41:A41", "(A41:A41)", "+A41:A41", "when"])
def test_an_empty_time_beside_a_zero_is_explained_and_can_be_mended(processed, remedy):
    processed.type("A39", "=MARKOV(C3:D4;C5:D5;C6:D6;0)")
    processed.host.apply([DefineName("when", Formula("=Sheet1!$A$41:$A$41"))])
    processed.type("A40", "=MARKOV(C3:D4;C5:D5;C6:D6;A41)")
    processed.select("A40")
    assert processed.value("A40") == CellError("#N/A")
    assert "an empty cell in place of 0" in processed.run("explain-error")
    processed.type("A40", f"=MARKOV(C3:D4;C5:D5;C6:D6;{remedy})")
    processed.calculate_all()
    assert processed.value("A40") == pytest.approx(0.1 / 0.101, rel=1e-12)
    assert processed.values("F11:G11") == [[0, 1]]


def test_an_empty_time_does_not_clash_with_the_start_of_a_curve(processed, office, tmp_path):
    processed.type("A40", "=MARKOV(C3:D4;C5:D5;C6:D6;A41)")
    processed.host.save_copy(tmp_path / "copy.xlsx", [])
    with office.open(tmp_path / "copy.xlsx") as copy:
        for book in (processed, copy):
            book.calculate_all()
            assert book.value("A40") == pytest.approx(0.1 / 0.101, rel=1e-12)
            assert book.values("F11:H11") == [[0, 1, 0]]
