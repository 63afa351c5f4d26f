from fractions import Fraction
from itertools import product
from math import exp, log, prod, sqrt

import numpy as np
import pytest
from pytest import approx

from supercab_py.engine.expression import names_in
from supercab_py.engine.optimisation import combining
from supercab_py.engine.optimisation.continuous import Goal, refine
from supercab_py.engine.optimisation.designs import Designs
from supercab_py.engine.optimisation.textbook import textbook_steps
from supercab_py.errors import Place
from supercab_py.functions.expressions.parser import parse_boolean

# Each with its meaning in Python.
STRUCTURES = {
    "a*b*c*d*e": lambda a, b, c, d, e: a and b and c and d and e,
    "a*(b+c)+d*e": lambda a, b, c, d, e: (a and (b or c)) or (d and e),
    "a*b+c*d+a*e*d+c*e*b": lambda a, b, c, d, e: (
        (a and b) or (c and d) or (e and ((a and d) or (c and b)))
    ),
    "a+~a*(b*c+d*e)": lambda a, b, c, d, e: a or (b and c) or (d and e),
    "(a*~b+b*~c)*(d+e)": lambda a, b, c, d, e: ((a and not b) or (b and not c)) and (d or e),
}


def random_options(seed, count=3):
    """Sixteenths, whose products are exact in floats, and whole costs with many ties."""
    random = np.random.default_rng(seed)
    return [
        [(int(random.integers(1, 9)), int(random.integers(1, 16)) / 16) for _ in range(count)]
        for _ in range(5)
    ]


def designs_of(options):
    return [Designs.of_block(index, *zip(*own, strict=True)) for index, own in enumerate(options)]


def assess(design, works):
    chance = sum(
        prod(p if up else 1 - p for up, (_, p) in zip(state, design, strict=True))
        for state in product((True, False), repeat=len(design))
        if works(*state)
    )
    return sum(cost for cost, _ in design), chance


def frontier_of(points):
    points = set(points)
    return sorted(
        (c, p) for c, p in points if not any(d <= c and q >= p for d, q in points - {(c, p)})
    )


def solved(text, options):
    expression = parse_boolean(text, Place("test"))
    assert set(names_in(expression)) == set("abcde")
    return combining.under(expression, dict(zip("abcde", designs_of(options), strict=True)))


@pytest.mark.parametrize("text", STRUCTURES)
@pytest.mark.parametrize("seed", range(4))
def test_the_frontier_is_that_of_an_exhaustive_search(text, seed, monkeypatch):
    monkeypatch.setattr(combining, "_AT_ONCE", 50)
    options, works = random_options(seed), STRUCTURES[text]
    found = solved(text, options)
    expected = frontier_of(assess(design, works) for design in product(*options))
    assert found.proven
    assert list(zip(found.costs, found.probabilities, strict=True)) == expected
    for index, point in enumerate(expected):
        picks = found.options(index)
        assert assess([own[picks[block]] for block, own in enumerate(options)], works) == point


@pytest.mark.parametrize("seed", range(4))
def test_a_search_is_not_called_proven_yet_comes_close(seed, monkeypatch):
    options, text = random_options(seed, 8), "a*b+c*d+a*e*d+c*e*b"
    exact = solved(text, options)
    monkeypatch.setattr(combining, "MOST_COMBINATIONS", 1)
    found = solved(text, options)
    assert exact.proven and not found.proven
    for cost, best in zip(exact.costs, exact.probabilities, strict=True):
        assert best - 0.02 <= found.probabilities[found.best_within(cost)] <= best


def test_a_thinned_frontier_is_not_called_proven(monkeypatch):
    monkeypatch.setattr(combining, "MOST_ON_FRONTIER", 3)
    blocks = designs_of([[(n, 1 - 0.5**n) for n in (1, 2, 3)]] * 3)
    assert not combining.in_series(blocks).proven


@pytest.mark.parametrize("seed", range(6))
def test_the_designs_as_good_as_a_point_are_those_of_an_exhaustive_search(seed):
    options = random_options(seed, 4)
    options[0].append((0, 0.0))
    points = frontier_of(assess(each, lambda *up: all(up)) for each in product(*options))[1:]
    for low, high in zip(points, points[2:] + points[-2:], strict=False):
        found = combining.at_least_as_good(designs_of(options), high[0], low[1])
        kept = list(zip(found.costs, found.probabilities, strict=True))
        assert found.proven
        assert [each for each in kept if each[0] <= high[0] and each[1] >= low[1]] == [
            each for each in points if low <= each <= high
        ]


def test_two_long_frontiers_merge_into_nearly_the_exact_one(monkeypatch):
    blocks = designs_of([[(n, 1 - 0.99**n) for n in range(1, 400)]] * 2)
    monkeypatch.setattr(combining, "MOST_COMBINATIONS", 40_000)
    found = combining.in_series(blocks)
    assert not found.proven and len(found) > 300
    assert found.probabilities[found.best_within(400)] == approx((1 - 0.99**200) ** 2, rel=2e-3)


def test_costs_with_decimals_tie_and_fit_their_budget():
    found = combining.in_series(designs_of([[(0, 0.5), (0.1, 0.75)], [(0.2, 0.5)]]))
    assert Fraction(0.1) + Fraction(0.2) > Fraction(0.3)
    assert (found.best_within(0.3), found.best_within(0.19)) == (1, None)
    assert (found.cheapest_reaching(0.375), found.cheapest_reaching(0.376)) == (1, None)


def test_the_textbook_improves_the_weakest_block():
    blocks = designs_of([[(n, 1 - q**n) for n in (1, 2, 3)] for q in (0.1, 0.4)])
    assert [block for block, _ in textbook_steps(blocks)] == [None, 1, 1, 0, 0]


def test_continuous_parameters_meet_the_lagrange_condition():
    """Least m1 + 4 m2 with 1/m1 + 1/m2 = h: m1 = 3/h and m2 = 3/(2h), for 9/h."""

    def two_units(shares):
        m1, m2 = (10 + 90 * share for share in shares)
        return m1 + 4 * m2, exp(-1 / m1 - 1 / m2)

    hazard = -log(0.95)
    cost, chance = two_units(refine(two_units, (1.0, 1.0), Goal(0.95, None)))
    assert chance >= 0.95 and cost == approx(9 / hazard, rel=1e-6)
    cost, chance = two_units(refine(two_units, (0.0, 0.0), Goal(None, 180)))
    assert cost <= 180 and chance == approx(1 / sqrt(exp(0.1)), rel=1e-7)


@pytest.mark.parametrize("text", ["a*b*c*d*e", "a*(b+c)+d*e"])
@pytest.mark.parametrize("run", [2, 5])
@pytest.mark.parametrize("seed", range(3))
def test_dropping_whole_runs_loses_no_design(text, run, seed, monkeypatch):
    monkeypatch.setattr(combining, "_RUN", run)
    monkeypatch.setattr(combining, "_AT_ONCE", 40)
    random = np.random.default_rng(seed)
    costs = np.sort(random.integers(1, 200, (5, 8)))
    chances = np.sort(random.integers(1, 64, (5, 8))) / 64
    a, b, c, d, e = np.ix_(*chances)
    every = a * b * c * d * e if "+" not in text else 1 - (1 - a * (b + c - b * c)) * (1 - d * e)
    expected = []
    for cost, worse in sorted(zip(sum(np.ix_(*costs)).flat, (-every).flat, strict=True)):
        if not expected or -worse > expected[-1][1]:
            expected.append((cost, -worse))
    found = solved(text, [list(zip(*own, strict=True)) for own in zip(costs, chances, strict=True)])
    assert len(expected) > 4 * run
    assert list(zip(found.costs, found.probabilities, strict=True)) == expected


def test_a_negated_table_that_lost_its_worse_designs_is_not_called_proven():
    (block,) = designs_of([[(1, 0.75), (2, 0.25)]])
    negated = parse_boolean("~a", Place("test"))
    assert combining.under(negated, {"a": block}).probabilities.tolist() == [0.25, 0.75]
    assert not combining.under(negated, {"a": combining.in_series([block])}).proven
