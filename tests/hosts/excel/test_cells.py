"""The built VBA, run by an interpreter into xlwings' real call_udf."""

import math

import numpy as np
import pytest
from pyopenvba import interpreter as vba

from supercab_py.commands.workbook import edits as e
from supercab_py.errors import ModelError
from supercab_py.functions import registry
from supercab_py.functions.cells import ERROR_CODES, CellError
from supercab_py.hosts.excel.build import build
from supercab_py.hosts.excel.failure_log import log_path
from supercab_py.language import current_language
from tests.hosts.edit_suite import at, put
from tests.hosts.excel.com_proxy import to_python
from tests.hosts.excel.stand_in import StandIn

# Excel's documented numbers: xlErrNull, xlErrDiv0, xlErrValue, xlErrRef, xlErrName...
CVERR = {"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029}
CVERR |= {"#NUM!": 2036, "#N/A": 2042}
UNIT = put("A1", [None, 0.001], [0.1, None], [1.0, 0.0], [1.0, 0.0])
MODEL = "A1:B2,A3:B3,A4:B4"


def availability(time):
    return (0.1 + 0.001 * math.exp(-0.101 * time)) / 0.101


def shown(host, formula, *edits, area="H1"):
    entry = e.SetArrayFormula(at(area), e.Formula(formula))
    host.apply([*edits, entry if ":" in area else put(area, [entry.formula])])
    values = host.snapshot().values(at(area))
    return values if ":" in area else values[0][0]


def PROBE(first, second=None, *others):
    """Returns what a test has prepared.

    Args:
        first: One.
        second: Two.
        others: More.
    """
    PROBE.received = (first, second, *others)
    return PROBE.result()


@pytest.fixture(scope="module")
def probe_add_in(tmp_path_factory):
    entry = registry.CellFunction("PROBE", PROBE, "Test", (), 200)
    path = tmp_path_factory.mktemp("probe") / "supercab.xlam"
    build(path, extra=[entry])
    return entry, path


@pytest.fixture
def probe(python_server, probe_add_in, monkeypatch):
    """An Excel whose add-in has one extra function, which has a ParamArray."""
    entry, path = probe_add_in
    monkeypatch.setattr(registry, "find", {"PROBE": entry}.get)
    PROBE.result = lambda: 1.0
    excel = StandIn(python_server)
    excel.add_workbook()
    excel.load(path)
    return excel


def returned(probe, result):
    PROBE.result = result
    return probe.interpreter.run("PROBE", [1.0])


def test_number(host):
    assert shown(host, f"=MARKOV({MODEL},10)", UNIT) == pytest.approx(availability(10), rel=1e-14)


def test_array_takes_the_shape_of_its_range(host):
    found = shown(host, f"=MARKOV({MODEL},20)", UNIT, area="H1:I3")
    assert np.allclose(found, [[t, availability(t)] for t in (0, 10, 20)], rtol=1e-14, atol=0)


def test_single_row(host):
    found = shown(host, "=MARKOV(A1:B2,A3:B3,,10)", UNIT, area="H1:I1")
    assert found == [pytest.approx([availability(10), 1 - availability(10)])]


def test_omitted_argument_in_the_middle(host):
    assert shown(host, '=MARKOV(A1:B2,A3:B3,,"MTTF")', UNIT) == pytest.approx(1000)


def test_alias(host):
    arguments = "(1,2,0.001,0,100,1,1,10,1)"
    value = shown(host, f"=REDONDANCE_M_PARMIS_N{arguments}")
    assert 0.9 < value == shown(host, f"=REDONDANCE_M_PARMI_N{arguments}")


def test_bad_input_is_an_error_that_iferror_catches(host):
    assert shown(host, "=REDONDANCE_ACTIVE(3,2,0.1,1)") == CellError("#N/A")
    assert shown(host, "=IFERROR(REDONDANCE_ACTIVE(3,2,0.1,1),7)") == 7
    assert shown(host, "=MARKOV()") == CellError("#N/A")


@pytest.mark.parametrize("code", ERROR_CODES)
def test_error_in_a_range_propagates(host, code):
    assert shown(host, f"=MARKOV({MODEL},1)", UNIT, put("B1", [CellError(code)])) == CellError(code)


@pytest.mark.parametrize("code", ERROR_CODES)
def test_each_error_is_real_alone_and_inside_an_array(probe, code):
    def refuse():
        raise ModelError("no", code=code)

    error = vba.VBAErrorValue(CVERR[code])
    assert returned(probe, refuse) == error
    assert returned(probe, lambda: [[2042.0, CellError(code)]]).elements() == [2042.0, error]
    assert returned(probe, lambda: [[1], [CellError(code)]]).elements() == [1.0, error]


def test_values_that_xlwings_would_lose(probe):
    row = [math.nan, math.inf, np.True_, np.int64(2042), np.float64(0.5), None]
    number = vba.VBAErrorValue(2036)
    assert returned(probe, lambda: [row]).elements() == [number, number, True, 2042.0, 0.5, ""]


@pytest.mark.parametrize(
    ("pattern", "number"), [("dd/mm/yyyy", 45000.0), ("h:mm", 0.5), ("[h]:mm:ss", 2.5)]
)
@pytest.mark.parametrize("cell", ["B1", "D1"])
def test_dates_and_times_are_refused(host, pattern, number, cell):
    edits = UNIT, put("D1", [10.0]), put(cell, [number]), e.SetStyle(at(cell), e.Style(pattern))
    assert shown(host, f"=MARKOV({MODEL},D1)", *edits) == CellError("#N/A")
    assert "date" in shown(host, f'=SUPERCAB_DIAG("MARKOV",{MODEL},D1)')


def test_money_keeps_its_digits(host):
    edits = put("A1", [0.00001234]), e.SetStyle(at("A1"), e.Style("$0.00"))
    found = shown(host, "=REDONDANCE_ACTIVE(1,1,A1,1000)", *edits)
    assert found == pytest.approx(math.exp(-0.01234), rel=1e-14)


def test_messages_follow_the_language_of_excel(probe):
    probe.speak(3084)
    assert returned(probe, current_language) == "fr"


def test_param_array_carries_ranges_gaps_and_many_values(probe):
    probe.sheet().set_value("A1:A2", 3.0)
    probe.evaluate(f'PROBE(True, , Range("A1:A2"), "é", {", ".join(["0.5"] * 70)})')
    assert PROBE.received == (True, None, [[3.0], [3.0]], "é", *[0.5] * 70)


def test_whole_columns_and_rows_stop_at_the_used_range(probe):
    probe.sheet().set_value("B2:B3", 3.0)
    probe.evaluate('PROBE(Range("A:B"), Range("2:2"), Range("B9:B1048576"))')
    assert PROBE.received == ([[None, None], [None, 3.0], [None, 3.0]], [[None, 3.0]], None)


def test_several_areas_are_not_read_as_the_first(probe):
    probe.evaluate('PROBE(Range("A1,C1"))')
    assert PROBE.received[0] == CellError("#VALUE!")


def test_long_texts(probe):
    long = "é" * 32_767
    assert returned(probe, lambda: long) == long
    texts = returned(probe, lambda: [["a"], [long]])
    assert (texts.element_type, texts.elements()) == ("String", ["a", long])
    assert returned(probe, lambda: [[1.0, long]]).elements() == [1.0, "é" * 254 + "…"]


def test_large_table_keeps_its_order(probe):
    table = np.arange(3000.0).reshape(1000, 3).tolist()
    assert list(map(list, to_python(returned(probe, lambda: table)))) == table


def test_unexpected_exception_is_an_error_cell_and_is_logged(probe):
    assert returned(probe, lambda: 1 / 0) == vba.VBAErrorValue(2015)
    assert "ZeroDivisionError" in log_path().read_text()


def test_function_that_python_no_longer_has(probe):
    assert probe.interpreter.run("ERLANG", [1.0, 2.0]) == vba.VBAErrorValue(2029)


def test_python_that_does_not_start_is_not_waited_for_by_every_cell(probe):
    probe.python_server = None
    assert [probe.interpreter.run("PROBE", [1.0]) for _ in range(3)] == [
        vba.VBAErrorValue(2015)
    ] * 3
    assert probe.starts == 1


def test_last_argument_that_is_an_empty_cell_is_not_taken_for_omitted(probe):
    probe.evaluate('PROBE(1, 2, 3, Range("A1"))')
    assert PROBE.received == (1.0, 2.0, 3.0, None)
