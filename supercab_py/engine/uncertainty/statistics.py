"""What the samples of one result show. Those that failed (NaN) are counted, and left out."""

import math
from typing import NamedTuple

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.uncertainty.sampling import Study

PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)

_BINS = 20
# From this ratio between the ends, equal bins would crowd nearly all samples into the first.
_WIDE = 20


class Summary(NamedTuple):
    """`percentiles` follow `PERCENTILES`."""

    mean: float
    deviation: float
    minimum: float
    percentiles: list[float]
    maximum: float
    failed: int


class Histogram(NamedTuple):
    """`shares[i]` of all the samples lie between `edges[i]` and `edges[i + 1]`.

    `logarithmic` edges are evenly spaced in log x, or in log (1 - x) for probabilities near 1.
    """

    edges: Floats
    shares: Floats
    logarithmic: bool


class Bar(NamedTuple):
    """The result with one input low, then high, and how the two go together in the samples."""

    input: int
    low: float
    high: float
    rank_correlation: float


def summarise(values: Floats) -> Summary:
    sound = values[~np.isnan(values)]
    failed = len(values) - len(sound)
    if not len(sound):
        nan = math.nan
        return Summary(nan, nan, nan, [nan] * len(PERCENTILES), nan, failed)
    # Hazen's positions are the middles of the hypercube's intervals.
    percentiles = np.percentile(sound, PERCENTILES, method="hazen").tolist()
    # Scaled, or the squares of tiny probabilities would vanish.
    scale = float(np.abs(sound).max()) or 1.0
    deviation = scale * float(np.std(sound / scale, ddof=1)) if np.ptp(sound) else 0.0
    mean = scale * float(np.mean(sound / scale))
    return Summary(mean, deviation, float(sound.min()), percentiles, float(sound.max()), failed)


def histogram(values: Floats) -> Histogram:
    """At least one of `values` must be a number."""
    sound = values[~np.isnan(values)]
    least, most = sound.min(), sound.max()
    near_1 = least > 0.5 and 0 < _WIDE * (1 - most) < 1 - least
    logarithmic = bool(near_1 or 0 < _WIDE * least < most)
    if near_1:
        edges = 1 - np.geomspace(1 - least, 1 - most, _BINS + 1)
    else:
        edges = (np.geomspace if logarithmic else np.linspace)(least, most, _BINS + 1)
    edges = np.unique(edges)
    if len(edges) == 1:
        edges = np.repeat(edges, 2)
    return Histogram(edges, np.histogram(sound, edges)[0] / len(values), logarithmic)


def tornado(study: Study, result: int) -> list[Bar]:
    """The widest swing first. One that could not be computed comes before all, to be seen."""
    values = study.results[:, result]
    sound = ~np.isnan(values)
    ranks = _centred_ranks(values[sound])
    bars = []
    for index, (low, high) in enumerate(study.swings[:, :, result].tolist()):
        own = _centred_ranks(study.draws[sound, index])
        norm = math.sqrt((own @ own) * (ranks @ ranks))
        bars.append(Bar(index, low, high, float(own @ ranks) / norm if norm else math.nan))
    central = study.central[result]
    return sorted(bars, key=lambda bar: -np.nan_to_num(np.ptp([*bar[1:3], central]), nan=np.inf))


def _centred_ranks(values: Floats) -> Floats:
    """Equal values share their mean rank. (scipy.stats would take a second to import.)"""
    _, groups, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[groups] - len(values) / 2)
