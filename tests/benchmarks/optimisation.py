"""200 blocks of 10 options in series, solved to proof, beside an integer programme."""

import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import eye, kron

from supercab_py.commands.questions import ask
from supercab_py.commands.registry import find_command
from supercab_py.engine.optimisation.combining import in_series
from supercab_py.engine.optimisation.designs import Designs
from tests.benchmarks.measure import apart, check, row, timed
from tests.commands.sheets import Book

BLOCKS, OPTIONS, TARGET, MISSION = 200, 10, 0.95, 87_600
HEADERS = ["ELEMENTS", "MTTF ON (hour)", "Redundancy type", "Unit cost", "Max units"]


def units():
    """Prices to the cent, so that few designs tie."""
    random = np.random.default_rng(1)
    return random.uniform(4e5, 8e6, BLOCKS).round(), random.uniform(500, 20_000, BLOCKS).round(2)


def options():
    """The cost and the reliability of 1 to 10 active units, a row for each block."""
    mttfs, prices = units()
    counts = np.arange(1, OPTIONS + 1)
    return np.outer(prices, counts), 1 - (-np.expm1(-MISSION / mttfs))[:, np.newaxis] ** counts


def blocks():
    return [Designs.of_block(index, *own) for index, own in enumerate(zip(*options(), strict=True))]


def integer_programme():
    costs, chances = options()
    one_each = LinearConstraint(kron(eye(BLOCKS), np.ones(OPTIONS)), 1, 1)
    # Scaled, or the solver's tolerance would let a design just miss the target.
    reached = LinearConstraint(1e6 * np.log(chances).ravel(), 1e6 * math.log(TARGET))
    how = {"integrality": 1, "bounds": Bounds(0, 1), "options": {"mip_rel_gap": 0}}
    return timed(lambda: milp(costs.ravel(), constraints=[one_each, reached], **how).fun, 3)


def least_cost(designs):
    return (
        designs.costs[designs.cheapest_reaching(TARGET)] if designs and designs.proven else math.nan
    )


def whole_frontier():
    parts = blocks()
    return timed(lambda: least_cost(in_series(parts)))


def command():
    pairs = enumerate(zip(*(each.tolist() for each in units()), strict=True))
    lines = [[f"Unit {index}", mttf, "Series", price, OPTIONS] for index, (mttf, price) in pairs]
    book = Book([HEADERS, *lines, ["$"]])
    request = book.request()
    timing = timed(lambda: ask(find_command("optimise"), request, {"target": str(TARGET)}))
    book.apply(*timing.answer.edits)
    proven = "Proven" in timing.answer.message
    return timing._replace(answer=book.beside("Chosen design") if proven else math.nan)


def rows():
    peer, theirs = "scipy's milp, one target", apart(integer_programme)
    for work, ours in (
        ("200 blocks of 10 options: the whole frontier, proven", apart(whole_frontier)),
        ("the same from a table, by Optimise, with its report", apart(command)),
    ):
        yield row(work, check(ours, theirs.answer, 1e-10), peer, theirs)
