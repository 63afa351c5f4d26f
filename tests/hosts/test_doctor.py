import sys
from importlib import metadata
from types import SimpleNamespace

import pytest

from supercab_py.functions.registry import CellFunction
from supercab_py.hosts import doctor
from supercab_py.hosts.excel import checks
from supercab_py.hosts.excel.build import assemble
from supercab_py.hosts.excel.install import install, installed_path
from supercab_py.hosts.excel.project import project
from supercab_py.hosts.finding import Finding

OFFICE = r"Software\Microsoft\Office\16.0\Excel"
EXCEL = r"Excel.Application\CurVer"
RULES = r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"


@pytest.fixture(autouse=True)
def calc_checks(monkeypatch):
    """A PC with no Excel, and a Calc that is in order."""
    monkeypatch.delenv("APPDATA", raising=False)
    calc = SimpleNamespace(findings=lambda: [Finding("Calc", True, "as it should be")])
    monkeypatch.setitem(sys.modules, "supercab_py.hosts.calc.checks", calc)
    return calc


@pytest.fixture
def windows(tmp_path, monkeypatch):
    """A PC with Excel and a sound installation. Returns its registry."""
    registry = {EXCEL: {"": "Excel.Application.16"}}
    monkeypatch.setattr(checks, "registry_values", lambda hive, key: registry.get(key, {}))
    monkeypatch.setattr(checks, "_TRIAL", "pass")
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    for name in ("APPDATA", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    for bits in (32, 64):
        (tmp_path / f"xlwings{bits}-{metadata.version('xlwings')}.dll").touch()
    install()
    return registry


def problems():
    report = doctor.examine()
    found = {each.subject: each for each in report.findings if not each.ok}
    assert report.ok == (not found)
    assert all(each.remedy and each.remedy in report.as_text() for each in found.values())
    return {subject: each.detail for subject, each in found.items()}


def test_sound_installation_without_excel():
    assert problems() == {}
    assert "Calc: as it should be" in doctor.examine().as_text()


def test_sound_installation_with_excel(windows):
    assert problems() == {}


def test_real_trial_starts_the_server_module():
    assert checks._interpreter(sys.executable).ok


def test_python_that_cannot_import_the_server(windows, monkeypatch):
    monkeypatch.setattr(checks, "_TRIAL", "import lost_package")
    assert "lost_package" in problems()["Excel's Python"]


def test_wrong_result(monkeypatch):
    monkeypatch.setattr(CellFunction, "call", lambda *_: [[0.99370513841]])
    assert list(problems()) == ["Trial calculation"]


def test_missing_package(monkeypatch):
    monkeypatch.setattr(metadata, "requires", lambda _: ["numpy>=2", "absent>=1", "x; extra=='t'"])
    assert problems() == {"Packages": "missing: absent"}


def test_user_folder_that_is_a_file(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SUPERCAB_HOME", str(tmp_path / "file"))
    assert list(problems()) == ["User folder"]


def test_check_that_breaks_does_not_stop_the_others(calc_checks, monkeypatch):
    monkeypatch.setattr(calc_checks, "findings", lambda: 1 / 0)
    assert "ZeroDivisionError" in problems()["Calc"]


def test_add_in_missing_damaged_or_stale(windows):
    installed_path().write_bytes(assemble(project(interpreter="/gone/pythonw.exe")))
    assert list(problems()) == ["Excel add-in", "Excel's Python"]
    installed_path().write_bytes(b"PK damaged")
    assert "missing or damaged" in problems()["Excel add-in"]
    installed_path().unlink()
    assert "missing or damaged" in problems()["Excel add-in"]


def test_missing_library(windows, tmp_path):
    next(tmp_path.glob("xlwings64*")).unlink()
    assert "xlwings64" in problems()["xlwings libraries"]


def test_store_edition_and_no_excel(windows, tmp_path):
    del windows[EXCEL]
    installed_path().unlink()
    assert problems() == {}
    (tmp_path / "Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "Store" in problems()["Excel"]


@pytest.mark.parametrize(
    ("key", "values", "subject"),
    [
        (
            OFFICE + r"\Resiliency\DisabledItems",
            {"1a2b": b"\1\0\0\0" + r"c:\XLSTART\SuperCab.xlam".encode("utf-16-le")},
            "Disabled items",
        ),
        (OFFICE + r"\Security", {"requireaddinsig": 1}, "Trust Center"),
        (RULES, {"d4f940ab-401b-4efc-aadc-ad5f3c50688a": "1"}, "Microsoft Defender"),
        (OFFICE + r"\Options", {"open1": r'/R "C:\Cab\SUPERCAB.XLA"'}, "Original SUPERCAB"),
        (EXCEL, {"": "Excel.Application.12"}, "Excel"),
    ],
)
def test_obstacles_in_the_registry(windows, key, values, subject):
    windows[key] = values
    assert list(problems()) == [subject]
