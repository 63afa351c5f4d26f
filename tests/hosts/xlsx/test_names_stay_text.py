"""A name that looks like a formula or like markup stays text, wherever a command repeats it."""

import pytest
from lxml import etree

from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.hosts.xlsx.report import findings
from tests.commands.every_form import laid, samples
from tests.hosts.xlsx.package_checks import check_package, parts_of

PLAIN = "Pump"
HOSTILE = ("=1+1", "<b>&", "@\"')+{0}")


def outcome(sample, name, path):
    """After the sample's commands: the numbers, the texts of cells, and those of graphics."""
    chosen = samples(name)[sample]
    book = laid(chosen.rows)
    for command in chosen.commands:
        book.run(command, "A1")
    book.save(path)
    check_package(path)
    calculation = FileHost(path).calculation()
    assert [each.as_text() for each in findings(calculation) if each.status != "ok"] == []
    cells = [cell for sheet in calculation.snapshot.sheets for cell in sheet.cells.values()]
    drawn = [
        "".join(element.itertext())
        for part, content in parts_of(path).items()
        if part.startswith(("xl/charts/c", "xl/drawings/d"))
        for element in etree.fromstring(content).iter("{*}txBody", "{*}title", "{*}v")
    ]
    numbers = sorted(cell.value for cell in cells if isinstance(cell.value, float))
    written = sum(name in cell.value for cell in cells if isinstance(cell.value, str))
    return numbers, written, sum(name in text for text in drawn)


@pytest.mark.parametrize("sample", samples())
def test_a_hostile_name_does_what_a_plain_one_does(tmp_path, monkeypatch, sample):
    def run(number, name):
        monkeypatch.setenv("SUPERCAB_HOME", str(tmp_path / str(number)))
        return outcome(sample, name, tmp_path / f"{number}.xlsx")

    plain, *others = (run(*each) for each in enumerate((PLAIN, *HOSTILE)))
    assert others == [plain] * len(HOSTILE)


@pytest.mark.parametrize("name", HOSTILE)
def test_the_state_graph_and_the_chart_show_the_name(tmp_path, name):
    _, written, drawn = outcome("matrix", name, tmp_path / "book.xlsx")
    assert written >= 2 and drawn >= 2
