"""The ready-made workbooks, and the commands that open a copy of one."""

from pathlib import Path
from typing import Literal

from supercab_py.commands.registry import HELP, Outcome, Request, command
from supercab_py.errors import ModelError, Place
from supercab_py.files import documents_folder, unused_path
from supercab_py.functions.cells import read_keyword
from supercab_py.language import LANGUAGES, current_language, tr, translatable, translation

Template = Literal["repairable-pair"]

SUMMARIES = {
    "repairable-pair": translatable("Two repairable pumps with a common cause of failure"),
}


@command("Template", group=HELP, icon="FileNew", rank=10, large=True)
def new(request: Request, template: Template = "repairable-pair") -> Outcome:
    """Open a copy of a ready-made study, to adapt to your own system.

    The copy is saved in the `supercab-py` folder of your documents.

    Args:
        template: The study closest to yours.
    """
    return _open_copy(template)


def list_templates() -> str:
    width = max(len(tr(name)) for name in SUMMARIES)
    lines = [f"{tr(name):{width}}  {tr(summary)}" for name, summary in SUMMARIES.items()]
    return "\n".join([*lines, "", tr("To start from one: supercab new NAME")])


def template_path(name: str) -> Path:
    """The shipped file, in the user's language. The name may be typed in either language."""
    spellings = {translation(each, spoken): each for spoken in LANGUAGES for each in SUMMARIES}
    known = read_keyword(name, Place(tr("Template")), spellings)
    package = Path(__file__).parent.parent
    # A wheel carries the folder inside the package; a checkout has it alongside.
    home = package if (package / "workbook_templates").is_dir() else package.parent
    return home / "workbook_templates" / current_language() / f"{known}.xlsx"


def place_for_copy(template: Path, wanted: Path | None) -> Path:
    """Where a copy goes, given a file, a folder or nothing. It never replaces a file."""
    if wanted is None or wanted.is_dir():
        return unused_path((wanted or documents_folder()) / f"{tr(template.stem)}.xlsx")
    if wanted.suffix.lower() != ".xlsx":
        wanted = wanted.with_name(f"{wanted.name}.xlsx")
    if wanted.exists():
        raise ModelError(tr("exists already. Choose another name."), Place(str(wanted)))
    return wanted


def _open_copy(name: str) -> Outcome:
    template = template_path(name)
    copy = place_for_copy(template, None)
    return Outcome(files={copy: template.read_bytes()}, opens=copy)
