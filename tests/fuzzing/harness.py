"""Any input gives a result or a ModelError: never another exception, and never a hang.

docs/limits.md tells how to run a longer search.
"""

import datetime
import signal
from contextlib import contextmanager, suppress

from hypothesis import settings
from hypothesis import strategies as st

from supercab_py.errors import Cancelled, ModelError
from supercab_py.functions.cells import CellError
from supercab_py.hosts.xlsx.report import findings

# Enough for numba to compile a kernel on a slow machine.
HANG_SECONDS = 60

NUMBERS = (0.0, 1.0, 2.0, 3.0, 7.0, -1.0, 0.5, 1e-9, 1e-300, 5e-324, 1e15, 1e300, 1.7e308)
WORDS = (
    *("", " ", "-", "–", "x", "a", "b", "$", "$$", "$ A - x", "inf", "∞", "nan", "1e999", "²", "٣"),
    *("0,5", "1,000", "10 %", "1/2", "3/1", "0/0", "1; 2", "5 (0)", "MTTF", "MDT", "yes", "T"),
    *("E(1;2)", "E(0;1)", "E(1e-300;2)", "W(1;0)", "W(9;2)", "LN(1;1)", "M1", "M2", "M0", "P1/P3"),
    *("a+a", "~a", "a*~a", "KN(0;a)", "KN(3;a;b)", "top", "1/0", "2^9999", "Passive", "Active 0/2"),
    *("MAT :", "INIT :", "T :", "END", '"', "'", "=1+1", "<b>&", "\x00", "{x}", "%s", "\\", "\n"),
)
OTHERS = (None, True, False, CellError("#REF!"))

cells = st.sampled_from((*OTHERS, *NUMBERS, *WORDS))
dates = st.sampled_from((datetime.datetime(2024, 1, 2), datetime.time(8, 30)))


class Hang(Cancelled):
    """The evaluator lets a cancellation through, and would swallow any other exception."""


@contextmanager
def answered_or_refused():
    def give_up(*_):
        raise Hang(f"no answer after {HANG_SECONDS} s of processor time")

    timed = hasattr(signal, "setitimer")
    if timed:
        signal.signal(signal.SIGPROF, give_up)
        signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
    try:
        with suppress(ModelError):
            yield
    finally:
        if timed:
            signal.setitimer(signal.ITIMER_PROF, 0)


def one_in(count):
    """A share of the profile's examples, for a test whose examples are slow."""
    return settings(max_examples=max(settings().max_examples // count, 1))


def spliced(*texts):
    """One of `texts`, with stretches replaced: random text seldom gets past the first sign."""

    def apply(text, changes):
        for start, length, piece in changes:
            start %= len(text) + 1
            text = text[:start] + piece + text[start + length :]
        return text

    piece = st.sampled_from(WORDS) | st.sampled_from("()[]{};,.:!#@&*+-/^~%019") | st.characters()
    changes = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 3), piece), max_size=3)
    return st.builds(apply, st.sampled_from(texts), changes)


def assert_nothing_crashed(calculation):
    """The evaluator keeps a formula whose Python side raised, and only tells so."""
    messages = [each.message or "" for each in findings(calculation)]
    assert not [message for message in messages if "its calculation failed" in message]
