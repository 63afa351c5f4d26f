import doctest
import re
import subprocess
import sys

import pytest

from supercab_py import functions
from supercab_py.functions import SUPERCAB_DIAG, registry
from supercab_py.functions.cells import CellError
from supercab_py.language import speaking
from tests.functions.refusals import assert_refused

UNIT = ([["-", 0.001], [0.1, "-"]], [1, 0], [1, 0])


@pytest.mark.parametrize("entry", registry.cell_functions(), ids=lambda entry: entry.name)
def test_each_function_declares_its_help(entry):
    declared = entry.declaration
    assert 0 < len(declared.summary) <= 200
    assert f"={entry.name}(" in declared.example
    assert doctest.DocTestParser().get_examples(declared.example)
    for parameter in declared.parameters:
        assert re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", parameter.name)
        assert 0 < len(parameter.help) <= 200


@pytest.mark.parametrize("entry", registry.cell_functions(), ids=lambda entry: entry.name)
def test_a_call_with_no_argument_is_explained(entry):
    assert SUPERCAB_DIAG(entry.name) != "OK" or entry.name == "SUPERCAB_DIAG"


def test_lookup():
    assert registry.find("markov").function is functions.MARKOV
    assert "MARKOV_LISTE" in dir(functions)
    assert not hasattr(functions, "MARKOF")
    assert [p.name for p in registry.find("MARKOV").declaration.parameters if not p.optional] == [
        *("MAT", "INIT")
    ]


def test_the_first_markov_call_imports_no_other_family():
    script = f"""
import sys
from supercab_py.functions import MARKOV
MARKOV(*{UNIT}, 100)
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "supercab_py.functions.markov" in loaded
    assert not [name for name in loaded if re.search("scipy|pandas|numba|fitting|logic", name)]


def test_a_host_always_gets_rows():
    markov = registry.find("MARKOV")
    assert markov.call([*UNIT, 0]) == [[1.0]]
    assert markov.call([*UNIT, 0, *[None] * 20], (1, 3)) == [[0.0, 1.0, ""]]
    assert registry.find("ERLANG").call([2]) == [["E(2;1)"]]
    assert_refused(registry.find("ERLANG").call, ([1, 2, 3],), "#N/A", "at most 2 arguments")


def test_diagnosis():
    assert SUPERCAB_DIAG(" markov() ", *UNIT, "MTTF") == "OK"
    assert SUPERCAB_DIAG("MARKOV", *UNIT, -1) == "T: -1 is negative. Type 0 or more."
    assert SUPERCAB_DIAG("MARKOV", *UNIT, CellError("#REF!")).startswith("T: holds the error #REF!")
    assert SUPERCAB_DIAG("MARKOV_LIST").endswith('such as "MARKOV_LISTE".')
    with speaking("fr"):
        assert SUPERCAB_DIAG("MARKOV", *UNIT, -1).startswith("T : -1 est négatif")
