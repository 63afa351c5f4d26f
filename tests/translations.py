"""Finds the text that users read. `python -m tests.translations [PATH...]` lists the gaps."""

import ast
import sys
from pathlib import Path

import polib

from supercab_py.commands.registry import commands
from supercab_py.functions.registry import cell_functions
from supercab_py.language import catalogue

PACKAGE = Path(__file__).parent.parent / "supercab_py"
MARKERS = {"tr", "translatable"}


def marked_arguments(path):
    """The first argument of each call of `tr` or `translatable` in a source file."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in MARKERS:
            yield node.args[0]


def declared_texts(entry):
    yield from filter(None, (entry.declaration.summary, entry.declaration.details))
    yield getattr(entry, "label", None) or entry.topic
    for parameter in entry.declaration.parameters:
        yield parameter.help
        yield from (
            arg for arg in getattr(parameter.annotation, "__args__", ()) if type(arg) is str
        )


def user_texts(roots=(PACKAGE,)):
    paths = {
        path.resolve()
        for root in roots
        for path in ([root] if root.is_file() else root.rglob("*.py"))
    }
    texts = [
        argument.value
        for path in sorted(paths)
        for argument in marked_arguments(path)
        if isinstance(argument, ast.Constant)
    ]
    for entry in (*cell_functions(), *commands()):
        if Path(sys.modules[entry.function.__module__].__file__).resolve() in paths:
            texts.extend(declared_texts(entry))
    return list(dict.fromkeys(texts))


if __name__ == "__main__":
    for text in user_texts([Path(root) for root in sys.argv[1:]] or (PACKAGE,)):
        if text not in catalogue("fr"):
            print(polib.POEntry(msgid=text).__unicode__(wrapwidth=0))
