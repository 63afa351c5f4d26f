"""Makes the templates in each language: `python -m workbook_templates.build [NAME...]`."""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

from supercab_py.commands.templates import SUMMARIES, short_name
from supercab_py.files import write_atomically
from supercab_py.language import LANGUAGES, speaking
from workbook_templates.printing import finish
from workbook_templates.study import Study

NAMES = [short_name(name) for name in SUMMARIES]


def build(name: str, language: str) -> bytes:
    with speaking(language), tempfile.TemporaryDirectory() as scratch:
        study = Study(Path(scratch))
        import_module(f"workbook_templates.{name.replace('-', '_')}").build(study)
        return finish(study, Path(scratch))


def shipped(name: str, language: str) -> Path:
    return Path(__file__).parent / language / f"{name}.xlsx"


if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        for language in LANGUAGES:
            write_atomically(shipped(name, language), build(name, language), make_folder=True)
