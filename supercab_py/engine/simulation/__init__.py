"""Monte Carlo simulation of a model, from one exact event time to the next."""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial

import numpy as np
from numpy.typing import NDArray

from supercab_py.engine.batches import Batch, run_batches
from supercab_py.engine.chain import Floats
from supercab_py.engine.limits import MOST_COUNTS, MOST_JUMPS, MOST_JUMPS_PER_HISTORY
from supercab_py.engine.model import Model
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.engine.simulation.clocks import Clocks, lay_out
from supercab_py.errors import PAST_LIMIT, ModelError, Place
from supercab_py.language import tr

Counts = NDArray[np.int64]


# These fix which random numbers each history gets: changing one changes users' results.
_TRIAL_HISTORIES = 1_000
_JUMPS_PER_BATCH = 1_000_000


def simulate(
    model: Model,
    times: Sequence[float] | Floats,
    histories: int,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = unwatched,
) -> Counts:
    """How many of `histories` are in each state (columns) at each of `times` (rows).

    A delay starts afresh on each entry into its state. Among fixed delays that end at the same
    instant, each has the same chance to come first. A jump at a time asked for has been made.
    The counts depend on the seed, not on the executor.

    A first batch measures the jumps in a history, so that too long a run is refused at once.
    """
    _check_jumps(histories, histories)
    instants, rows = np.unique(np.asarray(times, dtype=np.float64), return_inverse=True)
    if len(instants) * model.chain.size > MOST_COUNTS:
        reason = tr(
            "A simulation gives at most {limit} results (times x states). Ask for fewer times.",
            limit=MOST_COUNTS,
        )
        raise ModelError(reason, Place("t"), PAST_LIMIT)
    play = partial(_play, lay_out(model), instants)
    trial = Batch(range(min(histories, _TRIAL_HISTORIES)), seed)
    counts, played, jumps = play(5 * _JUMPS_PER_BATCH, trial)
    _check_jumps(jumps * histories // played, histories)

    batch_size = max(1, max(_JUMPS_PER_BATCH, counts.size) * played // jumps)
    # Rare long histories may have escaped the trial: no batch may take far more than its share.
    allowance = 2 * MOST_JUMPS * batch_size // histories + MOST_JUMPS_PER_HISTORY
    work, rest = partial(_play_whole, play, allowance, histories), range(played, histories)
    batches = run_batches(work, rest, batch_size, seed, executor, progress, releases_gil=True)
    with closing(batches):
        for batch_counts, batch_jumps in batches:
            counts += batch_counts
            jumps += batch_jumps
            _check_jumps(jumps, histories)
    return counts[rows]


def confidence_interval(successes: int, histories: int) -> tuple[float, float]:
    """The Clopper-Pearson interval, which holds the true probability at least 95 % of the time.

    It keeps a width when no history succeeds, or all do:

    >>> [round(bound, 5) for bound in confidence_interval(0, 1000)]
    [0.0, 0.00368]
    """
    from scipy.special import betaincinv

    failures = histories - successes
    low = betaincinv(successes, failures + 1, 0.025) if successes else 0
    high = betaincinv(successes + 1, failures, 0.975) if failures else 1
    return float(low), float(high)


def _play(clocks: Clocks, times: Floats, most_jumps: int, batch: Batch) -> tuple[Counts, int, int]:
    from supercab_py.engine.simulation.kernel import SAME_INSTANT, play_histories

    just_after = times + np.minimum(times * SAME_INSTANT, np.finfo(np.float64).max - times)
    counts, played, jumps = play_histories(
        clocks, just_after, batch.generator(), len(batch.items), most_jumps, MOST_JUMPS_PER_HISTORY
    )
    if not played:
        reason = tr(
            "One history takes more than {limit} jumps. Look for a loop of zero delays, shorten "
            "T, or use MARKOV.",
            limit=MOST_JUMPS_PER_HISTORY,
        )
        raise ModelError(reason, code=PAST_LIMIT)
    return counts, played, jumps


def _play_whole(
    play: "partial[tuple[Counts, int, int]]", most_jumps: int, histories: int, batch: Batch
) -> tuple[Counts, int]:
    counts, played, jumps = play(most_jumps, batch)
    if played < len(batch.items):
        _check_jumps(jumps * histories // played, histories)
    return counts, jumps


def _check_jumps(jumps: int, histories: int) -> None:
    if jumps > MOST_JUMPS:
        reason = tr(
            "{histories:.6g} histories take more than the limit of {limit:.0e} jumps. Ask for "
            "fewer, shorten T, or use MARKOV.",
            histories=histories,
            limit=MOST_JUMPS,
        )
        raise ModelError(reason, Place("histories"), PAST_LIMIT)
