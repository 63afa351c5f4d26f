"""The forms `MAT :` and `M1 :` to `M10 :`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from supercab_py.commands.forms.arguments import on_sheet, try_call
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.labels import Label
from supercab_py.commands.forms.settings import read_settings
from supercab_py.commands.matrices.grid import RateGrid, read_grid_at
from supercab_py.commands.matrices.results import MatrixCells, draw_matrix_results, starts_in
from supercab_py.commands.matrices.settings import (
    HISTORIES,
    MATRIX_SETTINGS,
    METHOD,
    SIMULATION,
    TIME,
)
from supercab_py.commands.workbook.address import Area
from supercab_py.errors import ModelError
from supercab_py.functions.matrix import read_states
from supercab_py.functions.phases import layout as phases_layout
from supercab_py.functions.typed_text import plain
from supercab_py.language import tr

INIT_KEYS = frozenset({"init"})
ETATS_KEYS = frozenset({"etats", "etat", "states"})

_HEADS = "mat|matrice|matrix"
_SUBMATRIX = r"m ?(10|[1-9])"


def matrix_cells(desk: Desk, form: Form) -> MatrixCells:
    """Where the parts of a `MAT :` form lie. A form that lacks one is refused."""
    initial, wanted = _vectors(desk, form.anchor)
    if initial is None:
        reason = tr("has no INIT row. Type INIT : under the matrix, in the column of this label.")
        raise ModelError(reason, form.anchor.place)
    _refuse_a_second_row(desk, form, initial, wanted)
    grid = rate_grid(desk, form.anchor)
    rates = grid.checked()
    states = wanted and wanted.offset(0, 1, 1, grid.size)
    if states is not None:
        with on_sheet({"ETATS": states}, form.anchor):
            states = None if read_states(desk.book.values(states), grid.size) is None else states
    labels = desk.labels(form.anchor.sheet).matching(_HEADS)
    return MatrixCells(
        rates,
        initial.offset(0, 1, 1, grid.size),
        states,
        grid.state_names(desk.book),
        submatrices_of(desk, [rates]),
        next(label.note for label in labels if label.cell == form.anchor),
    )


def rate_grid(desk: Desk, anchor: Area) -> RateGrid:
    return read_grid_at(desk.book, anchor, tuple(filter(None, _vectors(desk, anchor))))


def submatrices_of(desk: Desk, matrices: Sequence[Area]) -> list[Area | None]:
    """The rates of M1, M2... as far as `matrices` name them, directly or not; None if unused.

    Of several with one number, the nearest on the same sheet is taken.
    """
    found: dict[int, Area] = {}
    unread = list(matrices)
    while unread:
        rates = unread.pop()
        for number, cell in _named_in(desk, rates).items():
            if number not in found:
                found[number] = _submatrix(desk, number, cell, rates)
                unread.append(found[number])
    return [found.get(number) for number in range(1, max(found, default=0) + 1)]


def _named_in(desk: Desk, rates: Area) -> dict[int, Area]:
    """The number of each sub-matrix that `rates` name, with the first cell that does."""
    cells, found = desk.book.sheet(rates.sheet).cells, dict[int, Area]()
    for position in rates.positions():
        text = cells[position].value if position in cells else None
        if named := isinstance(text, str) and re.fullmatch(_SUBMATRIX, plain(text), re.I):
            found.setdefault(int(named[1]), Area(rates.sheet, *position))
    return found


def _submatrix(desk: Desk, number: int, cell: Area, user: Area) -> Area:
    labels = [
        label
        for sheet in desk.book.sheets
        for label in desk.labels(sheet.name).find(f"M{number}", f"M {number}")
        if any(form.anchor == label.cell for form in desk.forms(sheet.name))
    ]
    here = [label.cell for label in labels if label.cell.sheet == cell.sheet]
    if not labels:
        reason = tr(
            "names M{number}, but no form has that label. Lay one with Sub-matrix entry.",
            number=number,
        )
        raise ModelError(reason, cell.place)
    if not here and len(labels) > 1:
        reason = tr(
            "names M{number}, which is both {one} and {other}. Put the right one on this sheet.",
            number=number,
            one=labels[0].cell.place,
            other=labels[1].cell.place,
        )
        raise ModelError(reason, cell.place)
    anchor = _nearest(here or [labels[0].cell], user)
    if len(here) > 1:
        _check_each_is_used(desk, number, here, anchor, cell)
    return read_grid_at(desk.book, anchor).checked()


def _nearest(anchors: list[Area], rates: Area) -> Area:
    return min(anchors, key=lambda at: abs(at.row - rates.row) + abs(at.column - rates.column))


def _check_each_is_used(
    desk: Desk, number: int, anchors: list[Area], taken: Area, cell: Area
) -> None:
    """A sub-matrix that is nearest to no matrix was meant for one that is taking another."""
    forms = (form for form in desk.forms(cell.sheet) if form.kind in (MATRIX, SUBMATRIX))
    grids = (rate_grid(desk, form.anchor).rates for form in forms)
    used = {_nearest(anchors, rates) for rates in grids if number in _named_in(desk, rates)}
    if spare := sorted(set(anchors) - used - {taken}):
        reason = tr(
            "names M{number}, which could be {one} or {other}. Give one of them another number.",
            number=number,
            one=taken.place,
            other=spare[0].place,
        )
        raise ModelError(reason, cell.place)


def _vectors(desk: Desk, anchor: Area) -> tuple[Area | None, Area | None]:
    """The labels INIT and ETATS of a matrix. A state named Init gives way to `INIT :`."""
    found: dict[frozenset[str], Label] = {}
    for label in desk.under(anchor):
        for keys in (INIT_KEYS, ETATS_KEYS):
            if label.key in keys and not (keys in found and found[keys].colon):
                found[keys] = label
        if len(found) == 2:
            break
    initial, wanted = (
        found[keys].cell if keys in found else None for keys in (INIT_KEYS, ETATS_KEYS)
    )
    return initial, wanted


def _refuse_a_second_row(desk: Desk, form: Form, *used: Area | None) -> None:
    """Its author expects it to count, and the results would not say which row they follow."""
    for label in desk.under(form.anchor):
        if label.cell.row > form.area.last_row + 1:
            return
        if label.colon and label.key in INIT_KEYS | ETATS_KEYS and label.cell not in used:
            reason = tr("repeats a row of this form. Keep one, or leave a blank row before it.")
            raise ModelError(reason, label.cell.place)


def _find_matrices(desk: Desk, sheet: str) -> list[Form]:
    forms = []
    for label in desk.labels(sheet).matching(_HEADS):
        vectors = [vector for vector in _vectors(desk, label.cell) if vector]
        if vectors or (label.colon and label.key == "mat"):
            area = rate_grid(desk, label.cell).area
            last = max([area.last_row, *(vector.row for vector in vectors)])
            forms.append(Form(MATRIX, label.cell, area._replace(rows=last - area.row + 1), area))
    return forms


def _find_submatrices(desk: Desk, sheet: str) -> list[Form]:
    labels = desk.labels(sheet).matching(_SUBMATRIX)
    if not labels:
        return []
    taken = [form.area for form in _find_matrices(desk, sheet)]
    phases = desk.labels(sheet).matching(phases_layout.MATRIX)
    taken += [read_grid_at(desk.book, label.cell).area for label in phases]
    forms = []
    for label in labels:
        # The same text within a matrix is a rate.
        if label.colon or not any(area.overlaps(label.cell) for area in taken):
            grid = read_grid_at(desk.book, label.cell)
            if label.colon or (grid.fault is None and grid.size > 1):
                forms.append(Form(SUBMATRIX, label.cell, grid.area, grid.area))
                taken.append(grid.area)
    return forms


def _process(desk: Desk, form: Form) -> None:
    model = matrix_cells(desk, form)
    settings = read_settings(desk, form, MATRIX_SETTINGS)
    simulated = settings[METHOD] == SIMULATION
    try_call(
        desk.book,
        form.anchor,
        "MARK_SIM" if simulated else "MARKOV",
        model.rates,
        model.initial,
        model.wanted,
        settings[TIME],
        *([settings[HISTORIES]] if simulated else []),
        *model.submatrices,
    )
    if model.wanted is not None:
        rows = (desk.book.values(area)[0] for area in (model.initial, model.wanted))
        model = replace(model, starts_wanted=starts_in(*rows))
    if not simulated and HISTORIES in settings.overridden:
        desk.say(tr("The results are exact. To simulate, also set Method to simulation."))
    block = desk.put(
        lambda block: draw_matrix_results(block, model, settings), form.anchor, near=form.area
    )
    desk.report(block)


MATRIX = form_kind("matrix", _HEADS, _find_matrices, _process, MATRIX_SETTINGS)
SUBMATRIX = form_kind("sub-matrix", _SUBMATRIX, _find_submatrices, None)
