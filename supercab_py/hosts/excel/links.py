"""Binds a workbook's calls to this add-in, whether they came from another PC or from SUPERCAB."""

from contextlib import suppress
from pathlib import PureWindowsPath

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.formula_text import calls_ours, strip_prefixes
from supercab_py.errors import ModelError, Place
from supercab_py.hosts.excel import ADD_IN, ORIGINAL_ADD_IN
from supercab_py.hosts.excel.cell_reading import read_contents
from supercab_py.hosts.excel.cell_writing import enter_again
from supercab_py.hosts.excel.com import Com, ComError, set_english
from supercab_py.hosts.excel.reading import read_names
from supercab_py.language import tr

_EXCEL_LINKS = 1


def links_to(book: Com, *file_names: str) -> list[str]:
    links = book.LinkSources(_EXCEL_LINKS) or ()
    return [link for link in links if PureWindowsPath(link).name.lower() in file_names]


def relink(book: Com) -> None:
    """Change the links, then enter each call again: that also binds the calls that have none."""
    for link in links_to(book, ADD_IN, ORIGINAL_ADD_IN):
        # If Excel refuses, entering the formulas again does the same work.
        with suppress(ComError):
            here = book.Application.Workbooks(ADD_IN).FullName
            if link.lower() != here.lower():
                book.ChangeLink(link, here, _EXCEL_LINKS)
    for name, defined in list(read_names(book)):
        if calls_ours(name.refers_to):
            set_english(defined, "RefersTo", strip_prefixes(name.refers_to))
    locked = [sheet.Name for sheet in book.Worksheets if not _relink_sheet(sheet)]
    if locked:
        reason = tr(
            "is protected, so its links could not be repaired. Unprotect it (Review tab), then "
            "repair the links again."
        )
        raise ModelError(reason, Place(", ".join(locked)))


def _relink_sheet(sheet: Com) -> bool:
    """False if protection keeps a call pointing elsewhere."""
    cells, dynamic = read_contents(sheet)
    name, protected = sheet.Name, sheet.ProtectContents
    for position, cell in cells.items():
        if cell.formula and calls_ours(cell.formula):
            bare = cell._replace(formula=strip_prefixes(cell.formula))
            if not protected:
                enter_again(sheet, Area(name, *position), bare, position in dynamic)
            elif bare != cell:
                return False
    return True
