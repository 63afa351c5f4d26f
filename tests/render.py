"""Turns a workbook into PNG pages, to look at: `python -m tests.render book.xlsx [FOLDER]`.

LibreOffice shows the values saved in the file, so the extension is not needed. Each sheet is
one page, whatever its size.
"""

import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

_WHOLE_SHEETS = 'pdf:calc_pdf_Export:{"SinglePageSheets":{"type":"boolean","value":"true"}}'


def render(workbook, folder=None, resolution=96):
    """The paths of the pages, written beside the workbook unless `folder` is given."""
    workbook = Path(workbook)
    folder = Path(folder or workbook.parent)
    with tempfile.TemporaryDirectory() as scratch:
        frozen = _with_values_only(workbook, Path(scratch) / f"{workbook.stem}.xlsx")
        pdf = convert(frozen, _WHOLE_SHEETS, scratch)
        _run("pdftoppm", "-png", "-r", str(resolution), pdf, folder / workbook.stem)
    return sorted(folder.glob(f"{workbook.stem}-[0-9]*.png"))


def convert(document, form, folder):
    """Have LibreOffice, with a private profile, save `document` in `folder` as "ods", "xlsx"..."""
    profile = f"-env:UserInstallation={(Path(folder) / 'profile').as_uri()}"
    _run("soffice", profile, "--headless", "--convert-to", form, "--outdir", folder, document)
    return Path(folder) / f"{document.stem}.{form.partition(':')[0]}"


def _with_values_only(workbook, copy):
    """Calc recomputes a formula whose function it does not know, so take the formulas out."""
    with zipfile.ZipFile(workbook) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                content = re.sub(rb"<f\b[^>]*/>|<f\b[^>]*>.*?</f>", b"", content, flags=re.S)
            target.writestr(name, content)
    return copy


def _run(*command):
    subprocess.run(command, check=True, capture_output=True, timeout=180)


if __name__ == "__main__":
    print(*render(*sys.argv[1:3]), sep="\n")
