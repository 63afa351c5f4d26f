"""Seeded rule sets, and their matrices by brute force: Python's own logic on sets of names."""

import random
from itertools import product
from typing import NamedTuple

import numpy as np

CHECK_EXPRESSION = "c*d*e+a*e+c*b"
CHECK_FAILURES = [
    ["a", "lambda", 7e-7, None],
    ["a", "lambda", 7e-8, "c*d"],
    ["b", "lambda", 8e-7, None],
    ["b", "lambda", 8e-8, "e*(d+a)"],
    ["c", "lambda", 4.5e-7, None],
    ["d", "lambda", 7.5e-7, None],
    ["e", "lambda", 9e-7, None],
]
CHECK_REPAIRS = [
    [name, "mu", rate, None]
    for name, rate in zip("abcde", (9e-6, 7e-6, 8e-6, 6e-6, 9.5e-6), strict=True)
]
WITH_REPAIR, WITHOUT_REPAIR = 0.9999767597413756, 0.9999757417124774


class Case(NamedTuple):
    names: str
    expression: str
    rows: list


def random_case(seed, repaired=True):
    """Few different rates, so that many states are alike, and few ties, so that groups form."""
    draw = random.Random(seed)
    names = "abcde"[: draw.randint(2, 5)]

    def expression(depth):
        if depth == 0:
            return draw.choice(["", "", "", "~"]) + draw.choice(names)
        terms = [expression(draw.randrange(depth)) for _ in range(draw.randint(2, 3))]
        if draw.random() < 0.25:
            return f"KN(2;{';'.join(terms)})"
        return "(" + draw.choice("+*").join(terms) + ")"

    rows = []
    for name in names:
        for kind, rates in (("lambda", (0.01, 0.03)), ("mu", (0.5, 0.25)))[: 1 + repaired]:
            rows.append([name, kind, draw.choice(rates), None])
            conditions = {expression(draw.randrange(2)) for _ in range(draw.choice([0, 0, 0, 2]))}
            rows += [[name, kind, draw.choice(rates) * 3, each] for each in sorted(conditions)]
    if draw.random() < 0.4:
        rows.append(["*".join(draw.sample(names, 2)), "ccf", 0.002, None])
    return Case(names, expression(2), rows)


def holds(expression, up):
    python = expression.replace("~", " not ").replace("*", " and ").replace("+", " or ")
    scope = up | {"KN": lambda needed, *terms: sum(terms) >= needed}
    return bool(eval(python.replace(";", ",").strip(), scope))  # noqa: S307


def brute_force(case):
    """The matrix of rates, INIT, and the wanted states."""
    truths = product((True, False), repeat=len(case.names))
    states = [dict(zip(case.names, each, strict=True)) for each in truths]
    rates = np.zeros((len(states), len(states)))
    for source, up in enumerate(states):
        for name in case.names:
            own = [row for row in case.rows if row[:2] == [name, "lambda" if up[name] else "mu"]]
            met = [row for row in own if row[3] and holds(row[3], up)]
            met += [row for row in own if not row[3]]
            rates[source, states.index(up | {name: not up[name]})] += met[0][2] if met else 0
        for struck, kind, rate, _ in case.rows:
            if kind == "ccf":
                rates[source, states.index(up | dict.fromkeys(struck.split("*"), False))] += rate
    np.fill_diagonal(rates, 0)
    wanted = np.array([holds(case.expression, up) for up in states])
    return rates, [1.0] + [0.0] * (len(states) - 1), wanted
