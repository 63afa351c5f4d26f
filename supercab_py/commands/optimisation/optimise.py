"""The commands Optimise and Apply design."""

from collections.abc import Iterator

from supercab_py.commands.architecture.reader import LEVEL, TABLE, reader_of
from supercab_py.commands.architecture.table import Block, Role, Table
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.forms.settings import Setting, read_settings
from supercab_py.commands.forms.watch import Watch
from supercab_py.commands.optimisation.bounds import hours_in_column, read_bounds
from supercab_py.commands.optimisation.premises import (
    cells_read,
    chosen_condition,
    judged_time,
    lay_settings,
)
from supercab_py.commands.optimisation.report import Report, type_text, verdict
from supercab_py.commands.optimisation.solving import OutOfReach, Solution, digits_of, solve
from supercab_py.commands.optimisation.system import System
from supercab_py.commands.process import chosen_forms
from supercab_py.commands.registry import DECISIONS, Outcome, Request, command
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Select, SetCells, SetView
from supercab_py.engine.expression import names_in
from supercab_py.engine.optimisation.continuous import Goal
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Value, read_number
from supercab_py.language import tr, translatable

_JOB = "optimise"
# The same design, with its products taken in another order, must still reach its own figure.
_ROUNDING = 1e-14


def _read_target(value: Value, place: Place) -> float:
    target = read_number(value, place)
    if not 0 < target < 1:
        reason = tr("{number:g} is not a target. Type one below 1, such as 0.96.", number=target)
        raise ModelError(reason, place)
    return target


TARGET = Setting(translatable("Target"), None, _read_target)
BUDGET = Setting(translatable("Budget"), None)


@command("Optimise", group=DECISIONS, icon="GoalSeek", rank=30, large=True)
def optimise(request: Request) -> Outcome:
    """Choose the stocks and redundancy levels of an architecture table, for a target or a budget.

    The first run lays the cells Target and Budget under the table: fill in one. With neither, it
    looks for the cheapest design that is as good as the present one. The table does not change.
    """
    desk = Desk(request, _JOB)
    _optimise(desk, _chosen_form(desk), applies=False)
    return desk.outcome()


@command("Apply design", group=DECISIONS, icon="AcceptInvitation", rank=31)
def apply_design(request: Request) -> Outcome:
    """Write the design that Optimise chooses into the table.

    It optimises again first, so the design always suits the table as it is now.
    """
    desk = Desk(request, _JOB)
    form = _chosen_form(desk)
    _optimise(desk, form, applies=True)
    desk.add(Select(form.anchor))
    return desk.outcome()


def _apply(desk: Desk, system: System, solution: Solution) -> str:
    """Returns what to tell the user."""
    chosen = iter(solution.chosen.blocks)
    changes = [
        change
        for table in system.tables
        for block in table.blocks
        for change in _changes(desk, table, block, next(chosen))
    ]
    for cell, content in changes:
        desk.check_writable(cell.sheet)
        if desk.book.cell(cell).formula:
            reason = tr("holds a formula, which the design would replace. Type a value instead.")
            raise ModelError(reason, cell.place)
        desk.add(SetCells(cell, [[content]]))
    if not changes:
        return tr("The table already has this design.")
    cells = ", ".join(cell.reference(absolute=False) for cell, _ in changes)
    return tr("Changed: {cells}. Process the table to bring its results up to date.", cells=cells)


def _chosen_form(desk: Desk) -> Form:
    forms = chosen_forms(desk, lambda form: form.kind in (TABLE, LEVEL))
    if not forms:
        raise ModelError(tr("No architecture table was found. Lay one with Architecture entry."))
    forms = [form for form in forms if form.kind is LEVEL] or forms
    if len(forms) > 1:
        places = ", ".join(str(form.anchor.place) for form in forms)
        reason = tr(
            "Several tables or levels were found: {cells}. Select the one to optimise, or name it "
            "with --cell.",
            cells=places,
        )
        raise ModelError(reason)
    return forms[0]


def _optimise(desk: Desk, form: Form, *, applies: bool) -> None:
    system, read = _system(desk, form)
    goal, (cell, other) = _goal(desk, form)
    if goal is None:
        if applies and not desk.outputs.of(form.anchor, _JOB):
            raise ModelError(tr("No design has been chosen yet. Use Optimise first."))
        goal = Goal(system.design(system.blocks).probability * (1 - _ROUNDING), None)
        message = tr(
            "The target is the present design's figure. Type another, or a budget, from {cell}.",
            cell=cell.place,
        )
        desk.say(message)
    try:
        solution = solve(system, goal, desk.request.progress)
    except OutOfReach as error:
        typed = desk.book.cell(cell).value in goal and desk.book.cell(cell).value is not None
        setting = BUDGET if goal.target is None else TARGET
        raise error.at(cell.place if typed else Place(tr(setting.label))) from None
    applied = _apply(desk, system, solution) if applies else ""
    stale = tr("OUT OF DATE: the table or its settings have changed. Optimise again.")
    report = Report(system, goal, solution, Watch(desk, [*read, cell, other], stale), applies)
    block = desk.put(report.draw, form.anchor, sheet=tr("Optimisation"))
    if all(sheet.name != block.corner.sheet for sheet in desk.book.sheets):
        desk.add(SetView(block.corner.sheet, shows_gridlines=False))
    desk.add(Select(block.corner))
    found = tr(
        "{measure} {probability} for a cost of {cost:.12g}: see {cell}.",
        measure=report.measure,
        probability=digits_of(solution.chosen.probability),
        cost=round(solution.chosen.cost, 2),
        cell=block.corner.place,
    )
    desk.say(f"{found} {verdict(solution)}")
    if system.condition:
        desk.say(tr("The condition is {text}.", text=system.condition.text))
    if applied:
        desk.say(applied)


def _system(desk: Desk, form: Form) -> tuple[System, list[Area]]:
    """The system, and the cells that it is read from."""
    reader, condition = reader_of(desk), None
    if form.kind is LEVEL:
        level = reader.level(form.anchor)
        condition, timed = chosen_condition(desk, level), level.tables
        tables = tuple(t for t in level.tables if t.letter in names_in(condition.expression))
    else:
        tables = timed = (reader.table(form.anchor),)
    bounds = tuple(each for table in tables for each in read_bounds(desk, table))
    if not any(each.is_free for each in bounds):
        reason = tr(
            "Nothing here may change. Add the columns Unit cost and Max units to choose "
            "redundancy levels, or Stock, Unit cost, MDT and TAT to choose stocks."
        )
        raise ModelError(reason, form.anchor.place)
    read = [area for table in tables for area in cells_read(desk, table)]
    read += [cell for table in timed for cell in lay_settings(desk, table)]
    read += [condition.cell] if condition else []
    system = System(tables, condition, bounds, judged_time(desk, timed, form.anchor))
    return system, list(dict.fromkeys(read))


def _goal(desk: Desk, form: Form) -> tuple[Goal | None, list[Area]]:
    """The goal, then its cell and that of the other goal. --set replaces the other goal too."""
    laid = [record.area for record in desk.outputs.records if record.nature == "inputs"]
    for setting in (TARGET, BUDGET):
        # Process has no use for these two, so one that the user typed has no owner yet.
        for label in desk.labels(form.anchor.sheet).find(setting.label):
            if label.colon and not any(area.overlaps(label.cell) for area in laid):
                desk.owners[label.cell, setting] = form.anchor
    settings = read_settings(desk, form, (TARGET, BUDGET))
    given = [each for each in (TARGET, BUDGET) if settings[each] is not None]
    kept = [each for each in given if each in settings.overridden] or given
    if len(kept) > 1:
        place = None if settings.overridden else settings.cell(BUDGET).place
        raise ModelError(tr("Give a target or a budget, not both."), place)
    desk.add(*(SetCells(settings.cell(each), [[None]]) for each in given if each not in kept))
    cells = [settings.cell(TARGET), settings.cell(BUDGET)]
    if kept == [BUDGET]:
        return Goal(None, settings[BUDGET]), cells[::-1]
    return Goal(settings[TARGET], None) if kept else None, cells


def _changes(desk: Desk, table: Table, old: Block, new: Block) -> Iterator[tuple[Area, Content]]:
    if new.installed != old.installed:
        yield old.cells[Role.TYPE], type_text(new)
    if new.stock != old.stock:
        yield old.cells[Role.STOCK], float(new.stock)
    if new.unit_cost != old.unit_cost:
        yield old.cells[Role.COST], new.unit_cost
    if new.tat != old.tat:
        yield old.cells[Role.TAT], new.tat / hours_in_column(desk, table, Role.TAT)[0]
    if new.elements != old.elements:
        hours, is_rate = hours_in_column(desk, table, Role.ON)
        rate = new.elements[0].rate * hours
        yield old.cells[Role.ON], rate if is_rate else 1 / rate
