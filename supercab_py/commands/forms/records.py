"""What a workbook remembers of each output, in hidden names. This format is kept for ever.

Output number 7, in version 1 of the format, has:

- `_supercab1_7_form`: the anchor cell of its form;
- `_supercab1_7_area`: its cells. Hosts keep both names right when cells move;
- `_supercab1_7_data1`, `_data2`...: text constants which, joined, are the Base64 of zlib-packed
  JSON with the keys "job", "part", "nature" and "marks" (see `Record`);
- graphics named `SUPERCAB 7.1`, `SUPERCAB 7.2`...

An output whose names are lost or damaged is simply the user's from then on.
"""

import base64
import json
import re
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal, get_args

from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.edits import DefineName, Formula
from supercab_py.commands.workbook.snapshot import Name, Snapshot

# "results" own their whole area; an "overlay" only its own cells, among the user's.
# A "form" is generated, yet Process finds it. "inputs" are the user's: only their place is kept.
Nature = Literal["results", "overlay", "form", "inputs"]

_NAME = re.compile(r"_supercab1_([0-9]{1,9})_(form|area|data[0-9]{1,9})", re.IGNORECASE)
# Excel takes no text constant longer than 255 characters.
_PIECE = 240
_LARGEST_DATA = 200_000_000


@dataclass(frozen=True, eq=False)
class Record:
    """`job` is the command that wrote the output, and `part` tells its outputs apart.

    `anchor` is None once the form is deleted. `names` are those to delete with the output.
    """

    number: int
    anchor: Area | None
    area: Area
    job: str
    part: str
    nature: Nature
    marks: list[list[int]] = field(repr=False)
    names: tuple[str, ...] = ()

    @property
    def graphic_prefix(self) -> str:
        return f"SUPERCAB {self.number}."

    def definitions(self) -> list[DefineName]:
        data = {"job": self.job, "part": self.part, "nature": self.nature, "marks": self.marks}
        text = base64.b64encode(zlib.compress(json.dumps(data).encode())).decode()
        values = {
            "form": (self.anchor or self.area).reference(with_sheet=True),
            "area": self.area.reference(with_sheet=True),
        }
        for index, start in enumerate(range(0, len(text), _PIECE), 1):
            values[f"data{index}"] = f'"{text[start : start + _PIECE]}"'
        return [
            DefineName(f"_supercab1_{self.number}_{key}", Formula(f"={value}"), hidden=True)
            for key, value in values.items()
        ]


def is_record_name(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def highest_number(book: Snapshot) -> int:
    """The highest number in use, be it by a damaged record or a graphic that has lost its own."""
    graphics = (each.name for sheet in book.sheets for each in sheet.floating)
    found = [_NAME.fullmatch(name.name) for name in book.names]
    found += [re.fullmatch(r"SUPERCAB ([0-9]{1,9})\.[0-9]+", name) for name in graphics]
    return max((int(each[1]) for each in found if each), default=0)


def read_records(book: Snapshot) -> list[Record]:
    """Every sound record. A copied sheet brings its own, as names of that sheet alone."""
    groups: dict[tuple[int, str], dict[str, Name]] = defaultdict(dict)
    shared: dict[int, dict[str, Name]] = defaultdict(dict)
    for name in book.names:
        if found := _NAME.fullmatch(name.name):
            groups[int(found[1]), name.sheet or ""][found[2].lower()] = name
            if name.sheet is None:
                shared[int(found[1])][found[2].lower()] = name
    records = (
        _read(book, number, shared[number] | names, deletable=not sheet)
        for (number, sheet), names in sorted(groups.items())
    )
    return [record for record in records if record is not None]


def _read(book: Snapshot, number: int, names: dict[str, Name], deletable: bool) -> Record | None:
    area, anchor = (_area(book, names.get(key)) for key in ("area", "form"))
    pieces = sorted((int(key[4:]), name) for key, name in names.items() if key.startswith("data"))
    text = "".join(name.refers_to.lstrip("=").strip('"') for _, name in pieces)
    try:
        data = json.loads(zlib.decompressobj().decompress(base64.b64decode(text), _LARGEST_DATA))
        marks = [[int(mark) for mark in row] for row in data["marks"]]
        job, part, nature = str(data["job"]), str(data["part"]), data["nature"]
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError, zlib.error):
        return None
    if area is None and nature != "inputs":
        # Its cells were deleted, but its graphics and names remain to be removed.
        area, nature, marks = anchor, "overlay", []
    if area is None or nature not in get_args(Nature):
        return None
    own = tuple(name.name for name in names.values()) if deletable else ()
    return Record(number, anchor, area, job, part, nature, marks, own)


def _area(book: Snapshot, name: Name | None) -> Area | None:
    area = find_area(name.refers_to, "") if name else None
    return area if area and any(sheet.name == area.sheet for sheet in book.sheets) else None
