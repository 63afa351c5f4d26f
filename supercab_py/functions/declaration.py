"""Reads what a signature and its docstring declare, for cell functions and commands alike.

One-paragraph summary: the help text in Excel and Calc.

Further paragraphs, in Markdown, for the reference page.

Args:
    Name: One paragraph for each parameter that a user fills in.

Example:
    Text and doctest lines.
"""

import inspect
import pkgutil
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str
    optional: bool
    repeats: bool
    default: object
    annotation: object


@dataclass(frozen=True)
class Declaration:
    """English text: give `summary` and each `help` to `tr` before showing them."""

    summary: str
    details: str
    parameters: tuple[Parameter, ...]
    example: str


def read_declaration(function: Callable[..., Any], given_by_host: str) -> Declaration:
    """Parse `function`, leaving out the parameter that the host fills in."""
    introduction, *rest = re.split(
        r"^(Args|Example):\n", inspect.getdoc(function) or "", flags=re.M
    )
    sections = dict(zip(rest[::2], map(textwrap.dedent, rest[1::2]), strict=True))
    summary, _, details = introduction.partition("\n\n")
    helps = dict(re.findall(r"^\*?(\w+): (.*(?:\n +.*)*)", sections.get("Args", ""), flags=re.M))
    parameters = tuple(
        Parameter(
            name=name,
            help=" ".join(helps[name].split()),
            optional=given.default is not given.empty or given.kind is given.VAR_POSITIONAL,
            repeats=given.kind is given.VAR_POSITIONAL,
            default=None if given.default is given.empty else given.default,
            annotation=given.annotation,
        )
        for name, given in inspect.signature(function).parameters.items()
        if name != given_by_host
    )
    example = sections.get("Example", "").strip()
    return Declaration(" ".join(summary.split()), details.strip(), parameters, example)


def import_each_module(package: str) -> Iterator[None]:
    """Import a package's modules one by one, so that what they declare registers itself."""
    for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
        import_module(module.name)
        yield
