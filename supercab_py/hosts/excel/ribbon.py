"""The ribbon, from the command registry: one tab a language, of which Excel shows one."""

from collections.abc import Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, tostring

from supercab_py.commands.registry import Command
from supercab_py.hosts.excel.values import shortened
from supercab_py.language import LANGUAGES, translation

NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
LONGEST_TIP = 1024


def ribbon_xml(commands: Sequence[Command]) -> bytes:
    root = Element("customUI", xmlns=NAMESPACE)
    tabs = SubElement(SubElement(root, "ribbon"), "tabs")
    for language in LANGUAGES:
        tab = SubElement(
            tabs,
            "tab",
            {"tag": language},
            id=f"supercab_{language}",
            label="SUPERCAB",
            getVisible="SupercabTabVisible",
        )
        for index, (title, members) in enumerate(groupby(commands, lambda each: each.group)):
            label = _shown(title, language)
            group = SubElement(tab, "group", id=f"supercab_{language}{index}", label=label)
            group.extend([_button(command, language) for command in members])
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml


def _button(command: Command, language: str) -> Element:
    return Element(
        "button",
        {"tag": command.name},
        id=f"supercab_{language}_{command.name.replace('-', '_')}",
        label=_shown(command.label, language),
        screentip=_shown(command.label, language),
        supertip=_shown(command.declaration.summary, language),
        imageMso=command.icon,
        size="large" if command.large else "normal",
        onAction="SupercabClicked",
    )


def _shown(text: str, language: str) -> str:
    # A single ampersand would mark a shortcut key.
    return shortened(translation(text, language).replace("&", "&&"), LONGEST_TIP)
