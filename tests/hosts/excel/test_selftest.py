import shutil
from contextlib import nullcontext

import pytest

from supercab_py.commands.registry import commands, find_command
from supercab_py.errors import ModelError
from supercab_py.functions.registry import by_name
from supercab_py.hosts.excel import editing
from supercab_py.hosts.excel import selftest as package
from supercab_py.hosts.excel.install import installed_path
from supercab_py.hosts.excel.selftest import commands as command_trials
from supercab_py.hosts.excel.selftest import functions as function_trials
from tests.hosts.excel.stand_in import StandIn


@pytest.fixture
def installed(python_server, add_in, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    installed_path().parent.mkdir(parents=True)
    shutil.copy(add_in, installed_path())
    excel = StandIn(python_server)
    monkeypatch.setattr(package, "new_excel", lambda: nullcontext(excel.com))
    return excel


def failures(findings):
    return {each.subject: each.detail for each in findings if not each.ok}


def test_every_function_and_command_passes_on_the_stand_in(installed, tmp_path):
    report = package.selftest(tmp_path / "report.txt")
    assert failures(report.findings) == {}
    subjects = {each.subject for each in report.findings}
    assert subjects >= {*by_name(), *(each.name for each in commands())}
    assert subjects >= {"process (architecture-entry)", "Received workbook"}
    refused = {each.subject for each in report.findings if "only its refusal" in each.detail}
    assert refused == {"load-library", "unload-library"}
    assert (tmp_path / "report.txt").read_text("utf-8-sig").strip() == report.as_text()
    assert installed.workbooks() == []


def test_wrong_number_is_found(excel, monkeypatch):
    call = excel.call_from
    monkeypatch.setattr(function_trials, "by_name", lambda: {"REDONDANCE": by_name()["REDONDANCE"]})
    monkeypatch.setattr(excel, "call_from", lambda *arguments: call(*arguments) * (1 + 1e-10))
    (first, *_) = function_trials.try_functions(excel.com)
    assert not first.ok and "A1 shows" in first.detail


def test_received_workbook_that_stays_unbound_is_found(excel):
    excel.functions.clear()
    finding = package.try_received(excel.com)
    assert not finding.ok and "#NAME?" in finding.detail


def test_lost_chart_is_found(excel, monkeypatch):
    monkeypatch.setattr(command_trials, "commands", lambda: [find_command("process")])
    monkeypatch.setattr(editing, "add_graphic", lambda *_: None)
    assert "was not made" in failures(command_trials.try_commands(excel.com))["process"]


def test_add_in_that_is_not_installed(installed, tmp_path):
    installed_path().unlink()
    with pytest.raises(ModelError, match="supercab install excel"):
        package.selftest(tmp_path / "report.txt")


def test_add_in_that_excel_cannot_open(installed, tmp_path):
    installed_path().write_bytes(b"damaged")
    report = package.selftest(tmp_path / "report.txt")
    assert not report.ok and "--via-com" in report.as_text()
