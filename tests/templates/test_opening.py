"""Choosing a template, from a dialog or the command line."""

import pytest

from supercab_py import cli
from supercab_py.commands.questions import questions
from supercab_py.commands.registry import find_command
from supercab_py.files import documents_folder
from supercab_py.hosts.excel.actions import LONGEST_PROMPT
from supercab_py.hosts.host import run_command
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import LANGUAGES, speaking
from workbook_templates.build import NAMES, shipped


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_name_of_the_dialog_opens_its_own_workbook(language):
    with speaking(language):
        (question,) = questions(find_command("new"))
        opened = [
            run_command(FileHost.new(), "new", {"template": choice}).opens
            for choice in question.choices
        ]
        opened.append(run_command(FileHost.new(), "tutorial", {}).opens)
    assert [path.read_bytes() for path in opened] == [
        shipped(name, language).read_bytes() for name in NAMES
    ]
    assert {path.parent for path in opened} == {documents_folder()}
    assert len(f"{question.prompt}\n({' / '.join(question.choices)})") <= LONGEST_PROMPT


def test_a_second_tutorial_keeps_the_first():
    first = run_command(FileHost.new(), "tutorial", {}).opens
    first.write_bytes(b"my notes")
    assert run_command(FileHost.new(), "tutorial", {}).opens.name == "tutorial 2.xlsx"
    assert first.read_bytes() == b"my notes"


@pytest.mark.parametrize(
    ("language", "typed", "name", "saved"),
    [
        ("en", "tutorial", "tutorial", "tutorial.xlsx"),
        ("en", "Fault tree", "fault-tree", "fault-tree.xlsx"),
        ("en", "etats_fictifs", "fictitious-states", "fictitious-states.xlsx"),
        ("fr", "safety-function", "safety-function", "fonction-de-securite.xlsx"),
        ("fr", "Paire réparable", "repairable-pair", "paire-reparable.xlsx"),
    ],
)
def test_new_takes_a_name_in_either_language(language, typed, name, saved, tmp_path, monkeypatch):
    monkeypatch.setenv("SUPERCAB_LANGUAGE", language)
    assert cli.main(["new", typed, "-o", str(tmp_path)]) == 0
    assert (tmp_path / saved).read_bytes() == shipped(name, language).read_bytes()


def test_new_lists_the_names_and_refuses_another(tmp_path, capsys):
    assert cli.main(["new"]) == 0
    listed = capsys.readouterr().out.split("\n\n")[0].splitlines()
    assert [line.split()[0] for line in listed] == NAMES
    assert cli.main(["new", "rocket", "-o", str(tmp_path)]) == 2
    assert "fault-tree" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
