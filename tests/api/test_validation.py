import math

import lxml.html
import pytest

from supercab_py import __version__, cli, functions
from supercab_py.errors import ModelError


def report(tmp_path):
    path = tmp_path / "report.html"
    code = cli.main(["validate", "-o", str(path)])
    page = lxml.html.fromstring(path.read_text(encoding="utf-8"))
    return code, {row[0].text: [cell.text for cell in row[1:]] for row in page.iter("tr")}


def test_the_report_gives_expected_value_result_error_and_versions(tmp_path, capsys):
    code, rows = report(tmp_path)
    assert code == 0
    assert "reference cases pass" in capsys.readouterr().out
    assert rows["supercab-py"] == [__version__]
    function, expected, result, error, _, tolerance, verdict, _ = rows["active-5-of-7"]
    p = math.exp(-0.05)
    binomial = sum(math.comb(7, up) * p**up * (1 - p) ** (7 - up) for up in (5, 6, 7))
    assert (function, expected, tolerance, verdict) == (
        "REDONDANCE_ACTIVE",
        "0.9965",
        "1.0e-04",
        "ok",
    )
    assert float(result) == pytest.approx(binomial, rel=1e-12)
    assert float(error) == pytest.approx(abs(binomial - 0.9965), rel=0.05)


def refuse(*arguments):
    raise ModelError("<b>no</b>")


@pytest.mark.parametrize("broken", [lambda *_: 0.9967, lambda *_: math.nan, refuse])
def test_a_wrong_installation_fails(tmp_path, capsys, monkeypatch, broken):
    monkeypatch.setitem(vars(functions), "REDONDANCE_ACTIVE", broken)
    code, rows = report(tmp_path)
    assert code == 1
    assert "FAIL (active-5-of-7" in capsys.readouterr().out
    assert rows["active-5-of-7"][6] == "PROBLEM"
