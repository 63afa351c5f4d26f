"""Runs a model on a seeded Latin hypercube, and on each input's extremes."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supercab_py.engine.batches import Batch, run_tasks
from supercab_py.engine.chain import Floats
from supercab_py.engine.limits import MOST_DRAWS, MOST_SAMPLES
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.engine.uncertainty.laws import Law
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.language import tr

# The tornado moves each input to its 5th and 95th percentiles.
SWING = (0.05, 0.95)

_SECONDS_PER_TASK = 0.25
_LONGEST_TASK_SECONDS = 2.0
_FEW_ROWS = 10
_LEAST_TASKS = 8


class Computed(NamedTuple):
    """A row of results for each row of inputs. A result that failed is NaN, and its row has a
    reason."""

    results: Floats
    reasons: dict[int, str]


# It must be picklable, and the results of a row must depend on that row alone.
Evaluate = Callable[[Floats], Computed]


@dataclass(frozen=True)
class Study:
    """`draws` and `results` have a row for each sample; `failures` says why some hold NaN.

    `central` are the results with every input at its median. `swings[input, side]` are those with
    one input moved to `extremes[input, side]`.
    """

    draws: Floats
    results: Floats
    failures: dict[int, str]
    central: Floats
    extremes: Floats
    swings: Floats

    def moves(self, input_: int) -> bool:
        """Whether moving that input alone changes any result."""
        return bool((self.swings[input_] != self.central).any())


def latin_hypercube(laws: Sequence[Law], samples: int, seed: int) -> Floats:
    """A column for each law, with one value in each of `samples` equally likely intervals.

    Each column has random numbers of its own, so a law added last leaves the others' draws alone.
    """
    draws = np.empty((samples, len(laws)))
    for column, law in enumerate(laws):
        generator = Batch(range(column, column + 1), seed).generator()
        intervals = np.argsort(generator.random(samples), kind="stable")
        shares = (intervals + generator.random(samples)) / samples
        draws[:, column] = law.quantile(shares.clip(2**-53, 1 - 2**-53))
    return draws


def propagate(
    evaluate: Evaluate,
    laws: Sequence[Law],
    samples: int,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = unwatched,
) -> Study:
    """All draws are made here first, so the study does not depend on how the work is split."""
    check_size(samples, len(laws), Place("samples"))
    draws = latin_hypercube(laws, samples, seed)
    medians = np.array([law.quantile(np.array([0.5]))[0] for law in laws])
    extremes = np.array([law.quantile(np.array(SWING)) for law in laws])
    moved = np.tile(medians, (len(laws), 2, 1))
    for index, pair in enumerate(extremes):
        moved[index, :, index] = pair
    rows = np.vstack([draws, moved.reshape(-1, len(laws))])

    progress(0)
    began = time.perf_counter()
    central = evaluate(medians[np.newaxis]).results[0]
    size = _task_size(evaluate, rows, time.perf_counter() - began)
    starts = range(0, len(rows), size)
    tasks = (rows[start : start + size] for start in starts)
    results, failures = np.empty((len(rows), len(central))), dict[int, str]()
    with closing(run_tasks(evaluate, tasks, len(starts), executor, progress)) as parts:
        for start, part in zip(starts, parts, strict=True):
            results[start : start + size] = part.results
            failures |= {start + row: why for row, why in part.reasons.items()}
    swings = results[samples:].reshape(len(laws), 2, -1)
    failures = {row: why for row, why in failures.items() if row < samples}
    return Study(draws, results[:samples], failures, central, extremes, swings)


def check_size(samples: int, inputs: int, place: Place) -> None:
    most = min(MOST_SAMPLES, MOST_DRAWS // inputs)
    if samples > most:
        reason = tr("is too many samples. Type {most} or fewer.", most=most)
        raise ModelError(reason, place, PAST_LIMIT)
    if 2 * inputs**2 > MOST_DRAWS:
        reason = tr(
            "A study takes {most} inputs at most. Hold the others constant.",
            most=math.isqrt(MOST_DRAWS // 2),
        )
        raise ModelError(reason, code=PAST_LIMIT)


def _task_size(evaluate: Evaluate, rows: Floats, first_seconds: float) -> int:
    """Short enough for progress to move and a cancel to be heard."""
    # The first row may have paid for imports. A quick model is timed on more, to dilute its set-up.
    trial = rows[: 10 if first_seconds < _SECONDS_PER_TASK else 1]
    began = time.perf_counter()
    evaluate(trial)
    seconds = max(time.perf_counter() - began, 1e-6) / len(trial)
    # Setting up a workbook costs about one row, so a slow one is given longer tasks.
    size = max(_SECONDS_PER_TASK / seconds, min(_FEW_ROWS, _LONGEST_TASK_SECONDS / seconds))
    return max(1, min(int(size), len(rows) // _LEAST_TASKS))
