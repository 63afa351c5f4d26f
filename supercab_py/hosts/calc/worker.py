"""The process that the extension starts, and talks to over its standard input and output."""

import os
import sys
from typing import Any

from supercab_py.hosts.calc.cell_calls import CellCalls, Rows
from supercab_py.hosts.calc.extension.channel import GREETING, Channel
from supercab_py.hosts.calc.remote import Office
from supercab_py.language import speaking


class Requests:
    """What the extension may ask for."""

    def __init__(self, channel: Channel) -> None:
        self._office = Office(channel)
        self._cells = CellCalls()

    def cell(
        self, document: Any, revision: int | None, name: str, arguments: Any, locale: str
    ) -> tuple[Rows, str]:
        with speaking(locale):
            return self._cells.answer(self._office.decode(document), revision, name, arguments)

    def command(self, document: Any, request: str, locale: str) -> tuple[str, bool]:
        from supercab_py.hosts.calc.menu import run_from_menu

        with speaking(locale):
            return run_from_menu(self._office, self._office.decode(document), request)

    def event(self, document: Any, event: str, locale: str) -> tuple[str, bool]:
        from supercab_py.hosts.calc.menu import follow_event

        with speaking(locale):
            notice = follow_event(self._office.decode(document), event)
        return notice, bool(notice)


def open_channel() -> Channel:
    """Take the standard streams for ourselves, so that no library can read or print in them."""
    sys.stdout.flush()
    reader, writer = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    writer.write(GREETING)
    writer.flush()
    return Channel(reader, writer)


def main() -> None:
    channel = open_channel()
    requests = Requests(channel)
    channel.handlers = {"cell": requests.cell, "command": requests.command, "event": requests.event}
    channel.serve()


if __name__ == "__main__":
    main()
