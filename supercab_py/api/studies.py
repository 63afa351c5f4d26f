"""Uncertainty studies of any Python function, with pandas results."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from supercab_py.engine.chain import Floats
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.engine.uncertainty.laws import Law
from supercab_py.engine.uncertainty.sampling import Computed, propagate
from supercab_py.engine.uncertainty.statistics import PERCENTILES, summarise, tornado
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import read_whole
from supercab_py.language import tr


@dataclass(frozen=True)
class Uncertainty:
    """What `uncertainty` found.

    Attributes:
        inputs: The values drawn, a row for each sample.
        results: The model's result for each sample, NaN where it failed.
        failures: Why it failed, by sample.
        summary: mean, std, min, 1% to 99%, max, and the number of samples that failed.
        tornado: By input, widest swing first: the result with that input at its 5th percentile
            (`low`) and its 95th (`high`), the others at their medians; and `rank_correlation`.
    """

    inputs: pd.DataFrame
    results: "pd.Series[float]"
    failures: "pd.Series[str]"
    summary: "pd.Series[float]"
    tornado: pd.DataFrame


def uncertainty(
    model: Callable[..., float],
    inputs: Mapping[str, Law],
    *,
    samples: int = 1000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = unwatched,
) -> Uncertainty:
    """Spread the result of `model` by Latin hypercube sampling of independent inputs.

    Args:
        model: Takes the inputs by name, and returns one number. A sample fails, with a warning,
            if it raises ValueError or ArithmeticError, or returns no finite number.
        inputs: The law of each: `LognormalInput`, `UniformInput` or `TriangularInput`.
        samples: How many times the inputs are drawn.
        seed: The same seed gives the same result, whatever the executor.
        executor: Where the work runs. By default here, or on the local cores if it is long.
        progress: Called with the share done. It may raise to stop the study.

    >>> from supercab_py import LognormalInput
    >>> study = uncertainty(lambda rate: 1 / rate, {"rate": LognormalInput(1e-4, 3)})
    >>> round(float(study.summary["95%"]), -3)
    30000.0
    """
    if not inputs or not all(isinstance(law, Law) for law in inputs.values()):
        reason = tr("Give each input a law: LognormalInput, UniformInput or TriangularInput.")
        raise ModelError(reason, Place("inputs"))
    names = list(inputs)
    study = propagate(
        partial(_evaluate, model, names),
        list(inputs.values()),
        read_whole(samples, Place("samples"), least=2),
        read_whole(seed, Place("seed")),
        executor,
        progress,
    )
    found = summarise(study.results[:, 0])
    if found.failed:
        message = tr(
            "{failed} of {samples} samples failed, so the figures are biased. The first: {reason}",
            failed=found.failed,
            samples=samples,
            reason=study.failures[min(study.failures)],
        )
        if found.failed == samples:
            raise ModelError(message)
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    bars = tornado(study, 0)
    return Uncertainty(
        pd.DataFrame(study.draws, columns=names),
        pd.Series(study.results[:, 0]),
        pd.Series(study.failures, dtype=str),
        pd.Series(
            [*found[:3], *found.percentiles, found.maximum, found.failed],
            ["mean", "std", "min", *(f"{each}%" for each in PERCENTILES), "max", "failed"],
        ),
        pd.DataFrame(
            [bar[1:] for bar in bars],
            index=[names[bar.input] for bar in bars],
            columns=["low", "high", "rank_correlation"],
        ),
    )


def _evaluate(model: Callable[..., float], names: Sequence[str], rows: Floats) -> Computed:
    results, reasons = np.full((len(rows), 1), np.nan), {}
    for index, row in enumerate(rows.tolist()):
        try:
            value = float(model(**dict(zip(names, row, strict=True))))
        except (ValueError, ArithmeticError) as error:
            reasons[index] = str(error)
            continue
        if math.isfinite(value):
            results[index] = value
        else:
            reasons[index] = tr("The result is {text}, not a number.", text=value)
    return Computed(results, reasons)
