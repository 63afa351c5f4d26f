"""The shipped workbooks, as their user handles them."""

import math

import openpyxl
import pytest

from supercab_py.commands.workbook.address import Area, parse_area
from supercab_py.commands.workbook.edits import SetCells
from supercab_py.hosts.host import run_command
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import LANGUAGES
from workbook_templates.build import NAMES, shipped
from workbook_templates.study import content_of

every_workbook = pytest.mark.parametrize(
    ("name", "language"), [(name, language) for name in NAMES for language in LANGUAGES]
)


def saved_values(path):
    """By sheet, row and column, as another reader finds them."""
    return {
        (sheet.title, cell.row, cell.column): cell.value
        for sheet in openpyxl.load_workbook(path, data_only=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def assert_same_values(found, saved, name):
    # A fit stops within its own tolerance, which another processor reaches by another path.
    tolerance = 1e-6 if name == "law-fitting" else 1e-10
    differences = {
        where: pair
        for where in found.keys() | saved.keys()
        if not _agree(*(pair := (found.get(where), saved.get(where))), tolerance)
    }
    assert not differences, sorted(differences.items())[:5]


def _agree(one, other, tolerance):
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=tolerance)
    return one == other


class Copy:
    """An English workbook, with some of its named inputs changed."""

    def __init__(self, name, **inputs):
        self.host = FileHost(shipped(name, "en"))
        for key, value in inputs.items():
            self.type(self._named(key), value)

    def __getitem__(self, name):
        return self.host.snapshot().cell(self._named(name)).value

    def cell(self, label, sheet="Study"):
        """The first that holds `label`."""
        cells = self.host.snapshot().sheet(sheet).cells
        return Area(sheet, *min(where for where, cell in cells.items() if cell.value == label))

    def beside(self, label, sheet="Study", right=1):
        return self.host.snapshot().cell(self.cell(label, sheet).offset(0, right)).value

    def warning(self):
        return self.host.snapshot().cell(self.cell("Inputs").offset(-1)).value

    def type(self, cell, *row):
        self.host.apply([SetCells(cell, [list(map(content_of, row))])])

    def click(self, command, cell):
        self.host.point_at(cell)
        return run_command(self.host, command, {}).message

    def _named(self, name):
        (found,) = (each for each in self.host.snapshot().names if each.name == name)
        return parse_area(found.refers_to, "")
