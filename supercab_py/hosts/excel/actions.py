"""What the add-in's VBA asks for: a click on the ribbon, or the mending of an opened workbook."""

import json
from pathlib import Path

from supercab_py.commands.questions import Question, questions
from supercab_py.commands.registry import SHARING, Command, find_command
from supercab_py.commands.workbook.edits import Relink
from supercab_py.errors import Cancelled, ModelError, Place
from supercab_py.functions.cells import read_flag
from supercab_py.hosts.excel import ORIGINAL_ADD_IN
from supercab_py.hosts.excel.com import Com, ComError, excel_says
from supercab_py.hosts.excel.failure_log import log_failure, log_path
from supercab_py.hosts.excel.host import ExcelHost
from supercab_py.hosts.excel.links import links_to
from supercab_py.hosts.excel.values import shortened
from supercab_py.hosts.host import run_command
from supercab_py.language import tr

LONGEST_PROMPT = 255
MOST_LINES = 30


def perform_action(action: str, target: Com, command: str, answers: str) -> tuple[bool, str]:
    """Whether it succeeded, and the message to show, if any.

    "click" takes the application, and asks the command's questions. "run" takes a workbook, and
    the answers as JSON. "mend" takes a workbook.
    """
    try:
        if action == "mend":
            return True, _mend(target)
        if action == "run":
            return True, run_command(ExcelHost(target), command, json.loads(answers)).message
        return True, _fitted(_click(target, find_command(command)))
    except Cancelled:
        return True, tr("Cancelled. Nothing was changed.")
    except ModelError as error:
        return False, _fitted(str(error))
    except Exception as error:
        log_failure(command or action)
        cause = excel_says(error) if isinstance(error, ComError) else repr(error)
        return False, tr(
            "This failed in a way that we did not foresee ({cause}). Please report it, with the "
            "file {path}",
            cause=shortened(cause, 300),
            path=log_path(),
        )


def _click(application: Com, command: Command) -> str:
    if application.ActiveWorkbook is None and application.ProtectedViewWindows.Count:
        raise ModelError(tr("This workbook is in Protected View. Click Enable Editing first."))
    answers = {}
    for question in questions(command):
        if question.wants_file:
            answer = _ask_file(application, command, question)
        else:
            choices = f"\n({' / '.join(question.choices)})" if question.choices else ""
            prompt = shortened(question.prompt, max(LONGEST_PROMPT - len(choices), 80)) + choices
            answer = _ask_text(application, command, prompt, question.default)
        if answer is None:
            return ""
        answers[question.name] = answer
    book = application.ActiveWorkbook
    host = ExcelHost(application.Workbooks.Add() if book is None else book)
    return run_command(host, command.name, answers).message


def _ask_text(application: Com, command: Command, prompt: str, default: str) -> str | None:
    """None if the user cancels. Without a type, the box returns text."""
    answer = application.InputBox(shortened(prompt, LONGEST_PROMPT), tr(command.label), default)
    return None if answer is False else str(answer)


def _ask_file(application: Com, command: Command, question: Question) -> str | None:
    title = shortened(question.prompt, LONGEST_PROMPT)
    kinds = tr("All files") + " (*.*),*.*"
    if question.opens_file:
        return application.GetOpenFilename(kinds, 1, title) or None
    suggested, book = Path(question.default).name, application.ActiveWorkbook
    if command.group == SHARING and book is not None:
        # Left alone, Excel would offer the name of the workbook itself.
        own = Path(book.Name)
        suffix = ".xlsm" if own.suffix.lower() == ".xlsm" else ".xlsx"
        suggested = suggested or tr("{name} (values)", name=own.stem) + suffix
        kinds = f"{tr('Excel workbook')} (*{suffix}),*{suffix},{kinds}"
    chosen = application.GetSaveAsFilename(suggested, kinds, 1, title)
    if not chosen:
        return None
    # Excel ends a name typed without a suffix with a dot, and does not warn of an existing file.
    path = Path(chosen.rstrip("."))
    if path.exists():
        prompt = tr("{name} exists. Replace it? (yes / no)", name=path.name)
        answer = _ask_text(application, command, prompt, tr("no"))
        if not read_flag(answer, Place(path.name)):
            return None
    return str(path)


def _mend(book: Com) -> str:
    was_saved, from_original = book.Saved, links_to(book, ORIGINAL_ADD_IN)
    ExcelHost(book).apply([Relink()])
    if from_original:
        return tr(
            "{name} was made with the original SUPERCAB. Its formulas are now calculated by "
            "supercab-py. The file itself changes only if you save it.",
            name=book.Name,
        )
    # The user has changed nothing, and is not to be asked to save.
    book.Saved = was_saved
    return ""


def _fitted(message: str) -> str:
    """A message box does not scroll."""
    lines = message.splitlines()
    if len(lines) > MOST_LINES:
        lines[MOST_LINES:] = [tr("... and {count} more lines.", count=len(lines) - MOST_LINES)]
    return "\n".join(shortened(line, 1_000) for line in lines)
