"""Office Open XML: its namespaces, its escapes, and the order in which elements must come."""

import re
from typing import Any

from lxml import etree

Element = Any

_OFFICE = "http://schemas.openxmlformats.org"
NAMESPACES = {
    "": f"{_OFFICE}/spreadsheetml/2006/main",
    "r": f"{_OFFICE}/officeDocument/2006/relationships",
    "a": f"{_OFFICE}/drawingml/2006/main",
    "c": f"{_OFFICE}/drawingml/2006/chart",
    "xdr": f"{_OFFICE}/drawingml/2006/spreadsheetDrawing",
    "rel": f"{_OFFICE}/package/2006/relationships",
    "types": f"{_OFFICE}/package/2006/content-types",
    "xm": "http://schemas.microsoft.com/office/excel/2006/main",
}
EMU_PER_POINT = 12_700

_ORDER = {
    "worksheet": """
        sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection
        protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells
        phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins
        pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors
        smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls
        webPublishItems tableParts extLst""",
    "workbook": """
        fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups
        externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr
        smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst""",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs",
    "sheetPr": "tabColor outlinePr pageSetUpPr",
    "c": "f v is extLst",
}
_UNWRITABLE = "\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"


def tag(name: str) -> str:
    """The full name of "c:chart", or of "row" in the main namespace."""
    prefix, _, local = name.rpartition(":")
    return f"{{{NAMESPACES[prefix]}}}{local}"


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def find(parent: Element, path: str) -> Element:
    return parent.find(path, NAMESPACES)


def find_all(parent: Element, path: str) -> list[Element]:
    return list(parent.iterfind(path, NAMESPACES))


def new_root(name: str, *prefixes: str) -> Element:
    return etree.Element(tag(name), nsmap={each or None: NAMESPACES[each] for each in prefixes})


def add(parent: Element, path: str, text: str | None = None, /, **attributes: object) -> Element:
    """Append nested elements, as in "a:solidFill/a:srgbClr", and return the innermost.

    An attribute that is None is left out, and `r_id` stands for r:id.
    """
    for name in path.split("/"):
        parent = etree.SubElement(parent, tag(name))
    if text is not None:
        parent.text = writable(text)
    for name, value in attributes.items():
        if value is not None:
            key = tag(name.replace("_", ":")) if name.startswith("r_") else name
            parent.set(key, writable(str(int(value) if isinstance(value, bool) else value)))
    return parent


def child(parent: Element, name: str) -> Element:
    """The child of that name, made in its proper place if there is none."""
    found = find(parent, name)
    if found is None:
        order = _ORDER.get(local_name(parent), name).split()
        earlier = order[: order.index(name)]
        before = [index for index, each in enumerate(parent, 1) if local_name(each) in earlier]
        parent.insert(max(before, default=0), found := add(parent, name))
    return found


def remove(element: Element) -> None:
    if element is not None:
        element.getparent().remove(element)


def recount(container: Element) -> None:
    """Set the count of a list. Excel takes an empty one for damage, so that one is removed."""
    if len(container):
        container.set("count", str(len(container)))
    else:
        remove(container)


def flag(element: Element, name: str, default: bool = False) -> bool:
    value = None if element is None else element.get(name)
    return default if value is None else value in ("1", "true")


def writable(text: str) -> str:
    return re.sub(f"[{_UNWRITABLE}]", " ", text)


def escaped(text: str) -> str:
    """The text of a cell, with what XML cannot hold spelled as _x000D_."""
    return re.sub(
        f"[{_UNWRITABLE}]|_(?=x[0-9A-Fa-f]{{4}}_)", lambda found: f"_x{ord(found[0]):04X}_", text
    )


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), text)


def rich_text(element: Element) -> str:
    """The runs of a string, without their phonetic guides."""
    runs = [*element.iterchildren(tag("t")), *element.iterfind("r/t", NAMESPACES)]
    return unescaped("".join(run.text or "" for run in runs))
