"""The extension's configuration files: the function wizard's help, the menu and the job."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from xml.sax.saxutils import escape, quoteattr

from supercab_py.commands.registry import Command, commands
from supercab_py.functions.declaration import Parameter
from supercab_py.functions.registry import CellFunction
from supercab_py.hosts.calc.grammar import saved_name
from supercab_py.hosts.calc.identity import COMMANDS_SERVICE, EXTENSION, FUNCTIONS_SERVICE, TITLE
from supercab_py.language import LANGUAGES, translation

OPENED = ("OnLoadFinished", "OnCreate")
SAVED = ("OnSaveDone", "OnSaveAsDone")

_FEW_REPEATS = 60
_SPREADSHEET = "com.sun.star.sheet.SpreadsheetDocument"
_LOCALES = {language: "en-US" if language == "en" else language for language in LANGUAGES}


def offered_parameters(function: CellFunction) -> list[Parameter]:
    """A few repeats are spelled out. Given an open list, the wizard numbers every argument, and an
    array formula's result is cut to the size of any range in that list.
    """
    offered = []
    for each in function.declaration.parameters:
        if each.repeats and function.most_repeats <= _FEW_REPEATS:
            numbers = range(1, function.most_repeats + 1)
            offered += [replace(each, name=f"{each.name}{n}", repeats=False) for n in numbers]
        else:
            offered.append(each)
    return offered


def function_help(functions: Mapping[str, CellFunction]) -> str:
    described = [_function(name, function) for name, function in functions.items()]
    add_in = _item(FUNCTIONS_SERVICE, _node("AddInFunctions", *described))
    return _file("CalcAddIns", _node("AddInInfo", add_in))


def menu() -> str:
    """One submenu for each group. The large buttons of the ribbon also head the menu."""
    every = commands()
    entries: list[str] = []
    for _, large in groupby((each for each in every if each.large), lambda each: each.group):
        entries += [*map(_entry, large), _value("URL", "private:separator")]
    for group, members in groupby(every, key=lambda command: command.group):
        entries.append(_translated("Title", group) + _submenu([*map(_entry, members)]))
    top = _item(
        EXTENSION, _value("Context", _SPREADSHEET), _translated("Title", TITLE), _submenu(entries)
    )
    return _file("Addons", _node("AddonUI", _node("OfficeMenuBar", top)))


def jobs() -> str:
    job = _item(EXTENSION, _value("Service", COMMANDS_SERVICE))
    events = [
        _node(event, _node("JobList", _item(EXTENSION)), operation="fuse")
        for event in (*OPENED, *SAVED)
    ]
    return _file("Jobs", _node("Jobs", job), _node("Events", *events))


def command_url(name: str) -> str:
    return f"service:{COMMANDS_SERVICE}?{name}"


def _function(name: str, function: CellFunction) -> str:
    parameters = [
        _item(
            f"argument{position}",
            _translated("DisplayName", parameter.name, translate=False),
            _translated("Description", parameter.help),
        )
        for position, parameter in enumerate(offered_parameters(function))
    ]
    return _item(
        name,
        _translated("DisplayName", name, translate=False),
        _translated("CompatibilityName", saved_name(name), translate=False),
        _translated("Description", function.declaration.summary),
        _value("Category", "Add-In"),
        _node("Parameters", *parameters),
    )


def _entry(command: Command) -> str:
    asks = "..." if command.declaration.parameters else ""
    return (
        _value("URL", command_url(command.name))
        + _translated("Title", command.label, suffix=asks)
        + _value("Target", "_self")
    )


def _submenu(entries: list[str]) -> str:
    # Calc sorts entries by the names of their nodes.
    return _node("Submenu", *(_item(f"m{rank:03}", entry) for rank, entry in enumerate(entries)))


def _file(name: str, *content: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">\n'
        f"{''.join(content)}</oor:component-data>\n"
    )


def _node(name: str, *content: str, operation: str = "modify") -> str:
    return f'<node oor:name={quoteattr(name)} oor:op="{operation}">\n{"".join(content)}</node>\n'


def _item(name: str, *content: str) -> str:
    return _node(name, *content, operation="replace")


def _value(name: str, text: str) -> str:
    return f'<prop oor:name="{name}"><value>{escape(text)}</value></prop>\n'


def _translated(name: str, text: str, suffix: str = "", translate: bool = True) -> str:
    values = "".join(
        f'<value xml:lang="{locale}">'
        f"{escape(translation(text, language) if translate else text)}{suffix}</value>"
        for language, locale in _LOCALES.items()
    )
    return f'<prop oor:name="{name}">{values}</prop>\n'
