"""The shared suite of edits, read back from the saved file by openpyxl."""

import pytest
from lxml import etree

from supercab_py.commands.workbook.address import parse_area
from supercab_py.commands.workbook.edits import Style
from supercab_py.hosts.xlsx.host import FileHost
from tests.hosts.edit_suite import EditSuite
from tests.hosts.xlsx.package_checks import check_package, parts_of


class TestFileHost(EditSuite):
    @pytest.fixture
    def host(self, tmp_path):
        host, self.path = FileHost.new(), tmp_path / "book.xlsx"
        yield host
        self.saved(host, "Sheet1")
        assert FileHost(self.path).snapshot().sheets == host.snapshot().sheets

    def saved(self, host, sheet):
        host.save(self.path)
        return check_package(self.path)[sheet]

    def style_of(self, host, area):
        cell = self.saved(host, area.sheet).cell(area.row, area.column)
        font, side = cell.font, cell.border.left
        return Style(
            cell.number_format,
            font.b,
            font.i,
            font.sz,
            font.color and font.color.rgb[2:],
            cell.fill.fill_type and cell.fill.fgColor.rgb[2:],
            side.color and side.color.rgb[2:],
            cell.alignment.horizontal,
            bool(cell.alignment.wrap_text),
        )

    def choices_of(self, host, area):
        rules = self.saved(host, area.sheet).data_validations.dataValidation
        found = [rule for rule in rules if area.reference(absolute=False) in rule.sqref]
        assert not any(rule.showErrorMessage for rule in found)
        return tuple(choice for rule in found for choice in rule.formula1.strip('"').split(","))

    def print_layout_of(self, host, sheet):
        page = self.saved(host, sheet)
        assert page.sheet_properties.pageSetUpPr.fitToPage and page.page_setup.fitToHeight == 0
        return parse_area(page.print_area, sheet), page.page_setup.orientation == "landscape"

    def texts_of(self, host, sheet, name):
        self.saved(host, sheet)
        part = "xl/drawings/drawing1.xml" if name == "drawing" else "xl/charts/chart1.xml"
        bodies = etree.fromstring(parts_of(self.path)[part]).iter("{*}txBody", "{*}tx")
        return ["\n".join(body.itertext()) for body in bodies]
