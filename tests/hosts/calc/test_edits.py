import pytest

from supercab_py.commands.workbook import edits as e
from supercab_py.errors import ModelError
from supercab_py.hosts.calc import units
from supercab_py.hosts.calc.extension.channel import RemoteError
from supercab_py.hosts.calc.ranges import area_at, range_of, sheet_of
from supercab_py.hosts.calc.remote import elements, struct
from tests.hosts.calc.office import contents
from tests.hosts.edit_suite import CURVE, GRAPHICS, EditSuite, at, put

pytestmark = pytest.mark.calc


@pytest.fixture
def host(book):
    return book.host


def cell_at(host, area):
    return range_of(sheet_of(host.document, area.sheet), area.offset())


def shape_named(host, name, sheet="Sheet1"):
    page = sheet_of(host.document, sheet).getDrawPage()
    return next(shape for shape in elements(page) if shape.Name == name)


def hexadecimal(colour):
    return None if colour == units.NO_COLOUR else f"{colour:06X}"


class TestCalcEdits(EditSuite):
    def style_of(self, host, area):
        cell = cell_at(host, area)
        return e.Style(
            host.document.getNumberFormats().getByKey(cell.NumberFormat).FormatString,
            cell.CharWeight > 100,
            cell.CharPosture == "ITALIC",
            cell.CharHeight,
            hexadecimal(cell.CharColor),
            hexadecimal(cell.CellBackColor),
            hexadecimal(cell.TopBorder2.Color) if cell.TopBorder2.LineWidth else None,
            None if cell.HoriJustify == "STANDARD" else cell.HoriJustify.lower(),
            cell.IsTextWrapped,
        )

    def choices_of(self, host, area):
        validation = cell_at(host, area).Validation
        listed = validation.getFormula1().split(";") if validation.Type == "LIST" else []
        return tuple(choice.strip('"') for choice in listed)

    def print_layout_of(self, host, sheet):
        printed = sheet_of(host.document, sheet)
        style = (
            host.document.getStyleFamilies().getByName("PageStyles").getByName(printed.PageStyle)
        )
        assert (style.ScaleToPagesX, style.ScaleToPagesY) == (1, 0)
        return area_at(printed.getPrintAreas()[0], sheet), style.Width > style.Height

    def texts_of(self, host, sheet, name):
        shape = shape_named(host, name, sheet)
        if shape.getShapeType().endswith("GroupShape"):
            return [member.getString() for member in elements(shape)]
        plot = shape.Model.getFirstDiagram().getCoordinateSystems()[0].getChartTypes()[0]
        labels = (series.getDataSequences()[-1].getLabel() for series in plot.getDataSeries())
        return [shape.Model.getTitle().String, *(label.getTextualData()[0] for label in labels)]


EVERYTHING = [
    e.AddSheet("Other"),
    e.InsertRows("Sheet1", 1, 2),
    e.Clear(at("A3")),
    put("D1", [1.0, "text", e.Formula("=D1+1")]),
    e.SetArrayFormula(at("D2:E2"), e.Formula("=D1*2")),
    e.SetStyle(at("B3"), e.Style("0%")),
    e.SetColumnWidth(at("B1"), 30),
    e.DefineName("rate", e.Formula("=Sheet1!$D$1")),
    e.DeleteGraphic("Sheet1", "old chart"),
    e.DeleteGraphic("Sheet1", "old drawing"),
    *(e.AddGraphic(kind, at("H2"), GRAPHICS[kind]) for kind in ("scatter", "drawing", "picture")),
    put("B4", ["over a number"]),
    e.SetPrintLayout(at("A1:H40")),
]


@pytest.fixture
def used(host):
    old = {"old chart": GRAPHICS["column"], "old drawing": GRAPHICS["drawing"]}
    host.apply([CURVE, *(e.AddGraphic(name, at("A9"), old[name]) for name in old)])
    return host


def state(host):
    book = host.snapshot()
    return contents(book), book.names, sheet_of(host.document, "Sheet1").getPrintAreas()


def test_a_command_is_one_step_to_undo_and_redo(used):
    before = state(used)
    used.apply(EVERYTHING)
    after = state(used)
    used.document.getUndoManager().undo()
    assert state(used) == before != after
    used.document.getUndoManager().redo()
    assert state(used) == after


def test_a_refused_edit_takes_back_those_before_it(used):
    before = state(used)
    with pytest.raises(ModelError, match=r"Sheet1!E2: Calc refused"):
        used.apply([*EVERYTHING, put("E2", [1.0])])
    assert state(used) == before
    assert used.document.isAutomaticCalculationEnabled()


def test_a_refused_first_edit_spares_the_last_action_of_the_user(book):
    book.put_array("A1:A2", "=1+1")
    with pytest.raises(ModelError):
        book.put("A2", [5.0])
    assert book.values("A1:A2") == [[2.0], [2.0]]


def test_protected_sheet_is_refused_by_name(book):
    sheet_of(book.document, "Sheet1").protect("")
    with pytest.raises(ModelError, match="Sheet1: is protected"):
        book.put("A1", [1.0])
    sheet = book.snapshot().sheet("Sheet1")
    assert sheet.protected and not sheet.cells


@pytest.mark.parametrize("sheet", ["Sheet1", "Other"])
@pytest.mark.parametrize("redone", [False, True])
def test_graphics_are_saved_as_ods_after_a_row_grew(
    host, office, tmp_path, monkeypatch, sheet, redone
):
    corners = {"scatter": "A1", "drawing": "J5", "picture": "S9"}
    added = (
        e.AddGraphic(kind, at(corners[kind])._replace(sheet=sheet), GRAPHICS[kind])
        for kind in corners
    )
    host.apply([CURVE, e.AddSheet("Other")])
    host.apply([*added])
    if redone:
        host.document.getUndoManager().undo()
        host.document.getUndoManager().redo()
    cell_at(host, at("A2")._replace(sheet=sheet)).getRows().Height = units.length(40)
    # An endless save writes tens of megabytes a second.
    monkeypatch.setattr(office, "patience", 25)
    host.save_copy(tmp_path / "copy.ods", [])
    with office.open(tmp_path / "copy.ods") as again:
        found = {each.name: each.area for each in again.snapshot().sheet(sheet).floating}
    assert {
        name: area.offset().reference(absolute=False) for name, area in found.items()
    } == corners


def test_connectors_are_glued(host):
    host.apply([e.AddGraphic("drawing", at("B2"), GRAPHICS["drawing"])])
    *_, first, second = elements(shape_named(host, "drawing"))
    assert (first.StartShape.getString(), first.EndShape.getString()) == ("=1+1", "<b>&\ntwo")
    assert (second.StartGluePointIndex, second.EndGluePointIndex) == (2, 0)


def test_axes_have_their_titles_bounds_and_format(host):
    host.apply([CURVE, e.AddGraphic("chart", at("E2"), GRAPHICS["scatter"])])
    model = shape_named(host, "chart").Model
    axis = model.getDiagram().getYAxis()
    assert (axis.Min, axis.Max, axis.Logarithmic) == (0.1, 1, True)
    assert model.getNumberFormats().getByKey(axis.NumberFormat).FormatString == "0.00"
    assert model.getDiagram().getXAxisTitle().String == "Time"


def test_snapshot_sees_dates_merges_and_far_cells(book):
    book.type("A1", "2024-02-29")
    book.type("AMJ1000000", "far")
    for address in ("C1:D2", "C3:D4", "F7:H7"):
        book.range(address).merge(True)
    sheet = book.snapshot().sheet("Sheet1")
    assert str(sheet.cells[1, 1].value) == "2024-02-29 00:00:00"
    assert sheet.cells[1_000_000, 1024].value == "far"
    assert sorted(sheet.merged) == [at("C1:D2"), at("C3:D4"), at("F7:H7")]


def test_selected_chart_leaves_the_cell_cursor_as_the_selection(book):
    book.host.apply([CURVE, e.AddGraphic("chart", at("E2"), GRAPHICS["bar"]), e.Select(at("B3"))])
    book.document.getCurrentController().select(shape_named(book.host, "chart"))
    assert book.snapshot().selection == at("B3")


def test_gridlines_are_hidden_on_one_sheet_only(host):
    host.apply([e.AddSheet("Other"), e.SetView("Other", shows_gridlines=False)])
    assert [sheet.shows_gridlines for sheet in host.snapshot().sheets] == [True, False]


def test_relative_name_is_seen_from_the_first_cell(book):
    book.document.NamedRanges.addNewByName(
        "right", "D3", struct("table.CellAddress", Column=2, Row=2), 0
    )
    assert book.snapshot().names[0].refers_to == "=B1"


def test_a_batch_gives_its_values_and_a_failed_one_does_no_harm(book):
    office = book.office.uno
    book.put("A1", [2.0, "x"])
    cells = book.range("A1:B1")
    with office.batch():
        promised = [cells.getCellByPosition(column, 0).getString() for column in (0, 1)]
    assert office.values(promised) == ("2", "x")
    with pytest.raises(RemoteError, match="IndexOutOfBounds"), office.batch():
        cells.getCellByPosition(2, 0).setString("never")
    assert book.values("A1:C1") == [[2, "x", None]]
