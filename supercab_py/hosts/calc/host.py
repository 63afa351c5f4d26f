"""A document open in LibreOffice Calc, as commands see it."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from supercab_py.commands.workbook.edits import Edit
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.files import refuse_to_replace, write_atomically
from supercab_py.hosts.calc import saving
from supercab_py.hosts.calc.dialogs import Screen
from supercab_py.hosts.calc.editing import Editor
from supercab_py.hosts.calc.identity import TITLE
from supercab_py.hosts.calc.reading import take_snapshot
from supercab_py.hosts.calc.remote import Office, Uno


class CalcHost:
    """`title` names the command in dialogs and in the Undo menu."""

    def __init__(self, office: Office, document: Uno, title: str = TITLE) -> None:
        self._office = office
        self._title = title
        self.document = document
        self.screen = Screen(office, document, title)

    def snapshot(self) -> Snapshot:
        return take_snapshot(self.document)

    def apply(self, edits: Sequence[Edit]) -> None:
        self.screen.end_progress()
        Editor(self._office, self.document, self._title).apply(edits)

    def save_copy(self, path: Path, edits: Sequence[Edit]) -> None:
        self.screen.end_progress()
        saving.filter_for(path)
        refuse_to_replace(saving.path_of(self.document), path)
        with tempfile.TemporaryDirectory() as folder:
            twin, edited = Path(folder, "twin.ods"), Path(folder, f"edited{path.suffix}")
            saving.store(self.document, twin)
            copy = saving.load(self._office, twin, hidden=True)
            try:
                Editor(self._office, copy, self._title).apply(edits)
                saving.store(copy, edited)
            finally:
                copy.close(True)
            write_atomically(path, edited.read_bytes())

    def open(self, path: Path) -> None:
        self.screen.end_progress()
        if path.suffix.lower() in saving.FILTERS:
            saving.load(self._office, path, hidden=False)
        elif self.screen.is_watched:
            shell = self._office.service("system.SystemShellExecute")
            shell.execute(path.resolve().as_uri(), "", 0)

    def progress(self, share_done: float) -> None:
        self.screen.show_progress(share_done)
