import ast
import os
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest

from supercab_py.errors import ModelError
from supercab_py.functions.registry import CellFunction
from supercab_py.hosts.calc import checks, install
from supercab_py.hosts.calc.build import build, members
from supercab_py.hosts.calc.extension.channel import Disconnected
from supercab_py.hosts.calc.extension.process import Worker

NOISY_WORKER = """
print("before the greeting", end="")
import os
from supercab_py.hosts.calc.worker import open_channel

def echo(document, value):
    print("stray", flush=True)
    os.write(1, b"from a C library")
    return value

channel = open_channel()
channel.handlers = {"echo": echo}
channel.serve()
"""


def worker_running(*command):
    return Worker(command, lambda: SimpleNamespace(encode=lambda value: value, operate=None))


def custom(name):
    def function(T):
        """A user's model.

        Args:
            T: The time.
        """

    return CellFunction(name, function, "", (), 0)


def test_stray_prints_do_not_reach_the_channel():
    worker = worker_running(sys.executable, "-c", NOISY_WORKER)
    try:
        assert [worker.request("echo", None, value) for value in (1.5, "é")] == [1.5, "é"]
    finally:
        worker.stop()


def test_worker_that_cannot_start_says_why():
    with pytest.raises(Disconnected, match="No module named 'absent'"):
        worker_running(sys.executable, "-c", "import absent").request("echo", None)


def test_code_for_calc_needs_only_an_old_bare_python():
    allowed = {*sys.stdlib_module_names, "uno", "unohelper", "com", "org", "supercab_extension"}
    for name, text in members().items():
        for node in ast.walk(ast.parse(text, feature_version=(3, 8))) if ".py" in name else ():
            if isinstance(node, ast.Import):
                assert {alias.name for alias in node.names} <= allowed
            elif isinstance(node, ast.ImportFrom) and not node.level:
                assert node.module.partition(".")[0] in allowed


def test_custom_function_gets_its_own_name():
    built = members([custom("MY_PUMP")])
    assert " MY_PUMP(" in built["functions.idl"]
    assert "A user's model." in built["CalcAddIns.xcu"]
    with pytest.raises(ModelError, match="A__B: cannot name a function"):
        members([custom("A__B")])


def test_doctor_sees_a_stale_extension(tmp_path):
    build(tmp_path / "supercab.oxt", [custom("MY_PUMP")])
    with zipfile.ZipFile(tmp_path / "supercab.oxt") as oxt:
        oxt.extractall(tmp_path)
    assert [finding.ok for finding in checks.examine_files(tmp_path)] == [True, True]
    (tmp_path / "Addons.xcu").write_text("")
    assert "supercab install calc" in checks.examine_files(tmp_path)[0].remedy


def test_root_is_told_what_to_do(monkeypatch):
    monkeypatch.setattr(install, "is_root", lambda: True)
    with pytest.raises(ModelError, match="without sudo"):
        install.install()


def test_missing_libreoffice_is_no_fault_until_installing(monkeypatch, tmp_path):
    monkeypatch.setenv("SUPERCAB_LIBREOFFICE", str(tmp_path))
    monkeypatch.setattr(install, "is_root", lambda: False)
    assert [finding.ok for finding in checks.findings()] == [True]
    with pytest.raises(ModelError, match="LibreOffice was not found"):
        install.install()


@pytest.mark.calc
@pytest.mark.skipif(sys.platform != "linux", reason="only there does HOME move the profile")
def test_install_upgrade_and_remove(office, monkeypatch):
    home = office.folder / "another user"
    home.mkdir()
    for name in ("HOME", "XDG_CONFIG_HOME", "SUPERCAB_HOME"):
        monkeypatch.setenv(name, str(home))
    if os.geteuid() == 0:
        os.chown(home, 65534, 65534)
        run = subprocess.run

        def run_unopkg_as_a_user(command, **options):
            user = {"user": 65534, "group": 65534, "cwd": home} if "unopkg" in command[0] else {}
            return run(command, **options, **user)

        monkeypatch.setattr(subprocess, "run", run_unopkg_as_a_user)
        for module in (install, checks):
            monkeypatch.setattr(module, "is_root", lambda: False)
    for _ in range(2):
        assert "is installed" in install.install()
    details = [finding.detail for finding in checks.findings()]
    assert details[1:] == ["installed and up to date", "starts"]
    assert "is removed" in install.remove()
    assert not checks.findings()[1].ok
