"""Seeded work in batches, run here, on the local cores or on a cluster with the same result."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TypeVar

import numpy as np

from supercab_py.engine.cluster import open_executor
from supercab_py.engine.cores import usable_cores
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.errors import ModelError
from supercab_py.language import current_language, speaking, tr

Task = TypeVar("Task")
Result = TypeVar("Result")

# Seconds of work left from which starting a pool pays.
_WORTH_THREADS = 0.01
_WORTH_PROCESSES = 3.0
_SECONDS_BETWEEN_REPORTS = 0.2
# Bounds the memory held by results that wait their turn, yet keeps a cluster busy.
_MOST_IN_FLIGHT = 256

_cluster: ContextVar[Executor | None] = ContextVar("cluster", default=None)


@dataclass(frozen=True)
class Batch:
    """Some of a study's numbered items: histories, or samples."""

    items: range
    seed: int

    def generator(self) -> np.random.Generator:
        """Random numbers that depend on the seed and the first item alone."""
        entropy = np.random.SeedSequence(self.seed, spawn_key=(self.items.start,))
        return np.random.Generator(np.random.SFC64(entropy))


def run_batches(
    work: Callable[[Batch], Result],
    items: range,
    batch_size: int,
    seed: int,
    executor: Executor | None = None,
    progress: Progress = unwatched,
    *,
    releases_gil: bool = False,
) -> Generator[Result, None, None]:
    """`run_tasks` on seeded batches of `items`. `batch_size` must not depend on the machine.

    >>> list(run_batches(lambda batch: sum(batch.items), range(10), 4, seed=1))
    [6, 22, 17]
    """
    starts = range(0, len(items), batch_size)
    batches = (Batch(items[start : start + batch_size], seed) for start in starts)
    return run_tasks(work, batches, len(starts), executor, progress, releases_gil=releases_gil)


def run_tasks(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    count: int,
    executor: Executor | None = None,
    progress: Progress = unwatched,
    *,
    releases_gil: bool = False,
) -> Generator[Result, None, None]:
    """Yield `work` of the `count` tasks, in order. Closing the generator drops those not begun.

    `work` must be picklable. With no `executor`, and outside `on_cluster`, short work stays in this
    thread and long work moves to the local cores: to threads if it `releases_gil`, else to
    processes.
    """
    done = 0

    def report() -> None:
        progress(done / count if count else 1.0)

    report()
    executor = executor or _cluster.get()
    if executor is None:
        results = _run_locally(work, iter(tasks), count, report, releases_gil)
    else:
        results = _run_on(executor, work, iter(tasks), _MOST_IN_FLIGHT, report)
    try:
        for result in results:
            done += 1
            report()
            yield result
    finally:
        results.close()


def _run_locally(
    work: Callable[[Task], Result],
    tasks: Iterator[Task],
    count: int,
    report: Callable[[], None],
    releases_gil: bool,
) -> Generator[Result, None, None]:
    cores = _local_workers(releases_gil)
    worth_a_pool = _WORTH_THREADS if releases_gil else _WORTH_PROCESSES
    for done, task in enumerate(tasks, 1):
        began = time.perf_counter()
        result = work(task)
        seconds_left = (time.perf_counter() - began) * (count - done)
        yield result
        workers = min(cores, count - done)
        # The first task of Python work pays for imports, so it says little of the others.
        if workers > 1 and seconds_left > worth_a_pool and (releases_gil or done > 1):
            with _threads(workers) if releases_gil else _processes(workers) as pool:
                yield from _run_on(pool, work, tasks, 3 * workers, report)


def _run_on(
    executor: Executor,
    work: Callable[[Task], Result],
    tasks: Iterator[Task],
    most_in_flight: int,
    report: Callable[[], None],
) -> Generator[Result, None, None]:
    in_our_language = partial(_work_in, current_language(), work)
    pending: deque[Future[Result]] = deque()
    try:
        while True:
            for task in islice(tasks, most_in_flight - len(pending)):
                pending.append(executor.submit(in_our_language, task))
            if not pending:
                return
            while not pending[0].done():
                wait([pending[0]], _SECONDS_BETWEEN_REPORTS)
                report()
            yield pending.popleft().result()
    except (BrokenExecutor, CancelledError) as error:
        reason = tr("A worker stopped before the end. Check its memory and run the study again.")
        raise ModelError(reason) from error
    finally:
        for future in pending:
            future.cancel()


def _work_in(language: str, work: Callable[[Task], Result], task: Task) -> Result:
    with speaking(language):
        return work(task)


def _local_workers(releases_gil: bool) -> int:
    from multiprocessing import current_process

    if not releases_gil and current_process().daemon:  # It may not have children.
        return 1
    return usable_cores()


def _threads(workers: int) -> Executor:
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(workers)


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    # Unlike multiprocessing, loky neither forks a host's threads nor runs the user's script again.
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    # The current folder may hold files that came with a workbook: import nothing from it.
    safe = {} if os.environ.get("PYTHONSAFEPATH") else {"PYTHONSAFEPATH": "1"}
    # loky's resource tracker starts with the pool, and takes our environment rather than `env`.
    os.environ.update(safe)
    try:
        # Windows can wait on about 60 processes at most.
        pool = ProcessPoolExecutor(min(workers, 56), env=one_thread | safe)
    finally:
        for name in safe:
            del os.environ[name]
    try:
        yield pool
    finally:
        pool.shutdown()


@contextmanager
def on_cluster(scheduler: str | None) -> Iterator[None]:
    """Send there all work that names no executor, such as that of a cell's formula.

    A scheduler receives the model and can send back code, so the address must be one that the
    user typed. It is never a cell, nor a command's answer: a link in a workbook can give those.
    """
    with open_executor(scheduler) as executor:
        token = _cluster.set(executor or _cluster.get())
        try:
            yield
        finally:
            _cluster.reset(token)
