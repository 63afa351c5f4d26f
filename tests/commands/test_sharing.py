import math

import openpyxl
from pytest import approx

from supercab_py.commands.workbook.edits import Formula, SetArrayFormula
from tests.commands.sheets import Book


def test_an_array_formula_that_touches_another_of_our_cells_is_frozen_whole(tmp_path):
    book = Book([["-", 0.01], [None, "-"], [None, None, "=MARKOV(A1:B2,{1,0},{1,0},50)"]])
    book.apply(SetArrayFormula(book.area("A3:B5"), Formula("=MARKOV(A1:B2,{1,0},{1,0},100)")))
    assert "values: 7" in book.run("share-copy", file=tmp_path / "copy.xlsx").message
    sheet = openpyxl.load_workbook(tmp_path / "copy.xlsx").active
    frozen = [sheet[cell].value for cell in ("A5", "B5", "C3")]
    assert frozen == approx([100, math.exp(-1), math.exp(-0.5)], rel=1e-12)
