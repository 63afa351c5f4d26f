import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py import ModelError
from supercab_py.engine.model import Erlang, Fixed, GeneralLaw, Lognormal, Uniform, Weibull
from supercab_py.errors import Place
from supercab_py.functions import ERLANG
from supercab_py.functions.laws import parse_law
from tests.functions.refusals import assert_refused

HERE = Place("MAT", 1, 2)


@pytest.mark.parametrize(
    ("text", "law"),
    {
        "E(48;4)": Erlang(48, 4),
        " e ( 48 , 4 ) ": Erlang(48, 4),
        "E(1,5;2)": Erlang(1.5, 2),
        "E(1.5,2)": Erlang(1.5, 2),
        "E(1,5, 2)": Erlang(1.5, 2),
        "E(2 400;1000)": Erlang(2400, 1000),
        "W(1E3;1,5)": Weibull(1000, 1.5),
        "ln(24,6)": Lognormal(24, 6),
        "U(0;2)": Uniform(0, 2),
        "D(1,5)": Fixed(1.5),
        "M1": None,
        "EXP(1)": None,
    }.items(),
)
def test_laws_as_people_type_them(text, law):
    assert parse_law(text, HERE) == law


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("E(1,5,2)", "#N/A", "decimal mark or a separator"),
        ("E(1,500;2)", "#N/A", "could be"),
        *((text, "#N/A", "too few or too many") for text in ("E(48)", "E(48;)", "E(1;2;3)", "D()")),
        *((text, "#N/A", "whole number") for text in ("E(48;0)", "E(48;2.5)", "E(48;-1)")),
        ("E(-1;2)", "#N/A", "negative"),
        ("E(mttr;2)", "#N/A", "not a number"),
        ("E(0;2)", "#DIV/0!", "mean 0"),
        ("E(1e-320;2)", "#DIV/0!", "infinite rate"),
        ("E(1;1001)", "#NUM!", "1000 stages"),
        ("E(1;1e300)", "#NUM!", "1000 stages"),
        ("U(3;2)", "#N/A", "not a range"),
        ("W(0;2)", "#N/A", "holds a 0"),
    ],
)
def test_bad_laws(text, code, message):
    assert_refused(parse_law, (text, HERE), code, f"^MAT row 1, column 2: .*{message}")


@given(st.floats(1e-300, 1e300), st.integers(1, 1000))
def test_erlang_keeps_every_digit(mean, stages):
    assert parse_law(ERLANG(mean, stages), HERE) == Erlang(mean, stages)


def test_erlang_names_the_argument_at_fault():
    assert ERLANG("1,125E0") == "E(1.125;1)"
    assert_refused(ERLANG, (0, 2), "#DIV/0!", "^m: ")
    assert_refused(ERLANG, (1, 2000), "#NUM!", "^k: ")


@given(st.sampled_from(["E", "W", "LN", "U", "D"]), st.text("0123456789,.; e-()") | st.text())
def test_any_text_is_a_law_or_is_refused(name, inside):
    with contextlib.suppress(ModelError):
        assert isinstance(parse_law(f"{name}({inside})", HERE), Erlang | GeneralLaw)
