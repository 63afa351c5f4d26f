"""The library file: lines of `key: value`, under a line that gives the format's version."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Item
from supercab_py.functions.custom.definition import Definition, Draft, checked
from supercab_py.functions.typed_text import fold, plain, quoted
from supercab_py.language import current_language, tr

FORMAT = 1
MOST_BYTES = 2_000_000

_OLD = "cp1252"
_FIRST_LINE = f"SUPERCAB library, format {FORMAT}"
_VERSION = re.compile(r"supercab library, format ([0-9]{1,9})")
_FUNCTION = re.compile(r"^[^\S\n]*function[^\S\n]*:[^\S\n]*(\w+)", re.I | re.M)
_PARTS = {"rate": "value | row | column", "state": "value | state"}


class Entry(NamedTuple):
    """`lines` are those of the file that hold the function, counted from 0."""

    definition: Definition
    lines: slice


@dataclass(frozen=True)
class Library:
    """One with a `fault` has no entries, but `names` still tells what it meant to define."""

    path: Path
    text: str
    entries: dict[str, Entry]
    fault: ModelError | None = None

    @property
    def names(self) -> list[str]:
        return [*self.entries] or [name.upper() for name in _FUNCTION.findall(self.text)]

    def holding(self, definition: Definition) -> "Library":
        """The library with one function added or replaced, and its other lines as they were."""
        lines = self.text.rstrip().split("\n")
        if entry := self.entries.get(definition.name):
            remarks = [line for line in lines[entry.lines] if plain(line).startswith("#")]
            lines[entry.lines] = [*remarks, *_spelled(definition)]
        else:
            lines += ["", *_spelled(definition)]
        return parse_library(self.path, "\n".join([*lines, ""]).encode())


def new_library(path: Path) -> Library:
    return Library(path, _FIRST_LINE, {})


def read_library(path: Path) -> Library:
    """The file as it is now. It is read every time, since its date may not show a change."""
    try:
        content = read_bytes(path)
    except ModelError as error:
        return Library(path, "", {}, error)
    return _remembered(path, content, current_language())


def read_bytes(path: Path) -> bytes:
    """Up to one byte more than the limit."""
    try:
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(min(path.stat().st_size, MOST_BYTES) + 1)
        cause = tr("there is no such file")
    except OSError as error:
        cause = str(error.strerror or error)
    reason = tr("cannot be read ({cause}). Check the file and its folder.", cause=cause)
    raise ModelError(reason, Place(str(path)))


def decoded(content: bytes) -> str:
    """Text as any editor saves it. The code page of an old one can only alter accents."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    else:
        encoding = _OLD
        content = content.removeprefix(codecs.BOM_UTF8)
        with suppress(UnicodeDecodeError):
            content.decode()
            encoding = "utf-8"
    return re.sub(r"\r*\n|\r", "\n", content.decode(encoding, "replace")).removesuffix("\x1a")


def parse_library(path: Path, content: bytes) -> Library:
    text = decoded(content)
    try:
        if len(content) > MOST_BYTES:
            reason = tr("is larger than {most} bytes. Split it into several.", most=MOST_BYTES)
            raise ModelError(reason, Place(str(path)))
        return Library(path, text, _entries(path, text))
    except ModelError as error:
        if not text.isascii() and text.split() == content.decode(_OLD, "replace").split():
            advice = tr("If the line has accents, save the file as UTF-8.")
            return Library(path, text, {}, ModelError(f"{error.reason} {advice}", error.place))
        return Library(path, text, {}, error)


@lru_cache(maxsize=128)
def _remembered(path: Path, content: bytes, _language: str) -> Library:
    return parse_library(path, content)


def _entries(path: Path, text: str) -> dict[str, Entry]:
    def place(index: int) -> Place:
        return Place(tr("{path}, line {line}", path=path, line=index + 1))

    numbered = enumerate(map(plain, text.split("\n")))
    lines = ((index, line) for index, line in numbered if line and not line.startswith("#"))
    index, line = next(lines, (0, ""))
    _check_version(line, place(index))
    entries: dict[str, Entry] = {}
    draft, start = None, 0
    for index, line in lines:
        key, _, value = (part.strip() for part in line.partition(":"))
        key, item = key.lower(), Item(value or None, place(index))
        if draft is None and key == "function":
            draft, start = Draft(item), index
        elif draft is not None and key == "function":
            break
        elif draft is not None and line.lower() == "end":
            definition, draft = checked(draft), None
            if definition.name in entries:
                reason = tr("defines {name} a second time. Keep one.", name=definition.name)
                raise ModelError(reason, place(start))
            entries[definition.name] = Entry(definition, slice(start, index + 1))
        elif draft is None or not _add(draft, key, value, item.place):
            reason = tr(
                "{text} is not expected here. Mend the line, or restore the file from a copy.",
                text=quoted(line),
            )
            raise ModelError(reason, item.place)
    if draft is not None:
        reason = tr(
            'this function has no line "end", so rules may be missing. Complete it, or restore '
            "the file from a copy."
        )
        raise ModelError(reason, place(start))
    return entries


def _check_version(line: str, place: Place) -> None:
    found = _VERSION.fullmatch(fold(line))
    if found is None or int(found[1]) < 1:
        reason = tr('is not the start of a library, which reads "{line}".', line=_FIRST_LINE)
        raise ModelError(reason, place)
    if int(found[1]) > FORMAT:
        reason = tr(
            "has format {found}, and this version reads up to format {known}. Upgrade supercab-py.",
            found=int(found[1]),
            known=FORMAT,
        )
        raise ModelError(reason, place)


def _add(draft: Draft, key: str, value: str, place: Place) -> bool:
    """False if the line has no place in a function."""
    if key in ("description", "dimension") and getattr(draft, key) is None:
        setattr(draft, key, Item(value, place))
    elif key == "argument":
        draft.arguments.append([Item(part, place) for part in value.partition("|")[::2]])
    elif key in _PARTS:
        if value.count("|") != _PARTS[key].count("|"):
            reason = tr('is not a whole rule. Write it as "{line}".', line=f"{key}: {_PARTS[key]}")
            raise ModelError(reason, place)
        rules = draft.rates if key == "rate" else draft.states
        rules.append([Item(part, place) for part in value.split("|")])
    else:
        return False
    return True


def _spelled(definition: Definition) -> list[str]:
    rules = definition.rules
    lines = [f"description: {definition.description}"] if definition.description else []
    lines += [
        f"argument: {name} | {meaning}" if meaning else f"argument: {name}"
        for name, meaning in zip(definition.arguments, definition.meanings, strict=True)
    ]
    lines.append(f"dimension: {rules.dimension.text}")
    lines += [
        f"{key}: " + " | ".join(term.text for term in (rule.value, *rule.position))
        for key, listed in (("rate", rules.rates), ("state", rules.states))
        for rule in listed
    ]
    return [f"function: {definition.name}", *(f"  {line}" for line in lines), "end"]
