"""Each parser of text, on sound text that is spoilt, and on text made to be slow."""

from functools import partial
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py.commands.forms.labels import label_key
from supercab_py.commands.workbook import formula_text
from supercab_py.commands.workbook.address import parse_area
from supercab_py.errors import Place
from supercab_py.functions.architecture import cells as table
from supercab_py.functions.architecture import times as architecture_times
from supercab_py.functions.cells import read_whole
from supercab_py.functions.custom.library import parse_library
from supercab_py.functions.expressions.parser import parse_arithmetic, parse_boolean
from supercab_py.functions.laws import parse_law
from supercab_py.functions.times import read_when
from tests.commands.sheets import Book
from tests.functions.custom.examples import FORMAT_1
from tests.fuzzing.harness import answered_or_refused, assert_nothing_crashed, one_in, spliced

HERE = Place("here")
LONGEST_CELL = 32_767
FORMULAS = (
    "=[1]!MARKOV('L''été'!$A$1:$B$2,{1,0},{1,0},10)",
    '=IF(A1>=2,"a""b"&B2,SUM(A:A,1:1)%)',
    "=INDEX(A1:B2,MATCH(2,A1:A2,0),2)+Parts[[#This Row],[Rate]]",
    '=_xlfn.LET(x,OFFSET(A1,1,0),x^2)+INDIRECT("A"&1)',
    '=TEXT(ROUND(A1/3,2),"0.0E+00")&REPT("-",2)&MID("abc",2,1)',
    '=SUMPRODUCT((A1:A2>1)*B1:B2)+COUNTIF(A1:B2,">1")+PROBA("a*b",0.1,0.2)',
)


def in_column(header, read, *more):
    return lambda text: read(text, HERE, table.read_header(header), *more)


def header(text):
    return (found := table.read_header(text)) and table.hours_per_unit(found, HERE)


def rewritten(formula):
    formula_text.calls(formula_text.strip_prefixes(formula))
    formula_text.after_insertion(formula_text.shift(formula, 2, -1), "S", "S", 1, 3)
    return list(formula_text.references(formula, "S"))


def library(text):
    return parse_library(Path("mine.txt"), text.encode(errors="surrogatepass")).names


PARSERS = {
    "number": (partial(read_whole, place=HERE), "1 200,0", "2.5E+3", "1'000", "300 %"),
    "law": (partial(parse_law, place=HERE), "E(8,5;2)", "W(1000;1.5)", "LN(10;2)"),
    "time": (read_when, "1000", "MTTF", "infini"),
    "times": (partial(architecture_times.read_times, place=HERE), "10; 5 000; inf", "1, 2"),
    "Boolean": (partial(parse_boolean, place=HERE), 'a+~b*("c d"+KN(2;a;b;e))'),
    "arithmetic": (partial(parse_arithmetic, place=HERE), "M*on+(N-$+1)^2/0,5"),
    "header": (header, "MTTF ON (heure)", "Lambda [1E-9/h]", "Taux d'utilisation (%)"),
    "life": (in_column("Lambda (FIT)", table.read_life), "250", "inf"),
    "life law": (in_column("MTTF (year)", table.read_life), "W(10;2)", "12,5"),
    "use": (in_column("Use (%)", table.read_use, False), "10 %", "0,5"),
    "duration": (in_column("MTTR (day)", table.read_duration), "2000 (k=4)"),
    "element": (lambda text: table.split_member(table.split_letter(text)[1]), "a - Unit 2 (b)"),
    "label": (label_key, "Forçage 1 :", "ETATS RECHERCHÉS:"),
    "address": (partial(parse_area, default_sheet="S"), "'a b'!$A$1:C9", "A:C", "2:3"),
    "formula": (rewritten, *FORMULAS),
    "library": (library, FORMAT_1.read_text(encoding="utf-8")),
}


@pytest.mark.parametrize("parser", PARSERS)
@one_in(2)
@given(data=st.data())
def test_any_spoilt_text_is_read_or_refused(parser, data):
    parse, *sound = PARSERS[parser]
    text = data.draw(spliced(*sound))
    with answered_or_refused():
        parse(text)


@pytest.mark.parametrize("parser", PARSERS)
def test_a_cell_full_of_one_pattern_is_read_or_refused(parser):
    """Such text overflows the stack of a recursive parser, and stalls a careless pattern."""
    parse, first, *_ = PARSERS[parser]
    for pattern in ("(", "1", "1 ", "~", "-", "a+", "2^", "[", "'", '"', "a(", "a", "{", "\n "):
        for start in ("", first[:2]):
            with answered_or_refused():
                parse((start + pattern * LONGEST_CELL)[: LONGEST_CELL - 1] + "?")


@one_in(2)
@given(spliced(*FORMULAS))
def test_any_spoilt_formula_is_computed_or_kept(formula):
    with answered_or_refused():
        book = Book([[1, 3], [2, 4], [None, None, f"={formula[1:]}"]])
        assert_nothing_crashed(book.host.calculation())
