"""Reads a custom function from the range of its form: labels, then three columns."""

from typing import NamedTuple

from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Grid, Item, Value
from supercab_py.functions.custom.definition import Definition, Draft, checked
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr

ARGUMENT = "Fonction"
WIDTH = 4
HEADS = ("custom function", "fonction perso", "fonction personnalisee")
ENDS = ("end", "fin")

_SINGLE = ("description", "dimension")
_TABLES = {"arguments": "arguments", "rates": "rates", "taux": "rates"}
_TABLES |= dict.fromkeys(("etats", "states"), "states")
_HEADERS = ("", "name", "nom", "value", "valeur", "0 or 1", "0 ou 1")


class FormContents(NamedTuple):
    """`trials` holds the cell of each argument's trial value."""

    definition: Definition
    trials: tuple[Item, ...]


def _key_of(value: Value) -> str:
    return "" if value is None else fold(str(value)).rstrip(": ").partition(" (")[0]


def read_form(grid: Grid) -> FormContents:
    """Nothing typed in it is passed over, so that no rule is lost unseen."""
    (_, *first), *rows = _rows(grid)
    draft, trials = Draft(_filled(first, 1)[0]), []
    table, seen = "", set()
    for label, *cells in rows:
        key = _key_of(label.value)
        if key in _SINGLE or key in _TABLES:
            part, table = _TABLES.get(key, key), _TABLES.get(key, "")
            if part in seen:
                reason = tr("{name} is there twice. Change one label.", name=quoted(label.value))
                raise ModelError(reason, label.place)
            seen.add(part)
            if not table:
                setattr(draft, part, _filled(cells, 1)[0])
            elif _key_of(cells[0].value) not in _HEADERS:
                reason = tr("is on the row of the headings. Move it to the row below.")
                raise ModelError(reason, cells[0].place)
        elif key and not isinstance(label.value, float) and not key.isdigit():
            reason = tr(
                "{text} is not a label of this form. Type Description, Dimension, ARGUMENTS, "
                "RATES or ETATS, or leave the cell empty.",
                text=quoted(label.value),
            )
            raise ModelError(reason, label.place)
        elif all(cell.value is None for cell in cells):
            continue
        elif table == "arguments":
            draft.arguments.append((cells[0], cells[2]))
            trials.append(cells[1])
        elif table == "rates":
            draft.rates.append(cells)
        else:
            draft.states.append(_filled(cells, 2 if table else 0))
    return FormContents(checked(draft), tuple(trials))


def _rows(grid: Grid) -> list[list[Item]]:
    """From the first label to the row before END, which proves that the range is whole."""
    keys = [_key_of(row[0]) for row in grid]
    start = next((index for index, key in enumerate(keys) if key), 0)
    end = next((index for index, key in enumerate(keys) if key in ENDS), None)
    if keys[start] not in HEADS or end is None:
        reason = tr(
            "is not a whole form. It must run from the label CUSTOM FUNCTION down to the label "
            "END, over four columns."
        )
        raise ModelError(reason, Place(ARGUMENT))
    return [
        [
            Item(value, Place(ARGUMENT, row, column))
            for column, value in enumerate([*values, *[None] * WIDTH][:WIDTH], 1)
        ]
        for row, values in enumerate(grid[start:end], start + 1)
    ]


def _filled(cells: list[Item], count: int) -> list[Item]:
    for value, place in cells[count:]:
        if value is not None:
            reason = tr("{text} has no meaning here. Move it or erase it.", text=quoted(value))
            raise ModelError(reason, place)
    return cells[:count]
