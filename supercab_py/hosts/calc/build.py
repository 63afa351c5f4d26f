"""Builds the .oxt extension from the registries. LibreOffice is not needed for that."""

import inspect
import json
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from supercab_py import __version__
from supercab_py.errors import ModelError, Place
from supercab_py.files import write_atomically
from supercab_py.functions.custom.calls import loaded_functions
from supercab_py.functions.registry import CellFunction, by_name
from supercab_py.hosts.calc import configuration
from supercab_py.hosts.calc.identity import COMMANDS_SERVICE, EXTENSION, FUNCTIONS_SERVICE, TITLE
from supercab_py.hosts.zips import pack
from supercab_py.language import LANGUAGES, tr, translatable, translation

PACKAGE = "pythonpath/supercab_extension"

_NO_WORKER = translatable(
    "supercab-py stopped, or could not start. If the workbook was changed, use Edit > Undo. "
    'Try again; if it still fails, run "supercab doctor" in a terminal.'
)
_IDL_NAME = re.compile(r"[A-Z](?:_?[A-Z0-9])*")
_MEDIA_TYPES = {
    "functions.idl": "uno-typelibrary;type=RDB",
    "supercab.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
    "Addons.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
}
_DESCRIPTION = f"""<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006">
  <identifier value="{EXTENSION}"/>
  <version value="{__version__}"/>
  <display-name><name lang="en">{TITLE} (supercab-py)</name></display-name>
</description>
"""


def build(
    path: Path, extra: Sequence[CellFunction] | None = None, *, make_folder: bool = False
) -> None:
    """Write an extension bound to this Python.

    `extra` are the custom functions that Calc offers by name: by default, those loaded now.
    """
    texts = members(loaded_functions() if extra is None else extra)
    content = pack({name: text.encode() for name, text in texts.items()})
    write_atomically(path, content, make_folder=make_folder)


def members(extra: Sequence[CellFunction] = ()) -> dict[str, str]:
    """The text of each file of the extension."""
    functions = {function.name.upper(): function for function in extra} | by_name()
    sources = sorted(Path(__file__).with_name("extension").glob("*.py"))
    return {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _DESCRIPTION,
        "functions.idl": _interface(functions),
        "CalcAddIns.xcu": configuration.function_help(functions),
        "Addons.xcu": configuration.menu(),
        "Jobs.xcu": configuration.jobs(),
        "supercab.py": "from supercab_extension.component import g_ImplementationHelper\n",
        f"{PACKAGE}/settings.json": _settings(functions),
        **{f"{PACKAGE}/{source.name}": source.read_text(encoding="utf-8") for source in sources},
    }


def worker_command() -> list[str]:
    # -P keeps out the current folder, which may be that of a workbook received from anyone.
    return [sys.executable, "-E", "-P", "-m", "supercab_py.hosts.calc.worker"]


def _settings(functions: Mapping[str, CellFunction]) -> str:
    settings = {
        "worker": worker_command(),
        "functions_service": FUNCTIONS_SERVICE,
        "commands_service": COMMANDS_SERVICE,
        "functions": {
            name: any(parameter.repeats for parameter in configuration.offered_parameters(function))
            for name, function in functions.items()
        },
        "texts": [name for name, function in functions.items() if _gives_text(function)],
        "no_worker": {language: translation(_NO_WORKER, language) for language in LANGUAGES},
    }
    return json.dumps(settings, indent=1)


def _manifest() -> str:
    entries = "".join(
        f'  <manifest:file-entry manifest:full-path="{name}" '
        f'manifest:media-type="application/vnd.sun.star.{kind}"/>\n'
        for name, kind in _MEDIA_TYPES.items()
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">\n'
        f"{entries}</manifest:manifest>\n"
    )


def _interface(functions: Mapping[str, CellFunction]) -> str:
    methods = "".join(_method(name, function) for name, function in functions.items())
    return f"module org {{ module supercab {{ interface XFunctions {{\n{methods}}}; }}; }};\n"


def _method(name: str, function: CellFunction) -> str:
    if not _IDL_NAME.fullmatch(name):
        reason = tr(
            "cannot name a function in Calc. Use unaccented letters and digits, with single "
            "underscores between them."
        )
        raise ModelError(reason, Place(name))
    # Calc fills in an XPropertySet itself, with the document. Any `any` may be omitted.
    parameters = ["[in] com::sun::star::beans::XPropertySet document"] + [
        f"[in] {'sequence<any>' if parameter.repeats else 'any'} argument{position}"
        for position, parameter in enumerate(configuration.offered_parameters(function))
    ]
    result = "any" if _gives_text(function) else "sequence< sequence<any> >"
    return f"  {result} {name}({', '.join(parameters)});\n"


def _gives_text(function: CellFunction) -> bool:
    """Calc compares a text wrongly when it comes in a table, so a single one is returned bare."""
    return inspect.signature(function.function).return_annotation is str
