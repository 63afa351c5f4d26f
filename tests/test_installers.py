"""The installers' syntax and their refusals. PowerShell is parsed, not run."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import tree_sitter
import tree_sitter_powershell

ROOT = Path(__file__).parent.parent
posix_only = pytest.mark.skipif(os.name == "nt", reason="install.sh is for Linux and macOS")


def parses_as_powershell(source):
    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_powershell.language()))
    return not parser.parse(source).root_node.has_error


def test_the_windows_installer_is_valid_for_powershell_5():
    source = (ROOT / "install.ps1").read_bytes()
    assert parses_as_powershell(source)
    assert not parses_as_powershell(source.replace(b"}", b"", 1))
    # PowerShell 5.1 lacks these operators, and reads a file with no byte-order mark as ANSI.
    assert not any(operator in source for operator in (b"&&", b"||", b"??"))
    assert source.isascii()


@pytest.mark.parametrize(
    ("folder", "status"),
    [
        (r"C:\Users\user\AppData\Local\Programs\Python\Python312", 0),
        (r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_x64", 1),
    ],
)
def test_the_windows_installer_turns_down_the_stores_python(folder, status):
    check = re.search(r'\$unfit = "(.*)"', (ROOT / "install.ps1").read_text())[1]
    program = f"import sys; sys.base_prefix = {folder!r}; {check}"
    ending = subprocess.run([sys.executable, "-c", program], capture_output=True, check=False)
    assert (ending.returncode, ending.stderr) == (status, b"")


def run_installer(home, *arguments, path=os.defpath):
    environment = {"HOME": str(home), "SUPERCAB_HOME": str(home / "my data"), "PATH": path}
    command = ["/bin/sh", ROOT / "install.sh", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


@posix_only
def test_an_old_python_is_refused_with_the_remedy(tmp_path):
    for name in ("python", "python3", "python3.11", "python3.12", "python3.13"):
        (tmp_path / name).write_text("#!/bin/sh\nexit 1\n")
        (tmp_path / name).chmod(0o755)
    result = run_installer(tmp_path, path=f"{tmp_path}:{os.defpath}")
    assert result.returncode == 1
    assert "Python 3.11 or later is needed" in result.stderr
    assert not (tmp_path / "my data").exists()


@posix_only
def test_removing_keeps_the_users_libraries(tmp_path):
    (tmp_path / "my data" / "venv").mkdir(parents=True)
    (tmp_path / "my data" / "libraries").mkdir()
    assert run_installer(tmp_path, "--remove").returncode == 0
    assert [path.name for path in (tmp_path / "my data").iterdir()] == ["libraries"]
