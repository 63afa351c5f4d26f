"""Trying a cell function on a form before any formula is written: a fault names its cell."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError
from supercab_py.functions import registry
from supercab_py.functions.cells import Grid


@contextmanager
def on_sheet(areas: Mapping[str, Area], otherwise: Area) -> Iterator[None]:
    """Retell an error about an argument, such as MAT row 2, column 3, of the cell that holds it.

    `areas` are by argument name. An error about anything else is told of `otherwise`.
    """
    try:
        yield
    except ModelError as error:
        raise locate(error, areas, otherwise) from error


def locate(error: ModelError, areas: Mapping[str, Area], otherwise: Area) -> ModelError:
    place = error.place
    if place is None or place.name not in areas:
        return ModelError(str(error), otherwise.place, error.code)
    area = areas[place.name]
    if place.row is None:
        return error.at(area.place)
    if place.column is None:
        return error.at(area.offset(place.row - 1, 0, 1, area.columns).place)
    return error.at(area.offset(place.row - 1, place.column - 1).place)


def try_call(book: Snapshot, anchor: Area, function: str, *arguments: object) -> Grid:
    """What a formula would give. An argument that is an `Area` is read from the sheet."""
    entry = registry.get(function)
    names = argument_names(function, len(arguments))
    areas = {
        name: each for name, each in zip(names, arguments, strict=False) if isinstance(each, Area)
    }
    with on_sheet(areas, anchor):
        return entry.call([book.values(a) if isinstance(a, Area) else a for a in arguments])


def argument_names(function: str, count: int) -> list[str]:
    """The names that errors give to the first `count` arguments: `*M` gives M1, M2..."""
    names: list[str] = []
    for parameter in registry.get(function).declaration.parameters:
        if parameter.repeats:
            names += [f"{parameter.name}{index + 1}" for index in range(count - len(names))]
        else:
            names.append(parameter.name)
    return names[:count]
