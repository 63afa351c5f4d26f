"""Where the user's files live, and writing them whole or not at all."""

import os
import shutil
from pathlib import Path

from supercab_py.errors import ModelError, Place
from supercab_py.language import tr


def user_folder() -> Path:
    """The folder for installed add-ins and libraries. SUPERCAB_HOME moves it."""
    from platformdirs import user_data_path

    chosen = os.environ.get("SUPERCAB_HOME")
    return Path(chosen) if chosen else user_data_path("supercab-py", appauthor=False)


def documents_folder() -> Path:
    """Where new workbooks go when the user names no place."""
    from platformdirs import user_documents_path

    chosen = os.environ.get("SUPERCAB_HOME")
    return Path(chosen) if chosen else user_documents_path() / "supercab-py"


def unused_path(wanted: Path) -> Path:
    """`wanted` if nothing is there, else the first free one of "name 2", "name 3"..."""
    path, count = wanted, 1
    while path.exists():
        count += 1
        path = wanted.with_stem(f"{wanted.stem} {count}")
    return path


def refuse_to_replace(workbook: Path | None, copy: Path) -> None:
    """A copy must not be saved over the workbook that it comes from, under any of its names."""
    if workbook is not None and workbook.exists() and copy.exists() and copy.samefile(workbook):
        reason = tr("is the workbook itself. Choose another name for the copy.")
        raise ModelError(reason, Place(str(copy)))


def write_atomically(path: Path, content: bytes, *, make_folder: bool = False) -> None:
    """Replace `path` in one step, so that a crash or a full disk leaves the old file whole."""
    target = path.resolve()
    draft = target.with_name(f".supercab-{os.urandom(6).hex()}.tmp")
    try:
        if make_folder:
            target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, tr("it is read-only"))
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        reason = tr(
            "cannot be written ({cause}). Close it if it is open, check the folder and its free "
            "space, or choose another name.",
            cause=error.strerror or error,
        )
        raise ModelError(reason, Place(str(path))) from error
