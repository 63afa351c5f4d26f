"""What Excel demands of a file before it opens it without repair, checked on the zip itself."""

import itertools
import posixpath
import re
import warnings
import zipfile

import openpyxl
from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# The sequences of CT_Worksheet and CT_Workbook in ECMA-376, as far as the tests reach.
ORDERS = {
    "worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection "
    "autoFilter mergeCells conditionalFormatting dataValidations hyperlinks printOptions "
    "pageMargins pageSetup headerFooter rowBreaks drawing legacyDrawing tableParts extLst",
    "workbook": "fileVersion workbookPr workbookProtection bookViews sheets externalReferences "
    "definedNames calcPr extLst",
}
NEVER_EMPTY = ("cols", "mergeCells", "dataValidations", "externalReferences")


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_parts(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def patch(path, part, old, new):
    parts = parts_of(path)
    assert old.encode() in parts[part]
    parts[part] = parts[part].replace(old.encode(), new.encode())
    return write_parts(path, parts)


def check_package(path, **options):
    parts = parts_of(path)
    trees = {n: etree.fromstring(c) for n, c in parts.items() if n.endswith((".xml", ".rels"))}
    types = trees["[Content_Types].xml"]
    overrides = [each.get("PartName")[1:] for each in types if each.get("PartName")]
    extensions = {each.get("Extension") for each in types}
    assert len(set(overrides)) == len(overrides) and set(overrides) <= set(parts)
    assert all(name in overrides or name.rpartition(".")[2] in extensions for name in parts)
    reached = set()
    for name in ["", *parts]:
        folder, base = posixpath.split(name)
        links = trees.get(posixpath.join(folder, "_rels", f"{base}.rels"), [])
        ids = [link.get("Id") for link in links]
        assert len(set(ids)) == len(ids)
        reached |= {
            posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:]
            for link in links
            if link.get("TargetMode") != "External"
        }
        if name in trees:
            assert set(trees[name].xpath("//@r:*", namespaces={"r": RELATIONSHIPS})) <= set(ids)
            _check_part(trees[name])
    assert reached == {name for name in parts if not re.search(r"\.rels$|^\[", name)}
    with warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(path, **options)


def _check_part(root):
    order = ORDERS.get(etree.QName(root).localname)
    if order:
        ranks = [order.split().index(etree.QName(each).localname) for each in root]
        assert ranks == sorted(ranks)
        assert all(len(each) for name in NEVER_EMPTY for each in root.iter(MAIN + name))
    if root.tag == f"{MAIN}worksheet":
        cells = [coordinate_to_tuple(cell.get("r")) for cell in root.iter(f"{MAIN}c")]
        assert cells == sorted(set(cells))
        assert all(c.get("r").endswith(c.getparent().get("r")) for c in root.iter(f"{MAIN}c"))
        edges = [(int(col.get("min")), int(col.get("max"))) for col in root.iter(f"{MAIN}col")]
        assert all(left[1] < right[0] for left, right in itertools.pairwise(edges))
    shapes = [each.get("id") for each in root.iter("{*}cNvPr")]
    assert len(set(shapes)) == len(shapes)
    assert {each.get("id") for each in root.iter("{*}stCxn", "{*}endCxn")} <= set(shapes)
