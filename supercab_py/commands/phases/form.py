"""The form `EVOLVING SYSTEM`: Process checks it from 0 to Tmax, then writes its results."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from supercab_py.commands.forms.arguments import locate
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import Settings
from supercab_py.commands.forms.watch import Watch
from supercab_py.commands.matrices.grid import RateGrid
from supercab_py.commands.matrices.matrix_form import submatrices_of
from supercab_py.commands.phases.checks import refuse_slips
from supercab_py.commands.phases.finding import find_systems
from supercab_py.commands.phases.names import resolve
from supercab_py.commands.phases.results import (
    Detail,
    PhasesCells,
    detail_notes,
    draw_detail,
    draw_summary,
)
from supercab_py.commands.phases.settings import (
    DEFAULT_STEPS,
    END,
    SETTINGS,
    STEP,
    read_phase_settings,
)
from supercab_py.commands.phases.timeline import timeline
from supercab_py.engine.phases.evolution import EvolvingSystem, evolve
from supercab_py.engine.phases.schedule import Schedule
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import read_grid
from supercab_py.functions.phases.form import (
    names_used,
    read_evolving_system,
    read_wanted,
    used_forcings,
)
from supercab_py.functions.phases.layout import ARGUMENT, TITLE, Part, read_layout
from supercab_py.language import tr

MOST_STEPS = 10_000
# Past these, the curve is one array formula a column rather than a formula a cell.
_MOST_SEPARATE_ROWS, _MOST_SEPARATE_WORK = 200, 20_000
_MOST_TOLD = 6


def _find(desk: Desk, sheet: str) -> list[Form]:
    return [Form(PHASES, title, area) for title, area in find_systems(desk, sheet)]


def _process(desk: Desk, form: Form) -> None:
    try:
        _solve_and_write(desk, form)
    except ModelError as error:
        if error.place is None or error.place == Place(ARGUMENT):
            raise error.at(form.anchor.place) from error
        if error.place.name == ARGUMENT:
            raise locate(error, {ARGUMENT: form.area}, form.anchor) from error
        raise


def _solve_and_write(desk: Desk, form: Form) -> None:
    grid = read_grid(desk.book.values(form.area), ARGUMENT)
    layout = read_layout(grid)
    refuse_slips(desk.book, form.area, layout)
    names, values = resolve(desk.book, form.anchor.sheet, names_used(grid, layout))
    matrices = [form.area.offset(*part.first, layout.size, layout.size) for part in layout.matrices]
    delays = {n: area for n, area in enumerate(submatrices_of(desk, matrices), 1) if area}
    submatrices = {f"M{number}": area for number, area in delays.items()}
    try:
        grids = {number: desk.book.values(area) for number, area in delays.items()}
        system = read_evolving_system(grid, layout, values, grids)
    except ModelError as error:
        if error.place and error.place.name in submatrices:
            raise locate(error, submatrices, form.anchor) from error
        raise
    wanted = read_wanted(grid, layout)
    settings = read_phase_settings(desk, form, layout)
    steps = _steps(settings)
    history = evolve(system, steps, progress=desk.request.progress)
    line = timeline(system.schedule, steps)
    forcings, first = used_forcings(grid, layout), layout.matrices[0]
    titles = desk.labels(form.anchor.sheet).matching(TITLE)
    cells = PhasesCells(
        form=form.area,
        title=next((label.note for label in titles if label.cell == form.anchor), ""),
        settings=settings,
        names=names,
        submatrices=submatrices,
        states=RateGrid(form.area.offset(*first.anchor), matrices[0]).state_names(desk.book),
        phases=[_named(f"MAT{part.number}", part) for part in layout.matrices],
        forcings=[_named(tr("Forcing{number}", number=part.number), part) for part in forcings],
        watch=_watch_timings(desk, form, settings, [*layout.matrices, *layout.forcings]),
        has_wanted=wanted is not None,
        starts_wanted=wanted is None or system.initial[wanted].sum() > 0.5,
        costly=len(steps) > _MOST_SEPARATE_ROWS
        or len(steps) * system.steps_to(steps[-1]) > _MOST_SEPARATE_WORK,
    )
    notices = [
        *_overlaps(cells, history.overlaps),
        *_too_late(cells, system.schedule, steps[-1]),
        *_unrenewed(cells, system),
        *detail_notes(line),
    ]
    # Until it was given a title, the form was known by its first matrix.
    for part in layout.matrices:
        if desk.outputs.of(label := form.area.offset(*part.anchor), desk.job):
            desk.withdraw(label)
    drawn: list[Detail] = []
    table = desk.put(
        lambda block: drawn.append(draw_detail(block, cells, line)),
        form.anchor,
        "detail",
        sheet=tr("{sheet} detail", sheet=form.anchor.sheet[:22]),
    )
    notes = [
        tr("Unavailability: the probability outside ETATS.")
        if cells.has_wanted
        else tr("Fill in ETATS and Process again for a set of states."),
        tr("Reads {cells}. Process again if the form grows.", cells=form.area.place),
        *(tr("M{number} is {cells}.", number=n, cells=at.place) for n, at in delays.items()),
        tr("The events are listed at {cell}.", cell=table.corner.place),
        *notices,
    ]
    block = desk.put(
        lambda block: draw_summary(block, cells, len(steps) - 1, drawn[-1], notes),
        form.anchor,
        near=form.area,
    )
    for notice in notices:
        desk.say(notice)
    desk.report(block)


def _steps(settings: Settings) -> list[float]:
    end = settings[END]
    step = settings[STEP] or end / DEFAULT_STEPS
    if end > step * MOST_STEPS:
        reason = tr(
            "makes more than {most} rows. Type a longer step: results do not depend on it.",
            most=MOST_STEPS,
        )
        raise ModelError(reason, settings.cell(STEP).place, PAST_LIMIT)
    return [step * count for count in range(max(math.ceil(end / step - 1e-9), 1))] + [end]


def _named(label: str, part: Part) -> str:
    return f"{label} ({part.note})" if part.note else label


def _watch_timings(desk: Desk, form: Form, settings: Settings, parts: list[Part]) -> Watch:
    """These cells fix the times of the detail table."""
    cells = [settings.cell(END), settings.cell(STEP)]
    cells += [form.area.offset(*spot) for part in parts for spot in part.timings.values()]
    return Watch(desk, cells, tr("Timings changed: Process again for the chart."))


def _overlaps(cells: PhasesCells, overlaps: dict[tuple[int, int], float]) -> Iterator[str]:
    earliest = sorted(overlaps.items(), key=lambda item: (item[1], item[0]))
    for (hidden, shown), time in earliest[:_MOST_TOLD]:
        yield tr(
            "{shown} overlaps {hidden}, first at t = {time:.12g}: {shown} applies.",
            shown=cells.phases[shown],
            hidden=cells.phases[hidden],
            time=time,
        )
    if len(earliest) > _MOST_TOLD:
        yield tr("Other matrices overlap too: the highest number applies.")


def _too_late(cells: PhasesCells, schedule: Schedule, end: float) -> Iterator[str]:
    """A start past the end is often a time in another unit."""
    slots = zip(
        [*cells.phases, *cells.forcings], [*schedule.phases, *schedule.forcings], strict=True
    )
    late = [name for name, slot in slots if slot.start > schedule.ticks(end)]
    if late:
        shown = ", ".join(late[:_MOST_TOLD]) + "..." * (len(late) > _MOST_TOLD)
        yield tr("No effect, with a Tinit past Tmax: {names}.", names=shown)


def _unrenewed(cells: PhasesCells, system: EvolvingSystem) -> Iterator[str]:
    """`1, 0, 0` looks like a renewal, but what is in state 1 already keeps its age."""
    ageing = {clock.state for phase in system.phases for clock in phase.clocks if clock.steps > 1}
    instants = Counter(system.schedule.forcings)
    for name, forcing, slot in zip(
        cells.forcings, system.forcings, system.schedule.forcings, strict=True
    ):
        if forcing.matrix is not None and instants[slot] == 1:
            for state in ageing.intersection(np.flatnonzero(forcing.matrix.min(axis=0) == 1)):
                yield tr(
                    "{name} does not renew what is already in state {state}: its delay runs on.",
                    name=name,
                    state=state + 1,
                )


PHASES = form_kind("evolving system", TITLE, _find, _process, SETTINGS)
