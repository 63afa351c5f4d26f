"""The connection to a Dask scheduler."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from supercab_py.errors import ModelError, Place
from supercab_py.language import tr


@contextmanager
def open_executor(scheduler: str | None, timeout: float = 10.0) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at that address. With none, None: the local cores."""
    address = (scheduler or "").strip()
    if not address:
        yield None
        return
    try:
        from distributed import Client
    except ImportError as error:
        reason = tr('A cluster needs Dask. Install it with: pip install "supercab-py[cluster]"')
        raise ModelError(reason, Place(address)) from error
    try:
        _greet(address, timeout)
        client = Client(address, timeout=timeout, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError, MemoryError) as error:
        reason = tr(
            "No Dask scheduler answers there. Check that it is running, and that its address has "
            "the form tcp://host:8786."
        )
        raise ModelError(reason, Place(address)) from error
    with client:
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]


def _greet(address: str, timeout: float) -> None:
    """Dask's client would wait for ever on a port that accepts it and then says nothing."""
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    from distributed import Security
    from distributed.comm.core import connect

    async def shake_hands() -> None:
        options = Security().get_connection_args("client")  # type: ignore[no-untyped-call]
        link = await asyncio.wait_for(connect(address, timeout, **options), timeout)  # type: ignore[no-untyped-call]
        await link.close()

    # In a thread of its own, because a notebook already runs an event loop in this one.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, shake_hands()).result()
