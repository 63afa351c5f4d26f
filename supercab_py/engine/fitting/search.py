"""The best fit of a law: rough descents from several seeded starts, then a fine one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.fitting.descent import descend, is_determined, is_optimum, sharpened
from supercab_py.engine.fitting.family import Family
from supercab_py.engine.fitting.matrix_law import MatrixLaw
from supercab_py.engine.fitting.objective import IMPOSSIBLE, Objective
from supercab_py.engine.fitting.observations import Observations
from supercab_py.engine.fitting.refusals import check_fittable, usable_part
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.errors import PAST_LIMIT, UNDEFINED, ModelError
from supercab_py.language import tr

DEFAULT_STARTS = 12
_ITERATIONS = 2_000
_ROUGH_ITERATIONS = 60
_GUESSES_FOR_A_START = 8


@dataclass(frozen=True)
class Fit:
    """A score is the root of the summed squares for a curve, and a sample's log-likelihood.

    `unique` is false if other parameters of a matrix fit as well.
    """

    parameters: Mapping[str, float]
    score: float
    initial_parameters: Mapping[str, float]
    initial_score: float
    converged: bool
    unique: bool

    @property
    def aic(self) -> float:
        """Akaike's criterion, for a sample: the lower the better."""
        return 2 * len(self.parameters) - 2 * self.score


def fit(
    family: Family,
    data: Observations,
    given: Sequence[Mapping[str, float]] = (),
    starts: int = DEFAULT_STARTS,
    iterations: int | None = None,
    progress: Progress = unwatched,
) -> Fit:
    """The law of `family` nearest to `data`.

    Each of `given` holds values to start from, for some or all of the parameters; the best of them
    is the initial point. Only a fit that has spent the `iterations` asked for is returned
    unconverged: any other is refused.
    """
    data = usable_part(family, data)
    check_fittable(family, data)
    with np.errstate(all="ignore"):
        objective = Objective(family, data)
        points = _starting_points(objective, given, starts)
        budget = _ITERATIONS if iterations is None else iterations
        best, stopped = _search(objective, points if budget else points[:1], budget, progress)
        converged = stopped and is_optimum(objective, best)
        if not converged and (stopped or iterations is None):
            reason = tr(
                "The fit does not converge. Try other starting values, or a law that is closer to "
                "the data."
            )
            raise ModelError(reason, code=PAST_LIMIT)
        if converged and not objective.is_squares:
            best = sharpened(objective, best)
        # The likelihood of a classical law has one maximum, which `check_fittable` has ensured.
        is_matrix = isinstance(family, MatrixLaw)
        unique = not (converged and (is_matrix or objective.is_squares)) or is_determined(
            objective, best
        )
        if not (unique or is_matrix):
            reason = tr(
                "This law has no best fit: the data do not settle its parameters. Add points "
                "where the curve changes, or choose another law."
            )
            raise ModelError(reason, code=UNDEFINED)
        initial, final = map(objective.coordinates.to_parameters, (points[0], best))
        return Fit(
            dict(zip(family.names, final.tolist(), strict=True)),
            objective.score(final),
            dict(zip(family.names, initial.tolist(), strict=True)),
            objective.score(initial),
            converged,
            unique,
        )


def _starting_points(
    objective: Objective, given: Sequence[Mapping[str, float]], starts: int
) -> list[Floats]:
    """What was given, best first, then the most sensible guess and the best of the random ones."""
    coordinates, names = objective.coordinates, objective.family.names
    sensible, *drawn = coordinates.guesses(np.random.default_rng(0), starts * _GUESSES_FOR_A_START)
    guessed = dict(zip(names, coordinates.to_parameters(sensible), strict=True))
    chosen = [
        coordinates.from_parameters(np.array([values.get(name, guessed[name]) for name in names]))
        for values in given
    ]
    # The best guesses tend to share a valley, so every other start is taken as it was drawn.
    spread_out, rest = drawn[: starts // 2], sorted(drawn[starts // 2 :], key=objective.cost)
    others = [sensible, *rest[: starts // 2], *spread_out, *rest[starts // 2 :]]
    ordered = [*sorted(map(objective.within_bounds, chosen), key=objective.cost), *others]
    points = [each for each in ordered if objective.cost(each) < IMPOSSIBLE]
    if not points:
        reason = tr(
            "No parameters were found for which this law could give the data. Type starting "
            "values, and check that no rate is negative."
        )
        raise ModelError(reason, code=UNDEFINED)
    return points[: max(starts, len(given))]


def _search(
    objective: Objective, points: Sequence[Floats], budget: int, progress: Progress
) -> tuple[Floats, bool]:
    """The first point keeps its place unless another does better by a real margin."""
    rough, steps = min(budget, _ROUGH_ITERATIONS), len(points) + 1
    best = points[0]
    # A small budget is spent once, on the fine descent, unless there are starts to choose from.
    for done, point in enumerate(points if len(points) > 1 else ()):
        reached, _ = descend(objective, point, rough, partial(progress, done / steps), rough=True)
        least = objective.cost(best)
        if objective.cost(reached) < least - objective.margin(least):
            best = reached
    return descend(objective, best, budget, partial(progress, 1 - 1 / steps))
