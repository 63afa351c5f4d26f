"""The Python process behind the add-in, and the two entry points that its VBA calls.

A command makes Excel calculate, so `calculate` is called while `perform` waits. Neither keeps any
state between calls, and neither takes a lock.
"""

import os
import sys
from collections.abc import Callable
from typing import Any

import xlwings

from supercab_py.errors import ModelError
from supercab_py.functions import registry
from supercab_py.functions.cells import CellError
from supercab_py.hosts.excel.failure_log import log_failure
from supercab_py.hosts.excel.values import UNEXPECTED, argument_from_excel, result_for_excel
from supercab_py.language import speaking


def serve(clsid: str) -> None:
    from xlwings import com_server

    # Excel's current folder may be that of a received workbook, and could not be deleted.
    os.chdir(sys.prefix)
    com_server.serve(clsid)  # type: ignore[no-untyped-call]


def _unconverted(entry_point: Callable[..., Any]) -> Callable[..., Any]:
    """Expose `entry_point` without xlwings' conversions, which read an error cell as empty."""

    def exposed(*request):  # type: ignore[no-untyped-def]  # xlwings reads hints as converters
        return entry_point(*request)

    exposed.__doc__ = entry_point.__doc__
    return xlwings.func(xlwings.arg("request", "raw")(xlwings.ret("raw")(exposed)))


@_unconverted
def calculate(
    name: str, language: str, rows: int, columns: int, *arguments: object
) -> list[list[object]]:
    """The value of a formula entered over `rows` and `columns`."""
    try:
        entry = registry.find(name)
        if entry is None:
            return result_for_excel([[CellError("#NAME?")]])
        given = [argument_from_excel(argument) for argument in arguments]
        with speaking(language):
            return result_for_excel(entry.call(given, (rows, columns)))
    except ModelError as error:
        return result_for_excel([[CellError(error.code)]])
    except Exception:
        log_failure(name)
        return result_for_excel([[CellError(UNEXPECTED)]])


@_unconverted
def perform(
    action: str, language: str, target: object, command: str, answers: str
) -> list[list[object]]:
    """Whether an action of the ribbon succeeded, and what to tell the user."""
    from supercab_py.hosts.excel.actions import perform_action

    with speaking(language):
        return [list(perform_action(action, target, command, answers))]
