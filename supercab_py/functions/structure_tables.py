"""Reads a structure (an expression or a table of gates) and its table of events."""

import graphlib
from functools import lru_cache
from typing import NamedTuple

from supercab_py.engine.expression import Expression, Name, names_in
from supercab_py.engine.structure import Structure
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import (
    Argument,
    Grid,
    Item,
    read_grid,
    read_keyword,
    read_probability,
    read_single,
    read_text,
)
from supercab_py.functions.expressions.parser import parse_boolean
from supercab_py.functions.expressions.tokens import listed, name_key, natural_order
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

_SENSES = {"SUCCES": False, "PANNE": True, "SUCCESS": False, "FAILURE": True}
_NAME_HEADERS = {"name", "nom", "gate", "porte", "event", "evenement", "element"}
_EXPRESSION_HEADERS = {"expression", "formula", "formule", "logic", "logique", "definition"}
_EXPRESSION_HEADERS |= {"equation", "input", "entree"}


class Row(NamedTuple):
    name: str
    text: str
    place: Place


class TypedStructure(NamedTuple):
    """A structure with what its cells said. `uses` gives the first place of each event."""

    structure: Structure
    top: Expression
    gates: dict[str, Expression]
    uses: dict[str, Place]
    is_table: bool


def read_structure(argument: Argument, name: str = "Structure") -> TypedStructure:
    """An expression, or rows of name and expression whose first is the top."""
    grid = read_grid(argument, name)
    if len(grid) == len(grid[0]) == 1:
        return read_expression(read_text(grid[0][0], Place(name)), Place(name))
    rows = [Row(gate, read_text(*item), item.place) for gate, item in _named_rows(grid, name)]
    if rows and _is_header(rows[0].name, _NAME_HEADERS):
        named_below = any(name_key(row.name) == name_key(rows[0].text) for row in rows[1:])
        if _is_header(rows[0].text, _EXPRESSION_HEADERS) and not named_below:
            rows = rows[1:]
    if not rows:
        raise ModelError(tr("is empty. Type an expression, or a table of gates."), Place(name))
    return _large_structure(tuple(rows))


def read_expression(text: str, place: Place) -> TypedStructure:
    """One expression. A sheet repeats the same few, so their diagrams are kept."""
    return (_small_structure if len(text) < 200 else _large_structure)((Row("", text, place),))


def read_failure(sens: Argument, typed: TypedStructure) -> bool:
    """The truth value that means failed."""
    return read_keyword(*read_single(sens, "Sens"), _SENSES, default=typed.is_table)


def read_chance(item: Item) -> tuple[float, float]:
    """A probability and its complement, which is exact where it is the smaller."""
    probability = read_probability(*item)
    return probability, 1 - probability


def read_events(
    argument: Argument, typed: TypedStructure, name: str = "Events"
) -> dict[str, tuple[float, float]]:
    """The chances of each event of the structure. Rows that it does not use are left unread."""
    rows: dict[str, Item] = {}
    gates = {name_key(gate) for gate in typed.gates}
    for event, item in _named_rows(read_grid(argument, name), name):
        key, place = name_key(event), Place(name, item.place.row, 1)
        if key in rows:
            raise _twice(event, rows[key].place, place)
        if key in gates and item.value is not None:
            reason = tr("{name} is a gate as well as an event. Rename one.", name=quoted(event))
            raise ModelError(reason, place)
        rows[key] = item
    for event, place in typed.uses.items():
        if name_key(event) not in rows:
            reason = tr(
                "{name} is neither a gate nor an event. Check its spelling, or give it a row.",
                name=quoted(event),
            )
            raise ModelError(reason, place)
    return {event: read_chance(rows[name_key(event)]) for event in typed.uses}


def _named_rows(grid: Grid, name: str) -> list[tuple[str, Item]]:
    if len(grid[0]) != 2:
        reason = tr(
            "has {count} column(s). Select two: the names, and what each stands for.",
            count=len(grid[0]),
        )
        raise ModelError(reason, Place(name))
    rows = []
    for number, (label, value) in enumerate(grid, 1):
        text = read_text(label, Place(name, number, 1))
        if text := text[1:-1].strip() if text[:1] == text[-1:] == '"' else text:
            rows.append((text, Item(value, Place(name, number, 2))))
        elif value is not None:
            raise ModelError(tr("has no name. Type one, or clear the row."), Place(name, number, 1))
    return rows


def _is_header(text: str, words: set[str]) -> bool:
    typed = fold(text).rstrip(" :").split()
    plain_words = all(word.isalpha() for word in typed)
    return plain_words and any(word.removesuffix("s") in words for word in typed)


def _twice(name: str, first: Place, again: Place) -> ModelError:
    reason = tr(
        "{name} is already on row {row} (capitals make no difference). Rename or remove one.",
        name=quoted(name),
        row=first.row,
    )
    return ModelError(reason, again)


def _structure(rows: tuple[Row, ...]) -> TypedStructure:
    by_key: dict[str, Row] = {}
    for row in rows:
        if (first := by_key.setdefault(name_key(row.name), row)) is not row:
            raise _twice(row.name, first.place, row.place._replace(column=1))
    places = {row.name: row.place for row in rows}
    spellings = {key: row.name for key, row in by_key.items()}
    trees = {row.name: parse_boolean(row.text, row.place, spellings=spellings) for row in rows}
    names = {gate: names_in(tree) for gate, tree in trees.items()}
    top = rows[0].name
    order = _under_top(top, names, places)
    used = set(order)
    uses: dict[str, Place] = {}
    for gate, inputs in names.items():
        for name in inputs:
            if gate in used and name not in trees:
                uses.setdefault(name, places[gate])
    gates = {name: trees[name] for name in order if name and name in trees}
    tree = Name(top) if top else trees[top]
    structure = Structure(tree, gates, tuple(sorted(uses, key=natural_order)))
    return TypedStructure(structure, tree, gates, uses, is_table=bool(top))


def _under_top(top: str, names: dict[str, tuple[str, ...]], places: dict[str, Place]) -> list[str]:
    """The top and the names below it, each after those that it uses."""
    try:
        order = list(graphlib.TopologicalSorter(names).static_order())
    except graphlib.CycleError as error:
        loop = error.args[1][::-1]
        reason = tr("These gates use each other in a loop: {names}. Break it.", names=listed(loop))
        raise ModelError(reason, places[loop[0]]) from None
    if user := next((gate for gate in names if top in names[gate]), None):
        reason = tr(
            "The first row is the top, but {user} uses its gate {name}. Move the top gate first.",
            user=quoted(user),
            name=quoted(top),
        )
        raise ModelError(reason, places[user])
    used = {top}
    for name in reversed(order):
        if name in used:
            used.update(names.get(name, ()))
    return [name for name in order if name in used]


_small_structure = lru_cache(maxsize=2048)(_structure)
_large_structure = lru_cache(maxsize=16)(_structure)


def forget_structures() -> None:
    """Drop the diagrams kept from earlier calls."""
    _small_structure.cache_clear()
    _large_structure.cache_clear()
