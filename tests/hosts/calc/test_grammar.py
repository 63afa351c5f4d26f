import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py.hosts.calc.grammar import from_calc, rebound, to_calc


@pytest.mark.parametrize(
    ("xlsx", "calc"),
    [
        ('=IF(A1>1.5,"a,b;c!""",1E-5)', '=IF(A1>1.5;"a,b;c!""";1E-5)'),
        ("=SUM(Data!$A$1:B2,Data!A:A,Data!1:2)", "=SUM($Data.$A$1:B2;$Data.A:A;$Data.1:2)"),
        ("='L''été; 1.A1'!B2", "=$'L''été; 1.A1'.B2"),
        ("=SUM('One:Two'!A1:B2)", "=SUM($One.A1:$Two.B2)"),
        ('={1,-2;"a",4}', '={1;-2|"a";4}'),
        ("=SUM((A1,A3),A1:B2 B1:B3)", "=SUM((A1~A3);A1:B2!B1:B3)"),
        ("=IFERROR(#DIV/0!,#N/A)+#REF!", "=IFERROR(#DIV/0!;#N/A)+#REF!"),
        ("=STDEV.S(rate.max,2)", "=STDEV.S(rate.max;2)"),
        ('=PROBA("a",,1)', '=ORG.SUPERCAB.FUNCTIONS.PROBA("a";;1)'),
    ],
)
def test_both_ways(xlsx, calc):
    assert to_calc(xlsx) == calc
    assert from_calc(calc) == xlsx


def test_newer_functions_lose_their_mark():
    assert to_calc("=_xlfn.CONCAT(A1,B1)") == "=CONCAT(A1;B1)"


@given(st.text("='\"$.:;,!#|~(){}[] AB1_é", max_size=30))
def test_any_text_is_converted_without_failure(text):
    assert isinstance(to_calc(text) + from_calc(text), str)
    assert rebound(text) == text
