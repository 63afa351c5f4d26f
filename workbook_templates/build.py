"""Makes the templates in each language: `python -m workbook_templates.build [NAME...]`."""

import sys
from importlib import import_module
from pathlib import Path

from supercab_py.commands.templates import SUMMARIES
from supercab_py.files import write_atomically
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.language import LANGUAGES, speaking
from workbook_templates.study import Study


def build(name: str, language: str) -> FileHost:
    with speaking(language):
        study = Study()
        import_module(f"workbook_templates.{name.replace('-', '_')}").build(study)
        host = study.finish()
        # Texts that our functions return are in the language of the calculation.
        host.calculation()
    return host


if __name__ == "__main__":
    for name in sys.argv[1:] or SUMMARIES:
        for language in LANGUAGES:
            path = Path(__file__).parent / language / f"{name}.xlsx"
            write_atomically(path, build(name, language).as_bytes(), make_folder=True)
