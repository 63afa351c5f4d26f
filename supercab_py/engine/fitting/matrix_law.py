"""The time that a chain takes from its first state to its last, with rates to be found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.exponential import advance_to_each
from supercab_py.engine.expression import Expression, Name, evaluate_arithmetic
from supercab_py.engine.fitting.family import Coordinates
from supercab_py.engine.fitting.observations import Observations
from supercab_py.errors import ModelError

# Beyond this many times its typical size, a rate is as good as instantaneous.
_WIDEST = 1e9
_TRIAL_POINTS = 40


@dataclass(frozen=True, eq=False)
class MatrixLaw:
    """`cells` gives the rate from one state to another, as an expression of `names`."""

    size: int
    names: tuple[str, ...]
    cells: Mapping[tuple[int, int], Expression]

    def rates(self, parameters: Floats) -> Floats | None:
        """The rate of each of `cells`, or None if one is negative or does not exist."""
        values = dict(zip(self.names, parameters, strict=True))
        try:
            rates = np.array(
                [
                    values[cell.name] if type(cell) is Name else evaluate_arithmetic(cell, values)
                    for cell in self.cells.values()
                ]
            )
        except ModelError:
            return None
        return rates if (rates >= 0).all() and np.isfinite(rates.sum()) else None

    def logarithms(self, parameters: Floats, times: Floats) -> tuple[Floats, Floats]:
        rates = self.rates(parameters)
        if rates is None:
            return np.full(len(times), np.nan), np.full(len(times), np.nan)
        matrix = np.zeros((self.size, self.size))
        matrix[tuple(zip(*self.cells, strict=True))] = rates
        distinct, index = np.unique(times, return_inverse=True)
        alive = advance_to_each(matrix, np.eye(self.size)[0], distinct)[index, :-1]
        reliability = alive.sum(axis=1)
        return np.log(reliability), np.log(alive @ matrix[:-1, -1] / reliability)

    def coordinates(self, data: Observations) -> Coordinates:
        """Linear near 0, which a parameter may reach, and logarithmic far from it."""
        span = data.times.mean()
        # Far below 1 where few units fail: some rates are then that much slower than the others.
        failed = float(data.cumulative_hazard().mean())
        typical, is_share = self._typical_parameters(span)
        knee = typical * np.where(is_share, 0.1, 0.1 * min(failed, 1))
        upper = np.arcsinh(np.where(is_share, 1, typical * _WIDEST) / knee)
        slowest, fastest = min(failed, 1) / 30, 3 * self.size * max(failed, 1)

        def guesses(random: np.random.Generator, count: int) -> Floats:
            shape = count - 1, len(self.names)
            factors = np.exp(random.uniform(math.log(slowest), math.log(fastest), shape))
            drawn = np.where(is_share, random.uniform(0, 1, shape), typical * factors)
            return np.asarray(np.arcsinh(np.vstack([typical, drawn]) / knee))

        return Coordinates(
            lambda point: np.minimum(knee * np.sinh(point), np.where(is_share, 1, np.inf)),
            lambda parameters: np.arcsinh(parameters / knee),
            np.zeros(len(self.names)),
            upper,
            guesses,
        )

    def _typical_parameters(self, span: float) -> tuple[Floats, Floats]:
        """Values that give rates of about 1/span, and which parameters cannot pass 1.

        In `a*b`, `a*(1-b)` and `1/c`, a is a rate, b a share and c a time. The power of the unit
        of time in each one is the power that makes every rate scale as a rate must.
        """
        count = len(self.names)
        random = np.random.default_rng(0)
        valid, slopes = [], []
        for point in random.uniform(0.1, 0.9, (_TRIAL_POINTS, count)):
            around = [self.rates(point * np.exp(step)) for step in np.eye(count + 1, count) * 1e-6]
            logs = np.log([rates for rates in around if rates is not None])
            if len(logs) > count:
                valid.append((point, logs[-1]))
                slopes.append((logs[:-1] - logs[-1]).T / 1e-6)
            if len(valid) == 4:
                break
        if not valid:
            return np.full(count, 1 / span), np.zeros(count)
        point, log_rates = valid[0]
        system = np.nan_to_num(np.vstack(slopes), posinf=0, neginf=0)
        powers = np.linalg.lstsq(system, np.ones(len(system)), rcond=1e-4)[0].round(1)
        moving = system[: len(log_rates)].any(axis=1)
        excess = log_rates[moving].mean() + math.log(span) if moving.any() else 0.0
        typical = point * np.exp(-powers * excess)
        past_one = (np.where(alone, 1 + 1e-9, typical) for alone in np.eye(count))
        refused = np.array([self.rates(each) is None for each in past_one])
        return typical, refused & (powers == 0)


def generalised_erlang(dimension: int) -> MatrixLaw:
    """Stages in a row at one rate, each but the last with its own direct rate to the end."""
    last = dimension - 1
    direct = {(stage, last): Name(f"direct{stage + 1}") for stage in range(last - 1)}
    onward = {(stage, stage + 1): Name("rate") for stage in range(last)}
    return MatrixLaw(dimension, ("rate", *(each.name for each in direct.values())), onward | direct)
