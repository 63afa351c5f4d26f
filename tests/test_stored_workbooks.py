"""Workbooks as an earlier release saved them. These files are never regenerated."""

from pathlib import Path

import pytest

from supercab_py import cli
from supercab_py.hosts.xlsx.host import FileHost
from tests.templates.books import assert_same_values, saved_values

STORED = sorted((Path(__file__).parent / "cases").glob("workbooks_format_*/*.xlsx"))


@pytest.fixture(params=STORED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def stored(request, monkeypatch):
    monkeypatch.setenv("SUPERCAB_LANGUAGE", "fr" if request.param.stem.endswith("-fr") else "en")
    return request.param


def numbers(path):
    return {where: value for where, value in saved_values(path).items() if type(value) is not str}


def graphics(path):
    return {sheet.name: len(sheet.floating) for sheet in FileHost(path).snapshot().sheets}


def test_its_formulas_give_the_saved_numbers(stored, tmp_path):
    fresh = tmp_path / "fresh.xlsx"
    assert cli.main(["calc", str(stored), "-o", str(fresh)]) == 0
    assert_same_values(numbers(fresh), numbers(stored), stored.stem)


def test_process_knows_its_forms_and_replaces_their_output(stored, tmp_path):
    again = tmp_path / "again.xlsx"
    assert cli.main(["run", "process", str(stored), "-o", str(again)]) == 0
    assert graphics(again) == graphics(stored)
