"""A large chain once its fast modes have died out.

Probability then sits in a few clusters, each with a fixed inner shape, and only drifts between
them and into absorbing states. Each cluster has an anchor state, and the probabilities reached
from the anchors span all that can still happen. A small chain between the anchors crosses any
remaining time in one step. A steady or quasi-stationary state is the case of one anchor.
"""

import numpy as np

from supercab_py.engine import exponential
from supercab_py.engine.chain import Floats
from supercab_py.engine.uniformisation import Clock


class SlowModes:
    """Built from `reached`: the probabilities at one time, a row for a start in each anchor."""

    def __init__(self, clock: Clock, anchors: list[int], reached: Floats) -> None:
        self._anchors = anchors
        self._absorbing = clock.exits == 0
        count = len(anchors)
        shapes = reached * ~self._absorbing
        shapes /= shapes.sum(axis=1, keepdims=True)
        self._shares_of = np.linalg.inv(shapes[:, anchors])
        inflows = (clock.inflows @ shapes.T).T
        absorbed = inflows * self._absorbing
        leaks = absorbed.sum(axis=1)
        drifts = (inflows[:, anchors] - shapes[:, anchors] * clock.exits[anchors]) @ self._shares_of
        # The diagonal would be a difference of large flows: conservation gives it instead.
        np.fill_diagonal(drifts, 0)
        # The small chain: the clusters, then what each has lost, then a spare that keeps it whole.
        self._rates = np.zeros((2 * count + 1, 2 * count + 1))
        self._rates[:count, :count] = drifts
        self._rates[:count, count:-1] = np.diag(leaks)
        absorbed /= np.where(leaks > 0, leaks, 1)[:, None]
        self._shapes = np.vstack([shapes, absorbed])

    def advance(
        self, start: Floats, delays: Floats, sets: Floats | None = None, averaged: bool = False
    ) -> Floats:
        """The probabilities at increasing delays after `start`, or their means over each delay."""
        shares = np.zeros(len(self._rates))
        shares[: len(self._anchors)] = start[self._anchors] @ self._shares_of
        if averaged:
            identity = np.eye(len(shares))
            rows = np.array(
                [shares @ exponential.average(self._rates, identity, d) for d in delays]
            )
        else:
            rows = exponential.advance_to_each(self._rates, shares, delays)
        rows[:, -1] = 1
        shapes = np.vstack([self._shapes, start * self._absorbing])
        return np.asarray(np.maximum(rows @ (shapes if sets is None else shapes @ sets), 0))
