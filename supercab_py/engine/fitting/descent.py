"""One descent to a local optimum with SciPy's optimisers, and the checks of where it ended."""

import warnings
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.fitting.objective import IMPOSSIBLE, Objective

_PROBES = (1e-3, -1e-3, 1e-5, -1e-5)
_NEAR_ZERO = 1e-3
# A direction in which the terms move less than this is one that the data do not see.
_FLAT = 1e-6
_LAST_STEP = 1e-4


class _BudgetSpent(Exception):
    pass


def descend(
    objective: Objective,
    start: Floats,
    iterations: int,
    on_iteration: Callable[[], None],
    rough: bool = False,
) -> tuple[Floats, bool]:
    """The best point reached, and whether the optimiser had stopped within `iterations`.

    An optimiser can stall on its own picture of the curvature, so unless `rough` it starts again
    until that gains nothing.
    """
    best, least, left = start, objective.cost(start), iterations

    def offer(point: Floats) -> None:
        nonlocal best, least
        point = objective.within_bounds(point)
        if (cost := objective.cost(point)) < least:
            best, least = point, cost

    def slopes(point: Floats) -> Floats:
        nonlocal left
        offer(point)
        if left == 0:
            raise _BudgetSpent
        left -= 1
        on_iteration()
        return objective.slopes(point, rough)

    with suppress(_BudgetSpent):
        while True:
            before = least
            offer(_optimise(objective, best, slopes, 1e-8 if rough else 1e-15))
            if rough or before - least <= objective.margin(least):
                return _with_exact_zeros(objective, best), True
    return best, False


def sharpened(objective: Objective, point: Floats) -> Floats:
    """A maximum of likelihood after one step of Newton's method, where that step is sound.

    Near the top, rounding hides any change of the likelihood well before it hides its slope.
    """
    room = np.minimum(point - objective.coordinates.lower, objective.coordinates.upper - point)
    free = np.flatnonzero(room > _NEAR_ZERO)

    def gradient(at: Floats) -> Floats:
        return np.asarray(-objective.slopes(at).sum(axis=0)[free])

    here = gradient(point)
    changes = [gradient(objective.moved(point, axis, _LAST_STEP)) - here for axis in free.tolist()]
    curvature = np.array(changes) / _LAST_STEP
    if not changes or np.linalg.eigvalsh(curvature).min() < _LAST_STEP:
        return point
    moved, cost = point.copy(), objective.cost(point)
    moved[free] -= np.linalg.solve(curvature, here)
    is_near = abs(moved - point).max() < _LAST_STEP
    return moved if is_near and objective.cost(moved) <= cost + objective.margin(cost) else point


def is_optimum(objective: Objective, point: Floats) -> bool:
    """Whether there is a law all around `point`, and no small step finds a better one."""
    cost = objective.cost(point)
    floor = cost - 100 * objective.margin(cost)
    nearby = (objective.moved(point, axis, step) for axis in range(len(point)) for step in _PROBES)
    return all(floor <= objective.cost(each) < IMPOSSIBLE for each in nearby)


def is_determined(objective: Objective, point: Floats) -> bool:
    """Whether the data tell `point` from its neighbours, in every direction that is open."""
    slopes = objective.slopes(point)
    seen = np.linalg.norm(slopes, axis=0) > _FLAT
    free = (objective.coordinates.lower < point) & (point < objective.coordinates.upper)
    return bool(seen.all() and (np.linalg.svd(slopes[:, free], compute_uv=False) > _FLAT).all())


def _optimise(
    objective: Objective, start: Floats, slopes: Callable[[Floats], Floats], tolerance: float
) -> Floats:
    from scipy.optimize import Bounds, least_squares, minimize

    bounds = Bounds(objective.coordinates.lower, objective.coordinates.upper)
    with warnings.catch_warnings():
        # SLSQP reports each step that rounding takes past a bound, and clips it.
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        if objective.is_squares:
            # The first steps are as long as the starting point is far from the origin.
            shift = 1 - start
            found = least_squares(
                lambda point: objective.terms(point - shift),
                start + shift,
                lambda point: slopes(point - shift),
                (bounds.lb + shift, bounds.ub + shift),
                ftol=tolerance,
                xtol=tolerance,
                gtol=1e-15,
                max_nfev=10**6,
            )
            return np.asarray(found.x - shift)
        found = minimize(
            objective.cost,
            start,
            jac=lambda point: -slopes(point).sum(axis=0),
            method="SLSQP",
            bounds=bounds,
            options={"ftol": tolerance, "maxiter": 200},
        )
    return np.asarray(found.x)


def _with_exact_zeros(objective: Objective, point: Floats) -> Floats:
    """Optimisers stop just short of a bound: a rate of 1E-19 is meant as 0."""
    cost = objective.cost(point)
    for axis in np.flatnonzero(point - objective.coordinates.lower < _NEAR_ZERO).tolist():
        moved = objective.moved(point, axis, -_NEAR_ZERO)
        if objective.cost(moved) <= cost + objective.margin(cost):
            point = moved
    return point
