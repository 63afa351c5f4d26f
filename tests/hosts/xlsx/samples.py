"""Workbooks as other programs write them."""

import io
import math

import xlsxwriter

from supercab_py.commands.workbook.address import parse_area
from tests.hosts.edit_suite import GRAPHICS

ODD_SHEET = "L'été 2 & co"
MODEL = "'L''été 2 & co'!$A$1:$B$2,start,start"


def at(text):
    return parse_area(text, "Study")


def availability(time):
    """Of one unit with a failure rate of 0.001 and a repair rate of 0.1."""
    return (0.1 + 0.001 * math.exp(-0.101 * time)) / 0.101


def study(path, fill=None, **options):
    """A workbook whose hidden sheet holds that unit. `fill` writes the sheet "Study"."""
    with xlsxwriter.Workbook(path, options) as book:
        sheet, data = book.add_worksheet("Study"), book.add_worksheet(ODD_SHEET)
        data.write_row("A1", ["-", 0.001, None, 1])
        data.write_row("A2", [0.1, "-", None, 0])
        data.hide()
        book.define_name("start", "='L''été 2 & co'!$D$1:$D$2")
        sheet.write_formula("A1", f"=MARKOV({MODEL},10)")
        if fill:
            fill(book, sheet)
    return path


def furnish(book, sheet):
    """One of each thing that a workbook can hold, from row 5 down."""
    sheet.write_column("A5", [10, 20, 30], book.add_format({"bold": True, "num_format": "0.0"}))
    for row in (5, 6, 7):
        sheet.write_formula(f"B{row}", f"=[1]!MARKOV({MODEL},A{row})")
    sheet.write_dynamic_array_formula("C5:C7", "=A5:A7*2")
    sheet.merge_range("A9:C9", "Merged", book.add_format())
    sheet.write_comment("A6", "A note")
    sheet.write_url("A10", "internal:Study!A7")
    sheet.data_validation("A5:A7", {"validate": "decimal", "criteria": ">", "value": "=$B$7"})
    rule = {"type": "formula", "criteria": "=$A5>15", "format": book.add_format({"bold": True})}
    sheet.conditional_format("B5:B7", rule)
    columns = [{"header": "Rate"}, {"header": "Twice", "formula": "=Parts[@Rate]*2"}]
    sheet.add_table("A12:B14", {"name": "Parts", "data": [[1], [2]], "columns": columns})
    sheet.write_formula("C12", "=SUM(Parts[Twice])")
    sheet.add_sparkline("D5", {"range": "Study!B5:B7"})
    chart = book.add_chart({"type": "line"})
    chart.add_series({"categories": "=Study!$A$5:$A$7", "values": "=Study!$B$5:$B$7"})
    sheet.insert_chart("F5", chart)
    sheet.insert_textbox("F22", "A text box")
    sheet.insert_image("F30", "dot.png", {"image_data": io.BytesIO(GRAPHICS["picture"].png)})
    sheet.freeze_panes(1, 0)
    sheet.set_column("A:F", 14)
