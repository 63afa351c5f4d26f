"""Opens a workbook that Excel did not save, as one from Calc or from `supercab run` would be."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from supercab_py.commands.templates import template_path
from supercab_py.commands.workbook.address import Area
from supercab_py.hosts.excel.com import Com
from supercab_py.hosts.excel.host import ExcelHost
from supercab_py.hosts.excel.selftest.functions import compare
from supercab_py.hosts.excel.selftest.trial import attempt
from supercab_py.hosts.finding import Finding
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import tr


def try_received(application: Com) -> Finding:
    remedy = tr("Click Repair links after opening a template or a workbook from Calc.")
    return attempt(tr("Received workbook"), lambda: _recalculated(application), remedy)


def _recalculated(application: Com) -> str:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(shutil.copy(template_path("Repairable pair"), folder))
        saved = FileHost(path).snapshot()
        book = application.Workbooks.Open(str(path))
        try:
            application.CalculateFull()
            shown = ExcelHost(book).snapshot()
        finally:
            book.Close(False)
    for sheet in saved.sheets:
        if sheet.cells:
            area = Area(sheet.name, 1, 1, *map(max, zip(*sheet.cells, strict=True)))
            compare(shown.values(area), saved.values(area))
    return tr("opened and recalculated to the values that it was saved with")
