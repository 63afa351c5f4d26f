import contextlib
import datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py import ModelError
from supercab_py.errors import Place
from supercab_py.functions import cells
from supercab_py.functions.cells import CellError
from supercab_py.functions.typed_text import fold, parse_number
from tests.functions.refusals import assert_refused

HERE = Place("X")


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "0,001": 0.001,
        " 1E-5 ": 1e-5,
        "1,5e−3": 0.0015,
        "1,234E-5": 1.234e-5,
        "0,07 %": 0.0007,
        "87\u202f600": 87600,
        "87\u00a0600,5": 87600.5,
        "1,234,567": 1234567,
        "1.234,5": 1234.5,
        "1,234.5": 1234.5,
        "1'000": 1000,
        "1.000": 1,
        "0,000 001": 1e-6,
        "1234,567": 1234.567,
        ",5": 0.5,
        "+5.": 5,
        "\ufeff2\n": 2,
    }.items(),
)
def test_numbers_as_people_type_them(text, number):
    assert cells.read_number(text, HERE) == number


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("1,000", "could be 1 or 1000"),
        ("-87,600", "could be"),
        *((text, "not a number") for text in ("1 2", "1,2,3", "1_000", "nan", "inf", "1e", ".")),
        *((text, "not a number") for text in ("0x10", "1/2", "5 h", "²", True, float("inf"))),
        *((text, "too large or too small") for text in ("1e999", "1e-999")),
        *((text, "is a date") for text in ("12/03/2024", "2024-03-12", "12.03.2024", "12:30")),
        (datetime.date(2024, 3, 12), "is a date"),
        (datetime.timedelta(hours=3), "is a date"),
        (None, "is empty"),
        (" ", "is empty"),
        *((value, "not a value") for value in (float("nan"), 10**400, np.complex64(1j), b"1")),
    ],
)
def test_what_is_not_a_number(value, message):
    assert_refused(cells.read_number, (value, HERE), "#N/A", f"^X: .*{message}")


@pytest.mark.parametrize("kind", ["datetime64[ns]", "timedelta64[ns]"])
def test_arrays_of_dates_do_not_become_numbers(kind):
    dates = np.array([10**15], dtype=kind)
    for argument in (dates, pd.Series(dates)):
        assert_refused(cells.read_number, cells.read_single(argument, "T"), "#N/A", "is a date")


@pytest.mark.parametrize(
    "argument",
    [
        [[1, None], [0.5, "a"]],
        ((np.int8(1), ""), (Fraction(1, 2), np.str_("a"))),
        [np.array([Decimal(1), "  "]), [np.float32(0.5), "a"]],
        pd.DataFrame({"x": [1, 0.5], "y": [None, "a"]}),
        np.ma.array([[1, 2], [0.5, "a"]], mask=[[0, 1], [0, 0]], dtype=object),
    ],
)
def test_every_form_of_range_reads_alike(argument):
    grid = cells.read_grid(argument, "X")
    assert grid == [[1.0, None], [0.5, "a"]]
    assert [type(value) for row in grid for value in row] == [float, type(None), float, str]


@pytest.mark.parametrize("code", cells.ERROR_CODES)
def test_an_error_cell_propagates(code):
    for error in (CellError(code), code):
        assert_refused(cells.read_grid, ([[1, 2], [3, error]], "X"), code, "X row 2, column 2")


def test_wrong_shapes():
    assert_refused(cells.read_grid, ([[1, 2], [3]], "X"), "#N/A", "X row 2: is not as long")
    assert_refused(cells.read_grid, ([1, [2]], "X"), "#N/A", "X row 1")
    assert_refused(cells.read_vector, ([[1, 2], [3, 4]], "X"), "#N/A", "one row or one column")
    assert_refused(cells.read_single, ([1, 2], "X"), "#N/A", "range of 2 cells")


def test_flags_whole_numbers_and_keywords():
    assert all(cells.read_flag(value, HERE) for value in (True, 1, "1", " Vrai", "TRUE"))
    assert not any(cells.read_flag(value, HERE) for value in (False, 0, "faux", None, ""))
    assert_refused(cells.read_flag, (2, HERE), "#N/A", "neither true nor false")
    assert cells.read_whole(0.1 * 3 * 10, HERE) == 3
    assert_refused(cells.read_whole, (2.5, HERE), "#N/A", "whole number")
    assert cells.read_keyword(" Série ", HERE, {"SERIE": 1}) == 1
    assert fold("E\u0301TATS") == fold("états") == "etats"


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_reads_back_from_its_text(number):
    assert parse_number(repr(number), HERE) == number
    assert parse_number(f"{number:.17E}".replace(".", ","), HERE) == number


@given(st.text("0123456789,. '%eE+-\u00a0") | st.text())
def test_any_text_is_a_number_or_is_refused(text):
    with contextlib.suppress(ModelError):
        assert np.isfinite(cells.read_number(text, HERE))
