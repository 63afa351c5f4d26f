"""A worker process in supercab-py's own environment, started on demand and again if it dies."""

from __future__ import annotations

import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from .channel import GREETING, Channel, Disconnected

# Calc sets these for its own Python and libraries.
_CALC_VARIABLES = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
# Without a pause, a broken installation would be tried again by each cell of a workbook.
_SECONDS_BETWEEN_FAILED_STARTS = 5.0


class Worker:
    """`make_bridge` gives each new process its own table of borrowed objects."""

    def __init__(self, command: Sequence[str], make_bridge: Callable[[], Any]) -> None:
        self._command = command
        self._make_bridge = make_bridge
        self._lock = threading.RLock()
        self._process: subprocess.Popen[bytes] | None = None
        self._next_start = 0.0
        self._failure = ""

    def request(self, verb: str, document: Any, *arguments: Any) -> Any:
        """Raises Disconnected if the worker cannot start, or dies on the way."""
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._start()
            process = self._process
            try:
                return self._channel.request(verb, self._bridge.encode(document), *arguments)
            except Disconnected:
                if process is self._process:
                    self.stop()
                raise

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with suppress(OSError), process:
                pass

    def _start(self) -> None:
        self.stop()
        if time.monotonic() >= self._next_start:
            try:
                self._launch()
                return
            except OSError as error:
                self.stop()
                self._failure = str(error)
                self._next_start = time.monotonic() + _SECONDS_BETWEEN_FAILED_STARTS
        raise Disconnected(self._failure)

    def _launch(self) -> None:
        with tempfile.TemporaryFile() as log:
            process = self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env={key: text for key, text in os.environ.items() if key not in _CALC_VARIABLES},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            assert process.stdin is not None and process.stdout is not None
            if not any(line.endswith(GREETING) for line in process.stdout):
                log.seek(0)
                raise OSError(log.read()[-600:].decode(errors="replace"))
        self._bridge = self._make_bridge()
        self._channel = Channel(process.stdout, process.stdin)
        self._channel.handlers = {"uno": self._bridge.operate}
