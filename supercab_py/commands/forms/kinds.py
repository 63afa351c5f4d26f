"""The kinds of form that Process knows."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from supercab_py.commands.workbook.address import Area
from supercab_py.functions.declaration import import_each_module

if TYPE_CHECKING:
    from supercab_py.commands.forms.desk import Desk
    from supercab_py.commands.forms.settings import Setting


@dataclass(frozen=True)
class Form:
    """A form on a sheet. No output is placed over `area`, even where it is blank.

    `data` is the part where users name things freely, so that no text in it is a setting.
    """

    kind: "FormKind"
    anchor: Area
    area: Area
    data: Area | None = None


@dataclass(frozen=True, eq=False)
class FormKind:
    name: str
    heads: re.Pattern[str]
    find: "Callable[[Desk, str], Iterable[Form]]"
    process: "Callable[[Desk, Form], None] | None"
    settings: "tuple[Setting, ...]"


_registered: dict[str, FormKind] = {}


def form_kind(
    name: str,
    heads: str,
    find: "Callable[[Desk, str], Iterable[Form]]",
    process: "Callable[[Desk, Form], None] | None",
    settings: "tuple[Setting, ...]" = (),
) -> FormKind:
    """Declare a kind of form.

    Args:
        heads: A pattern for the keys (see `label_key`) of the labels that open such a form, in
            both languages. `Desk.under` stops at them, so forms never take each other's labels.
        find: The forms on one sheet. It must not raise: a faulty form is reported by `process`,
            so that it does not stand in the way of the others.
        process: Checks one form and puts its output. None for a form that only serves others.
    """
    _registered[name] = FormKind(name, re.compile(heads), find, process, settings)
    return _registered[name]


def form_kinds() -> list[FormKind]:
    _import_features()
    return list(_registered.values())


@cache
def _import_features() -> None:
    list(import_each_module("supercab_py.commands"))
