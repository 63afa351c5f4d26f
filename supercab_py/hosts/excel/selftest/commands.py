"""Runs each command through the add-in, and looks for its edits in the workbook afterwards."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from supercab_py.commands.questions import ask, questions
from supercab_py.commands.registry import MODELS, Command, Outcome, commands
from supercab_py.commands.workbook import edits as e
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.excel import ADD_IN
from supercab_py.hosts.excel.com import Com, ComError
from supercab_py.hosts.excel.host import ExcelHost
from supercab_py.hosts.excel.refusals import touched_area
from supercab_py.hosts.excel.selftest.functions import same_value
from supercab_py.hosts.excel.selftest.trial import SHEET, Mismatch, attempt, scratch_book
from supercab_py.hosts.finding import Finding
from supercab_py.language import tr

_MACRO = f"'{ADD_IN}'!SupercabRibbon.Perform"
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


def try_commands(application: Com) -> Iterator[Finding]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scenes = list(_scenes(application, Path(folder)))
        for command in commands():
            trial = partial(_try_command, application, command, scenes, Path(folder))
            yield attempt(command.name, trial)


def _scenes(application: Com, folder: Path) -> Iterator[Scene]:
    """An empty sheet, a filled matrix, then whatever each entry command lays.

    One that cannot be laid is left out: the trial of its command reports why.
    """

    def lay(*edits: e.Edit) -> Scene:
        with scratch_book(application) as book:
            host = ExcelHost(book)
            host.apply(edits)
            return Scene(edits, host.snapshot())

    with suppress(ModelError, ComError):
        empty = lay(e.Select(_CORNER))
        for selection in _SELECTIONS:
            yield lay(*_MATRIX, e.Select(selection))
        yield empty
        for command in commands():
            if command.group == MODELS:
                with suppress(ModelError, ComError):
                    yield lay(*ask(command, empty.book, _answers(command, folder)[0]).edits)


def _answers(command: Command, folder: Path) -> list[dict[str, str]]:
    """The defaults, then the same with a name in each box that has none."""
    asked = questions(command)
    defaults = {
        each.name: str(folder / f"{command.name}.xlsx") if each.wants_file else each.default
        for each in asked
    }
    return [defaults, {name: text or "trial_rate" for name, text in defaults.items()}]


def _try_command(application: Com, command: Command, scenes: list[Scene], folder: Path) -> str:
    if not scenes:
        raise Mismatch(tr("was not tried: no trial workbook could be laid"))
    choices = [(scene, answers) for answers in _answers(command, folder) for scene in scenes]
    for scene, answers in choices:
        try:
            outcome = ask(command, scene.book, answers)
        except ModelError:
            continue
        return _run(application, command, scene, answers, outcome)
    scene, answers = choices[0]
    with scratch_book(application) as book:
        ExcelHost(book).apply(scene.edits)
        succeeded, message = application.Run(_MACRO, "run", book, command.name, json.dumps(answers))
    if succeeded:
        raise Mismatch(tr("accepted a sheet that Python refuses"))
    return tr("only its refusal was tried: {message}", message=message)


def _run(
    application: Com, command: Command, scene: Scene, answers: dict[str, str], outcome: Outcome
) -> str:
    with scratch_book(application) as book:
        host = ExcelHost(book)
        host.apply(scene.edits)
        if outcome.files or outcome.opens:
            host.apply(outcome.edits)
            _look_for(outcome.edits, host.snapshot())
            return tr("tried without writing or opening its files")
        succeeded, message = application.Run(_MACRO, "run", book, command.name, json.dumps(answers))
        if not succeeded:
            raise Mismatch(message)
        if outcome.copy_to is None:
            _look_for(outcome.edits, host.snapshot())
        elif not outcome.copy_to.exists():
            raise Mismatch(tr("{name} was not made", name=outcome.copy_to))
    return tr("as in Python (edits: {count})", count=len(outcome.edits))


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
