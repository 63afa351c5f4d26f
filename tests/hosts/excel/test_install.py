import io
import re
import zipfile
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
import xlwings

from supercab_py.errors import ModelError
from supercab_py.hosts.excel import install as installing
from supercab_py.hosts.excel.com import ComError
from supercab_py.hosts.excel.project import project


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path / "Zoé"))
    return tmp_path / "Zoé/Microsoft/Excel/XLSTART/supercab.xlam"


@pytest.fixture
def application(monkeypatch):
    """The COM object behind an xlwings.App that is held to its real signature."""
    app = mock.create_autospec(xlwings.App)
    app.return_value.api = mock.MagicMock()
    monkeypatch.setattr(xlwings, "App", app)
    return app.return_value.api


def test_install_upgrade_remove(path, add_in):
    assert installing.install().startswith("Installed")
    path.write_bytes(b"older")
    assert installing.install().startswith("Upgraded")
    assert path.read_bytes() == add_in.read_bytes()
    assert installing.remove().startswith("Removed")
    assert list(path.parent.iterdir()) == []
    assert "was not installed" in installing.remove()


def test_file_that_excel_holds_is_left_whole(path, monkeypatch):
    path.parent.mkdir(parents=True)
    path.write_bytes(b"older")
    unlink = Path.unlink

    def held(file, missing_ok=False):
        if file == path:
            raise PermissionError(13, "in use")
        unlink(file, missing_ok)

    monkeypatch.setattr(Path, "replace", lambda draft, target: held(target))
    monkeypatch.setattr(Path, "unlink", held)
    for action in (installing.install, installing.remove):
        with pytest.raises(ModelError, match="Close every Excel window"):
            action()
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"older"]


def test_other_systems_are_pointed_to_calc(monkeypatch):
    monkeypatch.delenv("APPDATA", raising=False)
    with pytest.raises(ModelError, match="supercab install calc"):
        installing.install()


def test_via_com_imports_every_module_and_adds_the_ribbon(path, application):
    book, imported = application.Workbooks.Add(), []
    book.VBProject.VBComponents.Import = lambda file: imported.append(Path(file).read_text())
    book.SaveAs = lambda file, file_format: openpyxl.Workbook().save(file)
    installing.install(via_com=True)
    parts = project()
    assert [re.match(r'Attribute VB_Name = "(\w+)"', each)[1] for each in imported] == [
        *parts.modules
    ]
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
        assert archive.read("customUI/customUI.xml") == parts.ribbon
        assert archive.read("_rels/.rels").count(b"customUI/customUI.xml") == 1
    application.Quit.assert_called_once_with()


def test_via_com_without_trust_says_which_box_to_tick(path, application):
    refusal = ComError(-1, "Exception", (0, "Excel", "Access is not trusted\n", None, 0, 0), None)
    application.Workbooks.Add().VBProject.VBComponents.Import.side_effect = refusal
    with pytest.raises(ModelError, match=r"\(Access is not trusted\).*Trust access"):
        installing.install(via_com=True)
    assert not path.exists()
    application.Quit.assert_called_once_with()
