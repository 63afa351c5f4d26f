import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py.commands.workbook import formula_text as text
from supercab_py.commands.workbook.address import Area

PREFIXES = [
    "[1]!",
    r"'C:\Users\O''Neil (2)\supercab.xla'!",
    "supercab.xlam!",
    "_xll.",
    "_xludf.",
    "[2]!_xludf.",
    "ORG.SUPERCAB.FUNCTIONS.",
]


@pytest.mark.parametrize("prefix", PREFIXES)
def test_prefixes_go_from_our_functions_only(prefix):
    formula = f'=1-{prefix}markov(A1,"[1]!MARKOV(")+{prefix}OTHER(2)'
    assert text.strip_prefixes(formula) == f'=1-MARKOV(A1,"[1]!MARKOV(")+{prefix}OTHER(2)'


@pytest.mark.parametrize(
    "formula", ['="MARKOV(1)"', "=MARKOV", "=MY.MARKOV(1)", "='MARKOV(1)'!A1", "=T[MARKOV(1)]"]
)
def test_what_only_looks_like_a_call(formula):
    assert not text.calls_ours(formula)
    assert text.calls(formula) == []


def test_calls_and_their_arguments():
    formula = "=IF(A1,[1]!MARKOV({0,1;2,0},,'a,b'!A1:A2, PROBA(\"a),\",MAX(1,2))),0)"
    inner, outer = text.calls(formula)
    assert inner[:2] == ("PROBA", ('"a),"', "MAX(1,2)"))
    assert outer.arguments == ("{0,1;2,0}", "", "'a,b'!A1:A2", 'PROBA("a),",MAX(1,2))')
    assert formula[: outer.start] + formula[outer.end :] == "=IF(A1,,0)"


def test_shift_moves_references_and_nothing_else():
    formula = "=LOG10(A1)+1E5+Q1!B$2+'A1'!$C3:D4+SUM(2:$3)+A1B+ZZZ9+T[A1]"
    moved = "=LOG10(B2)+1E5+Q1!C$2+'A1'!$C4:E5+SUM(3:$3)+A1B+ZZZ9+T[A1]"
    assert text.shift(formula, 1, 1) == moved
    assert text.shift("=S!A1+A2", -1) == "=S!#REF!+A1"
    assert text.shift("=A1048576", 2, wrap=True) == "=A2"


def test_references():
    found = list(text.references("=SUM('l''an'!B:C,D2:A1)", "S"))
    assert found == [Area("l'an", 1, 2, 1_048_576, 2), Area("S", 1, 1, 2, 4)]


@given(st.text("=AZaz019$:!'\"[](){},;.#_ é\\+") | st.text())
def test_any_text_is_read_without_loss(formula):
    assert "".join(token.text for token in text.tokenize(formula)) == formula
    assert text.strip_prefixes(text.strip_prefixes(formula)) == text.strip_prefixes(formula)
    assert all(formula[call.end - 1] in ")}" for call in text.calls(formula))
    assert text.shift(formula, 3, 2).count('"') == formula.count('"')
