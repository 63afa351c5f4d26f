"""Calc's objects, used from our own Python through `extension/bridge.py`.

As everywhere in Calc's API, a name with a capital is a property and any other is a method.
An enumeration is read as its name.
"""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

from supercab_py.hosts.calc.extension.channel import Channel

# A remote object, or a value read from one.
Uno = Any

# In a batch: the handle that its result is to have, an operation, and its encoded operands.
_Step = tuple[int, str, Any]

_API = "com.sun.star."
_PLAIN = (str, float, int, bool, bytes, type(None))


class Struct(SimpleNamespace):
    """A structure, held by value. `kind` is its full type name."""


def struct(kind: str, **fields: object) -> Struct:
    return Struct(kind=_API + kind, **fields)


def enum(kind: str, value: str) -> dict[str, object]:
    return {"enum": _API + kind, "value": value}


def typed(kind: str, value: object) -> dict[str, object]:
    """An argument whose type Calc cannot guess, such as "[]com.sun.star.awt.Point"."""
    return {"any": kind, "value": value}


def options(**values: object) -> tuple[Struct, ...]:
    """A list of named values, as loading and saving take."""
    return tuple(struct("beans.PropertyValue", Name=name, Value=values[name]) for name in values)


def assign(target: Uno, **properties: object) -> None:
    for name, value in properties.items():
        setattr(target, name, value)


def assign_together(target: Uno, properties: dict[str, object]) -> None:
    """As `assign`, in one call, for the objects that offer it."""
    target.setPropertyValues(list(properties), list(properties.values()))


def elements(container: Uno) -> Iterator[Uno]:
    return (container.getByIndex(index) for index in range(container.getCount()))


class Office:
    """The running LibreOffice at the other end of `channel`."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self.released: list[int] = []
        self._batch: list[_Step] | None = None
        # The bridge numbers its own handles from 0 up.
        self._promised_handles = itertools.count(-1, -1)

    @cached_property
    def context(self) -> Uno:
        return self.operate("context")

    @cached_property
    def desktop(self) -> Uno:
        return self.service("frame.Desktop")

    def service(self, name: str, *arguments: object) -> Uno:
        manager = self.context.getServiceManager()
        if not arguments:
            return manager.createInstanceWithContext(_API + name, self.context)
        return manager.createInstanceWithArgumentsAndContext(_API + name, arguments, self.context)

    def operate(self, operation: str, *operands: object) -> Uno:
        if self._batch is None:
            return self._request(operation, _encode(operands))
        handle = next(self._promised_handles)
        self._batch.append((handle, operation, _encode(operands)))
        return Remote(self, handle)

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Send all the operations within as one request, at the end.

        Each gives a `Remote` in place of its result, even of a number: `values` reads those after.
        """
        steps: list[_Step] = []
        self._batch = steps
        try:
            yield
        finally:
            self._batch = None
        self._request("batch", tuple(steps))

    def values(self, promised: Sequence[Uno]) -> Uno:
        """What the results of a batch turned out to be. Lists may be nested."""
        return self.operate("values", *promised)

    def decode(self, value: Any) -> Uno:
        if isinstance(value, tuple):
            return tuple(each if type(each) in _PLAIN else self.decode(each) for each in value)
        if not isinstance(value, dict):
            return value
        if "handle" in value:
            return Remote(self, value["handle"])
        fields = {name: self.decode(field) for name, field in value["fields"].items()}
        return Struct(kind=value["struct"], **fields)

    def _request(self, operation: str, encoded: Any) -> Uno:
        released, self.released = self.released, []
        return self.decode(self._channel.request("uno", operation, encoded, released))


class Remote:
    _office: Office
    _handle: int

    def __init__(self, office: Office, handle: int) -> None:
        vars(self).update(_office=office, _handle=handle)

    def __getattr__(self, name: str) -> Uno:
        if name.startswith("_"):
            raise AttributeError(name)
        if name[0].isupper():
            return self._office.operate("get", self, name)
        return partial(self._call, name)

    def __setattr__(self, name: str, value: object) -> None:
        self._office.operate("set", self, name, value)

    def __del__(self) -> None:
        self._office.released.append(self._handle)

    def _call(self, name: str, *arguments: object) -> Uno:
        return self._office.operate("call", self, name, arguments)


def _encode(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return tuple(each if type(each) in _PLAIN else _encode(each) for each in value)
    if isinstance(value, Remote):
        return {"handle": value._handle}
    if isinstance(value, Struct):
        fields = {name: _encode(field) for name, field in vars(value).items() if name != "kind"}
        return {"struct": value.kind, "fields": fields}
    if isinstance(value, dict):
        return {key: _encode(each) for key, each in value.items()}
    # Calc's Python could not load a numpy number.
    return float(value) if isinstance(value, float) else getattr(value, "item", lambda: value)()
