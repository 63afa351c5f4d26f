"""The one list of cell functions, from which every host and the reference are generated."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from typing import Any, TypeVar

from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Grid, Shape, read_grid
from supercab_py.functions.declaration import Declaration, import_each_module, read_declaration
from supercab_py.language import tr

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class CellFunction:
    """A function as hosts see it. `most_repeats` bounds its `*arguments`, if it has any.

    The result of one that `reads_libraries` may change although its arguments do not.
    """

    name: str
    function: Callable[..., Any]
    topic: str
    aliases: tuple[str, ...]
    most_repeats: int
    reads_libraries: bool = False

    @cached_property
    def declaration(self) -> Declaration:
        return read_declaration(self.function, given_by_host="shape")

    @cached_property
    def takes_shape(self) -> bool:
        """Whether the result depends on the size of the range that the formula covers."""
        return "shape" in inspect.signature(self.function).parameters

    def most_arguments(self) -> int:
        return sum(self.most_repeats if each.repeats else 1 for each in self.declaration.parameters)

    def call(self, arguments: Sequence[object], shape: Shape = (1, 1)) -> Grid:
        """What the cells show for a formula entered over `shape`. Raises ModelError."""
        fixed = sum(not parameter.repeats for parameter in self.declaration.parameters)
        most = self.most_arguments()
        if any(extra is not None for extra in arguments[most:]):
            reason = tr("takes at most {most} arguments. Remove the others.", most=most)
            raise ModelError(reason, Place(self.name))
        given = [*arguments[:most], *[None] * (fixed - len(arguments))]
        options = {"shape": shape} if self.takes_shape and shape != (1, 1) else {}
        try:
            result = self.function(*given, **options)
        except MemoryError as error:
            reason = tr("The model does not fit in memory. Close other programs, or reduce it.")
            raise ModelError(reason, code=PAST_LIMIT) from error
        return result if isinstance(result, list) else read_grid(result, self.name)


_registered: dict[str, CellFunction] = {}


def cell_function(
    topic: str,
    *,
    aliases: tuple[str, ...] = (),
    most_repeats: int = 10,
    reads_libraries: bool = False,
) -> Callable[[Function], Function]:
    """Declare a cell function under its Python name, in one `topic` of the reference.

    An omitted argument arrives as None. A keyword-only `shape` receives the size of an array
    formula. The result is a float, a text, or a list of rows in which "" is a blank.
    """

    def register(function: Function) -> Function:
        entry = CellFunction(
            function.__name__, function, topic, aliases, most_repeats, reads_libraries
        )
        _registered.update(dict.fromkeys((entry.name, *aliases), entry))
        return function

    return register


def find(name: str) -> CellFunction | None:
    """The function of that name or alias, in any case, custom functions included.

    Imports no more than it must.
    """
    key = name.upper()
    if key not in _registered:
        # The commonest function should not wait for the modules before it in the alphabet.
        import_module("supercab_py.functions.markov")
    if key not in _registered:
        any(key in _registered for _ in import_each_module("supercab_py.functions"))
    if key in _registered:
        return _registered[key]
    from supercab_py.functions.custom.calls import find_custom

    return find_custom(key)


def get(name: str) -> CellFunction:
    """As `find`, for a name that was seen to be ours. Its library may have gone since."""
    found = find(name)
    if found is None:
        reason = tr("is in no loaded library. Use Load library or Create function.")
        raise ModelError(reason, Place(name), "#NAME?")
    return found


@cache
def by_name() -> dict[str, CellFunction]:
    """Every built-in name, aliases included, in alphabetical order."""
    list(import_each_module("supercab_py.functions"))
    return dict(sorted(_registered.items()))


def cell_functions() -> list[CellFunction]:
    """Every function once, in alphabetical order."""
    return [entry for name, entry in by_name().items() if name == entry.name]
