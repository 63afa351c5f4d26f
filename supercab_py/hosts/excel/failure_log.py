"""Where an exception that nobody expected is kept: Excel's Python has no console."""

import datetime
import traceback
from contextlib import suppress
from pathlib import Path

from supercab_py import __version__
from supercab_py.errors import ModelError
from supercab_py.files import user_folder, write_atomically


def log_path() -> Path:
    return user_folder() / "excel-last-failure.txt"


def log_failure(doing: str) -> None:
    """Record the exception being handled, in place of the one before."""
    heading = f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} supercab-py {__version__} {doing}"
    text = f"{heading}\n{traceback.format_exc()}"
    with suppress(ModelError):
        write_atomically(log_path(), text.encode(errors="backslashreplace"), make_folder=True)
