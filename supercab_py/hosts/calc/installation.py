"""Finds LibreOffice on this machine, and runs its extension manager."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from supercab_py.errors import ModelError
from supercab_py.language import tr

_SECONDS_FOR_UNOPKG = 180


def find_program(name: str) -> Path | None:
    """One of LibreOffice's programs, such as soffice or unopkg, where Calc is installed."""
    # On Windows it is the .com that writes to a console.
    suffixes = (".com", ".exe") if sys.platform == "win32" else ("",)
    paths = (folder / f"{name}{suffix}" for folder in _program_folders() for suffix in suffixes)
    return next((path for path in paths if path.is_file()), None)


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def unopkg(*arguments: str) -> subprocess.CompletedProcess[str]:
    """Run the extension manager. Its errors come in `stdout` too."""
    program = find_program("unopkg")
    if program is None:
        reason = tr(
            "LibreOffice was not found. Install it, or set SUPERCAB_LIBREOFFICE to the folder "
            "that holds its program unopkg."
        )
        raise ModelError(reason)
    try:
        return subprocess.run(
            [str(program), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=_SECONDS_FOR_UNOPKG,
            env=environment_for_office(),
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        reason = tr("unopkg failed ({cause}). Close LibreOffice and try again.", cause=error)
        raise ModelError(reason) from error


def environment_for_office() -> dict[str, str]:
    """Our environment, less what would make LibreOffice's Python take itself for ours."""
    ours = {Path(sys.executable).parent, Path(sys.executable).resolve().parent}
    environment = {
        name: text
        for name, text in os.environ.items()
        if name not in ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV")
    }
    folders = [folder for folder in os.get_exec_path() if Path(folder) not in ours]
    return environment | {"PATH": os.pathsep.join([*folders, os.defpath])}


def _program_folders() -> Iterator[Path]:
    if chosen := os.environ.get("SUPERCAB_LIBREOFFICE"):
        yield Path(chosen)
        return
    for name in ("soffice", "libreoffice"):
        if found := shutil.which(name):
            yield Path(found).resolve().parent
    if sys.platform == "win32":
        for variable in ("PROGRAMW6432", "PROGRAMFILES", "PROGRAMFILES(X86)"):
            if variable in os.environ:
                yield from Path(os.environ[variable]).glob("LibreOffice*/program")
    elif sys.platform == "darwin":
        for applications in (Path("/Applications"), Path.home() / "Applications"):
            yield applications / "LibreOffice.app/Contents/MacOS"
    else:
        for parent in ("/usr/lib", "/usr/lib64", "/opt"):
            yield from sorted(Path(parent).glob("libreoffice*/program"), reverse=True)
