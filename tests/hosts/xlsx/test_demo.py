from fractions import Fraction

import openpyxl
from pytest import approx

from supercab_py import cli
from supercab_py.files import documents_folder


def test_the_demo_prints_exact_results_and_says_where_its_workbook_is(capsys):
    assert cli.main(["demo"]) == 0
    lines = capsys.readouterr().out.splitlines()
    printed = dict(line.strip().rsplit("  ", 1) for line in lines if line.startswith("  "))
    printed = {label.strip(): float(value) for label, value in printed.items()}
    rate, repair = Fraction(2, 10_000), Fraction(1, 24)
    single, common = rate * Fraction(19, 10), rate / 20
    one_down = (single + common) / repair
    both_down = (common + rate * one_down) / repair
    mttf = (rate + repair + single) / ((single + common) * (rate + repair) - single * repair)
    unavailability = both_down / (1 + one_down + both_down)
    assert printed["Steady availability"] == approx(1 - unavailability, rel=1e-9)
    assert printed["Mean time to failure (h)"] == approx(mttf, rel=1e-9)
    (saved,) = documents_folder().glob("*.xlsx")
    assert lines[-1].endswith(str(saved))
    rows = openpyxl.load_workbook(saved, data_only=True).active.iter_rows(
        max_col=2, values_only=True
    )
    assert dict(rows)["Mean time to failure (h)"] == approx(mttf)


def test_a_second_demo_keeps_the_workbook_that_the_user_changed(tmp_path, capsys):
    mine = tmp_path / "repairable-pair.xlsx"
    mine.write_bytes(b"mine")
    assert cli.main(["demo", "-o", str(tmp_path)]) == 0
    assert cli.main(["demo", "-o", str(mine)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert mine.read_bytes() == b"mine"
    assert (tmp_path / "repairable-pair 2.xlsx").exists()
