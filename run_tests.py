"""Sets up .venv with all that the tests need, and runs them. Arguments go to pytest."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run_module(*arguments: str) -> int:
    return subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT)


def main() -> int:
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = ("install", "--quiet", "--disable-pip-version-check", "--editable", ".[test,lint]")
    in_parallel = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")
    return run_module("pip", *install) or run_module("pytest", *in_parallel, *sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
