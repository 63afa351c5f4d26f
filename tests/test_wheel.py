"""The wheel holds all that the product reads, so that it works away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from workbook_templates.build import shipped

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def files_in(folder, pattern="**/*"):
    found = (path for path in folder.glob(pattern) if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


def test_it_holds_the_package_and_the_templates_and_nothing_else(unpacked):
    templates = files_in(ROOT, "workbook_templates/*/*.xlsx")
    assert files_in(unpacked / "supercab_py") == files_in(ROOT / "supercab_py") | templates
    assert [each.name for each in unpacked.iterdir() if not each.suffix] == ["supercab_py"]


def test_a_template_is_found_from_another_folder(unpacked, tmp_path):
    script = "from supercab_py import cli; cli.main(['new', 'spares']); print(cli.__file__)"
    environment = os.environ | {"PYTHONPATH": str(unpacked), "SUPERCAB_LANGUAGE": "fr"}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert os.fsencode(unpacked.parent.name) in printed.splitlines()[-1]
    (copy,) = tmp_path.glob("*.xlsx")
    assert copy.read_bytes() == shipped("spares", "fr").read_bytes()
