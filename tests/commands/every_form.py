"""One small, sound form of each kind, for the tests that must hold for all of them."""

from typing import NamedTuple

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula, SetCells
from tests.commands.architecture.tables import SPARES_HEADERS, example
from tests.commands.sheets import Book
from tests.functions.custom.examples import form as custom_form
from tests.functions.phase_forms import weekly

_ = None


class Sample(NamedTuple):
    """`commands` apply in turn, with the cursor on A1."""

    kind: str
    rows: list[list]
    commands: tuple[str, ...] = ("process",)


def laid(rows):
    """A workbook that holds `rows`, in which text that starts with = stays text."""
    book, edits = Book(), []
    for down, row in enumerate(rows, 1):
        contents = [float(each) if type(each) is int else each for each in row]
        edits.append(SetCells(Area(book.sheet, down, 1), [contents or [None]]))
    book.apply(*edits)
    return book


def samples(name="Pump"):
    """`name` stands wherever users write what they like."""
    matrix = [["MAT :", 1, 2], [f"{name} : 1", "-", 0.001], ["Down : 2", 0.125, "-"]]
    short = [[], ["T :", 100.5], ["Points :", 3]]
    table = [SPARES_HEADERS, [name, 20000, 1, "Passive 1/2", 1, 4.5, 24, 900]]
    table += [["Modem", 50000, 2, "Série", 1, 2, 24, 900], [f"$ {name}"]]
    phases = weekly(end=30, step=10)
    phases[9][0] = f"{name} : 1"
    custom = custom_form([("0.001*$", "$", "$+1"), (0.125, "$+1", "$")], dimension=3)
    custom[3:4] = [[_, "T", 100.5, name]]
    custom.insert(1, ["Description :", name])
    return {
        "matrix": Sample(
            "matrix",
            [*matrix, ["INIT :", 1, 0], ["ETATS :"], *short],
            ("process", "state-graph", "uncertainty-entry"),
        ),
        "delays": Sample(
            "sub-matrix",
            [
                *[["MAT :", 1, 2], [f"{name} : 1", "-", "M1"], [2, "E(8;2)", "-"]],
                *[["INIT :", 1, 0], ["ETATS :", 1, 0], *short, []],
                *[["M1 :", 1, 2], [f"{name} : 1", "-", 0.001], [2, _, "-"]],
            ],
            ("process", "state-graph"),
        ),
        "list": Sample(
            "transition list",
            [
                ["TRANSITIONS :"],
                ["From", "To", "Rate", _, "State", "INIT", "ETATS"],
                [name, "Down", 0.001, _, name, 1, 1],
                ["Down", name, 0.125, _, "Down", 0, 0],
                *short,
            ],
        ),
        "logic": Sample(
            "logic analyser",
            [
                *[["ETATS RECHERCHES :", "a+b"], *short[1:], ["Lbda :", 0.001], [_, 0.002, "~b"]],
                *[["Mua :", 0.125], ["Lbdb :", 0.003], ["Mub :"], ["CCF :", 0.0005, "a*b"]],
            ],
        ),
        "tree": Sample(
            "fault tree",
            [
                ["FAULT TREE :"],
                ["Gate", "Expression", "Description", _, "Event", "Probability", "Description"],
                ["top", "a+both", name, _, "a", 0.01, name],
                ["both", "b*c", _, _, "b", 0.2],
                [_, _, _, _, "c", 0.3],
            ],
        ),
        "fit": Sample(
            "fit",
            [
                *[["FIT :"], ["Kind of data :", "sample"], ["Law :", "Weibull"], ["Starts :", 1]],
                *[[], ["DATA :"], ["Time", "1 if censored"], [120.5], [340], [400, 1], [560]],
            ],
        ),
        "custom": Sample(
            "custom function",
            [*custom, [], ["Points :", 3]],
            ("process", "create-function"),
        ),
        "uncertainty": Sample(
            "uncertainty",
            [
                ["UNCERTAINTY :", *[_] * 8, 2],
                *[["Result", "Cell"], [name, Formula("=3*J1")]],
                ["Input", "Cell", "Law", "Error factor", "Minimum", "Maximum", "Centre"],
                *[
                    [name, Formula("=J1"), "uniform", _, 1.5, 3],
                    [],
                    ["Samples :", 20],
                    ["Seed :", 0],
                ],
            ],
            ("process", "uncertainty"),
        ),
        "phases": Sample("evolving system", phases),
        "spares": Sample(
            "architecture table", table, ("process", "diagram", "optimise", "apply-design")
        ),
        "blocks": Sample(
            "architecture table",
            [[name, *row[1:]] if row[0] == "Unit 8" else row for row in example()],
            ("process", "diagram"),
        ),
        "level": Sample(
            "level N+1",
            [
                *[["Level N+1"], ["Condition logique :", "A"], [f"$$ {name}"], []],
                *[*table[:-1], [f"$ A - {name}"]],
            ],
            ("process", "diagram"),
        ),
    }
