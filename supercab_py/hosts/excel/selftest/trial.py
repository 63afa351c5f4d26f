"""What the trials share: a workbook to spoil, and turning a failure into a finding."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from supercab_py.hosts.excel import ADD_IN
from supercab_py.hosts.excel.com import Com, ComError, excel_says
from supercab_py.hosts.finding import Finding

SHEET = "Trial"
MACRO = f"'{ADD_IN}'!SupercabRibbon.Perform"


class Mismatch(Exception):
    """Excel did not give what Python gives."""


def attempt(subject: str, trial: Callable[[], str], remedy: str = "") -> Finding:
    """`trial` returns what it saw. Whatever it raises is a finding, and the next trial runs."""
    try:
        return Finding(subject, True, trial())
    except Mismatch as error:
        return Finding(subject, False, str(error), remedy)
    except Exception as error:
        cause = excel_says(error) if isinstance(error, ComError) else str(error)
        return Finding(subject, False, f"{type(error).__name__}: {cause}", remedy)


@contextmanager
def scratch_book(application: Com) -> Iterator[Com]:
    book = application.Workbooks.Add()
    try:
        book.Worksheets(1).Name = SHEET
        yield book
    finally:
        book.Close(False)


def run_in_add_in(application: Com, book: Com, command: str, answers: Mapping[str, str]) -> None:
    succeeded, message = application.Run(MACRO, "run", book, command, json.dumps(dict(answers)))
    if not succeeded:
        raise Mismatch(message)
