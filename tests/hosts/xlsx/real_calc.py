import shutil
import subprocess

import pytest

needs_calc = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def saved_by_calc(path):
    """The same workbook, once Calc has computed its empty formulas and saved it."""
    folder = path.parent / "calc"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return folder / path.name
