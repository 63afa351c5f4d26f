"""Toggles of the active sheet's view."""

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import SHEET, Outcome, Request, command
from supercab_py.commands.workbook.edits import SetView


@command("Show formulas", group=SHEET, icon="ShowFormulas", rank=20)
def show_formulas(request: Request) -> Outcome:
    """Show the formulas of this sheet instead of their values, or the values again."""
    desk, sheet = Desk(request), request.book.sheet(request.book.selection.sheet)
    desk.add(SetView(sheet.name, shows_formulas=not sheet.shows_formulas))
    return desk.outcome()


@command("Gridlines", group=SHEET, icon="ViewGridlinesToggleExcel", rank=21)
def gridlines(request: Request) -> Outcome:
    """Hide the gridlines of this sheet, or show them again."""
    desk, sheet = Desk(request), request.book.sheet(request.book.selection.sheet)
    desk.add(SetView(sheet.name, shows_gridlines=not sheet.shows_gridlines))
    return desk.outcome()
