"""The reference of functions and commands, written from the registries for Help and the docs."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from supercab_py.commands.questions import Question, questions
from supercab_py.commands.registry import HELP, Command, Outcome, Request, command, commands
from supercab_py.files import user_folder
from supercab_py.functions.registry import CellFunction, cell_functions
from supercab_py.language import current_language, tr

# In the order of the reference. Any other topic follows them.
_FIRST_TOPICS = ("Markov chains", "Redundancy")
_STYLE = """
body { font: 11pt/1.45 Calibri, Carlito, sans-serif; max-width: 58em; margin: 2em auto }
h1, h2, h3 { color: #1f3864 }
h2 { border-bottom: 1px solid #c5ccd8; margin-top: 2em }
table { border-collapse: collapse }
th, td { border: 1px solid #c5ccd8; padding: 3px 8px; text-align: left; vertical-align: top }
th { background: #dde3ee }
pre { background: #f3f7fd; padding: 0.6em; overflow-x: auto }
"""


@command("Help", group=HELP, icon="Help", rank=30)
def help_(request: Request) -> Outcome:
    """Open the list of every function and command, each with an example."""
    from markdown_it import MarkdownIt

    text = f"{function_reference()}\n{command_reference()}"
    body = MarkdownIt("js-default").render(text)
    body = re.sub(
        "<h3>(.*?)</h3>", lambda found: f'<h3 id="{_anchor(found[1])}">{found[1]}</h3>', body
    )
    page = (
        f'<!DOCTYPE html><html lang="{current_language()}"><meta charset="utf-8">'
        f"<title>supercab-py</title><style>{_STYLE}</style>{body}</html>"
    )
    path = user_folder() / "help.html"
    return Outcome(files={path: page.encode()}, opens=path)


def function_reference() -> str:
    """Markdown, in the current language."""
    entries = sorted(cell_functions(), key=_topic_rank)
    topics = [(topic, list(group)) for topic, group in groupby(entries, lambda each: each.topic)]
    introduction = tr(
        "Arguments in square brackets are optional. Separate arguments with `;` or `,`, as your "
        "spreadsheet does. Each example gives a formula, then a call from Python with its result."
    )
    index = [(tr(topic), _links(each.name for each in group)) for topic, group in topics]
    parts = [f"# {tr('Functions')}", introduction, _table((tr("Topic"), tr("Functions")), index)]
    for topic, group in topics:
        parts += [f"## {tr(topic)}", *(part for entry in group for part in _function(entry))]
    return "\n\n".join(filter(None, parts)) + "\n"


def command_reference() -> str:
    """Markdown, in the current language."""
    introduction = tr(
        "Each command is a button on Excel's SUPERCAB tab and an entry of Calc's SUPERCAB menu. "
        "Its example runs it on a file, with no spreadsheet."
    )
    groups = [(name, list(group)) for name, group in groupby(commands(), lambda each: each.group)]
    index = [(tr(name), _links(tr(each.label) for each in group)) for name, group in groups]
    parts = [f"# {tr('Commands')}", introduction, _table((tr("Topic"), tr("Commands")), index)]
    for name, group in groups:
        parts += [f"## {tr(name)}", *(part for entry in group for part in _command(entry))]
    return "\n\n".join(filter(None, parts)) + "\n"


def _function(entry: CellFunction) -> Iterator[str]:
    declared = entry.declaration
    spelled = []
    for parameter in declared.parameters:
        name = f"{parameter.name}1; {parameter.name}2; ..." if parameter.repeats else parameter.name
        spelled.append(f"[{name}]" if parameter.optional else name)
    yield from (f"### {entry.name}", f"`{entry.name}({'; '.join(spelled)})`")
    yield from (_plain(tr(declared.summary)), tr(declared.details))
    if entry.aliases:
        yield tr("Also answers to: {names}.", names=", ".join(entry.aliases))
    rows = [(each.name, _plain(tr(each.help))) for each in declared.parameters]
    yield _table((tr("Argument"), tr("Meaning")), rows)
    in_sheet, prompt, in_python = declared.example.partition(">>>")
    formulas = re.findall(r"(?:^|`)(=[^`\n]*)", in_sheet, flags=re.M)
    yield "\n".join(f"    {formula}" for formula in formulas)
    called = [each.name for each in cell_functions() if re.search(rf"\b{each.name}\(", in_python)]
    imports = f">>> from supercab_py.functions import {', '.join(called)}"
    yield f"```python\n{imports}\n{prompt}{in_python}\n\n```"


def _command(entry: Command) -> Iterator[str]:
    asked = questions(entry)
    yield from (f"### {tr(entry.label)}", _plain(tr(entry.declaration.summary)))
    yield tr(entry.declaration.details)
    if asked:
        rows = [(each.name, _meaning(each), _plain(each.default)) for each in asked]
        yield _table((tr("Argument"), tr("Meaning"), tr("Default")), rows)
    answers = [f"{each.name}={each.default}" for each in asked if each.default.strip(".")]
    options = "".join(f' --set "{each}"' if " " in each else f" --set {each}" for each in answers)
    yield f"    supercab run {entry.name} book.xlsx -o out.xlsx{options}"


def _meaning(question: Question) -> str:
    choices = f" ({', '.join(question.choices)})" if question.choices else ""
    return _plain(question.prompt + choices)


def _topic_rank(entry: CellFunction) -> tuple[int, bool, str]:
    return (*_FIRST_TOPICS, entry.topic).index(entry.topic), entry.topic == HELP, entry.topic


def _plain(text: str) -> str:
    """Help texts are not Markdown: in them a star is the Boolean "and"."""
    return re.sub(r"([*|~<$])", r"\\\1", text)


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _links(headings: Iterable[str]) -> str:
    return ", ".join(f"[{heading}](#{_anchor(heading)})" for heading in headings)


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))
