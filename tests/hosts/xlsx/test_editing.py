"""Edits on workbooks that already hold things."""

import re

import pytest

from supercab_py.commands.workbook import edits as e
from supercab_py.errors import ModelError
from supercab_py.hosts.xlsx.host import FileHost
from tests.hosts.edit_suite import GRAPHICS
from tests.hosts.xlsx.package_checks import (
    RELATIONSHIPS,
    check_package,
    parts_of,
    patch,
    write_parts,
)
from tests.hosts.xlsx.samples import MODEL, at, availability, furnish, study


@pytest.fixture
def path(tmp_path):
    return study(tmp_path / "book.xlsx", furnish)


def edited(path, *edits):
    host = FileHost(path)
    host.apply(edits)
    host.save(path)
    return check_package(path)["Study"]


def test_inserted_rows_move_everything(path):
    sheet = edited(path, e.InsertRows("Study", 3, 10))
    assert sheet["B17"].value == f"=[1]!MARKOV({MODEL},A17)"
    assert (sheet["C15"].value.ref, sheet["C15"].value.text) == ("C15:C17", "=A15:A17*2")
    assert str(sheet.merged_cells) == "A19:C19"
    assert sheet["A16"].comment.text == "A note"
    assert sheet["A20"].hyperlink.location == "Study!A17"
    assert (sheet.tables["Parts"].ref, sheet.tables["Parts"].autoFilter.ref) == ("A22:B24",) * 2
    (rule,) = sheet.data_validations.dataValidation
    assert (str(rule.sqref), rule.formula1) == ("A15:A17", "$B$17")
    (formats,) = sheet.conditional_formatting
    assert (str(formats.sqref), formats.rules[0].formula) == ("B15:B17", ["$A15>15"])
    parts = parts_of(path)
    assert b"Study!$B$15:$B$17" in parts["xl/charts/chart1.xml"]
    assert b"B15:B17</xm:f><xm:sqref>D15<" in parts["xl/worksheets/sheet1.xml"]
    assert b"<x:Row>15<" in parts["xl/drawings/vmlDrawing1.vml"]
    book = FileHost(path).snapshot()
    assert sorted(each.area.row for each in book.sheet("Study").floating) == [15, 32, 40]
    assert book.cell(at("B17")).value == pytest.approx(availability(30), rel=1e-12)


def test_a_graphic_comes_and_goes_among_those_of_the_user(path):
    before = parts_of(path)
    edited(path, *(e.AddGraphic(name, at("P1"), graphic) for name, graphic in GRAPHICS.items()))
    edited(path, *(e.DeleteGraphic("Study", name) for name in GRAPHICS))
    assert set(parts_of(path)) == set(before)
    assert len(FileHost(path).snapshot().sheet("Study").floating) == 3


def test_clearing_part_of_a_rule_keeps_the_rest_true(path):
    (formats,) = edited(path, e.Clear(at("B5"))).conditional_formatting
    assert (str(formats.sqref), formats.rules[0].formula) == ("B6:B7", ["$A6>15"])


def test_recent_functions_get_their_prefix(path):
    sheet = edited(path, e.SetCells(at("A2"), [[e.Formula("=STDEV.S(A5:A7)+IFNA(1,2)")]]))
    assert sheet["A2"].value == "=_xlfn.STDEV.S(A5:A7)+_xlfn.IFNA(1,2)"


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (e.InsertRows("Study", 21, 1), "array formula in Study!A20:A21"),
        (e.SetCells(at("A21"), [[1.0]]), "only change whole"),
        (e.SetCells(at("A12"), [["x"]]), "headers of the table Parts"),
        (e.SetCells(at("A1048576"), [[1.0], [2.0]]), "does not fit"),
        (e.SetCells(at("A2"), [["x" * 32_768]]), "more than 32767"),
        (e.SetArrayFormula(at("A9:A10"), e.Formula("=1")), "merged"),
        (e.AddSheet("STUDY"), "cannot name"),
        (e.AddSheet("a/b"), "cannot name"),
        (e.DefineName("M1", e.Formula("=1")), "cannot be a defined name"),
        (e.Clear(at("Nowhere!A1")), "no sheet"),
    ],
)
def test_a_refused_edit_undoes_those_before_it(path, edit, message):
    host = FileHost(path)
    before = host.snapshot()
    with pytest.raises(ModelError, match=re.escape(message)):
        host.apply([e.SetArrayFormula(at("A20:A21"), e.Formula("=1")), edit])
    host.save(path)
    assert FileHost(path).snapshot() == before


def test_a_protected_sheet_is_not_edited(path):
    study(path, lambda _, sheet: sheet.protect())
    with pytest.raises(ModelError, match="protected"):
        edited(path, e.Clear(at("A1")))


def link_to_part(path, kind, part, content):
    link = f'<Relationship Id="{kind}" Type="{RELATIONSHIPS}/{kind}" Target="{part}"/>'
    patch(path, "xl/_rels/workbook.xml.rels", "</Relationships>", f"{link}</Relationships>")
    return parts_of(path) | {f"xl/{part}": content}


def test_relink_drops_the_prefixes_the_link_and_the_calculation_chain(path):
    write_parts(path, link_to_part(path, "calcChain", "calcChain.xml", "<calcChain/>"))
    parts = link_to_part(path, "externalLink", "link.xml", "<externalLink/>")
    parts["xl/_rels/link.xml.rels"] = (
        '<Relationships><Relationship Id="a" Type="x/externalLinkPath" TargetMode="External" '
        'Target="SUPERCAB.XLA"/></Relationships>'
    )
    reference = '<externalReferences><externalReference r:id="externalLink"/></externalReferences>'
    patch(write_parts(path, parts), "xl/workbook.xml", "</sheets>", f"</sheets>{reference}")
    assert edited(path, e.Relink())["B5"].value == f"=MARKOV({MODEL},A5)"
    assert not {"xl/link.xml", "xl/calcChain.xml"} & set(parts_of(path))
