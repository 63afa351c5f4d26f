"""How every benchmark is timed, checked and reported."""

import io
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Timing(NamedTuple):
    """`megabytes` is the peak of the whole process, input and imports included."""

    seconds: float
    answer: object
    megabytes: float = 0


def timed(work, repeats=1):
    """The best of `repeats` runs, by the wall clock."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    status = Path("/proc/self/status").read_text()
    return Timing(min(times), answer, int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024)


def supercab(*arguments):
    """Run the command line in this process, without its output."""
    from supercab_py.cli import main

    with redirect_stdout(io.StringIO()) as printed:
        if main(list(map(str, arguments))):
            raise SystemExit(printed.getvalue())


def apart(measurement, *arguments):
    """Run in a new process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(measurement, *arguments).result()


def error(answer, expected):
    return float(np.max(np.abs(np.asarray(answer) / np.asarray(expected) - 1)))


def check(timing, expected, tolerance):
    """A wrong answer has no time: stop. Otherwise give the timing back."""
    if not error(timing.answer, expected) <= tolerance:
        raise SystemExit(f"wrong answer: {timing.answer}, not {expected} to {tolerance}")
    return timing


def duration(seconds):
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return (
        f"{seconds * scale:.3g} {unit}"
        if seconds * scale < 999
        else f"{seconds * scale:.0f} {unit}"
    )


HEADER = "| work | ours | peak | against | its time | ratio | target | met |\n" + "|---" * 8 + "|"


def row(work, ours, peer, theirs, at_most=None, megabytes=None):
    """A line of the table. The target is a ratio of our time to theirs, and maybe a memory."""
    ratio = ours.seconds / theirs.seconds
    targets = [(f"{at_most:.3g}", ratio <= at_most)] if at_most else []
    if megabytes:
        targets.append((f"{megabytes} MB", ours.megabytes <= megabytes))
    met = "" if not targets else "yes" if all(ok for _, ok in targets) else "**no**"
    peak = f"{ours.megabytes:.0f} MB" if ours.megabytes else ""
    cells = work, duration(ours.seconds), peak, peer, duration(theirs.seconds), f"{ratio:.3g}"
    return f"| {' | '.join([*cells, ', '.join(text for text, _ in targets), met])} |"
