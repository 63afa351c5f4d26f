"""The form framework, through a small kind of form that uses all of it."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from supercab_py.commands.forms import kinds, look
from supercab_py.commands.forms.block import Block, rectangles
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form, form_kind
from supercab_py.commands.forms.labels import label_key
from supercab_py.commands.forms.marks import block_marks
from supercab_py.commands.forms.records import Record, read_records
from supercab_py.commands.forms.settings import read_settings
from supercab_py.commands.matrices.generated import SheetModel, draw_matrix
from supercab_py.commands.matrices.results import draw_matrix_results
from supercab_py.commands.matrices.settings import MATRIX_SETTINGS
from supercab_py.commands.process import process
from supercab_py.commands.registry import Request
from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.edits import (
    AddGraphic,
    DeleteGraphic,
    DeleteName,
    Formula,
    InsertRows,
    SetCells,
)
from supercab_py.commands.workbook.snapshot import Cell, Floating, Name, Sheet, Snapshot
from supercab_py.errors import ModelError
from tests.commands.repairable_unit import down, unit
from tests.commands.sheets import Book


@pytest.fixture
def declare(monkeypatch):
    """Declares the form `TOY :`, a column of numbers, for one test."""
    kinds.form_kinds()
    monkeypatch.setattr(kinds, "_registered", dict(kinds._registered))

    def declared(run):
        def find(desk, sheet):
            for label in desk.labels(sheet).find("TOY"):
                rows = 1
                while desk.book.cell(label.cell.offset(rows)).value is not None:
                    rows += 1
                yield Form(kind, label.cell, label.cell.offset(0, 0, rows, 2))

        kind = form_kind("toy", "toy", find, run, MATRIX_SETTINGS)

    return declared


def generate(desk, form, sheet=None):
    rates = {(0, 1): form.anchor.offset(1), (1, 0): form.anchor.offset(2)}
    model = SheetModel(["=up", "down", "spare"], rates, [1, 0, 0], [True, False, False])
    settings, laid = read_settings(desk, form), []
    matrix = desk.put(
        lambda block: laid.append(draw_matrix(block, 0, model)),
        form.anchor,
        "model",
        near=form.area,
        sheet=sheet,
        nature="form",
    )
    desk.put(
        lambda block: draw_matrix_results(block, laid[-1], settings),
        matrix.corner,
        near=matrix.area(),
    )


def double(desk, form):
    block = Block(form.anchor.offset(1, 1))
    for row in range(form.area.rows - 1):
        block.put(row, 0, Formula(f"=SUM({block.ref(form.anchor.offset(row + 1))})*2"), look.RESULT)
    desk.put_at(block, form.anchor, "doubles")


@pytest.mark.parametrize("sheet", [None, "Chain: a/b"])
def test_a_generated_matrix_is_replaced_and_is_itself_a_form(declare, sheet):
    declare(lambda desk, form: generate(desk, form, sheet))
    book = Book([["TOY :"], [0.001], [0.1]])
    book.run("process", T=20)
    assert book.beside("Unavailability at T") == approx(down(20), rel=1e-12)
    assert book.find("=up : 1").sheet == ("Chain  a b" if sheet else book.sheet)
    once = book.state()
    for cell in (None, "A1", book.find("MAT :")):
        book.run("process", cell)
        assert book.state() == once


def test_rates_added_to_a_generated_matrix_are_never_discarded(declare):
    declare(generate)
    book = Book([["TOY :"], [0.001], [0.1]])
    book.run("process", T=20)
    matrix = book.find("MAT :")
    book.type(matrix.offset(1, 3), "=A2")
    book.run("process", matrix)
    assert book.beside("MTTF (h)") == approx(500)
    assert "was kept" in book.run("process", "A1").message
    book.run("process")
    means = sorted(book[cell.offset(0, 1)] for cell in book.find_all("MTTF (h)"))
    assert means == approx([500, 1000])
    assert len(book.find_all("T :")) == 1


def test_fixed_cells_follow_a_table_that_grows(declare):
    declare(double)
    book = Book([["TOY :"], [1], [2], [3]])
    book.run("process")
    book.apply(InsertRows(book.sheet, 3, 2))
    book.type("A3", [[5], [6, "=SUM(A4)*2"]])
    book.run("process")
    assert book["B2:B6"] == [[2], [10], [12], [4], [6]]
    book.type("B3", "mine")
    with pytest.raises(ModelError, match="!B3: is where a result must go"):
        book.run("process")


def test_another_kinds_labels_are_not_taken(declare):
    declare(lambda desk, form: None)
    book = Book([*unit()[:3], [], ["TOY :"], ["INIT :", 1, 0], ["ETATS :", 1, 0]])
    with pytest.raises(ModelError, match="has no INIT"):
        book.run("process")


def cells_of(rows):
    return {
        (row, column): Cell(value if isinstance(value, str) else float(value))
        for row, values in enumerate(rows, 1)
        for column, value in enumerate(values, 1)
    }


def test_output_avoids_merged_cells_and_graphics():
    merged, picture = Area("S", 2, 6, 3, 3), Area("S", 8, 1, 10, 12)
    sheet = Sheet("S", cells_of(unit()), (merged,), (Floating("Logo", picture),))
    edits = process(Request(Snapshot((sheet,), Area("S", 1, 1)))).edits
    written = [
        edit.corner.offset(0, 0, len(edit.rows), len(edit.rows[0]))
        for edit in edits
        if isinstance(edit, SetCells)
    ]
    written += [edit.corner.offset(0, 0, 18, 8) for edit in edits if isinstance(edit, AddGraphic)]
    assert len(written) > 3
    assert not any(area.overlaps(taken) for area in written for taken in (merged, picture))


def test_a_protected_sheet_is_refused():
    sheet = Sheet("S", cells_of(unit()), protected=True)
    with pytest.raises(ModelError, match="protected"):
        process(Request(Snapshot((sheet,), Area("S", 1, 1))))


def mark(content):
    block = Block(Area("S", 1, 1))
    block.put(0, 0, Formula(content) if str(content).startswith("=") else content)
    return block_marks(block)[0][0]


def test_marks_ignore_what_hosts_change_and_never_change_themselves():
    ours = '=MARKOV($B$2:$C$3,B4:C4,,"MTTF",TRUE)'
    assert mark(ours) == mark("=[1]!markov('A (b)'!$B$7:$C$8, #REF!,,\"MTTF\",TRUE())")
    assert mark(ours) != mark('=MARKOV(B2:C3,B4:C4,,"MUT")')
    assert mark("=$C$4*1E-3") == mark("=Other!D9 * 0.001") != mark("=lambda*0.001")
    # CRC-32 of '=MARKOV "MTTF"', "'T" and "0.1": workbooks hold such numbers.
    assert [mark(ours), mark("T"), mark(0.1)] == [825843680, 4145689975, 2180199828]


def test_a_record_comes_back_from_its_names():
    marks = [[row * 7919 % 104729, 0] for row in range(900)]
    record = Record(4, Area("A b", 1, 1), Area("A b", 2, 3, 900, 2), "job", "part", "form", marks)
    names = tuple(Name(each.name, each.refers_to.text) for each in record.definitions())
    assert max(len(name.refers_to) for name in names) < 255 < len(names) * 100
    (read,) = read_records(Snapshot((Sheet("A b"),), record.area, names))
    assert vars(replace(read, names=())) == vars(record)


@given(st.text(max_size=40), st.text("ABCxyz019+/=", max_size=40))
def test_any_text_is_safe_as_a_label_a_formula_an_address_or_a_record(text, data):
    assert label_key(text) == label_key(f" {text} ")
    assert mark("=" + text) != 0
    area = find_area(text, "S")
    assert area is None or area.rows >= 1
    names = (Name("_supercab1_1_area", "=S!A1"), Name("_supercab1_1_data1", f'="{data}{text}"'))
    assert read_records(Snapshot((Sheet("S"),), Area("S", 1, 1), names)) == []


TYPED = st.sampled_from(
    [
        None,
        None,
        0.0,
        1.0,
        2.0,
        0.5,
        "-",
        "MAT :",
        "mat",
        "INIT :",
        "ETATS",
        "M1",
        "M1 :",
        "T :",
        "x",
    ]
)


@given(st.lists(st.lists(TYPED, min_size=4, max_size=4), max_size=6), st.integers(0, 5))
def test_any_sheet_gives_results_or_a_message_and_overwrites_nothing(noise, kept):
    cells = cells_of(unit()[:kept]) | {
        (row, column): Cell(value)
        for row, values in enumerate(noise, kept + 1)
        for column, value in enumerate(values, 1)
        if value is not None
    }
    try:
        edits = process(Request(Snapshot((Sheet("S", cells),), Area("S", 1, 1)))).edits
    except ModelError:
        return
    for edit in edits:
        if isinstance(edit, SetCells):
            area = edit.corner.offset(0, 0, len(edit.rows), len(edit.rows[0]))
            assert cells.keys().isdisjoint(area.positions())


@given(st.dictionaries(st.tuples(st.integers(1, 5), st.integers(1, 5)), st.booleans()))
def test_rectangles_cover_each_cell_once(cells):
    covered = [(p, value) for area, value in rectangles("S", cells) for p in area.positions()]
    assert sorted(covered) == sorted(cells.items())


def test_results_are_not_searched_for_labels():
    book = Book(unit())
    book.run("process")
    book.type("A30", "=MARKOV(B2:C3,B4:C4,B5:C5,1)")
    book.run("matrix-used", "A30")
    assert len(book.find_all("MAT :")) == 2
    assert len(Desk(Request(book.snapshot())).forms(book.sheet)) == 1


def test_a_copied_sheet_replaces_its_own_copy_of_the_output():
    book = Book(unit())
    book.run("process")
    first = book.snapshot()
    (sheet,) = first.sheets
    floating = tuple(Floating(name, area._replace(sheet="Copy")) for name, area in sheet.floating)
    local = tuple(
        name._replace(sheet="Copy", refers_to=name.refers_to.replace(f"={sheet.name}!", "=Copy!"))
        for name in first.names
    )
    sheets = sheet, replace(sheet, name="Copy", floating=floating)
    edits = process(Request(Snapshot(sheets, Area("Copy", 1, 1), first.names + local))).edits
    assert DeleteGraphic("Copy", floating[0].name) in edits
    assert not any(isinstance(edit, DeleteName) for edit in edits)
    corners = [edit.corner for edit in edits if isinstance(edit, SetCells)]
    assert min(corners) == book.find("Results")._replace(sheet="Copy")
