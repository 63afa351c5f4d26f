"""What floats over a sheet, and the cells that it is anchored to."""

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import AddGraphic
from supercab_py.commands.workbook.graphics import Chart, Drawing, Picture
from supercab_py.commands.workbook.snapshot import Floating
from supercab_py.hosts.xlsx import shapes
from supercab_py.hosts.xlsx.charts import chart_part
from supercab_py.hosts.xlsx.geometry import Ruler
from supercab_py.hosts.xlsx.markup import (
    EMU_PER_POINT,
    NAMESPACES,
    Element,
    add,
    child,
    find,
    find_all,
    new_root,
    remove,
    tag,
)
from supercab_py.hosts.xlsx.paint import emu
from supercab_py.hosts.xlsx.worksheet import Worksheet

_ANCHORS = [tag(f"xdr:{kind}Anchor") for kind in ("twoCell", "oneCell", "absolute")]


def anchors_of(sheet: Worksheet) -> list[Element]:
    drawings = sheet.package.linked(sheet.part, "drawing")
    return [anchor for root in drawings for anchor in root.iter(*_ANCHORS)]


def floating(sheet: Worksheet) -> tuple[Floating, ...]:
    ruler = Ruler(sheet)
    return tuple(Floating(_name(each), _covered(each, sheet, ruler)) for each in anchors_of(sheet))


def _name(anchor: Element) -> str:
    identity = find(anchor, ".//xdr:cNvPr")
    return "" if identity is None else str(identity.get("name", ""))


def _covered(anchor: Element, sheet: Worksheet, ruler: Ruler) -> Area:
    def number(path: str) -> int:
        return int(float(anchor.findtext(path, "0", NAMESPACES)))

    def points(path: str, attribute: str) -> float:
        found = find(anchor, path)
        return 0 if found is None else float(found.get(attribute)) / EMU_PER_POINT

    corner = Area(sheet.name, number("xdr:from/xdr:row") + 1, number("xdr:from/xdr:col") + 1)
    if find(anchor, "xdr:to") is not None:
        last_row = number("xdr:to/xdr:row") + (number("xdr:to/xdr:rowOff") > 0)
        last_column = number("xdr:to/xdr:col") + (number("xdr:to/xdr:colOff") > 0)
        rows, columns = last_row - corner.row + 1, last_column - corner.column + 1
        return corner.offset(0, 0, max(rows, 1), max(columns, 1))
    if find(anchor, "xdr:pos") is not None:
        before = ruler.covered(corner, points("xdr:pos", "x"), points("xdr:pos", "y"))
        corner = Area(sheet.name, before.last_row, before.last_column)
    width = points("xdr:ext", "cx") + number("xdr:from/xdr:colOff") / EMU_PER_POINT
    height = points("xdr:ext", "cy") + number("xdr:from/xdr:rowOff") / EMU_PER_POINT
    return ruler.covered(corner, width, height)


def add_graphic(sheet: Worksheet, edit: AddGraphic) -> None:
    part, graphic = _drawing_part(sheet), edit.graphic
    root = sheet.package.xml(part)
    number = max((int(each.get("id")) for each in find_all(root, ".//xdr:cNvPr")), default=1) + 1
    anchor = add(root, "xdr:oneCellAnchor")
    start = add(anchor, "xdr:from")
    cell = {"col": edit.corner.column - 1, "colOff": 0, "row": edit.corner.row - 1, "rowOff": 0}
    for name, value in cell.items():
        add(start, f"xdr:{name}", str(value))
    add(anchor, "xdr:ext", cx=emu(graphic.width), cy=emu(graphic.height))
    corner = Ruler(sheet).corner(edit.corner)
    match graphic:
        case Chart():
            pattern, content = "xl/charts/chart{}.xml", chart_part(graphic)
            link = sheet.package.attach(part, "chart", pattern, "drawingml.chart", content)
            _chart_frame(anchor, edit.name, number, link.id)
        case Picture():
            pattern = "xl/media/image{}.png"
            link = sheet.package.attach(part, "image", pattern, "image/png", graphic.png)
            look = _picture(anchor, edit.name, number, link.id)
            shapes.frame(look, "a:xfrm", corner, (graphic.width, graphic.height))
            shapes.geometry(look, "rect")
        case Drawing():
            shapes.add_group(anchor, graphic, edit.name, number, corner)
    add(anchor, "xdr:clientData")


def _drawing_part(sheet: Worksheet) -> str:
    for link in sheet.package.links(sheet.part, "drawing"):
        child(sheet.root, "drawing").set(tag("r:id"), link.id)
        return link.target
    root = new_root("xdr:wsDr", "xdr", "a", "c", "r")
    sheet.package.attach(sheet.part, "drawing", "xl/drawings/drawing{}.xml", "drawing", root)
    return _drawing_part(sheet)


def _chart_frame(anchor: Element, name: str, number: int, link: str) -> None:
    element = add(anchor, "xdr:graphicFrame", macro="")
    add(identity := add(element, "xdr:nvGraphicFramePr"), "xdr:cNvPr", id=number, name=name)
    add(identity, "xdr:cNvGraphicFramePr")
    shapes.frame(element, "xdr:xfrm", (0, 0), (0, 0))
    add(add(element, "a:graphic/a:graphicData", uri=NAMESPACES["c"]), "c:chart", r_id=link)


def _picture(anchor: Element, name: str, number: int, link: str) -> Element:
    element = add(anchor, "xdr:pic")
    add(identity := add(element, "xdr:nvPicPr"), "xdr:cNvPr", id=number, name=name)
    add(identity, "xdr:cNvPicPr/a:picLocks", noChangeAspect=1)
    add(image := add(element, "xdr:blipFill"), "a:blip", r_embed=link)
    add(image, "a:stretch/a:fillRect")
    return add(element, "xdr:spPr")


def delete_graphic(sheet: Worksheet, name: str) -> None:
    for drawing in sheet.package.links(sheet.part, "drawing"):
        root = sheet.package.xml(drawing.target)
        for anchor in [each for each in root if _name(each) == name]:
            remove(anchor)
        used = set(root.xpath("//@r:*", namespaces={"r": NAMESPACES["r"]}))
        for link in sheet.package.links(drawing.target):
            if link.kind in ("chart", "image") and link.id not in used:
                sheet.package.detach(drawing.target, link)
        if not len(root):
            remove(find(sheet.root, "drawing"))
            sheet.package.detach(sheet.part, drawing)
