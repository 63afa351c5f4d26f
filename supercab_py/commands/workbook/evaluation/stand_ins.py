"""Excel's functions where formualizer lacks them or answers otherwise.

Its look-ups take numbers within 1e-12 as equal, which would confuse two failure rates; its
SUMPRODUCT reads texts as numbers; its TEXT ignores most formats.
"""

import math
import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal

from supercab_py.commands.workbook.evaluation.numeric import NUMERIC
from supercab_py.commands.workbook.evaluation.values import (
    Raw,
    Unsupported,
    each,
    error,
    first_error,
    is_number,
    order,
    rows_of,
    spelled,
)
from supercab_py.language import tr

_ORDERS = {"=": (0,), "<>": (-1, 1), "<": (-1,), ">": (1,), "<=": (-1, 0), ">=": (0, 1)}
_NUMBER_FORMAT = re.compile(r"(#,##)?0(?:\.(0+))?(%|[Ee]\+0+)?")
_LONGEST_SEQUENCE = 2_000_000
_WILDCARDS = {"*": ".*", "?": "."}


def compare(sign: str, left: Raw, right: Raw) -> Raw:
    return each(lambda a, b: first_error(a, b) or order(a, b) in _ORDERS[sign], left, right)


def _flat(raw: Raw) -> list[Raw]:
    return [each_one for row in rows_of(raw) for each_one in row]


def _turned(raw: Raw) -> list[list[Raw]]:
    return [list(column) for column in zip(*rows_of(raw), strict=True)]


def _comparable(key: Raw, items: list[Raw]) -> list[tuple[int, Raw]]:
    kinds = (float, int) if is_number(key) else (type(key),)
    return [(index, found) for index, found in enumerate(items) if type(found) in kinds]


def _find_equal(key: Raw, items: list[Raw], wildcards: bool = True) -> int | None:
    if not isinstance(key, str):
        return next((index for index, found in _comparable(key, items) if found == key), None)
    parts = re.findall(r"~[*?~]|\*+|.", key, re.DOTALL) if wildcards else list(key)
    known = _WILDCARDS if wildcards else {}
    pattern = "".join(known.get(part[0]) or re.escape(part[-1]) for part in parts)
    matches = re.compile(pattern, re.IGNORECASE | re.DOTALL).fullmatch
    return next((index for index, found in _comparable(key, items) if matches(found)), None)


def _find(key: Raw, items: list[Raw], direction: Raw) -> int | None:
    if key is None:
        return None
    if not direction:
        return _find_equal(key, items)
    sign = 1 if direction > 0 else -1
    candidates = _comparable(key, items)
    before = [order(found, key) * sign <= 0 for _, found in candidates]
    if before != sorted(before, reverse=True):
        raise Unsupported(tr("it looks for the nearest value in a list that is not sorted"))
    return candidates[sum(before) - 1][0] if any(before) else None


def _find_nearest(key: Raw, items: list[Raw], mode: Raw, search: Raw) -> int | None:
    backwards = search == -1
    items = items[::-1] if backwards else items
    index = _find_equal(key, items, wildcards=mode == 2)
    if index is None and mode in (-1, 1):
        for position, found in _comparable(key, items):
            if order(found, key) == mode and (index is None or order(items[index], found) == mode):
                index = position
    return len(items) - 1 - index if backwards and index is not None else index


def _match(key: Raw, among: Raw, direction: Raw = 1) -> Raw:
    if min(len(rows_of(among)), len(rows_of(among)[0])) > 1:
        return error("#N/A")
    return _position(_find(key, _flat(among), direction))


def _xmatch(key: Raw, among: Raw, mode: Raw = 0, search: Raw = 1) -> Raw:
    return _position(_find_nearest(key, _flat(among), mode, search))


def _position(index: int | None) -> Raw:
    return error("#N/A") if index is None else index + 1.0


def _vlookup(key: Raw, table: Raw, column: Raw, nearest: Raw = True) -> Raw:
    rows = rows_of(table)
    if not 1 <= int(column or 0) <= len(rows[0]):
        return error("#REF!" if int(column or 0) > 0 else "#VALUE!")
    index = _find(key, [row[0] for row in rows], bool(nearest))
    return error("#N/A") if index is None else rows[index][int(column) - 1]


def _hlookup(key: Raw, table: Raw, row: Raw, nearest: Raw = True) -> Raw:
    return _vlookup(key, _turned(table), row, nearest)


def _lookup(key: Raw, among: Raw, *results: Raw) -> Raw:
    rows = rows_of(among)
    lines = rows if len(rows[0]) > len(rows) else _turned(rows)
    index = _find(key, lines[0], 1)
    return error("#N/A") if index is None else (_flat(*results) if results else lines[-1])[index]


def _xlookup(
    key: Raw, among: Raw, results: Raw, otherwise: Raw = None, mode: Raw = 0, search: Raw = 1
) -> Raw:
    in_a_row = len(rows_of(among)[0]) > 1
    lines = _turned(results) if in_a_row else rows_of(results)
    if len(lines) != len(_flat(among)):
        return error("#VALUE!")
    index = _find_nearest(key, _flat(among), mode, search)
    if index is None:
        return error("#N/A") if otherwise is None else otherwise
    line = lines[index]
    return line[0] if len(line) == 1 else _turned([line]) if in_a_row else [line]


def _rank(number: Raw, among: Raw, ascending: Raw = False) -> Raw:
    numbers = sorted(filter(is_number, _flat(among)), reverse=not ascending)
    return _position(numbers.index(number) if number in numbers else None)


def _switch(key: Raw, *cases: Raw) -> Raw:
    for case, result in zip(cases[::2], cases[1::2], strict=False):
        if first_error(case) or order(key, case) == 0:
            return first_error(case) or result
    return cases[-1] if len(cases) % 2 else error("#N/A")


def _sumproduct(*arrays: Raw) -> Raw:
    if len({(len(rows), len(rows[0])) for rows in map(rows_of, arrays)}) != 1:
        return error("#VALUE!")
    lists = list(map(_flat, arrays))
    return first_error(*_flat(lists)) or math.fsum(
        math.prod(factors) for factors in zip(*lists, strict=True) if all(map(is_number, factors))
    )


def extreme_if(
    pick: Callable[..., Raw], count_if: Callable[[Raw, Raw], Raw], among: Raw, *tests: Raw
) -> Raw:
    """MINIFS or MAXIFS. `count_if` is the engine's COUNTIF, whose criteria are exact."""
    if len({(len(rows), len(rows[0])) for rows in map(rows_of, (among, *tests[::2]))}) != 1:
        return error("#VALUE!")
    items = _flat(among)
    kept = [index for index, raw in enumerate(items) if is_number(raw) or first_error(raw)]
    for tested, criterion in zip(map(_flat, tests[::2]), tests[1::2], strict=True):
        distinct = {repr(tested[index]): tested[index] for index in kept}
        meets = {key: count_if(raw, criterion) == 1 for key, raw in distinct.items()}
        kept = [index for index in kept if meets[repr(tested[index])]]
    found = [items[index] for index in kept]
    return first_error(*found) or pick(found, default=0.0)


def _mmult(left: Raw, right: Raw) -> Raw:
    import numpy as np

    items = _flat(left) + _flat(right)
    if len(rows_of(left)[0]) != len(rows_of(right)) or not all(map(is_number, items)):
        return first_error(*items) or error("#VALUE!")
    return (np.array(rows_of(left), float) @ np.array(rows_of(right), float)).tolist()


def _sequence(*arguments: Raw) -> Raw:
    rows, columns, first, step = (1 if raw is None else raw for raw in [*arguments, 1, 1, 1][:4])
    if rows * columns > _LONGEST_SEQUENCE:
        raise Unsupported(
            tr("it makes an array of more than {limit} cells", limit=_LONGEST_SEQUENCE)
        )
    if min(rows, columns) < 1:
        return error("#VALUE!")
    width = int(columns)
    return [[first + step * (row * width + n) for n in range(width)] for row in range(int(rows))]


def _text(number: Raw, pattern: Raw) -> Raw:
    found = _NUMBER_FORMAT.fullmatch(spelled(pattern))
    if found is None or not is_number(number):
        raise Unsupported(tr("TEXT is computed only for numbers, in formats such as 0.00"))
    grouped, decimals, suffix = found.groups("")
    exact = Decimal(f"{number:.15g}") * (100 if suffix == "%" else 1)
    if suffix not in ("", "%"):
        exact = Context(len(decimals) + 1, ROUND_HALF_UP).plus(exact)
        power = exact.adjusted() if exact else 0
        exact, suffix = exact.scaleb(-power), f"{suffix[0]}{power:+0{len(suffix) - 1}d}"
    wide = Context(400, ROUND_HALF_UP)
    rounded = wide.plus(exact.quantize(Decimal(1).scaleb(-len(decimals)), context=wide))
    return format(rounded, ",f" if grouped else "f") + suffix


def _passing_errors(function: Callable[..., Raw], *positions: int) -> Callable[..., Raw]:
    def checked(*arguments: Raw) -> Raw:
        given = [arguments[position] for position in positions if position < len(arguments)]
        return first_error(*given) or function(*arguments)

    return checked


STAND_INS: dict[str, Callable[..., Raw]] = {
    **NUMERIC,
    "MATCH": _passing_errors(_match, 0, 1, 2),
    "XMATCH": _passing_errors(_xmatch, 0, 1, 2, 3),
    "VLOOKUP": _passing_errors(_vlookup, 0, 1, 2, 3),
    "HLOOKUP": _passing_errors(_hlookup, 0, 1, 2, 3),
    "LOOKUP": _passing_errors(_lookup, 0, 1),
    "XLOOKUP": _passing_errors(_xlookup, 0, 1, 4, 5),
    "RANK": _passing_errors(_rank, 0, 1, 2),
    "RANK.EQ": _passing_errors(_rank, 0, 1, 2),
    "SWITCH": _passing_errors(_switch, 0),
    "TEXT": _passing_errors(_text, 0, 1),
    "SUMPRODUCT": _sumproduct,
    "MMULT": _passing_errors(_mmult, 0, 1),
    "SEQUENCE": _passing_errors(_sequence, 0, 1, 2, 3),
}
