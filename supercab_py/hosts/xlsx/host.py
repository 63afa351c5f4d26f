"""A workbook file as a host. Edits patch its own parts, so all that they do not touch is kept."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Edit, Select
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError, Place
from supercab_py.files import write_atomically
from supercab_py.functions.cells import Grid
from supercab_py.hosts.xlsx.editing import apply_edits
from supercab_py.hosts.xlsx.opening import new_workbook, open_workbook, reporting_damage
from supercab_py.hosts.xlsx.recalculation import Calculation, recalculate
from supercab_py.hosts.xlsx.workbook import Workbook
from supercab_py.language import tr


class FileHost:
    """Nothing reaches the disk before `save`. Values are computed when they are first needed."""

    def __init__(self, path: Path | None) -> None:
        self.path = None if path is None else Path(path)
        self._book = new_workbook() if self.path is None else open_workbook(self.path)
        self._calculation: Calculation | None = None
        self._slow_results: dict[str, Grid] = {}
        self._pointed: Area | None = None

    @classmethod
    def new(cls) -> "FileHost":
        """A workbook with one empty sheet, "Sheet1"."""
        return cls(None)

    def calculation(self) -> Calculation:
        if self._calculation is None:
            self._calculation = recalculate(self._book, self.path, self._slow_results)
        return self._calculation

    def snapshot(self) -> Snapshot:
        """The selection that a file was saved with is not taken as the user's choice."""
        book = self.calculation().snapshot
        return replace(book, selection=self._pointed, pointed=True) if self._pointed else book

    def point_at(self, area: Area) -> None:
        """Choose the selection for the next command, with no change to the file."""
        self._pointed = area._replace(sheet=self._book.sheet(area.sheet).name)

    def apply(self, edits: Sequence[Edit]) -> None:
        """All the edits are made, or none."""
        self._book, self._calculation = self._edited(edits), None
        for edit in edits:
            if isinstance(edit, Select):
                self.point_at(edit.area)

    def save(self, path: Path) -> None:
        self.check_target(path)
        write_atomically(path, self.as_bytes())

    def as_bytes(self) -> bytes:
        """The file, with fresh values."""
        self.calculation()
        return self._book.package.to_bytes()

    def save_copy(self, path: Path, edits: Sequence[Edit]) -> None:
        self.check_target(path)
        book = self._edited(edits)
        recalculate(book, path, self._slow_results)
        write_atomically(path, book.package.to_bytes())

    def check_target(self, path: Path) -> None:
        """Refuse a name that Excel would not open, or a file that someone is editing."""
        suffix = self._book.suffix
        if path.suffix.lower() != suffix:
            reason = tr(
                "must end in {suffix}, or Excel will not open it. Rename it.", suffix=suffix
            )
            raise ModelError(reason, Place(str(path)))
        for lock in (f"~${path.name}", f".~lock.{path.name}#"):
            if path.exists() and path.with_name(lock).exists():
                reason = tr(
                    "is open in Excel or Calc. Close it, or choose another name. If it is not "
                    "open, delete {lock} from its folder.",
                    lock=lock,
                )
                raise ModelError(reason, Place(str(path)))

    def open(self, path: Path) -> None:
        """There is no window to show a file in."""

    def progress(self, share_done: float) -> None:
        """There is no status bar, and Ctrl+C stops the work by itself."""

    def _edited(self, edits: Sequence[Edit]) -> Workbook:
        for sheet in self._book.sheets:
            sheet.tidy()
        book = Workbook(self._book.package.copy())
        with reporting_damage(book.package.path):
            apply_edits(book, edits)
        return book
