"""What the pages of the templates show."""

import openpyxl
import pytest

from supercab_py.commands.workbook.address import parse_area
from workbook_templates.build import shipped


def test_a_chains_sum_in_fit_is_a_plain_number():
    sheet = openpyxl.load_workbook(shipped("satellite", "en"), data_only=True)["Platform"]
    cell = next(rate for name, rate, *_ in sheet.iter_rows() if name.value == "Computer")
    assert cell.value == pytest.approx(1500)
    assert cell.number_format.endswith(";General")


@pytest.mark.parametrize(("name", "title"), [("satellite", "Platform"), ("spares", "Station")])
def test_a_wide_table_prints_whole_in_parts_with_its_names(name, title):
    sheet = openpyxl.load_workbook(shipped(name, "en"))[title]
    areas = [parse_area(each, title) for each in sheet.print_area.split(",")]
    printed = {where for area in areas for where in area.positions()}
    filled = {(c.row, c.column) for row in sheet.iter_rows() for c in row if c.value is not None}
    assert len(areas) == 3 and filled <= printed
    assert sheet.print_title_cols == "$A:$A"
