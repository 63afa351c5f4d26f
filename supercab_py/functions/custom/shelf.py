"""The user's libraries as they are at this moment, so that no process serves an old definition."""

import os
from dataclasses import dataclass
from pathlib import Path

from supercab_py.errors import ModelError, Place
from supercab_py.files import user_folder
from supercab_py.functions.custom.definition import Definition
from supercab_py.functions.custom.library import Library, decoded, read_bytes, read_library
from supercab_py.functions.expressions.tokens import listed
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

SUFFIX = ".txt"

_STATES = {"loaded": True, "unloaded": False}
_HEADING = "# The libraries of custom functions. Load and Unload keep this list."


def libraries_folder() -> Path:
    return user_folder().resolve() / "libraries"


def list_path() -> Path:
    return user_folder() / "libraries.txt"


@dataclass(frozen=True)
class Shelf:
    """An unloaded library is remembered, to tell a cell that still calls it what to do."""

    loaded: tuple[Library, ...] = ()
    unloaded: tuple[Path, ...] = ()
    fault: ModelError | None = None

    def knows(self, name: str) -> bool:
        return any(name in each.names for each in self.loaded) or bool(self._put_away(name))

    def definition(self, name: str) -> Definition:
        """What a name in capitals stands for. Nothing is chosen between rivals."""
        holders = [each for each in self.loaded if name in each.names]
        if not holders:
            raise self._absent(name)
        for other in holders:
            if other.fault:
                raise other.fault.at(other.fault.place or Place(name))
            if other.entries[name].definition != holders[0].entries[name].definition:
                reason = tr(
                    "is defined in one way in {one} and in another in {other}. Unload one of "
                    "them, or rename a function.",
                    one=holders[0].path,
                    other=other.path,
                )
                raise ModelError(reason, Place(name))
        return holders[0].entries[name].definition

    def definitions(self) -> list[Definition]:
        """One for each name in a sound library, in alphabetical order."""
        entries = {name: entry for each in self.loaded for name, entry in each.entries.items()}
        return [entries[name].definition for name in sorted(entries)]

    def faults(self) -> list[ModelError]:
        return list(filter(None, [self.fault, *(each.fault for each in self.loaded)]))

    def with_loaded(self, library: Library) -> "Shelf":
        """Refused if the library is damaged, or disagrees with another."""
        if library.fault:
            raise library.fault
        others = self.without(library.path)
        sound = Shelf((*(each for each in others.loaded if not each.fault), library))
        for name in library.entries:
            sound.definition(name)
        return Shelf((*others.loaded, library), others.unloaded[:-1])

    def without(self, path: Path) -> "Shelf":
        loaded = tuple(each for each in self.loaded if each.path != path)
        return Shelf(loaded, (*(each for each in self.unloaded if each != path), path))

    def listing(self) -> bytes:
        """The content of the list. Paths in the user's folder are relative, so that it can move."""
        folder, lines = libraries_folder(), [_HEADING]
        states = [("loaded", each.path) for each in self.loaded]
        for state, path in states + [("unloaded", path) for path in self.unloaded]:
            lines.append(f"{state}: {path.name if path.parent == folder else path}")
        return "\n".join([*lines, ""]).encode(errors="replace")

    def _put_away(self, name: str) -> Path | None:
        return next((path for path in self.unloaded if name in read_library(path).names), None)

    def _absent(self, name: str) -> ModelError:
        if path := self._put_away(name):
            reason = tr("is in {path}, which is not loaded. Use Load library.", path=path)
            return ModelError(reason, Place(name))
        said = [
            tr(
                "No loaded library defines {name}. Use Load library or Create function, or give "
                "MARKOV_PERSO the range of its form.",
                name=quoted(name),
            )
        ]
        if names := [each.name for each in self.definitions()]:
            said.append(tr("Loaded functions: {names}.", names=listed(names)))
        return ModelError(" ".join([*said, *map(str, self.faults())]))


def read_shelf() -> Shelf:
    """Never raises: what is wrong is told to the calls that it concerns."""
    try:
        states = _read_list(list_path())
    except ModelError as error:
        return Shelf(fault=error)
    loaded = tuple(read_library(path) for path, is_loaded in states.items() if is_loaded)
    return Shelf(loaded, tuple(path for path, is_loaded in states.items() if not is_loaded))


def _read_list(path: Path) -> dict[Path, bool]:
    try:
        lines = decoded(read_bytes(path)).split("\n")
    except ModelError:
        if os.path.lexists(path):
            raise
        return {}
    folder, states = libraries_folder(), {}
    for number, line in enumerate(map(str.strip, lines), 1):
        state, _, name = map(str.strip, line.partition(":"))
        if state in _STATES and name:
            states[folder / name] = _STATES[state]
        elif line and not line.startswith("#"):
            reason = tr(
                "{text} is not expected here. Mend the line, or delete this list and load your "
                "libraries again.",
                text=quoted(line),
            )
            raise ModelError(reason, Place(tr("{path}, line {line}", path=path, line=number)))
    return states
