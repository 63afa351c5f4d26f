import inspect
import io
import math
import re
import sys
from types import SimpleNamespace

import pytest

from supercab_py.commands.workbook import edits as e
from supercab_py.functions.cells import CellError
from supercab_py.functions.registry import by_name
from supercab_py.hosts.excel.com import range_of
from tests.hosts.edit_suite import at, put
from tests.hosts.excel.com_proxy import MISSING_SCODE

MODULE = "supercab_py.hosts.excel.udfs"


def test_xlwings_generates_a_wrapper_for_every_name(python_server):
    written = io.StringIO()
    generate = sys.modules["xlwings.udfs"].generate_vba_wrapper
    generate(MODULE, sys.modules[MODULE], written, SimpleNamespace(Name="book.xlsm"))
    headers = dict(re.findall(r"^Function (\w+)\((.*)\)$", written.getvalue(), re.M))
    assert sorted(headers) == list(by_name())
    assert headers["ERLANG"] == "Optional m, Optional k"
    assert next(iter(inspect.signature(sys.modules[MODULE].ERLANG).parameters)) == "caller_rows"


def test_ranges_shapes_and_errors_through_call_udf(python_server, host):
    def call(name, *arguments, shape=(1, 1)):
        return python_server.CallUDF(MODULE, name, (*shape, *arguments))

    money = e.SetStyle(at("A1:B2"), e.Style("$0.00"))
    host.apply([put("A1", [None, 0.00001234], [None, CellError("#REF!")]), money])
    matrix, rate = (range_of(host._book, at(each)) for each in ("A1:B2", "B1"))
    assert call("MARKOV", matrix, ((1.0, 0.0),)).startswith("#REF! MAT row 2, column 2")
    assert call("REDONDANCE_ACTIVE", 1.0, 1.0, rate, 1e3) == pytest.approx(math.exp(-0.01234))
    curve = call("MARKOV", ((0.0, 1.0), (0.0, 0.0)), (1.0, 0.0), MISSING_SCODE, 1.0, shape=(2, 1))
    assert curve == [[1.0], [pytest.approx(math.exp(-1))]]
