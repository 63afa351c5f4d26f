from pytest import approx

from supercab_py.hosts.excel.build import build
from tests.functions.custom.examples import FORMAT_1, NAME, TRIAL, one_unit, shelve, twin
from tests.hosts.excel.stand_in import StandIn


def test_the_add_in_offers_the_loaded_functions(python_server, tmp_path):
    shelve(a=FORMAT_1.read_bytes(), b="damaged", c=one_unit(1, "SERVER_MODULE"))
    build(tmp_path / "supercab.xlam")
    excel = StandIn(python_server)
    excel.add_workbook()
    excel.load(tmp_path / "supercab.xlam")
    assert "SERVER_MODULE" not in excel.functions
    arguments, expected = [*map(float, TRIAL), 1000.0], approx(twin(*TRIAL, 1000), rel=1e-12)
    assert excel.interpreter.run(NAME, arguments) == expected
    assert excel.interpreter.run("MARKOV_PERSO", [NAME, *arguments]) == expected
