"""A chain laid for another form, with rates that are formulas."""

import pytest
from pytest import approx

from supercab_py.commands.forms.block import literal
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.logic.live_chain import put_chain
from supercab_py.commands.registry import Request
from supercab_py.commands.workbook.edits import Formula
from supercab_py.engine.expression import And, Name, Not
from supercab_py.engine.logic.builder import build_chain
from supercab_py.engine.logic.rules import Failure, Restoration, RuleSet
from supercab_py.engine.model import Erlang
from tests.commands.sheets import Book


@pytest.mark.parametrize("names", ["ab", "abcdefghi"])
def test_a_chain_on_its_own_sheet_follows_the_cells_of_its_rates(names):
    sheet = Book([["Set", 1000, 20]])
    all_up = And(tuple(map(Name, names)))
    rules = (*(Failure(name, 1e-3) for name in names), Restoration(Erlang(20, 2), Not((all_up,))))
    chain = build_chain(RuleSet(tuple(names), rules), all_up)
    rates = [f"1/{sheet.sheet}!$B$1"] * len(names) + [f"ERLANG({sheet.sheet}!$C$1,2)"]
    desk, anchor = Desk(Request(sheet.request())), sheet.area("A1")
    laid = put_chain(desk, anchor, chain, rates, part="set", title="Set", sheet="Set")

    def draw(block):
        block.put_row(0, 0, ["MTTF", Formula("=" + laid.call(block, literal("MTTF")))], None)

    desk.put(draw, anchor)
    sheet.apply(*desk.outcome().edits)
    sheet.type("B1", 900)
    assert laid.wanted.sheet == "Set"
    assert sheet.beside("MTTF") == approx(900 / len(names))
