"""The form `FAULT TREE :`, and what Process does with it."""

from supercab_py.commands.diagrams.placing import put_graphics
from supercab_py.commands.fault_trees.drawing import draw_tree
from supercab_py.commands.fault_trees.results import Analysis, draw_importance, draw_probabilities
from supercab_py.commands.fault_trees.tables import Table, find_tables
from supercab_py.commands.forms import look
from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.settings import Setting, read_settings
from supercab_py.commands.forms.watch import Watch
from supercab_py.commands.workbook.address import LAST_ROW, Area
from supercab_py.engine.expression import Name, walk
from supercab_py.engine.structure import Chances, MinimalSets, Structure
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.functions.cells import Value, check_range, read_text, read_whole
from supercab_py.functions.expressions.tokens import listed, name_key
from supercab_py.functions.structure_tables import TypedStructure, read_events, read_structure
from supercab_py.functions.structures import why_not_listed
from supercab_py.language import tr, translatable

LAID_ROWS = 10
MOST_CUTS = 1000
MOST_SYMBOLS = 400
_HEADS = "fault tree|arbre de defaillances?"
_LONGEST_CUT = 32_767


def _read_cut_count(value: Value, place: Place) -> int:
    return check_range(read_whole(value, place), place, 0, MOST_CUTS)


CUTS = Setting(translatable("Cuts listed"), 20, _read_cut_count, aliases=("cuts", "coupes"))


def _find(desk: Desk, sheet: str) -> list[Form]:
    forms: dict[Area, Form] = {}
    for label in desk.labels(sheet).matching(_HEADS):
        anchor = label.cell
        if tables := find_tables(desk, anchor):
            top = tables[0].cells.row - anchor.row
            rows = max(table.cells.rows for table in tables)
            columns = max(t.cells.last_column + t.described for t in tables) - anchor.column + 1
            data = _with_spare_rows(desk, anchor.offset(top, 0, rows, columns))
            area = anchor.offset(0, 0, top + data.rows, columns)
            # A title above the form may read the same: the nearer label is the anchor.
            forms[tables[0].cells] = Form(FAULT_TREE, anchor, area, data)
        elif label.colon:
            forms[anchor] = Form(FAULT_TREE, anchor, anchor)
    return list(forms.values())


def _with_spare_rows(desk: Desk, data: Area) -> Area:
    """The rows that the entry command lays are the form's, even while they are blank."""
    cells = desk.book.sheet(data.sheet).cells
    while data.rows < LAID_ROWS and data.last_row < LAST_ROW:
        if any(where in cells for where in data.offset(data.rows, 0, 1, data.columns).positions()):
            break
        data = data._replace(rows=data.rows + 1)
    return data


def _process(desk: Desk, form: Form) -> None:
    tables = find_tables(desk, form.anchor)
    if tables is None:
        reason = tr(
            "has no row of headers under it. Type Gate and Expression side by side, then Event "
            "and Probability."
        )
        raise ModelError(reason, form.anchor.place)
    gates, events = (table.cells for table in tables)
    with on_sheet({"Structure": gates, "Events": events}, form.anchor):
        typed = read_structure(desk.book.values(gates))
        chances = read_events(desk.book.values(events), typed)
    tree = _analyse(desk, form, tables, typed, chances)
    # Beside the tables, the array of importances would stop the user from inserting rows.
    together = form.area.rows < len(tree.cuts) + 22

    def draw(block: Block) -> None:
        row = draw_probabilities(block, tree)
        if together:
            draw_importance(block, row, tree)

    results = desk.put(draw, form.anchor, near=form.area)
    desk.report(results)
    if not together:
        sheet = f"{tr('Importance')} {tree.title}"
        desk.report(
            desk.put(lambda b: draw_importance(b, 0, tree), form.anchor, "importance", sheet=sheet)
        )
    _put_drawing(desk, form, tables, typed, chances, results.area())


def _analyse(
    desk: Desk, form: Form, tables: tuple[Table, Table], typed: TypedStructure, chances: Chances
) -> Analysis:
    structure, wanted = typed.structure, read_settings(desk, form)[CUTS]
    count, cuts, has_bounds, remarks, rest = None, [], False, [], ""
    try:
        if structure.is_coherent:
            sets = structure.cuts(failure=True)
            count, cuts = sets.count(), [cut for cut, _ in sets.most_probable(chances, wanted)]
            if count > len(cuts):
                rest = _how_to_list(sets)
            structure.paths(failure=True)
            has_bounds = True
        else:
            remarks.append(tr("The tree is not coherent: it has no minimal cuts, nor bounds."))
    except ModelError as error:
        if error.code != PAST_LIMIT:
            raise
        remarks.append(tr("What is missing here would pass the node limit. The top is exact."))
    if any(sum(len(name) + 5 for name in cut) > _LONGEST_CUT for cut in cuts):
        cuts = []
        remarks.append(tr("The cuts are too long for a cell. Use COUPES_MINIMALES."))
    if unused := _unused(desk, tables, typed):
        remarks.append(tr("Not under the top, so left out: {names}.", names=listed(unused)))
        desk.say(remarks[-1])
    labels = desk.labels(form.anchor.sheet).matching(_HEADS)
    title = next(label.note for label in labels if label.cell == form.anchor)
    gates, events = (table.cells for table in tables)
    stale = tr("The gates have changed: the cuts and the drawing are out of date. Process again.")
    watch = Watch(desk, [gates], stale)
    return Analysis(
        title, gates, events, structure.events, has_bounds, count, cuts, rest, remarks, watch
    )


def _how_to_list(sets: MinimalSets) -> str:
    if reason := why_not_listed(sets):
        return tr("For more, use COUPES_MINIMALES on the gates.") + " " + reason
    return tr("To list them all, use COUPES_MINIMALES on the gates.")


def _unused(desk: Desk, tables: tuple[Table, Table], typed: TypedStructure) -> list[str]:
    used = {"", *map(name_key, (*typed.gates, *typed.uses))}
    names = (
        read_text(name, table.cells.place).strip('"').strip()
        for table in tables
        for name, _ in desk.book.values(table.cells)
    )
    return [name for name in names if name_key(name) not in used]


def _put_drawing(
    desk: Desk,
    form: Form,
    tables: tuple[Table, Table],
    typed: TypedStructure,
    chances: Chances,
    near: Area,
) -> None:
    symbols = sum(len(walk(tree)) for tree in typed.gates.values())
    if symbols > MOST_SYMBOLS:
        reason = tr(
            "The tree is not drawn: it has {count} symbols, and {most} is the most. Copy a branch "
            "to a form of its own to draw it.",
            count=symbols,
            most=MOST_SYMBOLS,
        )
        desk.say(reason)
        desk.put(lambda block: block.put(0, 0, reason, look.NOTE), form.anchor, "tree", near=near)
        return
    descriptions = tables[0].descriptions(desk.book) | tables[1].descriptions(desk.book)
    probabilities = _probabilities(desk, typed, chances)
    # Each gate follows those that it uses, so the top is the last.
    drawings = draw_tree(list(typed.gates)[-1], typed.gates, probabilities, descriptions)
    notes = [tr("A drawing: Process again after a change.")]
    if len(drawings) > 1:
        notes.append(tr("A numbered triangle leads to the part under the same number."))
    put_graphics(desk, form.anchor, "tree", near, tr("Drawing of the tree"), notes, drawings)


def _probabilities(desk: Desk, typed: TypedStructure, chances: Chances) -> dict[str, float]:
    """Of each event, and of each gate as if it were the top."""
    found = {name: pair[0] for name, pair in chances.items()}
    *lower, top = typed.gates
    found[top] = typed.structure.probability(chances)[0]
    for done, gate in enumerate(lower):
        desk.request.progress(done / len(lower))
        try:
            structure = Structure(Name(gate), typed.gates, typed.structure.events)
        except ModelError as error:
            # A gate may be harder than the top, which can absorb it. It then shows no figure.
            if error.code != PAST_LIMIT:
                raise
        else:
            found[gate] = structure.probability(chances)[0]
    return found


FAULT_TREE = form_kind("fault tree", _HEADS, _find, _process, (CUTS,))
