"""Random tables against a second evaluation: explicit states, `expm`, and a truth table."""

import itertools
import math
import random
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import expm

from supercab_py.commands.architecture.reader import chosen_tables
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.registry import Request
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.snapshot import Cell, Sheet, Snapshot
from supercab_py.errors import ModelError
from supercab_py.functions.cells import CellError
from tests.commands.architecture.tables import (
    HEADERS,
    SPARES_HEADERS,
    example,
    figures,
    table_chances,
)
from tests.functions.redundancy_reference import Reference, globale, stocked

_ = None
HOURS = 700.0
ALL_HEADERS = [*HEADERS, *SPARES_HEADERS[4:]]


def solved(model, is_up):
    rates, states = model.matrix()
    generator = np.array(rates, dtype=float)
    generator -= np.diag(generator.sum(axis=1))
    chances = expm(generator * HOURS)[0]
    return sum(chance for chance, state in zip(chances, states, strict=True) if is_up(state))


def expression(draw, letters):
    """As it is typed, and as a function of the letters that work."""
    if len(letters) == 1:
        text, holds = letters[0], lambda up: letters[0] in up
    else:
        cut = draw.randrange(1, len(letters))
        left, one = expression(draw, letters[:cut])
        right, other = expression(draw, letters[cut:])
        sign, join = draw.choice([("+", any), ("*", all)])
        text, holds = f"({left}{sign}{right})", lambda up: join((one(up), other(up)))
    return (f"~{text}", lambda up: not holds(up)) if draw.random() < 0.1 else (text, holds)


def over(draw, letters):
    repeated = [*letters, *draw.choices(letters, k=2)]
    return expression(draw, draw.sample(repeated, len(repeated)))


def element(draw, name, count=1):
    """Its row, its working rate and its waiting rate."""
    mttf, use = draw.randrange(2000, 9000), draw.choice([_, 0, 30, 100])
    off = draw.choice([_, mttf * 3])
    waiting, share = 1 / (off or mttf * 10), 1 if use is None else use / 100
    row = [name, mttf, count, _, off, _ if use is None else f"{use} %"]
    return row, count * (share / mttf + (1 - share) * waiting), count * waiting


def duration(draw):
    """As it is typed, its mean and its stages."""
    mean, stages = draw.choice([0, draw.randrange(50, 500)]), draw.choice([1, 1, 3])
    return (f"{mean} ({stages})" if mean and stages > 1 else mean or _), mean, stages


def redundancy(draw, letter):
    kind, copies = draw.choice(["Série", "Active", "Passive"]), draw.randint(1, 3)
    n = 1 if kind == "Série" else draw.randint(2, 4)
    m = draw.randint(1, n)
    if draw.random() < 0.4:
        rows, ons, offs = zip(*(element(draw, "Part", count) for count in (1, 2)), strict=True)
        members, row, on, off = list(rows), [letter, *[_] * 5], sum(ons), sum(offs)
    else:
        members, (row, on, off) = [], element(draw, f"{letter} - Unit")
    row[2:4] = copies, kind if n == 1 else f"{kind} {m}/{n}"
    if draw.random() < 0.3:
        stock, mdt, tat = draw.randint(0, 2), draw.randrange(10, 60), draw.randrange(200, 900)
        row += [_, _, stock, _, mdt, tat]
        if kind == "Active":
            model = stocked(m, n, on, off, 0, mdt, 1, stock, tat, 1, 1, 2)
        else:
            m, n, copies = (copies, copies, 1) if kind == "Série" else (m, n, copies)
            model = globale(m, n + stock, on, off, 0, tat, 1, 1, mdt, 1, False, False, n - m)[0]
    else:
        (switch, *switching), (repair, *repairing) = duration(draw), duration(draw)
        row += [switch, repair]
        off = off if kind == "Passive" else on
        model = globale(m, n, on, off, 0, *repairing, 1, *switching, True, False, 0, True)[0]
    return [*members, row], solved(model, lambda state: state[0] == "U") ** copies


def logical_set(draw, letter):
    letters, copies = "abcd"[: draw.randint(2, 4)], draw.randint(1, 2)
    text, works = over(draw, letters)
    sleeper, (condition, sleeps) = draw.choice([_, letters[-1]]), over(draw, letters[:-1])
    whole = draw.choice([_, _, 300])
    rows, model = [], Reference(frozenset(letters))
    states = [frozenset(up) for up in subsets(letters)]
    for each in letters:
        row, on, off = element(draw, f"Part ({each})", draw.randint(1, 2))
        repair = _ if whole else draw.choice([_, 400])
        rows.append([*row, _, repair])
        for up in states:
            if each in up:
                model.rate(up, up - {each}, off if each == sleeper and sleeps(up) else on)
            elif repair:
                model.rate(up, up | {each}, 1 / repair)
    for up in states:
        if whole and up != model.first:
            model.rate(up, model.first, 1 / whole)
    clause = sleeper and f"{sleeper} off : {condition}"
    return [*rows, [letter, _, copies, text, clause, _, _, whole]], solved(model, works) ** copies


def probability(draw, letter):
    chance = draw.random()
    return [[letter, _, 2, chance]], chance**2


def subsets(letters):
    sizes = range(len(letters) + 1)
    return [set(chosen) for size in sizes for chosen in itertools.combinations(letters, size)]


@pytest.mark.parametrize("seed", range(60))
def test_a_random_table_agrees_with_brute_force(seed):
    draw = random.Random(seed)
    letters, rows, chances = "abcde"[: draw.randint(2, 5)], [ALL_HEADERS], {}
    for letter in letters:
        make = draw.choice([redundancy, redundancy, redundancy, logical_set, probability])
        lines, chances[letter] = make(draw, letter)
        rows += lines + [[]] * draw.randint(0, 1)
    text, works = over(draw, letters) if seed % 4 else (_, lambda up: len(up) == len(letters))
    total = sum(
        math.prod(chances[each] if each in up else 1 - chances[each] for each in letters)
        for up in subsets(letters)
        if works(up)
    )
    found = figures([*rows, ["$", _, _, text]], HOURS)
    assert found == approx([*chances.values(), total], rel=1e-10, abs=1e-14)


WORDS = ["$", "$$", "$ A", "a", "b - x", "x (a)", "Active 2/3", "Passive", "Complexe", "a*b", "~a"]
WORDS += ["a off : b", "d off :", "W(10;2)", "LN(5;1)", "E(5;2)", "5 (2)", "50 %", "inf", "-", "()"]
WORDS += ["Niveau N+1", "Condition :", "FIT", "Type", "KN(2;a;b)", "T :", *ALL_HEADERS]
VALUES = st.one_of(
    st.sampled_from([*WORDS, None, None, True, CellError("#N/A"), 0.0, 1.0, 2.0, 1e-300, 1e300]),
    st.floats(-1, 20),
    st.text(max_size=6),
)


@given(st.dictionaries(st.tuples(st.integers(1, 14), st.integers(1, 9)), VALUES, max_size=4))
def test_any_change_gives_a_result_or_a_model_error(changes):
    values = {
        (row, column): float(value) if isinstance(value, int) else value
        for row, line in enumerate(example(), 1)
        for column, value in enumerate(line, 1)
    }
    cells = {where: Cell(value) for where, value in (values | changes).items() if value is not None}
    desk = Desk(Request(Snapshot((Sheet("S", cells),), Area("S", 1, 1), pointed=False)))
    with suppress(ModelError):
        for table in chosen_tables(desk).tables:
            working, failing = table_chances(table, [0, 87_600])
            assert working + failing == approx([1, 1])
            assert min(*working, *failing) >= 0
