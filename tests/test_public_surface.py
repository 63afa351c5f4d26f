"""No released name is lost. To record new ones: `python -m tests.test_public_surface`."""

import argparse
import inspect
import json
from pathlib import Path
from typing import get_args

import supercab_py
from supercab_py import cli
from supercab_py.commands.forms.kinds import form_kinds
from supercab_py.commands.registry import commands
from supercab_py.functions.registry import by_name

RECORD = Path(__file__).parent / "cases" / "public_surface.json"


def arguments_of(name, function):
    yield name
    for position, given in enumerate(inspect.signature(function).parameters.values()):
        where = "" if given.kind is given.KEYWORD_ONLY else f" at {position}"
        yield f"{name}({given.name}{where})"


def exported():
    for name in set(supercab_py.__all__) - {"__version__", "ModelError"}:
        thing = getattr(supercab_py, name)
        yield from arguments_of(name, thing)
        for method, function in inspect.getmembers(thing, inspect.isroutine):
            if not method.startswith("_"):
                yield from arguments_of(f"{name}.{method}", function)


def command_line():
    (verbs,) = (a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction))
    for verb, parser in verbs.choices.items():
        for action in parser._actions:
            for word in action.option_strings or action.choices or ():
                yield f"supercab {verb} {word}"


def surface():
    for name, entry in by_name().items():
        yield from arguments_of(f"={name}", entry.function)
    yield from exported()
    yield from command_line()
    for entry in commands():
        yield f"run {entry.name}"
        for question in entry.declaration.parameters:
            yield f"run {entry.name} {question.name}"
            for choice in get_args(question.annotation):
                if isinstance(choice, str):
                    yield f"run {entry.name} {question.name}={choice}"
    for kind in form_kinds():
        for setting in kind.settings:
            for word in (*setting.names(), *(f"{setting.label}={c}" for c in setting.choices)):
                yield f"form {kind.name}: {word}"


def recorded():
    return set(json.loads(RECORD.read_text(encoding="utf-8")))


def test_no_public_name_is_lost():
    assert not recorded() - set(surface())


def test_each_new_public_name_is_recorded():
    assert not set(surface()) - recorded()


if __name__ == "__main__":
    names = sorted(recorded() | set(surface()))
    RECORD.write_text(json.dumps(names, indent=0, ensure_ascii=False) + "\n", encoding="utf-8")
