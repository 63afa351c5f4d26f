"""What a host asks before it runs a command, and how the answers are read."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, get_args

from supercab_py.commands.registry import Command, Outcome, Request
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import read_flag, read_keyword, read_number, read_whole
from supercab_py.functions.declaration import Parameter
from supercab_py.functions.typed_text import fold
from supercab_py.language import by_translation, tr, translatable

_YES, _NO = translatable("yes"), translatable("no")


class Question(NamedTuple):
    """One prompt, in the user's language. The answer is always text.

    A file that is wanted is one to save, unless the question `opens_file`.
    """

    name: str
    prompt: str
    default: str
    choices: tuple[str, ...]
    wants_file: bool
    opens_file: bool = False


def questions(command: Command) -> list[Question]:
    return [
        Question(
            parameter.name,
            tr(parameter.help),
            _default_text(parameter),
            tuple(map(tr, _choices(parameter))),
            parameter.annotation is Path,
            parameter.name in command.reads,
        )
        for parameter in command.declaration.parameters
    ]


def ask(
    command: Command, book: Snapshot, answers: Mapping[str, str], progress: Progress = unwatched
) -> Outcome:
    """Run `command`. Answers to none of its questions are passed on as settings."""
    parameters = {fold(parameter.name): parameter for parameter in command.declaration.parameters}
    typed = {fold(name): text for name, text in answers.items() if text.strip()}
    arguments = {}
    for key, parameter in parameters.items():
        if key in typed:
            arguments[parameter.name] = _read_answer(parameter, typed[key])
        elif not parameter.optional:
            reason = tr("needs a value. {help}", help=tr(parameter.help))
            raise ModelError(reason, Place(parameter.name))
    settings = {name: text for name, text in answers.items() if fold(name) not in parameters}
    return command.function(Request(book, settings, progress), **arguments)


def _choices(parameter: Parameter) -> tuple[str, ...]:
    return (_YES, _NO) if parameter.annotation is bool else get_args(parameter.annotation)


def _default_text(parameter: Parameter) -> str:
    if isinstance(parameter.default, bool):
        return tr(_YES if parameter.default else _NO)
    text = "" if parameter.default in (None, Path()) else str(parameter.default)
    return tr(text) if _choices(parameter) else text


def _read_answer(parameter: Parameter, text: str) -> object:
    place = Place(parameter.name)
    if parameter.annotation is bool:
        return read_flag(text, place)
    if parameter.annotation is int:
        return read_whole(text, place)
    if parameter.annotation is float:
        return read_number(text, place)
    if parameter.annotation is Path:
        return Path(text.strip().strip('"')).expanduser()
    if choices := _choices(parameter):
        return read_keyword(text, place, by_translation(choices))
    return text.strip()
