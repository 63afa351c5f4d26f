import math
import os
import signal

import pytest

from supercab_py.api.validation import reference_cases
from supercab_py.commands.workbook import edits
from supercab_py.functions.cells import CellError
from supercab_py.functions.registry import by_name

pytestmark = pytest.mark.calc

PUBLISHED = reference_cases("published")
NA = CellError("#N/A")
UNIT = "A1:B2;A3:B3;A4:B4"
STEADY = 0.1 / 0.101


def availability(time):
    return STEADY + (1 - STEADY) * math.exp(-0.101 * time)


@pytest.fixture
def unit(book):
    """One repairable unit."""
    book.put("A1", ["-", 0.001], [0.1, "-"], [1.0, 0.0], [1.0, 0.0])
    return book


def test_published_cases_typed_as_formulas(book):
    row, laid, typed = 1, [], {}
    for case in PUBLISHED:
        arguments = []
        for value in case["args"]:
            rows = value if isinstance(value, list) else [value]
            rows = rows if isinstance(rows[0], list) else [rows]
            area = book.area(f"Z{row}").offset(rows=len(rows), columns=len(rows[0]))
            # An omitted argument is given as an empty cell, as on a form.
            laid.append(edits.SetCells(area, rows))
            arguments.append(area.reference())
            row += len(rows)
        height, width = case.get("shape", (1, 1))
        result = book.area(f"A{row}").offset(rows=height, columns=width)
        typed[result] = f"={case['function']}({';'.join(arguments)})"
        row += height
    book.host.apply(laid)
    for area, formula in typed.items():
        if area.rows * area.columns == 1:
            book.type(area.reference(), formula)
        else:
            book.put_array(area.reference(), formula.replace(";", ","))
    book.calculate_all()
    snapshot = book.snapshot()
    for case, area in zip(PUBLISHED, typed, strict=True):
        expected = case["expect"] if isinstance(case["expect"], list) else [[case["expect"]]]
        for found, wanted in zip(snapshot.values(area), expected, strict=True):
            near = pytest.approx(wanted, abs=case.get("abs_tol", 0), rel=case.get("rel_tol", 0))
            assert found == near, case["id"]


def test_wizard_has_every_function_with_its_help(office):
    listed = office.uno.service("sheet.FunctionDescriptions")
    for name, function in by_name().items():
        described = {each.Name: each.Value for each in listed.getByName(name)}
        assert described["Description"] == function.declaration.summary
        helps = [argument.Description for argument in described["Arguments"]]
        assert set(helps) == {parameter.help for parameter in function.declaration.parameters}
        first = function.declaration.parameters[0]
        assert described["Arguments"][0].Name == first.name + "1" * first.repeats


def test_errors_are_real_errors(unit):
    unit.put("D1", ["=1/0", 1.0], [1.0, 1.0])
    formulas = [
        f"=MARKOV({UNIT};-1)",
        f'=IFERROR(MARKOV({UNIT};-1);"caught")',
        '=MARKOV(A1:B2;A3:B3;E1:E2;"MTTF")',
        f"=MARKOV({UNIT};D1)",
        "=ISERROR(MARKOV(A1:B2;D1:D2;A4:B4;1))",
    ]
    for row, formula in enumerate(formulas, 1):
        unit.type(f"F{row}", formula)
    unit.put_array("F6", "=MARKOV(A1:B2,D1:D2*1,A4:B4,1)")
    undefined = CellError("#DIV/0!")
    assert unit.values("F1:F6") == [[NA], ["caught"], [undefined], [undefined], [True], [undefined]]


@pytest.mark.parametrize("time", ["D1", "$Sheet1.$D$1", "(D1)", "when", "D1:D1"])
def test_empty_time_is_the_steady_state_and_zero_is_zero(unit, time):
    unit.host.apply([edits.DefineName("when", edits.Formula("=Sheet1!$D$1"))])
    unit.type("F1", f"=MARKOV({UNIT};{time})")
    for typed, expected in (("", STEADY), ("0", 1), ("", STEADY), ("5", availability(5))):
        unit.type("D1", typed)
        assert unit.range("F1").getDataArray()[0][0] == pytest.approx(expected, rel=1e-12)


def test_empty_cell_in_a_named_formula(unit):
    formula = "=MARKOV(Sheet1!$A$1:$B$2,Sheet1!$A$3:$B$3,Sheet1!$A$4:$B$4,Sheet1!$D$1)"
    unit.host.apply([edits.DefineName("result", edits.Formula(formula))])
    unit.type("F1", "=result")
    assert unit.value("F1") == pytest.approx(STEADY)


@pytest.mark.parametrize(
    "time",
    [
        "IF(A3;D1;5)",
        "INDEX(D1:D2;1)",
        'INDIRECT("D1")',
        "VLOOKUP(1;A3:D3;4;0)",
        "HLOOKUP(0.001;B1:B5;5;0)",
        "LOOKUP(1;A3:A4;D3:D4)",
    ],
)
def test_time_that_may_be_empty_is_never_read_as_zero(unit, time):
    unit.type("F1", f"=MARKOV({UNIT};{time})")
    assert unit.value("F1") == NA


def test_empty_stage_count_takes_its_default(book):
    book.put("A1", ["=REDONDANCE_REPARABLE(1,1,0.001,0,B1,10,C1)"])
    assert book.value("A1") == pytest.approx(STEADY, rel=1e-12)


def test_zero_and_empty_are_told_apart_by_the_other_arguments(unit):
    unit.put("D1", [0.0], [None], [0.0, 1.0])
    unit.type("F1", f"=MARKOV({UNIT};D2)")
    unit.type("F2", "=MARKOV(A1:B2;A3:B3;D3:E3;D1)")
    unit.calculate_all()
    assert unit.values("F1:F2") == [[pytest.approx(STEADY)], [0]]


def test_zero_and_empty_that_cannot_be_told_apart_give_an_error(unit):
    unit.put("D1", [0.0, None, f"=MARKOV({UNIT},D1)".replace(";", ",")])
    unit.type("F2", f"=MARKOV({UNIT};D2)")
    unit.calculate_all()
    assert unit.values("F1:F2") == [[NA], [NA]]


def test_array_form_finds_its_size(unit):
    call = f"=MARKOV({UNIT};{{}})".replace(";", ",").format
    unit.put("D1", ["=10*2"], ["=D1/2"])
    unit.put_array("F1:G3", call("D1"))
    unit.put_array("F5:G6", call("D2"))
    unit.put("F9", [call(7)])
    unit.calculate_all()
    for address, times in (("F1:G3", (0, 10, 20)), ("F5:G6", (0, 10))):
        assert unit.values(address) == [pytest.approx([t, availability(t)]) for t in times]
    assert unit.value("F9") == pytest.approx(availability(7))


def test_same_call_over_two_sizes_gives_an_error(unit):
    formula = f"=MARKOV({UNIT};20)".replace(";", ",")
    unit.put_array("F1:G3", formula)
    unit.put_array("F5:G6", formula)
    unit.calculate_all()
    assert unit.value("F2") == unit.value("G6") == NA


def test_looking_for_the_caller_makes_no_circular_reference(unit):
    unit.put_array("F1:G3", f"=MARKOV({UNIT};20)".replace(";", ","))
    unit.put("D1", ["=G3*3"])
    unit.put("D4", [0.0, 1.0], ["=MARKOV(A1:B2,A3:B3,D4:E4,D1)", None])
    unit.calculate_all()
    assert unit.value("D5") == pytest.approx(1 - availability(3 * availability(20)))


def test_date_is_refused(unit):
    unit.type("F1", f"=MARKOV({UNIT};D1)")
    unit.type("F2", f"=MARKOV({UNIT};D1:D2)")
    unit.type("D2", "3")
    unit.type("D1", "2024-01-02")
    assert unit.values("F1:F2") == [[NA], [NA]]


def test_killed_worker_comes_back_at_the_next_call(unit, office):
    unit.type("F1", f"=MARKOV({UNIT};D1)")
    assert unit.value("F1") == pytest.approx(STEADY)
    killed = office.worker_ids()
    for process in killed:
        os.kill(process, signal.SIGKILL)
    unit.type("D1", "5")
    assert unit.value("F1") == pytest.approx(availability(5))
    assert killed and set(office.worker_ids()) - set(killed)


def test_macro_calls_a_function_with_no_sheet(office):
    access = office.uno.service("sheet.FunctionAccess")
    found = access.callFunction("org.supercab.Functions.PROBA", ["a*b", 0.5, 0.25])
    assert found == ((0.125,),)


def test_the_manuals_ways_to_compare_a_returned_text(book):
    book.put("A1", ["TOP", "GRID+PUMP", None, "GRID", 0.1], [None, None, None, "PUMP", 0.2])
    book.put_array("J1:R3", "=IMPORTANCE(A1:B1,D1:E2)")
    book.type("A5", '=(J3&""="PUMP")*N3')
    book.type("A6", '=INDEX(N1:N3;MATCH("PUMP";J1:J3&"";0))')
    book.type("A7", '=SUMPRODUCT((J2:J3&""="PUMP")*N2:N3)')
    assert book.values("A5:A7") == [[pytest.approx(0.2 * 0.9 / 0.28)]] * 3


def test_a_single_returned_text_compares_as_any_other(book):
    book.put("A1", ['=SUPERCAB_DIAG("PROBA","a",0.5)'], ["=ERLANG(10,2)"])
    book.type("B1", '=IF(A1="OK";1;0)')
    book.type("B2", "=IF(A1=A2;1;0)")
    book.type("B3", '=COUNTIF(A1:A2;"OK")')
    book.type("B4", '=IF(SUPERCAB_DIAG("PROBA";"a";0.5)="OK";1;0)')
    book.type("B5", "=ERLANG(-1;2)")
    assert book.values("B1:B5") == [[1], [0], [1], [1], [CellError("#N/A")]]
