"""The formats of a workbook: what they say of a number, and new ones for edits."""

from functools import cache

from lxml import etree

from supercab_py.commands.workbook.edits import Style
from supercab_py.commands.workbook.graphics import FONT
from supercab_py.hosts.number_formats import shows_date, shows_percent
from supercab_py.hosts.xlsx.markup import Element, add, child, find, find_all, new_root, recount

_BUILT_IN = {0: "General", 1: "0", 2: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 49: "@"}
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FIRST_CUSTOM = 164


def default_styles() -> Element:
    root = new_root("styleSheet", "")
    font = add(root, "fonts/font")
    add(font, "sz", val=11)
    add(font, "name", val=FONT)
    fills = add(root, "fills")
    for pattern in ("none", "gray125"):
        add(fills, "fill/patternFill", patternType=pattern)
    add(root, "borders/border")
    for path in ("cellStyleXfs/xf", "cellXfs/xf"):
        add(root, path, numFmtId=0, fontId=0, fillId=0, borderId=0)
    return root


class Styles:
    """A format is known by its index, the `s` of a cell."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._codes = _BUILT_IN | {
            int(each.get("numFmtId")): each.get("formatCode", "")
            for each in find_all(root, "numFmts/numFmt")
        }
        self.dates: set[str] = set()
        self.percents: set[str] = set()
        for index, entry in enumerate(find_all(root, "cellXfs/xf")):
            self._classify(str(index), int(entry.get("numFmtId", 0)))
        self.index_of = cache(self._register)

    def _classify(self, index: str, number: int) -> None:
        code = self._codes.get(number, "")
        if shows_date(code) or (not code and number in _BUILT_IN_DATES):
            self.dates.add(index)
        if shows_percent(code):
            self.percents.add(index)

    def _register(self, style: Style) -> str:
        number = self._number_format(style.number_format)
        entry = add(
            child(self._root, "cellXfs"),
            "xf",
            numFmtId=number,
            fontId=self._font(style),
            fillId=self._fill(style.fill) if style.fill else 0,
            borderId=self._border(style.border) if style.border else 0,
            xfId=0,
            **{f"apply{part}": 1 for part in ("NumberFormat", "Font", "Fill", "Border")},
        )
        if style.align or style.wrap:
            entry.set("applyAlignment", "1")
            vertical = "top" if style.wrap else None
            add(entry, "alignment", horizontal=style.align, vertical=vertical, wrapText=style.wrap)
        index = str(_index_without_twin(entry))
        self._classify(index, number)
        return index

    def _number_format(self, code: str) -> int:
        number = next((key for key, known in self._codes.items() if known == code), None)
        if number is None:
            # Conditional formats number their own codes from the same series.
            used = [int(each.get("numFmtId")) for each in find_all(self._root, ".//numFmt")]
            number = max(_FIRST_CUSTOM - 1, *used, 0) + 1
            self._codes[number] = code
            add(formats := child(self._root, "numFmts"), "numFmt", numFmtId=number, formatCode=code)
            recount(formats)
        return number

    def _font(self, style: Style) -> int:
        def usual(name: str, default: str) -> str:
            found = find(self._root, f"fonts/font[1]/{name}")
            return default if found is None else str(found.get("val"))

        size, name = style.font_size or usual("sz", "11"), usual("name", FONT)
        font = add(child(self._root, "fonts"), "font")
        for mark, wanted in (("b", style.bold), ("i", style.italic)):
            if wanted:
                add(font, mark)
        add(font, "sz", val=size)
        if style.font_colour:
            add(font, "color", rgb=f"FF{style.font_colour}")
        add(font, "name", val=name)
        add(font, "family", val=2)
        return _index_without_twin(font)

    def _fill(self, colour: str) -> int:
        pattern = add(child(self._root, "fills"), "fill/patternFill", patternType="solid")
        add(pattern, "fgColor", rgb=f"FF{colour}")
        add(pattern, "bgColor", indexed=64)
        return _index_without_twin(pattern.getparent())

    def _border(self, colour: str) -> int:
        border = add(child(self._root, "borders"), "border")
        for side in ("left", "right", "top", "bottom"):
            add(add(border, side, style="thin"), "color", rgb=f"FF{colour}")
        add(border, "diagonal")
        return _index_without_twin(border)


def _index_without_twin(added: Element) -> int:
    """Where the last entry of a list stands. It is taken out again if the list had its like."""
    entries = added.getparent()
    index = list(map(etree.tostring, entries)).index(etree.tostring(added))
    if index < len(entries) - 1:
        entries.remove(added)
    recount(entries)
    return index
