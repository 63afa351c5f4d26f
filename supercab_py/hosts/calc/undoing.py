"""Calc's record of what can be undone."""

from collections.abc import Iterator
from contextlib import contextmanager

from supercab_py.hosts.calc.remote import Office, Uno


@contextmanager
def one_undo_step(office: Office, document: Uno, title: str) -> Iterator[None]:
    """Whatever is done within is undone together, and at once if an error is raised."""
    undo, was_modified = document.getUndoManager(), document.isModified()
    undo.enterUndoContext(title)
    # Calc drops an empty step, and a rollback would then undo the user's own last action.
    undo.addUndoAction(office.operate("empty undo action"))
    try:
        yield
    except Exception:
        undo.leaveUndoContext()
        undo.undo()
        undo.clearRedo()
        document.setModified(was_modified)
        raise
    undo.leaveUndoContext()


@contextmanager
def unrecorded(document: Uno) -> Iterator[None]:
    undo = document.getUndoManager()
    undo.lock()
    try:
        yield
    finally:
        undo.unlock()
