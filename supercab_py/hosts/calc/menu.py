"""What happens when the user chooses a command, opens a workbook or saves one."""

from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import parse_qsl

from supercab_py.commands.questions import questions
from supercab_py.commands.registry import LIBRARIES, Command, find_command
from supercab_py.errors import Cancelled, ModelError
from supercab_py.functions.typed_text import fold
from supercab_py.hosts.calc import saving
from supercab_py.hosts.calc.configuration import OPENED
from supercab_py.hosts.calc.host import CalcHost
from supercab_py.hosts.calc.identity import TITLE
from supercab_py.hosts.calc.links import relink_on_opening
from supercab_py.hosts.calc.remote import Office, Uno
from supercab_py.hosts.calc.view import dispatch
from supercab_py.hosts.host import run_command
from supercab_py.language import tr


def run_from_menu(office: Office, document: Uno, request: str) -> tuple[str, bool]:
    """`request` is a command's name. Answers may follow, as in `matrix-entry&states=4`.

    Returns the message and whether the command failed, for a macro that cannot see the box.
    """
    name, answered, listed = request.partition("&")
    host = CalcHost(office, document)
    try:
        command = find_command(name)
        host = CalcHost(office, document, f"{TITLE} - {tr(command.label)}")
        # What the user is still typing in a cell belongs to the model.
        dispatch(office, document, ".uno:AcceptFormula")
        answers = dict(parse_qsl(listed))
        if not answered:
            answers = host.screen.ask(tr(command.declaration.summary), questions(command))
        elif _chooses_a_file(command):
            host.screen.confirm(_warning(command, answers))
        message, failed = run_command(host, name, answers).message, False
    except Cancelled:
        return tr("Cancelled. Nothing was changed."), True
    except ModelError as error:
        message, failed = str(error), True
    finally:
        host.screen.end_progress()
    if message:
        host.screen.tell(message, is_error=failed)
    return message, failed


def _chooses_a_file(command: Command) -> bool:
    """By its path, or by the name of a library."""
    return any(each.wants_file or command.group == LIBRARIES for each in questions(command))


def _warning(command: Command, answers: Mapping[str, str]) -> str:
    """Any link or button in a received workbook can bring answers, even with macros off."""
    given = {fold(name): text.strip() for name, text in answers.items() if text.strip()}
    lines = (
        f"{each.name} = {given.get(fold(each.name), each.default)}" for each in questions(command)
    )
    # A line break or a change of direction in a path could disguise it.
    shown = ("".join(each if each.isprintable() else "?" for each in line) for line in lines)
    question = tr(
        "A link, a button or a macro asks for {command}, which may replace or load a file. "
        "Allow it only if you expected this.",
        command=tr(command.label),
    )
    return "\n".join([question, "", *shown])


def follow_event(document: Uno, event: str) -> str:
    """Returns a notice for the user, if there is anything to say."""
    if event in OPENED:
        if refused := relink_on_opening(document):
            return tr(
                "{place}: this formula cannot be recalculated while its sheet is protected. "
                "Turn off Tools > Protect Sheet, then choose Repair links.",
                place=refused[0].place,
            )
    elif path := saving.path_of(document):
        # Windows lets nobody replace a file that Calc has open. Repair links mends it in Excel.
        with suppress(ModelError):
            saving.shorten_names(path)
    return ""
