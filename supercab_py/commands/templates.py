"""The ready-made workbooks, and the commands that open a copy of one."""

from pathlib import Path
from typing import Literal

from supercab_py.commands.registry import HELP, Outcome, Request, command
from supercab_py.errors import ModelError, Place
from supercab_py.files import documents_folder, unused_path
from supercab_py.functions.cells import read_keyword
from supercab_py.functions.typed_text import fold
from supercab_py.language import LANGUAGES, current_language, tr, translatable, translation

Template = Literal[
    "Repairable pair",
    "Fictitious states",
    "Redundancy",
    "Logic analyser",
    "Law fitting",
    "Fault tree",
    "Safety function",
    "Satellite",
    "Spares",
]

SUMMARIES = {
    "Repairable pair": translatable("Two repairable pumps with a common cause of failure"),
    "Fictitious states": translatable("A battery of nearly fixed autonomy, as an Erlang delay"),
    "Redundancy": translatable("The redundancy formulas, compared on one set of transmitters"),
    "Logic analyser": translatable("Three chillers that depend on each other, from rules"),
    "Law fitting": translatable("A Weibull law from field data, some of it censored"),
    "Fault tree": translatable("A fault tree whose leaves are Markov models"),
    "Safety function": translatable("The PFDavg of two proof-tested valves, with phases"),
    "Satellite": translatable("Architecture tables, degraded modes and block diagrams"),
    "Spares": translatable("The cheapest stock of spares for an availability target"),
    "Tutorial": translatable("Lessons that compute, from the mean times to optimisation"),
}


@command("Template", group=HELP, icon="FileNew", rank=10, large=True)
def new(request: Request, template: Template = "Repairable pair") -> Outcome:
    """Open a copy of a ready-made study, to adapt to your own system.

    The copy is saved in the `supercab-py` folder of your documents.

    Args:
        template: The study closest to yours.
    """
    return _open_copy(template)


@command("Tutorial", group=HELP, icon="FunctionsLookupReferenceInsertGallery", rank=15)
def tutorial(request: Request) -> Outcome:
    """Open a workbook of lessons that compute, from the mean times to optimisation.

    It is a copy, saved in the `supercab-py` folder of your documents: change anything in it.
    """
    return _open_copy("Tutorial")


def short_name(name: str) -> str:
    """A template's name as a file or a command line has it.

    >>> short_name("Arbre de défaillances")
    'arbre-de-defaillances'
    """
    return "-".join(fold(name).replace("_", " ").split())


def list_templates() -> str:
    names = {name: short_name(tr(name)) for name in SUMMARIES}
    width = max(map(len, names.values()))
    lines = [f"{names[name]:{width}}  {tr(summary)}" for name, summary in SUMMARIES.items()]
    return "\n".join([*lines, "", tr("To start from one: supercab new NAME")])


def template_path(name: str) -> Path:
    """The shipped file, in the user's language. The name may be typed in either language."""
    spellings = {
        short_name(translation(each, spoken)): short_name(each)
        for spoken in LANGUAGES
        for each in SUMMARIES
    }
    known = read_keyword(short_name(name), Place(tr("Template")), spellings)
    package = Path(__file__).parent.parent
    # A wheel carries the folder inside the package; a checkout has it alongside.
    home = package if (package / "workbook_templates").is_dir() else package.parent
    return home / "workbook_templates" / current_language() / f"{known}.xlsx"


def place_for_copy(template: Path, wanted: Path | None) -> Path:
    """Where a copy goes, given a file, a folder or nothing. It never replaces a file."""
    if wanted is None or wanted.is_dir():
        (name,) = (each for each in SUMMARIES if short_name(each) == template.stem)
        return unused_path((wanted or documents_folder()) / f"{short_name(tr(name))}.xlsx")
    if wanted.suffix.lower() != ".xlsx":
        wanted = wanted.with_name(f"{wanted.name}.xlsx")
    if wanted.exists():
        raise ModelError(tr("exists already. Choose another name."), Place(str(wanted)))
    return wanted


def _open_copy(name: str) -> Outcome:
    template = template_path(name)
    copy = place_for_copy(template, None)
    return Outcome(files={copy: template.read_bytes()}, opens=copy)
