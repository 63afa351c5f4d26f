"""All that goes into the add-in: its VBA modules and its ribbon."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from supercab_py.commands.registry import commands
from supercab_py.functions.registry import CellFunction, cell_functions
from supercab_py.hosts.excel.connection import SERVER_MODULE, connection_module, this_interpreter
from supercab_py.hosts.excel.ribbon import ribbon_xml
from supercab_py.hosts.excel.wrappers import functions_module, help_module, text_expression
from supercab_py.language import LANGUAGES, translatable, translation

PROJECT_NAME = "SupercabPy"
STAMP_MODULE = "SupercabBuild"

_SOURCES = Path(__file__).parent / "vba"
_TEXTS_AND_COMMENTS = re.compile(r""""[^"\n]*"|'.*""")
_PYTHON_FAILED = translatable(
    "Python did not start, or has stopped. To find out why, run: supercab doctor"
)


@dataclass(frozen=True)
class Project:
    """`modules` are standard ones, by name. `fingerprint` covers all but extra functions."""

    modules: dict[str, str]
    workbook_code: str
    ribbon: bytes
    fingerprint: str


def project(extra: Sequence[CellFunction] = (), interpreter: str | None = None) -> Project:
    """The add-in for every registered function and command, and for `extra` functions."""
    entries = cell_functions()
    interpreter = interpreter or this_interpreter()
    modules = {path.stem: path.read_text("ascii") for path in sorted(_SOURCES.glob("*.bas"))}
    modules["xlwings"] = connection_module(interpreter)
    workbook_code = (_SOURCES / "ThisWorkbook.cls").read_text("ascii")
    ribbon = ribbon_xml(commands())
    texts = [*modules.values(), workbook_code, functions_module(entries), help_module(entries)]
    whole = "".join(texts).encode() + ribbon
    fingerprint = hashlib.sha256(whole).hexdigest()[:16]
    # A public function named like one of our constants or procedures would stop them all.
    taken = set(re.findall(r"\w+", _TEXTS_AND_COMMENTS.sub("", "\n".join(texts)).upper()))
    extra = [entry for entry in extra if entry.name not in taken]
    modules["SupercabFunctions"] = functions_module([*entries, *extra])
    modules["SupercabHelp"] = help_module([*entries, *extra])
    modules[STAMP_MODULE] = _stamp_module(fingerprint, interpreter)
    return Project(modules, workbook_code, ribbon, fingerprint)


def read_stamp(source: str) -> tuple[str, str] | None:
    """The fingerprint and the interpreter that the text of a stamp module records."""
    found = re.search(r"^' Build (\w+) for (.*?)\r?$", source, re.MULTILINE)
    return (found[1], found[2].encode().decode("unicode_escape")) if found else None


def _stamp_module(fingerprint: str, interpreter: str) -> str:
    lines = [
        "Option Explicit",
        "Option Private Module",
        "",
        f"' Build {fingerprint} for {interpreter.encode('unicode_escape').decode()}",
        f'Public Const SERVER_MODULE As String = "{SERVER_MODULE}"',
        "",
        "Public Function PythonFailedText() As String",
        "    Select Case UserLanguage()",
    ]
    for language in LANGUAGES:
        text = text_expression(translation(_PYTHON_FAILED, language))
        lines += [f'    Case "{language}"', f"        PythonFailedText = {text}"]
    return "\n".join([*lines, "    End Select", "End Function", ""])
