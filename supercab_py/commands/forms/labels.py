"""Labels such as `MAT :`, found whatever their case, accents, spacing and colon."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cache
from typing import NamedTuple

from supercab_py.commands.workbook.address import Area, Position
from supercab_py.commands.workbook.snapshot import Sheet
from supercab_py.functions.typed_text import fold, plain
from supercab_py.language import by_translation

_LONGEST_LABEL = 120
_NOTED = re.compile(r"([^()]+)\((.*)\)")


class Label(NamedTuple):
    """`M1 (pump) :` has the key "m1", the note "pump", and a colon."""

    cell: Area
    key: str
    note: str
    colon: bool


def label_key(text: str) -> str:
    """The form in which labels are compared.

    >>> label_key(" États (up) :"), label_key("Forçage 2")
    ('etats', 'forcage 2')
    """
    return _split(text)[0]


@cache
def spellings(*texts: str) -> frozenset[str]:
    """The keys of English texts, in every language."""
    return frozenset(map(label_key, by_translation(texts)))


class Labels:
    """An index of one sheet's short texts. Every search answers in reading order."""

    def __init__(self, sheet: Sheet, ignored: Container[Position] = ()) -> None:
        self._by_key: dict[str, list[Label]] = defaultdict(list)
        self._by_column: dict[int, list[Label]] = defaultdict(list)
        texts = sorted(
            (position, cell.value)
            for position, cell in sheet.cells.items()
            if isinstance(cell.value, str)
            and len(cell.value) <= _LONGEST_LABEL
            and position not in ignored
        )
        parts = {text: _split(text) for text in {text for _, text in texts}}
        for (row, column), text in texts:
            label = Label(Area(sheet.name, row, column), *parts[text])
            self._by_key[label.key].append(label)
            self._by_column[column].append(label)

    def find(self, *texts: str) -> list[Label]:
        """The labels that spell one of `texts`, or its translation."""
        return sorted(label for key in spellings(*texts) for label in self._by_key.get(key, ()))

    def matching(self, pattern: str) -> list[Label]:
        """The labels whose whole key matches, as `mat ?\\d+` does for MAT1 and MAT 2."""
        matches = re.compile(pattern).fullmatch
        return sorted(
            label for key, labels in self._by_key.items() if matches(key) for label in labels
        )

    def below(self, cell: Area) -> Iterator[Label]:
        """The labels under `cell`, in its column."""
        column = self._by_column.get(cell.column, [])
        first = bisect_right(column, cell.row, key=lambda label: label.cell.row)
        return (column[index] for index in range(first, len(column)))


def _split(text: str) -> tuple[str, str, bool]:
    text = plain(text)
    words = text.rstrip(": ：")
    noted = _NOTED.fullmatch(words)
    return fold(noted[1] if noted else words), noted[2].strip() if noted else "", words != text
