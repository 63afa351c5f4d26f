"""The one list of commands, from which the ribbon, the Calc menu and `supercab run` are made."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from supercab_py.commands.workbook.edits import Edit
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.errors import ModelError
from supercab_py.functions.declaration import Declaration, import_each_module, read_declaration
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr, translatable

# In the order of the ribbon.
GROUPS = (
    MODELS := translatable("Model entry"),
    RESULTS := translatable("Results"),
    BLOCKS := translatable("Architecture blocks"),
    DECISIONS := translatable("Optimisation and uncertainty"),
    LIBRARIES := translatable("Custom functions"),
    SHEET := translatable("Sheet"),
    SHARING := translatable("Sharing"),
    HELP := translatable("Help"),
)


@dataclass(frozen=True)
class Request:
    """What a command works on. `settings` override those of a form, as --set NAME=VALUE does."""

    book: Snapshot
    settings: Mapping[str, str] = field(default_factory=dict)
    progress: Progress = unwatched


@dataclass(frozen=True)
class Outcome:
    """What a command wants done, and what to tell the user.

    With `copy_to`, the edits go to a copy saved there and the workbook itself is untouched.
    `files` are written whole, then `opens` is shown: a workbook in the host, else by the system.
    """

    edits: Sequence[Edit] = ()
    message: str = ""
    copy_to: Path | None = None
    files: Mapping[Path, bytes] = field(default_factory=dict)
    opens: Path | None = None


Run = TypeVar("Run", bound=Callable[..., Outcome])


@dataclass(frozen=True)
class Command:
    """A command as hosts see it. `label` and `group` are English: give them to `tr`.

    `icon` is an Office imageMso. Buttons are sorted by `rank` within their group. `reads` names
    the parameters that are files to open; any other `Path` is one to save.
    """

    name: str
    function: Callable[..., Outcome]
    label: str
    group: str
    icon: str
    rank: int
    large: bool
    reads: tuple[str, ...] = ()

    @cached_property
    def declaration(self) -> Declaration:
        """The summary is the tip. The parameters are the questions that a host asks first."""
        return read_declaration(self.function, given_by_host="request")


_registered: dict[str, Command] = {}


def command(
    label: str,
    *,
    group: str,
    icon: str,
    rank: int = 50,
    large: bool = False,
    reads: tuple[str, ...] = (),
) -> Callable[[Run], Run]:
    """Declare `def matrix_entry(request, states: int = 3) -> Outcome` as `matrix-entry`.

    A parameter after `request` is an int, a float, a bool, a str, a Path or a Literal of texts.
    """

    def register(function: Run) -> Run:
        name = function.__name__.strip("_").replace("_", "-")
        _registered[name] = Command(name, function, label, group, icon, rank, large, reads)
        return function

    return register


def commands() -> list[Command]:
    """Every command, in the order of the ribbon."""
    list(import_each_module("supercab_py.commands"))
    return sorted(
        _registered.values(), key=lambda entry: (GROUPS.index(entry.group), entry.rank, entry.name)
    )


def find_command(name: str) -> Command:
    known = {entry.name: entry for entry in commands()}
    found = known.get(name.strip().lower().replace("_", "-"))
    if found is None:
        reason = tr(
            "There is no command {name}. Choose one of: {names}.",
            name=quoted(name),
            names=", ".join(known),
        )
        raise ModelError(reason)
    return found
