"""How a sheet is shown and printed, and what is selected."""

from supercab_py.commands.workbook.address import Area, quote_sheet
from supercab_py.commands.workbook.edits import SetPrintLayout, SetView
from supercab_py.hosts.xlsx.markup import Element, add, child, find, find_all
from supercab_py.hosts.xlsx.workbook import Workbook
from supercab_py.hosts.xlsx.worksheet import Worksheet

_A4 = "9"


def selection(book: Workbook) -> Area:
    window = find(book.root, "bookViews/workbookView")
    tab = 0 if window is None else int(window.get("activeTab", 0))
    active = book.entries[tab : tab + 1]
    sheet = next((each for each in book.sheets if each.entry in active), book.sheets[0])
    chosen = _active_selection(sheet)
    areas = [] if chosen is None else sheet.areas(chosen.get("sqref", ""))
    return areas[0] if areas else Area(sheet.name, 1, 1)


def select(book: Workbook, area: Area) -> None:
    sheet = book.sheet(area.sheet)
    if sheet.entry.get("state", "visible") != "visible":
        return
    window = child(child(book.root, "bookViews"), "workbookView")
    window.set("activeTab", str(book.entries.index(sheet.entry)))
    # Two selected tabs would make Excel type into both at once.
    charts = book.package.linked(book.part, "chartsheet")
    for root in [*(other.root for other in book.sheets), *charts]:
        for view in find_all(root, "sheetViews/sheetView"):
            view.attrib.pop("tabSelected", None)
    view = _view(sheet)
    view.set("tabSelected", "1")
    chosen = _active_selection(sheet)
    if chosen is None:
        chosen = add(view, "selection", pane=_active_pane(sheet))
        view.insert(len(find_all(view, "pane")), chosen)
    chosen.attrib.pop("activeCellId", None)
    chosen.set("activeCell", area.offset().reference(absolute=False))
    chosen.set("sqref", area.reference(absolute=False))


def set_view(book: Workbook, edit: SetView) -> None:
    view = _view(book.sheet(edit.sheet))
    settings = {"showFormulas": edit.shows_formulas, "showGridLines": edit.shows_gridlines}
    view.attrib.update({key: str(int(on)) for key, on in settings.items() if on is not None})


def set_print_layout(book: Workbook, edit: SetPrintLayout) -> None:
    sheet = book.sheet(edit.area.sheet)
    book.define(
        "_xlnm.Print_Area", f"{quote_sheet(sheet.name)}!{edit.area.reference()}", sheet=sheet
    )
    child(child(sheet.root, "sheetPr"), "pageSetUpPr").set("fitToPage", "1")
    setup = child(sheet.root, "pageSetup")
    setup.set("paperSize", setup.get("paperSize", _A4))
    setup.set("orientation", "landscape" if edit.landscape else "portrait")
    setup.attrib.update({"fitToWidth": "1", "fitToHeight": "0"})


def _view(sheet: Worksheet) -> Element:
    view = child(child(sheet.root, "sheetViews"), "sheetView")
    view.set("workbookViewId", view.get("workbookViewId", "0"))
    return view


def _active_pane(sheet: Worksheet) -> str:
    pane = find(sheet.root, "sheetViews/sheetView[1]/pane")
    return "topLeft" if pane is None else str(pane.get("activePane", "topLeft"))


def _active_selection(sheet: Worksheet) -> Element:
    selections = find_all(sheet.root, "sheetViews/sheetView[1]/selection")
    pane = _active_pane(sheet)
    return next((each for each in selections if each.get("pane", "topLeft") == pane), None)
