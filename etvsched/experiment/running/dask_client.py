"""A dask client with time-outs. dask's own waits for ever on a scheduler that is silent."""

import asyncio
import logging
import math
import time
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from etvsched.errors import InputError, RunError

T = TypeVar("T")

CONNECT_SECONDS = 5
SILENCE_SECONDS = 15  # a scheduler that is merely busy answers sooner
_ASK_AFTER_SECONDS = 1


class DaskClient:
    """A connection to a dask scheduler. Open it with `reach`."""

    def __init__(self, client: Any) -> None:
        self.client = client

    @classmethod
    @contextmanager
    def reach(cls, address: str) -> Iterator["DaskClient"]:
        """Turns the loss of the scheduler, within the block, into a RunError."""
        client = _client_of(address)
        try:
            yield cls(client)
        except OSError as error:
            raise RunError(
                f"lost the dask scheduler at {address}: {error}. "
                "Finished trials are kept; the same command resumes."
            ) from None
        finally:
            with suppress(OSError):
                client.close(timeout=_ASK_AFTER_SECONDS)

    def check_open(self) -> None:
        if self.client.status != "running":
            raise ConnectionError("the connection has closed")

    def count_workers(self) -> int:
        asking = self._start(self.client.nthreads)
        if not wait([asking], SILENCE_SECONDS).done:
            asking.cancel()
            raise TimeoutError(f"it has not answered for {SILENCE_SECONDS} s")
        return len(asking.result())

    def wait_for(self, request: Callable[[], Awaitable[T]], seconds: float = math.inf) -> T:
        """The result of a request, waited for as long as the scheduler still answers others."""
        asking, deadline = self._start(request), time.monotonic() + seconds
        try:
            while not wait([asking], _ASK_AFTER_SECONDS).done:
                self.count_workers()
                if time.monotonic() > deadline:
                    raise RunError(f"a dask worker has not answered for {seconds:g} s")
            return asking.result()
        finally:
            asking.cancel()

    def _start(self, request: Callable[[], Awaitable[Any]]) -> Any:
        async def ask() -> Any:
            self.check_open()
            return await request()  # within its own loop, a client's methods are asynchronous

        return asyncio.run_coroutine_threadsafe(ask(), self.client.loop.asyncio_loop)


def _client_of(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs the cluster extra: install etvsched with [cluster]"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler {address}: {error}; give tcp://HOST:PORT") from None
    except (OSError, RuntimeError) as error:
        raise RunError(f"cannot reach the dask scheduler at {address}: {error}") from None
