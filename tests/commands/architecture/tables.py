"""Tables that several tests share, as rows for `Book`."""

import csv
from pathlib import Path

from supercab_py.commands.architecture.evaluation import block_chances, combine, weigh
from supercab_py.commands.architecture.reader import chosen_tables
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import Request
from tests.commands.sheets import Book

_ = None
HEADERS = [
    "ELEMENTS",
    "MTTF ON (heure)",
    "Nb",
    "Type de redondance",
    "MTTF OFF (heure)",
    "Taux d'utilisation (%)",
    "Durée de reconfig. (heure)",
    "MTTR (heure)",
]
SPARES_HEADERS = [*HEADERS[:4], "Stock", "Coût unitaire", "MDT (heure)", "TAT (heure)"]

# SUPERCAB's own example, with its figures at 87,600 hours.
BLOCKS = [0.947357885335, 0.985939074134, 0.996029518948, 0.965177178805, 0.998336984346]
TOTAL, IN_SERIES = 0.999965529257, 0.896438638903


def example(expression="a+~a*(b*c+d*e)"):
    return [
        list(HEADERS),
        ["a - Unit 1", 800000, 5, "Active"],
        ["Unit 2 (a)", 1250000, _, _, 5000000, "10%"],
        ["Unit 3 (b)", 2000000],
        ["Unit 4 (c)", 1000000, _, _, _, _, _, 1500],
        ["Unit 5 (d)", 125000],
        ["b", _, 2, "a*(b+c)+d", "d off : a*b"],
        ["c - Unit 6", 1000000, _, "Passive"],
        ["Unit 7", 450000, 2, _, 1500000, "60%"],
        ["Unit 8", 25000000, 4],
        ["d", _, 2, "Passive 7/8", _, _, 800, "2000 (4)"],
        ["e - Unit 9", 10000000, _, "Série", _, "10%"],
        ["$ ENSEMBLE", _, _, expression],
    ]


def ground_station():
    """The rows of the spares study, and its printed availabilities."""
    with (Path(__file__).parents[2] / "cases" / "ground_station.csv").open() as file:
        units = list(csv.DictReader(file))
    rows = [list(SPARES_HEADERS)]
    for unit in units:
        m, n = int(unit["m"]), int(unit["n"])
        kind = [n, "Série"] if m == n else [_, f"Passive {m}/{n}"]
        spares = (float(unit[key]) for key in ("stock", "unit_cost", "mdt_h", "tat_h"))
        rows.append([unit["name"], float(unit["mttf_h"]), *kind, *spares])
    return [*rows, ["$ Station"]], [float(unit["availability"]) for unit in units]


def read(book, **settings):
    """The tables and levels of a `Book`, or of rows."""
    book = book if isinstance(book, Book) else Book(book)
    return chosen_tables(Desk(Request(book.request(), settings)))


def figures(book, hours=87_600, **settings):
    """Of the only table: the figure of each block, then the total."""
    (table,) = read(book, **settings).tables
    blocks = [block_chances(block, [hours]) for block in table.blocks]
    return [float(each.working[0]) for each in (*blocks, combine(table, blocks))]


def table_chances(table, hours):
    return combine(table, [block_chances(block, hours) for block in table.blocks])


def level_chances(level, hours):
    """One for each condition."""
    tables = {table.letter: table_chances(table, hours) for table in level.tables}
    return [weigh(condition.expression, tables) for condition in level.conditions]
