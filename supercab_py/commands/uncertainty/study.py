"""Runs the study that an uncertainty form describes."""

from collections.abc import Iterator, Sequence

import numpy as np

from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import read_settings
from supercab_py.commands.forms.watch import Watch
from supercab_py.commands.process import chosen_forms
from supercab_py.commands.registry import DECISIONS, Outcome, Request, command
from supercab_py.commands.uncertainty.form import (
    SAMPLES,
    SEED,
    SETTINGS,
    TITLE,
    Input,
    Result,
    extent,
    read_form,
)
from supercab_py.commands.uncertainty.model import SheetModel
from supercab_py.commands.uncertainty.report import Report
from supercab_py.commands.workbook.edits import Select, SetView
from supercab_py.engine.uncertainty.sampling import Study, check_size, propagate
from supercab_py.errors import ModelError
from supercab_py.language import tr


@command("Uncertainty", group=DECISIONS, icon="ChartTypeColumnInsertGallery", rank=41, large=True)
def uncertainty(request: Request) -> Outcome:
    """Draw the inputs of an uncertainty form, and show how far its results spread.

    Each result gets its mean, percentiles, a histogram and a tornado chart, on a sheet of their
    own. The inputs on your sheets do not change. Process does the same on this form.
    """
    desk = Desk(request)
    forms = chosen_forms(desk, lambda form: form.kind is UNCERTAINTY)
    if not forms:
        raise ModelError(
            tr("No uncertainty form was found. Select a model, then use Uncertainty entry.")
        )
    for form in forms:
        _study(desk, form)
    return desk.outcome()


def _find(desk: Desk, sheet: str) -> Iterator[Form]:
    for label in desk.labels(sheet).find(TITLE):
        if area := extent(desk, label.cell):
            yield Form(
                UNCERTAINTY, label.cell, area, area.offset(0, 1, area.rows, area.columns - 1)
            )


def _process(desk: Desk, form: Form) -> None:
    forms = chosen_forms(desk, lambda each: each.kind.process is not None)
    _study(desk, form, among_others=any(each.kind is not UNCERTAINTY for each in forms))


def _study(desk: Desk, form: Form, *, among_others: bool = False) -> None:
    results, inputs = read_form(desk.book, form.area)
    settings = read_settings(desk, form)
    waiting = [each for each in results if not isinstance(desk.book.cell(each.cell).value, float)]
    if waiting and among_others:
        # The same Process may be about to bring that result up to date: a refusal would stop it.
        message = tr(
            "The uncertainty study was left out, since {cell} was not a number. Run it again.",
            cell=waiting[0].cell.place,
        )
        desk.say(message)
        return
    check_size(settings[SAMPLES], len(inputs), settings.cell(SAMPLES).place)
    model = SheetModel.of(desk.book, [i.source for i in inputs], [r.cell for r in results])
    doubts = model.check()
    laws = [each.law for each in inputs]
    study = propagate(model, laws, settings[SAMPLES], settings[SEED], None, desk.request.progress)
    warnings = [*_failures(study, results), *_idle(form, study, results, inputs), *doubts]
    # The names, in the first column, change no figure.
    lists = form.area.offset(1, 1, form.area.rows - 1, form.area.columns - 1)
    columns = (lists.offset(0, right, lists.rows) for right in range(lists.columns))
    named = (each.cell for each in results if not lists.overlaps(each.cell))
    stale = tr("The model or a law has changed since this study. Process it again.")
    watch = Watch(desk, [*columns, *settings.cells.values(), *named], stale)
    report = Report(watch, results, inputs, study)
    block = desk.put(
        lambda block: report.draw(block, settings[SEED], warnings),
        form.anchor,
        sheet=tr("Uncertainty"),
    )
    if all(sheet.name != block.corner.sheet for sheet in desk.book.sheets):
        desk.add(SetView(block.corner.sheet, shows_gridlines=False))
    desk.add(Select(block.corner))
    if not desk.book.pointed:
        desk.report(block)
    for warning in warnings:
        desk.say(warning)


def _failures(study: Study, results: Sequence[Result]) -> list[str]:
    if not study.failures:
        return []
    for result, values in zip(results, study.results.T, strict=True):
        if np.isnan(values).all():
            reason = tr("fails in every sample. The first: {reason}", reason=study.failures[0])
            raise ModelError(reason, result.cell.place)
    message = tr(
        "{failed} of {samples} samples failed, so the figures are biased. The first: {reason}",
        failed=len(study.failures),
        samples=len(study.draws),
        reason=study.failures[min(study.failures)],
    )
    return [message]


def _idle(
    form: Form, study: Study, results: Sequence[Result], inputs: Sequence[Input]
) -> Iterator[str]:
    fixed = [
        result.name
        for result, values in zip(results, study.results.T, strict=True)
        if (values == values[0]).all()
    ]
    if len(fixed) == len(results):
        reason = tr(
            "No result moves with these inputs. Check that the results are formulas which read "
            "them, and that the laws have a spread."
        )
        raise ModelError(reason, form.anchor.place)
    if fixed:
        yield tr("No input moves these results: {names}.", names=", ".join(fixed))
    if idle := [each.name for index, each in enumerate(inputs) if not study.moves(index)]:
        yield tr(
            "These inputs move no result on their own: {names}. Check their cells.",
            names=", ".join(idle),
        )


UNCERTAINTY = form_kind("uncertainty", "uncertainty|incertitude", _find, _process, SETTINGS)
