"""Gives pyOpenVBA's model of Excel the members that it lacks. Importing this module does it."""

from pathlib import Path
from unittest import mock

from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import _arrays as arrays
from pyopenvba.apps.excel import _model as model
from pyopenvba.apps.excel import _shapes as shapes
from pyopenvba.apps.excel import _windows as windows
from pyopenvba.apps.excel._io import save_workbook
from pyopenvba.interpreter._objects import MemberSpec

from tests.hosts.excel.type_library import Recorded, declared

_SLOTTED = {}


def kept(owner):
    """What the added members of an object remember."""
    shape = owner.shape if isinstance(owner, shapes.ShapeObject) else owner
    if hasattr(shape, "__dict__"):
        return vars(shape).setdefault("kept", {})
    return _SLOTTED.setdefault(id(shape), (shape, {}))[1]


def add_method(to, name, function):
    declared(to.vba_type_name, name)
    to._vba_members[name.lower()] = MemberSpec(name, "method", function, varargs=True)


def add_property(to, name, first):
    declared(to.vba_type_name, name)

    def get(owner):
        if name not in kept(owner):
            kept(owner)[name] = first() if callable(first) else first
        return kept(owner)[name]

    def put(owner, value):
        kept(owner)[name] = value

    to._vba_members[name.lower()] = MemberSpec(name, "property", get, put)


def _box(sheet, stem, *box):
    made = shapes.Shapes(sheet)._made(kind="shape", geometry="rect", stem=stem, box=box)
    return shapes.ShapeObject(sheet, made)


def _spanning(sheet, stem, points):
    xs, ys = zip(*points, strict=True)
    shape = _box(sheet, stem, min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))
    kept(shape)["points"] = points
    return shape


def _chart_objects(sheet):
    def add(*box):
        series = []

        def new_series():
            series.append(Recorded("Series"))
            return series[-1]

        def collection():
            return Recorded("SeriesCollection", Count=len(series), NewSeries=new_series)

        chart = Recorded("Chart", SeriesCollection=collection, series=series)
        kept(_box(sheet, "Chart", *box))["Chart"] = chart
        return Recorded("ChartObject", Chart=chart)

    return Recorded("ChartObjects", Add=add)


def _freeform(owner, editing, *start):
    points = [start]
    return Recorded(
        "FreeformBuilder",
        AddNodes=lambda segment, editing, *point: points.append(point),
        ConvertToShape=lambda: _spanning(owner.sheet, "Freeform", points),
    )


def _picture(owner, file, linked, saved, *box):
    assert Path(file).read_bytes().startswith(b"\x89PNG") and saved and not linked
    return _box(owner.sheet, "Picture", *box)


def _shape_range(owner, indices):
    members = [owner.sheet.shapes_[index - 1] for index in indices.elements()]

    def group():
        assert len(members) > 1
        corners = [(each.left, each.top) for each in members]
        corners += [(each.left + each.width, each.top + each.height) for each in members]
        owner.sheet.shapes_[:] = [
            s for s in owner.sheet.shapes_ if all(s is not m for m in members)
        ]
        grouped = _spanning(owner.sheet, "Group", corners)
        kept(grouped)["members"] = [kept(each) for each in members]
        return grouped

    return Recorded("ShapeRange", Group=group)


def _sheet_views(window):
    def view(name):
        fresh = Recorded("WorksheetView", DisplayFormulas=False, DisplayGridlines=True)
        return kept(window.book.vba_get("Worksheets", [name])).setdefault("view", fresh)

    return Recorded("SheetViews", Item=view)


def _saved_as_array(cells):
    """True where a formula was entered as one that may spill; Null where that varies."""
    answers = {
        bool(cell.vba_get("HasSpill")) for cell in cells.vba_iterate() if cell.vba_get("HasFormula")
    }
    return vba.NULL if len(answers) > 1 else answers == {True}


def _calculate_full(application):
    for book in application.workbooks_.books:
        for sheet in book.vba_get("Worksheets").vba_iterate():
            sheet.vba_get("UsedRange").vba_get("Calculate")


def _international(application, index):
    """xlDecimalSeparator and xlThousandsSeparator."""
    return dict(zip((3, 4), kept(application).get("separators", ".,"), strict=True))[index]


def _link_sources(book, kind):
    links = kept(book).get("links")
    return vba.VBAArray([(1, len(links))], items=list(links)) if links else vba.EMPTY


def _change_link(book, old, new, kind):
    kept(book)["links"] = [new if link == old else link for link in kept(book)["links"]]


def _save_copy(book, path):
    before = dict(vars(book))
    save_workbook(book, Path(path))
    vars(book).update(before)


def _replace(cells, old, new, look_at):
    """In an array formula, Replace is not held to 255 characters."""
    formula = cells.vba_get("FormulaArray").replace(old, new)
    with (
        mock.patch.object(arrays, "LONGEST", 8192),
        mock.patch.object(model, "LONGEST_ARRAY_FORMULA", 8192),
    ):
        cells.vba_set("FormulaArray", formula)


def _moving_shapes(member, sign):
    """pyOpenVBA will not insert or delete rows on a sheet that has shapes."""
    usual = model.Range._vba_members[member.lower()].getter

    def edit(rows):
        top, height, held = rows.vba_get("Top"), rows.vba_get("Height"), rows.sheet.shapes_
        with mock.patch.object(rows.sheet, "shapes_", []):
            usual(rows)
        for shape in held:
            shape.top += sign * height if shape.top >= top else 0

    return edit


add_method(model.Range, "Insert", _moving_shapes("Insert", 1))
add_method(model.Range, "Delete", _moving_shapes("Delete", -1))
for name, first in {
    "Caller": vba.VBAErrorValue(2023),
    "CalculationInterruptKey": 2,
    "EnableCancelKey": 1,
    "Hwnd": 1,
    "ReferenceStyle": 1,
    "LanguageSettings": lambda: Recorded("LanguageSettings", LanguageID=lambda kind: 1033),
    "ProtectedViewWindows": lambda: Recorded("ProtectedViewWindows", Count=0),
}.items():
    add_property(model.Application, name, first)
for name in ("Date1904", "Excel8CompatibilityMode", "HasPassword", "IsAddin"):
    add_property(model.Workbook, name, False)
add_method(model.Application, "CalculateFull", _calculate_full)
add_method(model.Application, "International", _international)
add_property(model.Workbook, "FileFormat", 51)
add_method(model.Workbook, "LinkSources", _link_sources)
add_method(model.Workbook, "ChangeLink", _change_link)
add_method(model.Workbook, "SaveCopyAs", _save_copy)
add_property(model.Worksheet, "PageSetup", lambda: Recorded("PageSetup"))
add_method(model.Worksheet, "ChartObjects", _chart_objects)
add_method(model.Range, "SavedAsArray", _saved_as_array)
add_method(model.Range, "Replace", _replace)
add_property(shapes.ShapeObject, "Placement", 1)
add_method(windows.Window, "SheetViews", _sheet_views)
add_method(shapes.Shapes, "BuildFreeform", _freeform)
add_method(shapes.Shapes, "AddPicture", _picture)
add_method(shapes.Shapes, "Range", _shape_range)
add_method(
    shapes.Shapes,
    "AddConnector",
    lambda owner, kind, *ends: _spanning(owner.sheet, "Connector", [ends[:2], ends[2:]]),
)
for name, kind in {
    "Fill": "FillFormat",
    "Line": "LineFormat",
    "TextFrame2": "TextFrame2",
    "ConnectorFormat": "ConnectorFormat",
}.items():
    add_property(shapes.ShapeObject, name, lambda kind=kind: Recorded(kind))
