"""A workbook open in Excel, as a `Host`."""

import ctypes
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from supercab_py.commands.workbook.edits import Edit, Relink, touched_area
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import Cancelled, ModelError, Place
from supercab_py.files import refuse_to_replace
from supercab_py.hosts.excel.com import Com, ComError, excel_says, temporarily
from supercab_py.hosts.excel.editing import Editor
from supercab_py.hosts.excel.reading import read_snapshot, saved_path
from supercab_py.hosts.excel.refusals import refuse_early
from supercab_py.language import tr

_MANUAL, _NO_KEY, _A1 = -4135, 0, 1
_SUFFIX_OF_FORMAT = {51: ".xlsx", 52: ".xlsm"}
_SECONDS_BETWEEN_REPORTS = 0.1


class ExcelHost:
    def __init__(self, book: Com) -> None:
        self._book = book
        self._application = book.Application
        self._last_report = 0.0

    def snapshot(self) -> Snapshot:
        # A key pressed during the calculation would otherwise leave old values.
        with temporarily(self._application, CalculationInterruptKey=_NO_KEY, ReferenceStyle=_A1):
            self._application.Calculate()
            return read_snapshot(self._book)

    def apply(self, edits: Sequence[Edit]) -> None:
        refuse_early(self._book, edits)
        with self._quietly():
            editor = Editor(self._book)
            try:
                for done, edit in enumerate(edits):
                    self._show(done / len(edits), tr("SUPERCAB: writing, {percent} %"))
                    _make(editor, edit)
            except BaseException as error:
                if not editor.take_back():
                    reason = tr(
                        "{cause} The workbook could not be put back as it was: close it without "
                        "saving, or check it.",
                        cause=error,
                    )
                    raise ModelError(reason) from error
                raise
            else:
                editor.finish()
            finally:
                self._application.Calculate()

    def save_copy(self, path: Path, edits: Sequence[Edit]) -> None:
        from supercab_py.hosts.xlsx.host import FileHost

        suffix = _SUFFIX_OF_FORMAT.get(self._book.FileFormat)
        if suffix is None or self._book.HasPassword:
            reason = tr("cannot be copied in this form. Save it as .xlsx, without a password.")
            raise ModelError(reason, Place(self._book.Name))
        refuse_to_replace(saved_path(self._book), path)
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            draft = Path(folder) / f"copy{suffix}"
            self._book.SaveCopyAs(str(draft))
            FileHost(draft).save_copy(path, edits)

    def open(self, path: Path) -> None:
        if path.suffix.lower() in _SUFFIX_OF_FORMAT.values():
            books = self._application.Workbooks
            # Opening it a second time would discard the user's changes.
            opened = [book for book in books if saved_path(book) == path]
            book = opened[0] if opened else books.Open(str(path))
            book.Activate()
            if not opened:
                # The add-in mends no workbook that opens while a command runs.
                ExcelHost(book).apply([Relink()])
                book.Saved = True
        elif sys.platform == "win32":
            os.startfile(path)

    def progress(self, share_done: float) -> None:
        if self._show(share_done, tr("SUPERCAB: {percent} % (Esc to cancel)")) and escape_pressed():
            raise Cancelled

    def _show(self, share_done: float, text: str) -> bool:
        """Update the status bar, unless that has just been done."""
        now = time.monotonic()
        if now - self._last_report < _SECONDS_BETWEEN_REPORTS:
            return False
        self._last_report = now
        self._application.StatusBar = text.format(percent=int(100 * share_done))
        return True

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        try:
            with temporarily(
                self._application,
                ScreenUpdating=False,
                EnableEvents=False,
                DisplayAlerts=False,
                ReferenceStyle=_A1,
                CalculationInterruptKey=_NO_KEY,
                Calculation=_MANUAL,
            ):
                yield
        finally:
            self._application.StatusBar = False


def escape_pressed() -> bool:
    """Excel reads no keys while it waits for Python, so the keyboard itself is asked."""
    if sys.platform == "win32":
        user = ctypes.windll.user32
        window_class = ctypes.create_unicode_buffer(32)
        user.GetClassNameW(user.GetForegroundWindow(), window_class, len(window_class))
        # Windows puts a "Ghost" in place of a window that does not answer.
        return window_class.value in ("XLMAIN", "Ghost") and bool(
            user.GetAsyncKeyState(0x1B) & 0x8000
        )
    return False


def _make(editor: Editor, edit: Edit) -> None:
    try:
        editor.make(edit)
    except ComError as error:
        reason = tr(
            "Excel refused a change ({cause}). Check for merged cells, tables and filters there.",
            cause=excel_says(error),
        )
        area = touched_area(edit)
        raise ModelError(reason, area.place if area else None) from error
