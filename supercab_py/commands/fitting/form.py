"""Finding the forms `FIT :`, and what Process writes for each."""

from weakref import WeakKeyDictionary

from supercab_py.commands.fitting import layout
from supercab_py.commands.fitting.comparison import draw_comparison
from supercab_py.commands.fitting.formulas import classical_formula, matrix_formula, rate_formula
from supercab_py.commands.fitting.study import SUMMARY, Study, run_study
from supercab_py.commands.fitting.summary import draw_summary, warnings
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.matrices.generated import SheetModel, draw_rates
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.commands.workbook.formula_text import references
from supercab_py.engine.fitting.matrix_law import MatrixLaw
from supercab_py.functions.fitting.calls import MOST_DIMENSION
from supercab_py.functions.matrix import MOST_SUBMATRICES
from supercab_py.language import tr

# One Process may fit several matrices, whose labels are not on the sheet yet.
_numbers_given: WeakKeyDictionary[Desk, list[int | None]] = WeakKeyDictionary()


def _find(desk: Desk, sheet: str) -> list[Form]:
    forms = []
    for label in desk.labels(sheet).matching(layout.HEADS):
        tables = layout.find_tables(desk, label.cell)
        if tables.data or label.colon:
            areas = [label.cell.offset(columns=2), *tables.areas()]
            rows = max(area.last_row for area in areas) - label.cell.row + 1
            area = label.cell.offset(0, 0, rows, max(area.columns for area in areas))
            forms.append(Form(FITTING, label.cell, area, tables.data))
    return forms


def _process(desk: Desk, form: Form) -> None:
    study = run_study(desk, form)
    cells: dict[str, Area] = {}
    summary = desk.put(
        lambda block: cells.update(draw_summary(block, study, desk.book)),
        form.anchor,
        SUMMARY,
        near=form.area,
    )
    area = summary.area()
    parameters = {name: cell.reference() for name, cell in cells.items()}
    rates = None
    if isinstance(study.family, MatrixLaw):
        rates = _put_matrix(desk, form, study, study.family, parameters, area)

    def law_at(block: Block, quantity: str, time: Area) -> str:
        if rates is not None:
            return matrix_formula(block, rates, quantity, time)
        return classical_formula(study.law, quantity, parameters, block.ref(time))

    desk.put(
        lambda block: draw_comparison(block, study, law_at),
        form.anchor,
        "comparison",
        near=area,
    )
    if not study.fit.converged:
        desk.say(tr("NOT CONVERGED: Process again to go on."))
    for warning in warnings(study):
        desk.say(warning)
    desk.report(summary)


def _put_matrix(
    desk: Desk, form: Form, study: Study, law: MatrixLaw, parameters: dict[str, str], above: Area
) -> Area:
    """The rates, linked to the parameters. Only a converged fit gets a label that MAT can name."""
    links = {at: Formula("=" + rate_formula(rate, parameters)) for at, rate in law.cells.items()}
    model = SheetModel([""] * law.size, links, [])
    number = _submatrix_number(desk, form) if study.fit.converged else None
    label = f"M{number}" if number else tr("Fitted") if study.fit.converged else tr("Provisional")

    read = _squares_read(desk, form.anchor.sheet)

    def top_of(block: Block) -> int:
        """A formula that read a matrix of another size here would now read a wrong one, and give
        a number. With the rates a row further, it finds no dashes on its diagonal, and fails.
        """
        taken = {area.offset() for area in read if area.rows != law.size}
        tops = [
            top for top in range(MOST_DIMENSION + len(taken)) if block.at(top + 1, 1) not in taken
        ]
        kept = (top for top in tops if block.at(top + 1, 1, law.size, law.size) in read)
        return next(kept, tops[0])

    def draw(block: Block) -> None:
        top = top_of(block)
        draw_rates(block, top, label, model, look.LINKED)
        for (source, target), link in links.items():
            block.put(top + 1 + source, 1 + target, link, look.RATE)
        if number:
            note = tr("Type M{number} in a matrix to use this law as a delay.", number=number)
            block.put(top + law.size + 1, 0, note, look.NOTE)

    block = desk.put(draw, form.anchor, "matrix", near=above, nature="form")
    rates = block.at(top_of(block) + 1, 1, law.size, law.size)
    earlier = [each for each in desk.outputs.of(form.anchor, desk.job) if each.part == "matrix"]
    if any(area != rates and old.area.overlaps(area) for old in earlier for area in read):
        desk.say(tr("The fitted matrix has changed place or size. Process what uses it again."))
    return rates


def _squares_read(desk: Desk, sheet: str) -> set[Area]:
    """The ranges of `sheet` that our functions may be reading as a matrix."""
    formulas = {
        (each.name, cell.formula)
        for each in desk.book.sheets
        for cell in each.cells.values()
        if cell.formula and "MARK" in cell.formula.upper()
    }
    areas = (area for home, formula in formulas for area in references(formula, home))
    return {area for area in areas if area.sheet == sheet and area.rows == area.columns > 1}


def _submatrix_number(desk: Desk, form: Form) -> int | None:
    """The number that this form's matrix had, or else one that no other has in the workbook."""
    given = _numbers_given.setdefault(desk, [])
    own, taken = [], set(given)
    for sheet in desk.book.sheets:
        for label in desk.labels(sheet.name).matching(r"m ?[0-9]{1,2}"):
            if any(each.anchor == label.cell for each in desk.forms(sheet.name)):
                record = desk.outputs.generator(label.cell)
                is_own = record and record.anchor == form.anchor and record.job == desk.job
                if record and is_own and not desk.outputs.amendments(record):
                    own.append(int(label.key[1:]))
                else:
                    taken.add(int(label.key[1:]))
    free = (number for number in range(1, MOST_SUBMATRICES + 1) if number not in taken)
    number = own[0] if own else next(free, None)
    given.append(number)
    return number


FITTING = form_kind("fit", layout.HEADS, _find, _process, layout.SETTINGS)
