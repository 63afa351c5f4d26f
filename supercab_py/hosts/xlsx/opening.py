"""A workbook from a file, or a new one."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lxml import etree

from supercab_py.errors import ModelError
from supercab_py.hosts.xlsx import archive
from supercab_py.hosts.xlsx.markup import child
from supercab_py.hosts.xlsx.package import Package
from supercab_py.hosts.xlsx.workbook import Workbook
from supercab_py.hosts.zips import unpack


@contextmanager
def reporting_damage(path: Path) -> Iterator[None]:
    """Any part, attribute or number of a file may be missing or wrong: all get one message."""
    try:
        yield
    except ModelError:
        raise
    except (
        etree.LxmlError,
        ArithmeticError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        raise archive.damaged(path) from error


def open_workbook(path: Path) -> Workbook:
    with reporting_damage(path):
        return Workbook(Package(archive.read_parts(path), path))


def new_workbook() -> Workbook:
    """One empty sheet, "Sheet1"."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as writer:
        # A fixed date, so that a workbook built twice is the same file.
        writer.set_properties({"created": datetime.datetime(2000, 1, 1)})
        writer.add_worksheet("Sheet1")
    book = Workbook(Package(unpack(buffer.getvalue()), Path("Book1.xlsx")))
    # Our saved values are true, and a reader who lacks the add-in should keep them.
    settings = child(book.root, "calcPr")
    settings.attrib.pop("fullCalcOnLoad", None)
    settings.set("calcId", "191029")
    return book
