"""Talking to Excel's object model, which xlwings hands over as COM objects."""

import atexit
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

from supercab_py.commands.workbook.address import Area, parse_area
from supercab_py.errors import ModelError
from supercab_py.language import tr

if sys.platform == "win32":
    from pywintypes import com_error as ComError
else:

    class ComError(Exception):
        """What a refused COM call raises: (code, text, details or None, argument)."""


Com: TypeAlias = Any

_ENGLISH = 1033
_METHOD, _GET, _PUT = 1, 2, 4


def get_english(target: Com, member: str, *arguments: object) -> Any:
    """Read a formula or a format as VBA does. By default COM follows the user's locale."""
    return _invoke(target, member, _GET, *arguments)


def set_english(target: Com, member: str, value: object) -> None:
    _invoke(target, member, _PUT, value)


def call_english(target: Com, member: str, *arguments: object) -> None:
    _invoke(target, member, _METHOD, *arguments)


def range_of(book: Com, area: Area) -> Com:
    return book.Worksheets(area.sheet).Range(area.reference())


def area_of(cells: Com, sheet: str) -> Area:
    return Area(sheet, cells.Row, cells.Column, cells.Rows.Count, cells.Columns.Count)


def covered_by(shape: Com, sheet: str) -> Area:
    return parse_area(f"{shape.TopLeftCell.Address}:{shape.BottomRightCell.Address}", sheet)


def colour(code: str) -> int:
    """Excel's number for "RRGGBB", in which red is the lowest byte."""
    return int.from_bytes(bytes.fromhex(code), "little")


def excel_says(error: Exception) -> str:
    """The sentence inside a COM error."""
    match error.args:
        case (_, _, (_, _, str(sentence), *_), _) | (_, str(sentence), _, _):
            return sentence.strip()
    return str(error)


@contextmanager
def temporarily(target: Com, **settings: object) -> Iterator[None]:
    """Change some properties, and put each one back whatever happens."""
    before = {}
    try:
        for name, value in settings.items():
            if (old := getattr(target, name)) != value:
                before[name] = old
                setattr(target, name, value)
        yield
    finally:
        for name, old in reversed(before.items()):
            with suppress(ComError):
                setattr(target, name, old)


@contextmanager
def new_excel() -> Iterator[Com]:
    """An Excel of our own, without the user's workbooks and add-ins. Nothing in it is saved."""
    import xlwings

    if "xlwings._xlwindows" in sys.modules:
        # At exit, and in App.quit, xlwings would kill every Excel that shows no workbook.
        atexit.unregister(sys.modules["xlwings._xlwindows"].cleanup)
    try:
        application = xlwings.App(visible=True, add_book=False).api
    except (ComError, AttributeError, xlwings.XlwingsError) as error:
        reason = tr(
            "Excel could not be started. This needs Excel for Windows, and not its Microsoft "
            "Store edition. To find out more, run: supercab doctor"
        )
        raise ModelError(reason) from error
    try:
        application.DisplayAlerts = False
        yield application
    finally:
        with suppress(ComError):
            application.DisplayAlerts = False
            application.Quit()


def _invoke(target: Com, member: str, kind: int, *arguments: object) -> Any:
    interface = target._oleobj_
    identifier = interface.GetIDsOfNames(0, member)
    return interface.Invoke(identifier, _ENGLISH, kind, kind == _GET, *arguments)
