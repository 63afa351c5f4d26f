"""Runs each command through the add-in, and looks for its edits in the workbook afterwards."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from supercab_py.commands.questions import ask, questions
from supercab_py.commands.registry import MODELS, Command, Outcome, commands, find_command
from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import touched_area
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.excel.com import Com, ComError
from supercab_py.hosts.excel.host import ExcelHost
from supercab_py.hosts.excel.selftest.functions import same_value
from supercab_py.hosts.excel.selftest.trial import (
    MACRO,
    SHEET,
    Mismatch,
    attempt,
    run_in_add_in,
    scratch_book,
)
from supercab_py.hosts.finding import Finding
from supercab_py.language import tr

_HOST_ERRORS = (CellError("#NAME?"), CellError("#VALUE!"), CellError("#REF!"))
_CORNER = Area(SHEET, 1, 1)
_MATRIX: tuple[e.Edit, ...] = (
    e.SetCells(
        _CORNER,
        [
            ["MAT :", 1.0, 2.0],
            [1.0, "-", e.Formula("=2*B9")],
            [2.0, 0.1, "-"],
            ["INIT :", 1.0, 0.0],
            ["ETATS :", 1.0, 0.0],
        ],
    ),
    e.SetCells(
        _CORNER.offset(8),
        [["rate", 0.001], ["a*(b+c)", e.Formula("=MARKOV(B2:C3,B4:C4,B5:C5,100)")]],
    ),
    e.DefineName("trial_rate", e.Formula(f"={SHEET}!$B$9")),
)
# A rate, a value with its label, an expression, a formula of ours, an empty cell.
_SELECTIONS = [_CORNER.offset(*step) for step in ((1, 2), (8, 1), (9, 0), (9, 1), (14, 1))]


class Scene(NamedTuple):
    """A workbook on which to try a command: the edits that make it, and what they make."""

    edits: tuple[e.Edit, ...]
    book: Snapshot
    made_by: Command | None = None


def try_commands(application: Com) -> Iterator[Finding]:
    """What one command leaves is a scene for the next: an entry lays the form that they need."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scenes = list(_first_scenes(application))
        for command in commands():
            trial = partial(_try_command, application, command, scenes, Path(folder))
            yield attempt(command.name, trial)
    process = find_command("process")
    for scene in list(scenes):
        if (entry := scene.made_by) and entry.group == MODELS:
            trial = partial(_process_if_filled, application, process, scene)
            finding = attempt(f"{process.name} ({entry.name})", trial)
            if finding.detail:
                yield finding


def _first_scenes(application: Com) -> Iterator[Scene]:
    """A filled matrix under each selection, and an empty sheet.

    One that cannot be laid is left out: the trial of its command reports why.
    """
    layouts = [(*_MATRIX, e.Select(selection)) for selection in _SELECTIONS]
    with suppress(ModelError, ComError):
        for edits in (*layouts, (e.Select(_CORNER),)):
            with scratch_book(application) as book:
                host = ExcelHost(book)
                host.apply(edits)
                yield Scene(edits, host.snapshot())


def _answers(command: Command, folder: Path) -> list[dict[str, str]]:
    """The defaults and yes to every option, then the same with a name in each empty box."""
    answers = {}
    for each in questions(command):
        if each.wants_file:
            answers[each.name] = str(folder / f"{command.name}.xlsx")
        else:
            answers[each.name] = tr("yes") if each.default == tr("no") else each.default
    return [answers, {name: text or "trial_rate" for name, text in answers.items()}]


def _try_command(application: Com, command: Command, scenes: list[Scene], folder: Path) -> str:
    if not scenes:
        raise Mismatch(tr("was not tried: no trial workbook could be laid"))
    # A model is laid on the empty sheet, so that Process later finds it alone.
    usable = sorted(scenes, key=lambda scene: command.group == MODELS and len(scene.edits) > 1)
    choices = [(scene, answers) for answers in _answers(command, folder) for scene in usable]
    for scene, answers in choices:
        try:
            outcome = ask(command, scene.book, answers)
        except ModelError:
            continue
        seen, after = _run(application, command, scene, answers, outcome)
        if outcome.edits and outcome.copy_to is None:
            scenes.append(Scene((*scene.edits, *outcome.edits), after, command))
        return seen
    scene, answers = choices[0]
    with scratch_book(application) as book:
        ExcelHost(book).apply(scene.edits)
        succeeded, message = application.Run(MACRO, "run", book, command.name, json.dumps(answers))
    if succeeded:
        raise Mismatch(tr("accepted a sheet that Python refuses"))
    return tr("only its refusal was tried: {message}", message=message)


def _process_if_filled(application: Com, process: Command, scene: Scene) -> str:
    try:
        outcome = ask(process, scene.book, {})
    except ModelError:
        return ""
    return _run(application, process, scene, {}, outcome)[0]


def _run(
    application: Com, command: Command, scene: Scene, answers: dict[str, str], outcome: Outcome
) -> tuple[str, Snapshot]:
    """What was seen, and the workbook afterwards."""
    with scratch_book(application) as book:
        host = ExcelHost(book)
        host.apply(scene.edits)
        if outcome.files or outcome.opens:
            host.apply(outcome.edits)
            seen = tr("tried without writing or opening its files")
        else:
            run_in_add_in(application, book, command.name, answers)
            seen = tr("as in Python (edits: {count})", count=len(outcome.edits))
        after = host.snapshot()
    if outcome.copy_to is None:
        _look_for(outcome.edits, after)
    elif not outcome.copy_to.exists():
        raise Mismatch(tr("{name} was not made", name=outcome.copy_to))
    return seen, after


def _look_for(edits: Sequence[e.Edit], book: Snapshot) -> None:
    """Check, last first, each edit that no later one can have covered or moved."""
    covered: list[Area] = []
    for edit in reversed(edits):
        area = touched_area(edit)
        if isinstance(edit, e.InsertRows):
            break
        if isinstance(edit, e.AddGraphic):
            if edit.name not in dict(book.sheet(edit.corner.sheet).floating):
                raise Mismatch(tr("{name} was not made", name=edit.name))
        elif area and isinstance(edit, e.SetCells | e.SetArrayFormula | e.Clear):
            if not isinstance(edit, e.Clear):
                rows = edit.rows if isinstance(edit, e.SetCells) else [[edit.formula]]
                _look_for_cells(area, rows, covered, book)
            covered.append(area)


def _look_for_cells(
    area: Area, rows: Sequence[Sequence[e.Content]], covered: list[Area], book: Snapshot
) -> None:
    for down, row in enumerate(rows):
        for right, content in enumerate(row):
            place = area.offset(down, right)
            cell = book.cell(place)
            if isinstance(content, e.Formula):
                arrived = cell.formula is not None and cell.value not in _HOST_ERRORS
            else:
                arrived = same_value(cell.value, content)
            if not arrived and not any(map(place.overlaps, covered)):
                raise Mismatch(
                    tr(
                        "{cell} shows {found} instead of {expected}",
                        cell=place.place,
                        found=repr(cell.value),
                        expected=content.text if isinstance(content, e.Formula) else repr(content),
                    )
                )
