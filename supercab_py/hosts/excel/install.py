"""Puts the add-in in the folder that Excel opens at every start, or takes it away."""

import os
from collections.abc import Sequence
from pathlib import Path

from supercab_py.errors import ModelError, Place
from supercab_py.files import write_atomically
from supercab_py.functions.custom.calls import loaded_functions
from supercab_py.functions.registry import CellFunction
from supercab_py.hosts.excel import ADD_IN
from supercab_py.hosts.excel.build import assemble
from supercab_py.hosts.excel.project import project
from supercab_py.hosts.excel.via_com import assemble_via_com
from supercab_py.language import tr


def installed_path() -> Path:
    roaming = os.environ.get("APPDATA")
    if not roaming:
        reason = tr(
            "The Excel add-in needs Excel for Windows. On this system, use: supercab install calc"
        )
        raise ModelError(reason)
    return Path(roaming) / "Microsoft" / "Excel" / "XLSTART" / ADD_IN


def install(via_com: bool = False, extra: Sequence[CellFunction] | None = None) -> str:
    """Install or upgrade, and say so. A failure leaves the earlier add-in as it was."""
    path = installed_path()
    upgrading = path.exists()
    parts = project(loaded_functions() if extra is None else extra)
    content = (assemble_via_com if via_com else assemble)(parts)
    try:
        write_atomically(path, content, make_folder=True)
    except ModelError as error:
        if upgrading and isinstance(error.__cause__, PermissionError):
            raise _in_use(path) from error
        raise
    if upgrading:
        return tr("Upgraded {path}. Excel will load it at its next start.", path=path)
    return tr("Installed {path}. Excel will show a SUPERCAB tab at its next start.", path=path)


def remove() -> str:
    path = installed_path()
    try:
        path.unlink()
    except FileNotFoundError:
        return tr("The Excel add-in was not installed.")
    except OSError as error:
        raise _in_use(path) from error
    return tr("Removed {path}.", path=path)


def _in_use(path: Path) -> ModelError:
    reason = tr(
        "is in use or read-only, and was left as it was. Close every Excel window, end any "
        "EXCEL.EXE left in the Task Manager, and try again."
    )
    return ModelError(reason, Place(str(path)))
