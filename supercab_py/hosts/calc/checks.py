"""What `supercab doctor` looks at on Calc's side."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from supercab_py.errors import ModelError
from supercab_py.hosts.calc.build import PACKAGE, members
from supercab_py.hosts.calc.extension.channel import GREETING
from supercab_py.hosts.calc.identity import EXTENSION
from supercab_py.hosts.calc.installation import find_program, is_root, unopkg
from supercab_py.hosts.finding import Finding
from supercab_py.language import tr

_SECONDS_FOR_WORKER = 60
_CACHED_FOLDER = re.compile(r"URL: \S*/uno_packages/([^/\s]+)/")


def findings() -> list[Finding]:
    program = find_program("unopkg")
    if program is None:
        return [Finding("LibreOffice", True, tr("not installed, and needed only to work in Calc"))]
    found = [_office(program.parent)]
    try:
        return found + _extension(program.parent)
    except ModelError as error:
        return [*found, Finding(tr("Calc extension"), False, str(error), _reinstall())]


def _office(folder: Path) -> Finding:
    def has(pattern: str) -> bool:
        return any(folder.parent.glob(f"*/{pattern}"))

    if has("*sclo.*") and has("pythonloader.py"):
        return Finding("LibreOffice", True, str(folder))
    return Finding(
        "LibreOffice",
        False,
        tr("Calc or its support for Python is missing from {folder}", folder=folder),
        tr("Add them. On Debian or Ubuntu: sudo apt install libreoffice-calc python3-uno"),
    )


def _extension(program: Path) -> list[Finding]:
    subject = tr("Calc extension")
    scopes = [["--shared"]] if is_root() else [[], ["--shared"]]
    listings = (unopkg("list", *scope, EXTENSION) for scope in scopes)
    listed = next((listing.stdout for listing in listings if listing.returncode == 0), None)
    if listed is None:
        return [Finding(subject, False, tr("not installed for this user"), _reinstall())]
    if "is registered: no" in listed:
        remedy = tr("Enable it in Calc, under Tools > Extensions.")
        return [Finding(subject, False, tr("installed, but disabled"), remedy)]
    folder = _installed_folder(listed, program)
    if folder is None:
        return [Finding(subject, True, tr("installed, in a profile that could not be examined"))]
    return examine_files(folder)


def examine_files(folder: Path) -> list[Finding]:
    """Whether the unpacked extension is the one that we would build, and its worker starts."""
    subject = tr("Calc extension")
    wanted = members()
    try:
        held = {name: (folder / name).read_text(encoding="utf-8") for name in wanted}
        settings = json.loads(held[f"{PACKAGE}/settings.json"])
    except (OSError, ValueError):
        return [Finding(subject, False, tr("made by another version"), _reinstall())]
    # Custom functions may add to the lists of functions, so those are compared by name.
    lists = ("functions.idl", "CalcAddIns.xcu", f"{PACKAGE}/settings.json")
    ours = json.loads(wanted[lists[-1]])
    is_current = set(wanted[lists[0]].splitlines()) <= set(held[lists[0]].splitlines()) and all(
        held[name] == text for name, text in wanted.items() if name not in lists
    )
    if not is_current:
        state = Finding(subject, False, tr("made by another version"), _reinstall())
    elif Path(settings["worker"][0]).parent != Path(ours["worker"][0]).parent:
        detail = tr("uses another Python, {path}", path=settings["worker"][0])
        state = Finding(subject, False, detail, _reinstall())
    else:
        state = Finding(subject, True, tr("installed and up to date"))
    return [state, _worker(settings["worker"])]


def _worker(command: list[str]) -> Finding:
    subject = tr("Calc's worker")
    try:
        done = subprocess.run(command, input=b"", capture_output=True, timeout=_SECONDS_FOR_WORKER)
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        if GREETING in done.stdout:
            return Finding(subject, True, tr("starts"))
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    return Finding(subject, False, tr("does not start ({cause})", cause=cause), _reinstall())


def _installed_folder(listed: str, program: Path) -> Path | None:
    if sys.platform == "win32":
        settings = Path(os.environ.get("APPDATA", ""))
    elif sys.platform == "darwin":
        settings = Path.home() / "Library/Application Support"
    else:
        settings = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    cached = _CACHED_FOLDER.search(listed)
    if cached is None:
        return None
    inside = f"uno_packages/cache/uno_packages/{cached[1]}/*.oxt"
    found = [
        *settings.glob(f"[Ll]ibre[Oo]ffice*/*/user/{inside}"),
        *program.parent.glob(f"*/{inside}"),
    ]
    return found[0] if found else None


def _reinstall() -> str:
    return tr('Close LibreOffice, and run "supercab install calc" as the user who works in Calc.')
