"""The command that lays a logic form, and the model that Matrix used shows for its function."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import draw_settings, initial_contents
from supercab_py.commands.logic.layout import LOGIC_SETTINGS
from supercab_py.commands.matrices.sources import model_source
from supercab_py.commands.registry import MODELS, Outcome, Request, command
from supercab_py.commands.workbook.edits import Select
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.engine.logic.builder import build_chain
from supercab_py.engine.model import LabelledModel
from supercab_py.errors import Place
from supercab_py.functions.cells import Argument, check_range
from supercab_py.functions.logic.calls import read_logic
from supercab_py.language import tr

_MOST_SPARE_ROWS = 20
_RATE = replace(look.INPUT, number_format=look.RATE_FORMAT)
_TEXT = replace(look.INPUT, align="left")


@command("Logic analyser", group=MODELS, icon="FunctionsLogicalInsertGallery", rank=13, large=True)
def logic_entry(request: Request, elements: int = 3, conditions: int = 1) -> Outcome:
    """Lay a form of rules: the wanted states, and each element's rates with their conditions.

    Process builds the chain from it. Insert rows for more conditions or more common causes.

    Args:
        elements: Number of elements.
        conditions: Rows to leave under each failure rate, for other rates and their conditions.
    """
    check_range(elements, Place("elements"), 1, len(ascii_lowercase))
    check_range(conditions, Place("conditions"), 0, _MOST_SPARE_ROWS)
    desk = Desk(request)
    contents = initial_contents(desk, LOGIC_SETTINGS)
    labels: list[str | None] = []
    for letter in ascii_lowercase[:elements]:
        labels += [f"Lbd{letter} :", *[None] * conditions, f"Mu{letter} :"]
    labels.append(tr("Common cause") + " :")

    def draw(block: Block) -> None:
        block.put(0, 0, "ETATS RECHERCHES :", look.ANCHOR)
        block.put_row(0, 1, [None, None], _TEXT)
        draw_settings(block, 1, LOGIC_SETTINGS, contents)
        top = len(LOGIC_SETTINGS) + 2
        block.put_row(top, 0, [tr("Rule"), tr("Rate"), tr("Condition")], look.HEADER)
        for row, label in enumerate(labels, top + 1):
            block.put(row, 0, label, look.LABEL)
            block.put(row, 1, None, _RATE)
            block.put(row, 2, None, _TEXT)
        block.widen(1, 14)
        block.widen(2, 20)
        notes = (
            tr("Lbd: failure rate. Mu: repair rate, empty if none."),
            tr("Under a rate: other rates, each with its condition."),
            tr("a = up, ~a or na = failed, * = and, + = or."),
            tr("Common cause: its rate, then its elements, as in a*b."),
        )
        for row, note in enumerate(notes, top + len(labels) + 1):
            block.put(row, 0, note, look.NOTE)

    desk.add(Select(desk.lay(draw).at(0, 1)))
    return desk.outcome()


@model_source("MARKOV_LOGIQUE")
def _model_behind(_name: str, arguments: Sequence[Argument], _book: Snapshot) -> LabelledModel:
    chain = build_chain(*read_logic(arguments[0], arguments[1]))
    return LabelledModel(chain.model(), chain.wanted, chain.labels())
