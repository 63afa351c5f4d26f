import datetime
import math
import pickle
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py.commands.workbook.address import parse_area
from supercab_py.commands.workbook.evaluator import Evaluator
from supercab_py.commands.workbook.snapshot import Cell, Name, Sheet, Snapshot
from supercab_py.errors import Cancelled, ModelError
from supercab_py.functions.cells import CellError
from supercab_py.functions.registry import CellFunction

SAVED = 99.0
# One unit that fails at the rate B1 and is repaired at the rate A2.
UNIT = {"B1": 1e-3, "A2": 0.1, "D1": 1.0, "D2": 0.0}
MODEL = "A1:B2,D1:D2,D1:D2"


def availability(time, rate=1e-3, repair=0.1):
    return (repair + rate * math.exp(-(rate + repair) * time)) / (rate + repair)


def at(text):
    return parse_area(text, "S")


def book(contents, names=()):
    cells = {}
    for address, content in contents.items():
        area, is_formula = at(address), str(content).startswith("=")
        array = area if ":" in address else None
        cells |= dict.fromkeys(area.positions(), Cell(SAVED, array=array))
        cells[area[1:3]] = Cell(SAVED, content, array) if is_formula else Cell(content)
    return Snapshot((Sheet("S", cells),), at("A1"), tuple(names))


@pytest.fixture
def received(monkeypatch):
    """The arguments and the shape of each call of our functions."""
    seen = []

    def call(_, arguments, shape):
        seen.append((arguments, shape))
        return [[float(len(seen))]]

    monkeypatch.setattr(CellFunction, "call", call)
    return seen


def test_our_functions_nest_and_follow_their_inputs():
    cells = UNIT | {"F1": f"=1-MARKOV({MODEL},mission)^2", "F2": 5.0}
    evaluator = Evaluator(pickle.loads(pickle.dumps(book(cells, [Name("Mission", "=S!$F$2*2")]))))
    assert evaluator.value(at("F1")) == pytest.approx(1 - availability(10) ** 2, rel=1e-11)
    evaluator.set_value(at("s!B1"), 0.5)
    assert evaluator.value(at("F1")) == pytest.approx(1 - availability(10, 0.5) ** 2, rel=1e-11)


def test_array_formula_gets_its_shape_and_feeds_other_cells():
    cells = UNIT | {"F1:G3": f"=MARKOV({MODEL},E1)", "E1": 20.0, "A5": "=G2", "H1:H3": "=D1:D2"}
    evaluator = Evaluator(book(cells))
    assert evaluator.values(at("F1:F3")) == [[0], [10], [20]]
    assert evaluator.values(at("H1:H3")) == [[1], [0], [CellError("#N/A")]]
    # The top left cell stays 0, and the others must change all the same.
    evaluator.set_value(at("E1"), 8.0)
    assert evaluator.value(at("A5")) == pytest.approx(availability(4), rel=1e-12)


def test_arguments_arrive_as_the_cells_hold_them(received):
    day = datetime.datetime(2024, 1, 2)
    cells = {"A1": 0.0, "A3": CellError("#REF!"), "A4": day, "A5": "007", "A6": True}
    Evaluator(book(cells | {"C1": '=MARKOV(A:A,,A2,0,A4,A4+1,"",1/0)'})).recalculate()
    column = [[0.0], [None], [CellError("#REF!")], [day], ["007"], [True]]
    assert received == [([column, None, None, 0, day, 45294, "", CellError("#DIV/0!")], (1, 1))]


def test_only_dependents_are_computed_again(received):
    evaluator = Evaluator(book({"A1": 1.0, "A2": 2.0, "B1": "=MARKOV(A1)", "B2": "=MARKOV(A2)"}))
    evaluator.set_value(at("A2"), 3.0)
    evaluator.values(at("B1:B2"))
    assert sorted(arguments for arguments, _ in received) == [[1], [2], [3]]


def test_the_cause_of_an_error_is_kept_until_it_is_mended():
    evaluator = Evaluator(book(UNIT | {"B1": "0.0O1", "F1": f"=MARKOV({MODEL},5)"}))
    assert evaluator.value(at("F1")) == CellError("#N/A")
    assert "MAT row 1, column 2" in str(evaluator.error(at("F1")))
    evaluator.set_value(at("B1"), 1.0)
    assert evaluator.error(at("F1")) is None


@pytest.mark.parametrize("interruption", [Cancelled, KeyboardInterrupt])
def test_iferror_cannot_hide_an_interruption(monkeypatch, interruption):
    def call(*_):
        raise interruption

    monkeypatch.setattr(CellFunction, "call", call)
    with pytest.raises(interruption):
        Evaluator(book({"A1": "=IFERROR(MARKOV(1),0)"})).recalculate()


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("=IFERROR(WEBSERVICE(A1),0)", "WEBSERVICE"),
        ("=C1+1", "circular"),
        ("=D1", "circular"),
        ("=SUM(C:C)", "circular"),
        ("=[2]Other!A1", "not one sheet of this file"),
        ("=SUM(A1:A2*2)", "not an array formula"),
        ("=OFFSET(A1,0,0,2,1)", "not an array formula"),
        ('=TEXT(A1,"dd/mm")', "TEXT"),
        ("=VLOOKUP(1.5,A1:A2,1)", "not sorted"),
        ("=SUM(A1:XFC1000000)", "more than"),
        ("=SUM(SEQUENCE(1000000,10000))", "more than"),
        ("=OFFSET(B1,0,1)+1", "circular"),
        ('=COUNTIF(A1:A2,">1,5")', "decimal comma"),
        ("=loop", "without end"),
        ("=SUM(A1;A2)", "not written"),
    ],
)
def test_what_cannot_be_computed_keeps_its_value_and_is_told(formula, cause):
    cells = {"A1": 2.0, "A2": 1.0, "C1": formula, "D1": "=C1*1", "E1": "=SUM(alias)", "F1": "=A1"}
    evaluator = Evaluator(book(cells, [Name("loop", "=loop+1"), Name("alias", "=S!$D$1:$D$9")]))
    assert evaluator.value(at("C1")) == SAVED
    assert cause in evaluator.doubt(at("C1"))
    assert evaluator.doubt(at("E1")) is not None
    assert (evaluator.value(at("F1")), evaluator.doubt(at("F1"))) == (2, None)


def test_a_value_that_cannot_follow_a_change_is_refused():
    evaluator = Evaluator(book({"A1": 1.0, "A2": 1.0, "B1": "=BESSELJ(A1,0)", "C1": "=B1+A2"}))
    evaluator.set_value(at("A2"), 2.0)
    assert evaluator.value(at("C1")) == SAVED + 2
    evaluator.set_value(at("A1"), 2.0)
    with pytest.raises(ModelError, match=r"S!B1: .*BESSELJ"):
        evaluator.value(at("C1"))


def test_a_range_in_a_plain_formula_means_the_cell_in_line():
    cells = {"A1": 1.0, "A2": -4.0, "B2": "=ABS(rates)*2", "B5": "=A1:A2", "C2": "=left+ROW(C2)"}
    evaluator = Evaluator(book(cells, [Name("rates", "=S!$A$1:$A$2"), Name("left", "=S!XFD1")]))
    assert evaluator.values(at("B2:C2")) == [[8, 10]]
    assert evaluator.value(at("B5")) == CellError("#VALUE!")


def test_a_name_of_the_sheet_hides_that_of_the_workbook():
    evaluator = Evaluator(book({"A1": "=k*2"}, [Name("k", "=1+1", "S"), Name("k", "=5")]))
    assert evaluator.value(at("A1")) == 4


def test_computed_references_follow_their_cells():
    cells = {"A1": '=OFFSET(B1,1,0)+INDIRECT("B"&2)', "B2": "=B3*2", "B3": 1.0}
    evaluator = Evaluator(book(cells))
    evaluator.set_value(at("B3"), 5.0)
    assert evaluator.value(at("A1")) == 20


def test_reading_does_not_compute_again(received):
    evaluator = Evaluator(book({"A1": "=RAND()", "A2": "=A1*2", "A3": "=MARKOV(OFFSET(A1,0,0))"}))
    assert evaluator.value(at("A1")) * 2 == evaluator.value(at("A2"))
    calls = len(received)
    assert (evaluator.value(at("A3")), len(received)) == (calls, calls)


def test_evaluate():
    evaluator = Evaluator(book(UNIT))
    assert evaluator.evaluate("B1:B2", "S") == [[1e-3], [None]]
    assert evaluator.evaluate("=MARKOV(A1:B2,D1:D2,D1:D2,-1)", "S") == [[CellError("#N/A")]]
    assert evaluator.error(at("A1")) is None
    with pytest.raises(ModelError, match="BESSELJ"):
        evaluator.evaluate("BESSELJ(1,0)", "S")


WORDS = """A1 B:B $C$3:A1 S! 1 0.5 "a" " ( ) , { } ; + - * ^ & = < % : # @ #N/A TRUE k T[a] SUM( IF(
    ROW( INDEX( LET( MATCH( MARKOV( OFFSET( INDIRECT( ABS( LOG( TEXT( _xlfn.SINGLE("""


@given(st.lists(st.sampled_from(WORDS.split()), max_size=9).map("".join))
def test_any_formula_gives_a_value_or_a_doubt(text):
    evaluator = Evaluator(book({"A1": 2.0, "E5": f"={text}"}, [Name("k", f"={text}")]))
    assert isinstance(evaluator.value(at("E5")), float | str | bool | CellError)
    with suppress(ModelError):
        assert evaluator.evaluate(text, "S")[0]


def test_a_chain_of_refusals_does_not_take_one_pass_for_each_link(monkeypatch):
    links = {(row, 1): Cell("saved", f"=LOG(A{row - 1})") for row in range(2, 201)}
    cells = {(1, 1): Cell("text"), (1, 2): Cell(SAVED, "=1+1"), **links}
    looks, refusal = [], Evaluator._refusal
    monkeypatch.setattr(Evaluator, "_refusal", lambda *both: looks.append(1) or refusal(*both))
    evaluator = Evaluator(Snapshot((Sheet("S", cells),), at("A1")))
    assert (evaluator.value(at("A200")), evaluator.is_kept(at("A200"))) == ("saved", True)
    assert (evaluator.value(at("B1")), evaluator.doubt(at("B1"))) == (2, None)
    assert len(looks) < 10 * len(links)
