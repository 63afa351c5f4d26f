"""How a document is shown, on screen and on paper. Calc undoes none of it."""

from typing import Any

from supercab_py.commands.workbook.edits import Select, SetPrintLayout, SetView
from supercab_py.hosts.calc.ranges import range_of, sheet_of
from supercab_py.hosts.calc.remote import Office, Uno, assign, options, typed


def dispatch(office: Office, document: Uno, url: str, **arguments: object) -> None:
    """Do what a menu entry does."""
    frame = document.getCurrentController().getFrame()
    office.service("frame.DispatchHelper").executeDispatch(frame, url, "", 0, options(**arguments))


def sheet_settings(document: Uno, sheet_name: str) -> dict[str, Any]:
    """The view's settings for one sheet: there are none until it has been shown."""
    # Calc keeps its first answer until told to forget it.
    document.setViewData(None)
    tables = _by_name(document.getViewData().getByIndex(0))["Tables"]
    return _by_name(tables.getByName(sheet_name)) if tables.hasByName(sheet_name) else {}


def shows_gridlines(document: Uno, sheet_name: str) -> bool:
    everywhere = document.getCurrentController().ShowGrid
    return bool(everywhere and sheet_settings(document, sheet_name).get("ShowGrid", True))


def change_view(office: Office, document: Uno, edit: Select | SetView) -> None:
    controller = document.getCurrentController()
    if isinstance(edit, Select):
        sheet = sheet_of(document, edit.area.sheet)
        controller.setActiveSheet(sheet)
        controller.select(range_of(sheet, edit.area))
        return
    if edit.shows_formulas is not None:
        controller.ShowFormulas = edit.shows_formulas
    if edit.shows_gridlines:
        controller.ShowGrid = True
    if edit.shows_gridlines not in (None, shows_gridlines(document, edit.sheet)):
        # Only the menu reaches the grid of a single sheet.
        active = controller.getActiveSheet()
        controller.setActiveSheet(sheet_of(document, edit.sheet))
        dispatch(office, document, ".uno:ToggleSheetGrid")
        controller.setActiveSheet(active)


def set_page(document: Uno, edit: SetPrintLayout) -> None:
    # Sheets share page styles, so ours are styles apart.
    name = "SUPERCAB landscape" if edit.landscape else "SUPERCAB portrait"
    styles = document.getStyleFamilies().getByName("PageStyles")
    if not styles.hasByName(name):
        style = document.createInstance("com.sun.star.style.PageStyle")
        styles.insertByName(name, style)
        width, height = sorted((style.Width, style.Height), reverse=edit.landscape)
        assign(style, IsLandscape=edit.landscape, Width=width, Height=height)
        style.setPropertyValue("ScaleToPagesX", typed("short", 1))
    sheet_of(document, edit.area.sheet).PageStyle = name


def _by_name(properties: Uno) -> dict[str, Any]:
    return {each.Name: each.Value for each in properties}
