"""Lends Calc's objects to the process at the other end of a channel (see `remote.py`).

Objects cross as numbered handles. Structures and enumerations cross by value, as dicts.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import uno
import unohelper
from com.sun.star.document import XUndoAction

_PLAIN = (str, float, int, bool, type(None))


class EmptyUndoAction(unohelper.Base, XUndoAction):  # type: ignore[misc]
    Title = "SUPERCAB"

    def undo(self) -> None:
        """There is nothing to take back, or to do again."""

    redo = undo


class Bridge:
    def __init__(self, context: Any) -> None:
        self._context = context
        self._lent: dict[int, Any] = {}
        self._handles = itertools.count()
        self._operations: dict[str, Callable[..., Any]] = {
            "context": lambda: self._context,
            "get": getattr,
            "set": setattr,
            "call": uno.invoke,
            "values": lambda *values: values,
            "empty undo action": EmptyUndoAction,
        }

    def operate(self, operation: str, operands: Any, released: Sequence[int]) -> Any:
        try:
            if operation != "batch":
                return self.encode(self._perform(operation, operands))
            for handle, *step in operands:
                self._lent[handle] = self._perform(*step)
            return None
        finally:
            # A batch that failed has not lent all its handles.
            for handle in released:
                self._lent.pop(handle, None)

    def encode(self, value: Any) -> Any:
        if isinstance(value, _PLAIN):
            return value
        if isinstance(value, tuple):
            return tuple(map(self.encode, value))
        if isinstance(value, (uno.Enum, uno.Char, uno.ByteSequence)):
            return value.value
        if isinstance(value, uno.Type):
            return value.typeName
        if hasattr(type(value), "__pyunostruct__"):
            names = [name for name in dir(value.value) if name[0].isupper()]
            fields = {name: self.encode(getattr(value, name)) for name in names}
            return {"struct": value.__pyunostruct__, "fields": fields}
        handle = next(self._handles)
        self._lent[handle] = value
        return {"handle": handle}

    def _perform(self, operation: str, operands: Any) -> Any:
        return self._operations[operation](*self._decode(operands))

    def _decode(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(self._decode, value))
        if isinstance(value, bytes):
            return uno.ByteSequence(value)
        if not isinstance(value, dict):
            return value
        if "handle" in value:
            return self._lent[value["handle"]]
        if "enum" in value:
            return uno.Enum(value["enum"], value["value"])
        if "any" in value:
            return uno.Any(value["any"], self._decode(value["value"]))
        struct = uno.createUnoStruct(value["struct"])
        for name, field in value["fields"].items():
            setattr(struct, name, self._decode(field))
        return struct
