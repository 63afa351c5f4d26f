"""Requests and replies between Calc and a worker, over a pair of pipes.

Either side serves the other's requests while it waits for a reply, so calls may nest.
"""

from __future__ import annotations

import pickle
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any

# Ends whatever the worker's interpreter printed while it started.
GREETING = b"supercab worker ready\n"

_REPLY, _FAILURE = "reply", "failure"
_OLDEST_PROTOCOL = 4


class Disconnected(Exception):
    """The other process is gone."""


class RemoteError(Exception):
    """A request failed on the other side. The arguments are its message and its traceback."""

    def __str__(self) -> str:
        return str(self.args[0])


class Channel:
    def __init__(self, reader: IO[bytes], writer: IO[bytes]) -> None:
        self._reader = reader
        self._writer = writer
        self.handlers: Mapping[str, Callable[..., Any]] = {}

    def request(self, verb: str, *arguments: Any) -> Any:
        self._send(verb, arguments)
        return self._await_reply()

    def serve(self) -> None:
        """Answer requests until the other side leaves."""
        with suppress(Disconnected):
            self._await_reply()

    def _await_reply(self) -> Any:
        while True:
            verb, content = self._receive()
            if verb == _REPLY:
                return content
            if verb == _FAILURE:
                raise RemoteError(*content)
            try:
                self._send(_REPLY, self.handlers[verb](*content))
            except Disconnected:
                raise
            except Exception as error:
                self._send(_FAILURE, (f"{type(error).__name__}: {error}", traceback.format_exc()))

    def _send(self, verb: str, content: Any) -> None:
        message = pickle.dumps((verb, content), _OLDEST_PROTOCOL)
        try:
            self._writer.write(len(message).to_bytes(8, "big") + message)
            self._writer.flush()
        except (OSError, ValueError) as error:
            raise Disconnected from error

    def _receive(self) -> Any:
        return pickle.loads(self._read(int.from_bytes(self._read(8), "big")))

    def _read(self, size: int) -> bytes:
        try:
            content = self._reader.read(size)
        except (OSError, ValueError) as error:
            raise Disconnected from error
        if len(content) < size:
            raise Disconnected
        return content
