"""Block diagram and Draw expression: what is shown, that it is legible, and that it is true."""

import io
import itertools
import random
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PIL import Image
from pytest import approx

from supercab_py.cli import main
from supercab_py.commands.diagrams import picture
from supercab_py.commands.diagrams.pages import LANDSCAPE, ONE_LINE, PORTRAIT, Diagram, draw_pages
from supercab_py.commands.diagrams.parts import Box, from_expression
from supercab_py.commands.workbook.graphics import Drawing, Outline, Picture, Shape
from supercab_py.engine.expression import And, AtLeast, Name, Not, Or, evaluate_boolean
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.language import speaking
from tests.commands.architecture.tables import HEADERS, TOTAL, example, ground_station
from tests.commands.diagrams.geometry import bounds, conducts, faults, is_switch, texts
from tests.commands.sheets import Book
from tests.hosts.calc.office import book, office  # noqa: F401

_ = None
PAGES = {"landscape": LANDSCAPE, "portrait": PORTRAIT, "one line": ONE_LINE}
LONG_NAMES = [
    f"Émetteur-récepteur λ de la voie n° {n} (bande Ka) WWWMMM_{n}_HPA" for n in range(60)
]


def long_table():
    kinds = itertools.cycle(["Série", "Active 2/3", "Passive", "Série", "Passive 20/25"])
    rows = ([name, 1e5 + n, 1 + n % 3, next(kinds)] for n, name in enumerate(LONG_NAMES))
    return [HEADERS, *rows, ["$ Payload"]]


def shown(sheet):
    return " | ".join(texts(sheet.graphics()))


def floating(sheet):
    return sheet.snapshot().sheets[0].floating


def test_the_geometric_check_sees_each_fault():
    box = Shape("rectangle", 10, 10, 40, 20, "pump", "FFFFFF")
    wire = Outline(((0, 20), (90, 20)))

    def kinds(*shapes, outlines=()):
        return [fault[0] for fault in faults(Drawing(100, 50, shapes, (), outlines))]

    assert kinds(box) == []
    assert kinds(box, replace(box, x=49)) == ["overlap"]
    assert kinds(replace(box, text="a longer name")) == ["clipped"]
    assert kinds(replace(box, x=70)) == ["outside"]
    assert kinds(box, outlines=(wire,)) == ["crossed"]
    assert kinds(outlines=(wire, Outline(((5, 0), (5, 40))))) == ["crossing"]
    assert kinds(box, Shape("rectangle", 0, 0, 30, 40, dashed=True)) == ["astride"]


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("rows", [example(), ground_station()[0], long_table()], ids=len)
def test_tables_are_legible_and_fit_their_page(rows, page):
    sheet = Book(rows)
    assert "larger" not in sheet.run("diagram", page=page).message
    for drawing in sheet.graphics():
        assert faults(drawing) == []
        assert drawing.width < PAGES[page][0] + 1
        assert drawing.height < PAGES[page][1] + 1
    for one, other in itertools.combinations(floating(sheet), 2):
        assert not one.area.overlaps(other.area)


def test_every_long_name_is_whole_and_in_order_over_linked_pages():
    sheet = Book(long_table())
    sheet.run("diagram", page="portrait")
    pages = sheet.graphics()
    names = [text.replace(" ", "") for text in texts(pages) if text.startswith("Émetteur")]
    assert names == [name.replace(" ", "") for name in LONG_NAMES]
    links = [text for text in texts(pages) if text.isdigit()]
    assert len(pages) > 1
    assert links == [str(n) for n in range(1, len(pages)) for _ in range(2)]
    assert texts(pages[1:2])[-2:] == ["Payload", f"Page 2 of {len(pages)}"]


def test_the_automatic_scale_shrinks_a_little_to_keep_one_page():
    sheet = Book([["*".join(f"unit_{n}" for n in range(110))]])
    sheet.run("draw-expression", cell="A1", scale=100)
    assert len(sheet.graphics()) == 2
    sheet.run("draw-expression", cell="A1", scale="auto")
    (drawing,) = sheet.graphics()
    assert 0.8 * 9 <= drawing.shapes[0].font_size < 9


def test_what_the_example_shows():
    sheet = Book(example())
    sheet.run("diagram")
    for text in (
        "a - Unit 1 | Active 1/2 | × 5 in series",
        "Unit 2 (a) | MTTF 1,250,000 h MTTF OFF 5,000,000 h Use 10 %",
        "Unit 4 (c) | MTTF 1,000,000 h MTTR 1,500 h",
        "d is off when a*b",
        "Passive 7/8 | Reconfig. 800 h | MTTR 2,000 h (k = 4)",
        "Unit 8 | MTTF 25,000,000 h × 4 in series",
        "8 in all",
        "Unit 8 | standby × 4 in series",
        "NOT a - Unit 1",
        "ENSEMBLE | a+~a*(b*c+d*e)",
    ):
        assert text in shown(sheet)
    (drawing,) = sheet.graphics()
    assert sum(map(bool, map(is_switch, drawing.shapes))) == 2


def test_other_kinds_of_block_in_the_table_s_own_unit():
    sheet = Book(
        [
            ["Elements", "Lambda (FIT)", "Nb", "Type"],
            ["a - =1+1", 250, _, "Série"],
            ["b - Launch", _, _, 0.9999999],
            ["Valve", 10],
            ["c - Loop", _, _, "Complexe"],
            ["d - Bearing", "W(5000;2)", _, "Série"],
            ["e - Spare", 1, _, "Série"],
            ["$", _, _, "a*b*KN(2;c;d;a)"],
        ]
    )
    assert "Not in the expression: e - Spare" in sheet.run("diagram").message
    for text in ("a - =1+1 | λ 250 FIT", "P = 0.9999999", "supplied Valve", "W(5,000 h; 2)", "2/3"):
        assert text in shown(sheet)
    assert faults(sheet.graphics()[0]) == []


def test_level_n_plus_one():
    def table(name):
        return [HEADERS[:4], ["Unit", 1000, _, "Série"], [f"$ {name}"], []]

    modes = [["Condition logique : nominal", "A*B"], ["Condition logique : degraded", "A*~B"]]
    sheet = Book(
        [*table("A - Bus"), *table("B - Payload"), ["ARCHITECTURE AU NIVEAU N+1"], *modes, ["$$"]]
    )
    sheet.run("diagram")
    assert [texts([each]) for each in sheet.graphics()[2:]] == [
        ["A - Bus", "B - Payload", "Level N+1 - nominal", "A*B"],
        ["A - Bus", "NOT B - Payload", "Level N+1 - degraded", "A*~B"],
    ]
    once = sheet.state()
    sheet.run("diagram")
    assert sheet.state() == once
    # Each diagram is under its own settings, and none is where Process writes.
    titles = sheet.find_all("Block diagram")
    assert [title.offset(-4) for title in titles] == sheet.find_all("Diagram page :")
    assert [title.column for title in titles] == [1, 1, 1]


def test_the_outputs_of_several_tables_come_in_their_order():
    def table(name):
        return [HEADERS[:4], ["Pump", 1000], ["Valve", 9000], [f"$ {name}"], []]

    level = [["ARCHITECTURE AU NIVEAU N+1"], ["Condition logique :", "A*B"], ["$$"]]
    sheet = Book([*table("A"), *table("B"), *level])
    sheet.run("process")
    sheet.run("diagram")
    summaries = [sheet.find(each) for each in ("Reliability – A", "Reliability – B", "Level N+1")]
    titles = sheet.find_all("Block diagram")
    assert [*summaries, *titles] == sorted([*summaries, *titles])
    assert [title.offset(-4) for title in titles] == sheet.find_all("Diagram page :")


def test_the_settings_go_under_the_summary_and_its_charts():
    sheet = Book([HEADERS[:4], ["Pump", 1000], ["Valve", 9000], ["$"]])
    sheet.run("process")
    charts = [each.area for each in sheet.snapshot().sheets[0].floating]
    sheet.run("diagram")
    assert sheet.find("Diagram page :").row > max(each.last_row for each in charts)


def test_a_second_run_replaces_the_first():
    sheet = Book(example())
    sheet.run("diagram", scale=50)
    (small,) = sheet.graphics()
    sheet.type(sheet.find("Diagram scale (%) :").offset(0, 1), "75 %")
    sheet.run("diagram", cell="A2")
    assert sheet.graphics()[0].width == approx(1.5 * small.width)
    assert len(floating(sheet)) == 1
    sheet.run("diagram", format="picture")
    assert [type(each) for each in sheet.graphics()] == [Picture]
    assert len(floating(sheet)) == len(sheet.find_all("Diagram page :")) == 1


@pytest.mark.calc
def test_from_the_menu_in_calc(book):  # noqa: F811
    def shapes():
        page = book.document.getSheets().getByIndex(0).getDrawPage()
        return [page.getByIndex(index) for index in range(page.getCount())]

    sheet = Book(example(), host=book.host)
    book.select("A2")
    book.run("diagram")
    (group,) = shapes()
    labels = {group.getByIndex(index).getString() for index in range(group.getCount())}
    assert {"ENSEMBLE", "NOT a - Unit 1", "7/8", "MTTF 125,000 h"} <= labels
    sheet.type(sheet.find("shapes"), "picture")
    book.run("diagram")
    book.select("D13")
    book.run("draw-expression")
    kinds = [each.getShapeType().rpartition(".")[2] for each in shapes()]
    assert kinds == ["GraphicObjectShape", "GroupShape"]
    one, other = floating(sheet)
    assert not one.area.overlaps(other.area)


@pytest.mark.parametrize(
    "rows", [example(), ground_station()[0], long_table()], ids=["example", "station", "long"]
)
def test_from_the_command_line(rows, tmp_path):
    source, target = Book(rows).save(tmp_path / "in.xlsx"), tmp_path / "out.xlsx"
    assert main(["run", "diagram", str(source), "-o", str(target), "--set", "page=portrait"]) == 0
    with zipfile.ZipFile(target) as saved:
        drawing = ElementTree.fromstring(saved.read("xl/drawings/drawing1.xml"))
    written = "".join("".join(drawing.itertext()).split())
    assert [row[0] for row in rows[1:-1] if row[0].replace(" ", "") not in written] == []


@pytest.mark.parametrize("order", [("diagram", "process"), ("process", "diagram")])
def test_before_or_after_process(order):
    sheet = Book(example())
    places = []
    for command in order * 2:
        sheet.run(command)
        places.append(sorted(floating(sheet)))
    assert places[1] == places[2] == places[3]
    cells = sheet.snapshot().sheets[0].cells
    assert approx(TOTAL, abs=1e-12) in [cell.value for (row, _), cell in cells.items() if row == 13]
    assert len(sheet.find_all("Block diagram")) == 1
    for one, other in itertools.combinations(floating(sheet), 2):
        assert not one.area.overlaps(other.area)
    assert not any(where in cells for each in floating(sheet) for where in each.area.positions())


def test_a_part_larger_than_the_page_is_said():
    sheet = Book([["+".join(f"u{n}" for n in range(40))]])
    assert "larger than the page" in sheet.run("draw-expression", cell="A1").message
    assert faults(sheet.graphics()[0]) == []


def test_a_table_and_one_of_its_expressions_keep_their_own_settings():
    sheet = Book(example())
    for _ in range(2):
        sheet.run("diagram", format="picture")
        sheet.run("draw-expression", cell="D7")
        assert texts(sheet.graphics()) == ["a", "b", "c", "d", "a*(b+c)+d"]
    one, other = floating(sheet)
    assert not one.area.overlaps(other.area)


def test_a_gate_of_a_fault_tree_is_not_drawn_as_blocks():
    sheet = Book()
    sheet.run("fault-tree-entry", example="yes")
    with pytest.raises(ModelError, match="B5: is in a fault tree"):
        sheet.run("draw-expression", cell="B5")


def test_draw_expression_again_from_its_settings():
    sheet = Book([['"Pompe à eau"*~(b+c)']])
    sheet.run("draw-expression", cell="A1")
    assert texts(sheet.graphics())[:4] == ["Pompe à eau", "NOT", "b", "c"]
    sheet.type("A1", "x*~~y")
    with speaking("fr"):
        sheet.run("draw-expression", cell=sheet.find("landscape"), page="une ligne")
    assert texts(sheet.graphics()) == ["x", "y", "x*~~y"]
    assert len(floating(sheet)) == 1


@pytest.mark.parametrize(
    ("typed", "answers", "message"),
    [
        (None, {}, "A1: holds no expression"),
        (3, {}, "A1: holds no expression"),
        ("a*(b", {}, "A1"),
        ("a*(b+" * 30 + "c" + ")" * 30, {}, "A1: is nested"),
        ("*".join(["a"] * 2001), {}, "A1: would take 2001 boxes"),
        ("a", {"scale": 10}, "from 25 to 400"),
        ("a", {"page": "A3"}, "portrait"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_refusals_change_nothing(typed, answers, message):
    sheet = Book([[typed]])
    sheet.assert_refuses(message, "draw-expression", cell="A1", **answers)


def random_expression(draw, depth, gates):
    if depth == 0 or draw.random() < 0.2:
        return Name(draw.choice(["a", "b", "pump", "valve", "W" * 30, "long name of a unit " * 2]))
    terms = tuple(random_expression(draw, depth - 1, gates) for _ in range(draw.randint(2, 4)))
    gate = draw.choice(gates)
    return AtLeast(2, terms) if gate is AtLeast else gate(terms[:1] if gate is Not else terms)


def drawn(expression, page, scale):
    part = from_expression(expression, Place("test"), lambda name, _: Box(name))
    return draw_pages(Diagram(part, "Title"), page, scale)


@pytest.mark.parametrize("seed", range(40))
def test_random_expressions_are_legible(seed):
    draw = random.Random(seed)
    expression = random_expression(draw, 4, [And, And, Or, AtLeast, Not])
    for drawing in drawn(expression, draw.choice(list(PAGES.values())), draw.choice([0.6, 1, 2])):
        assert faults(drawing) == []


@pytest.mark.parametrize("seed", range(25))
def test_the_wires_conduct_when_the_expression_is_true(seed):
    draw = random.Random(seed)
    expression = random_expression(draw, 3, [And, Or])
    (drawing,) = drawn(expression, (draw.choice([250, 400, 5000]), 1e6), 1)
    for _ in range(8):
        up = {letter: draw.random() < 0.6 for letter in "abpvWl"}
        names = ("a", "b", "pump", "valve", "W" * 30, "long name of a unit " * 2)
        expected = evaluate_boolean(expression, {name: up[name[0]] for name in names})
        assert conducts(drawing, lambda text, up=up: up[text[0]]) == expected


@pytest.fixture
def wide_font(monkeypatch):
    monkeypatch.setattr(picture, "FONTS", (("missing.ttf",) * 2, ("DejaVuSans.ttf",) * 2))
    if picture._installed("DejaVuSans.ttf") is None:
        pytest.skip("DejaVu Sans is not installed")


def test_a_picture_keeps_text_within_its_box_in_a_wider_font(wide_font):
    label = Shape("rectangle", 40, 10, 60, 20, "λ Émetteur très large")
    painted = picture.paint(Drawing(140, 40, (label,)))
    image = Image.open(io.BytesIO(painted.png)).convert("L").point(lambda grey: grey < 200)
    left, top, right, bottom = (side * painted.width / image.width for side in image.getbbox())
    x1, y1, x2, y2 = bounds(label)
    assert (left, right) == approx((x1, x2), abs=2)
    assert y1 < top < bottom < y2


def test_a_picture_is_refused_rather_than_spoilt(wide_font):
    with pytest.raises(ModelError, match="No font"):
        picture.paint(Drawing(50, 50, (Shape("rectangle", 0, 0, 50, 50, "泵"),)))
    with pytest.raises(ModelError, match="too large") as caught:
        picture.paint(Drawing(40_000, 200, ()))
    assert caught.value.code == PAST_LIMIT
