"""Improves the continuous parameters of one design, by sequential quadratic programming."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from supercab_py.engine.chain import Floats


class Goal(NamedTuple):
    """The least cost for a `target`, or else the highest probability for a `budget`."""

    target: float | None
    budget: float | None

    def is_met(self, cost: float, probability: float) -> bool:
        if self.target is not None:
            return probability >= self.target
        return self.budget is not None and cost <= self.budget

    def rank(self, cost: float, probability: float) -> tuple[bool, float, float]:
        """Lower is better."""
        order = (cost, -probability) if self.target is not None else (-probability, cost)
        return not self.is_met(cost, probability), *order


# From parameters, each from 0 to 1, to a cost and a probability. Both rise with each parameter.
Assess = Callable[[tuple[float, ...]], tuple[float, float]]

_HALVINGS = 40


def refine(assess: Assess, start: tuple[float, ...], goal: Goal) -> tuple[float, ...]:
    """A local optimum, or `start` if that is no worse."""
    from scipy.optimize import minimize

    assess = cache(assess)
    scale = assess((1.0,) * len(start))[0] - assess((0.0,) * len(start))[0] or 1.0

    def cost(x: Floats) -> float:
        return assess(_point(x))[0] / scale

    def risk(x: Floats) -> float:
        return _log_risk(assess(_point(x))[1])

    if goal.target is not None:
        objective, bounded, bound = cost, risk, _log_risk(goal.target)
    else:
        objective, bounded, bound = risk, cost, (goal.budget or 0.0) / scale
    solution = minimize(
        objective,
        np.array(start),
        method="SLSQP",
        bounds=[(0, 1)] * len(start),
        constraints={"type": "ineq", "fun": lambda x: bound - bounded(x)},
        options={"maxiter": 60, "ftol": 1e-10, "eps": 1e-6},
    )
    # The solver may stop a hair on the wrong side of the goal, and a hair off a bound.
    x = np.where(
        np.isclose(solution.x, solution.x.round(), atol=1e-7), solution.x.round(), solution.x
    )
    inward = ((x > 0) & (x < 1)) * (1.0 if goal.target is not None else -1.0)
    steps = (0.0, *(0.5**power for power in range(_HALVINGS, 0, -1)))
    tried = (_point(x + step * inward) for step in steps)
    found = next((point for point in tried if goal.is_met(*assess(point))), start)
    return min(start, found, key=lambda point: goal.rank(*assess(point)))


def _point(x: Floats) -> tuple[float, ...]:
    return tuple(np.nan_to_num(x).clip(0, 1).tolist())


def _log_risk(probability: float) -> float:
    """Smooth and well scaled, whether the probability is near 0 or near 1."""
    return math.log(max(-math.log(max(probability, 1e-300)), 1e-17))
