"""`supercab doctor`: what is wrong with this installation, and how to mend it."""

import math
import platform
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module, metadata
from tempfile import TemporaryFile

from supercab_py import __version__
from supercab_py.files import user_folder
from supercab_py.functions import registry
from supercab_py.hosts.finding import Finding, Report
from supercab_py.language import tr


def examine() -> Report:
    checks: dict[str, Callable[[], Iterable[Finding]]] = {
        "Python": _python,
        tr("Packages"): _packages,
        tr("User folder"): _user_folder,
        tr("Trial calculation"): _trial,
        "Excel": lambda: import_module("supercab_py.hosts.excel.checks").findings(),
        "Calc": lambda: import_module("supercab_py.hosts.calc.checks").findings(),
    }
    return Report(tuple(found for each in checks.items() for found in _guarded(*each)))


def _guarded(subject: str, check: Callable[[], Iterable[Finding]]) -> Iterator[Finding]:
    """On a broken installation any check may fail in any way, and the others must still run."""
    try:
        yield from check()
    except Exception as error:
        detail = tr("could not be checked ({cause})", cause=f"{type(error).__name__}: {error}")
        yield Finding(subject, False, detail, tr("Run the installer again."))


def _python() -> Iterator[Finding]:
    detail = f"{platform.python_version()}, supercab-py {__version__}, {sys.executable}"
    yield Finding("Python", True, detail)


def _packages() -> Iterator[Finding]:
    found, missing = [], []
    for requirement in metadata.requires("supercab-py") or ():
        # One with a marker is for tests, or for another system.
        if ";" not in requirement:
            name = re.split(r"[^\w.-]", requirement)[0]
            try:
                found.append(f"{name} {metadata.version(name)}")
            except metadata.PackageNotFoundError:
                missing.append(name)
    if missing:
        detail = tr("missing: {names}", names=", ".join(missing))
        yield Finding(tr("Packages"), False, detail, tr("Run the installer again."))
    else:
        yield Finding(tr("Packages"), True, ", ".join(found))


def _user_folder() -> Iterator[Finding]:
    folder = user_folder()
    nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    try:
        TemporaryFile(dir=nearest).close()
    except OSError:
        remedy = tr("Set SUPERCAB_HOME to a folder of your own.")
        yield Finding(tr("User folder"), False, tr("{path} cannot be written", path=folder), remedy)
    else:
        yield Finding(tr("User folder"), True, str(folder))


def _trial() -> Iterator[Finding]:
    """One repairable unit, against its closed form."""
    failure, repair, time = 1e-3, 0.1, 10.0
    exact = (repair + failure * math.exp(-(failure + repair) * time)) / (failure + repair)
    matrix = [[None, failure], [repair, None]]
    ((found,),) = registry.by_name()["MARKOV"].call([matrix, [1, 0], [1, 0], time])
    ok = isinstance(found, float) and math.isclose(found, exact, rel_tol=1e-12)
    detail = tr("MARKOV gives {found}, and the closed form {exact}", found=found, exact=exact)
    yield Finding(tr("Trial calculation"), ok, detail, "" if ok else tr("Run the installer again."))
