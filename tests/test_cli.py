import json

import openpyxl
import pytest

from supercab_py.cli import main
from tests.hosts.xlsx.package_checks import check_package, parts_of
from tests.hosts.xlsx.samples import MODEL, availability, study


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def typed_form(rate=0.001):
    book = openpyxl.Workbook()
    for row in (
        ["Pump study"],
        [],
        ["MAT :"],
        [None, "-", rate],
        [None, 0.1, "-"],
        [],
        ["INIT :", 1, 0],
        [],
        ["ETATS :", 1, 0],
    ):
        book.active.append(row)
    book.save("form.xlsx")


def numbers_in(path):
    sheet = openpyxl.load_workbook(path, data_only=True).active
    return [value for row in sheet.values for value in row if isinstance(value, float)]


def test_calc_prints_each_cell_and_saves_only_when_asked(tmp_path, capsys):
    before = study(tmp_path / "in.xlsx").read_bytes()
    assert main(["calc", "in.xlsx"]) == 0
    assert f"Study!A1  {availability(10):.15g}"[:22] in capsys.readouterr().out
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_calc_as_json_with_an_error(capsys):
    study("in.xlsx", lambda _, sheet: sheet.write("A2", f"=MARKOV({MODEL},-1)"))
    assert main(["calc", "in.xlsx", "-o", "out.xlsx", "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    good, bad = report.pop("cells")
    assert report == {"workbook": "in.xlsx", "output": "out.xlsx", "ok": False}
    assert good == {
        "sheet": "Study",
        "cell": "A1",
        "formula": f"=MARKOV({MODEL},10)",
        "status": "ok",
        "value": pytest.approx(availability(10), rel=1e-12),
        "error": None,
        "message": None,
    }
    assert (bad["status"], bad["value"], bad["error"]) == ("error", None, "#N/A")
    assert bad["message"].startswith("T: ")
    assert openpyxl.load_workbook("out.xlsx", data_only=True)["Study"]["A2"].value == "#N/A"


def test_run_processes_a_typed_form_and_twice_is_once():
    typed_form()
    assert main(["run", "process", "form.xlsx", "-o", "once.xlsx", "--set", "T=900"]) == 0
    check_package("once.xlsx")
    assert pytest.approx(availability(900), rel=1e-12) in numbers_in("once.xlsx")
    assert "xl/charts/chart1.xml" in parts_of("once.xlsx")
    assert main(["run", "process", "once.xlsx", "-o", "twice.xlsx", "--set", "T=900"]) == 0
    assert numbers_in("twice.xlsx") == numbers_in("once.xlsx")
    assert set(parts_of("twice.xlsx")) == set(parts_of("once.xlsx"))


def test_run_with_a_bad_rate_names_its_cell_and_writes_nothing(tmp_path, capsys):
    typed_form("0.0O1")
    assert main(["run", "process", "form.xlsx", "-o", "out.xlsx", "--set", "T=900"]) == 2
    assert "C4" in capsys.readouterr().err
    assert not (tmp_path / "out.xlsx").exists()


def test_a_copy_goes_to_the_output_and_never_over_the_workbook(tmp_path):
    def fill(_, sheet):
        sheet.write_array_formula("A3:B5", f"{{=MARKOV({MODEL},20)}}")
        sheet.write("D3", f"=MARKOV({MODEL},20)")

    before = study(tmp_path / "in.xlsx", fill).read_bytes()
    assert main(["run", "share-copy", "in.xlsx", "-o", "in.xlsx"]) == 2
    assert main(["run", "share-copy", "in.xlsx", "-o", "out.xlsx"]) == 0
    assert check_package("out.xlsx")["Study"]["B4"].value == pytest.approx(availability(10))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.xlsx", "out.xlsx"]
    assert (tmp_path / "in.xlsx").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("calc none.xlsx", "does not exist"),
        ("run matrix-entry none.xlsx -o out.xlsx", "does not exist"),
        ("run nothing form.xlsx", "no command"),
        ("run process form.xlsx --cell 4B", "not a cell address"),
        ("run process form.xlsx --cell Other!B4", "no sheet"),
        ("calc form.xlsx -o nowhere/out.xlsx", "cannot be written"),
    ],
)
def test_a_refusal_is_one_line(capsys, arguments, message):
    typed_form()
    assert main(arguments.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
