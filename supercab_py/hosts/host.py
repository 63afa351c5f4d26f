"""What every host offers, and the one way in which a command is run on it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Protocol

from supercab_py.commands.questions import ask
from supercab_py.commands.registry import Outcome, find_command
from supercab_py.commands.workbook.edits import Edit
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.files import write_atomically


class Host(Protocol):
    """One open workbook."""

    def snapshot(self) -> Snapshot:
        """The workbook now, with up-to-date values."""

    def apply(self, edits: Sequence[Edit]) -> None:
        """Make the edits and recalculate."""

    def save_copy(self, path: Path, edits: Sequence[Edit]) -> None:
        """Save a copy that has the edits, and leave the workbook as it is."""

    def open(self, path: Path) -> None:
        """Show a file to the user."""

    def progress(self, share_done: float) -> None:
        """Show how far the work is, and raise `Cancelled` if the user asks to stop."""


def run_command(host: Host, name: str, answers: Mapping[str, str]) -> Outcome:
    """Run a command. If it raises ModelError or Cancelled, nothing has changed."""
    outcome = ask(find_command(name), host.snapshot(), answers, host.progress)
    for path, content in outcome.files.items():
        write_atomically(path, content, make_folder=True)
    if outcome.copy_to is not None:
        host.save_copy(outcome.copy_to, outcome.edits)
    elif outcome.edits:
        host.apply(outcome.edits)
    if outcome.opens is not None:
        host.open(outcome.opens)
    return outcome
