"""How long work reports to whoever waits for it."""

from collections.abc import Callable

# Called with the share done, from 0 to 1. It raises `Cancelled` to stop the work.
Progress = Callable[[float], None]


def unwatched(share_done: float) -> None:
    """The `Progress` of work that nobody watches."""
