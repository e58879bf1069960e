"""Worker processes that leave Ctrl-C to their parent, and never outlive it."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import multiprocess

from etvsched.compiled.registry import compile_listeners
from etvsched.errors import InputError


class Worker:
    """A process that runs `serve(pipe, *arguments)`. `connection` is the parent's pipe end."""

    def __init__(
        self, serve: Callable[..., object], *arguments: Any, preload: Sequence[str] = ()
    ) -> None:
        """With modules to `preload`, it is forked from a server that has only those loaded."""
        pickled = None if can_fork() and not preload else _pickled((serve, arguments))
        forking = pickled is None
        context = multiprocess.get_context("fork" if forking else "spawn")
        if preload and sys.platform == "linux":
            context = multiprocess.get_context("forkserver")
            context.set_forkserver_preload(list(preload))
        self.connection, theirs = context.Pipe()
        payload = pickled or (serve, arguments)
        self._process = context.Process(target=_work, args=(theirs, payload), daemon=True)
        with _main_module_hidden(not forking):
            self._process.start()
        theirs.close()

    @property
    def pid(self) -> int:
        return int(self._process.pid)

    def end(self) -> int:
        """Kill the process. Returns its exit code, which is minus the signal if there was one."""
        self._process.kill()
        self._process.join()
        self.connection.close()
        return int(self._process.exitcode)


def can_fork() -> bool:
    """Whether workers can be forked, so that they start at once with the kernels loaded.

    Forking is unsafe on macOS and absent on Windows, and GNU OpenMP, which numba's
    `parallel=True` and many libraries use, hangs or aborts in a forked process.
    """
    if sys.platform != "linux":
        return False
    try:
        return b"/libgomp" not in Path("/proc/self/maps").read_bytes()
    except OSError:
        return False


def _pickled(payload: object) -> bytes | None:
    """None if it cannot be pickled, so must be forked. That is safe until OpenMP has run."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(payload))
    except Exception as error:  # a user's object may raise anything
        if sys.platform == "linux":
            return None
        raise InputError(f"your function cannot be sent to a worker process: {error}") from None


@contextmanager
def _main_module_hidden(hide: bool) -> Iterator[None]:
    """A spawned worker would run the user's script again. What it needs of it is pickled."""
    main = sys.modules["__main__"]
    if hide:
        sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _work(connection: Any, payload: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # It may have workers of its own, which end with it in the same way.
    multiprocess.current_process().daemon = False
    os.dup2(2, 1)  # what a user's function prints is no result
    sys.stdout = sys.stderr
    compile_listeners.clear()
    serve, arguments = pickle.loads(payload) if isinstance(payload, bytes) else payload
    with suppress(EOFError, ConnectionError):
        serve(connection, *arguments)


def _exit_with_parent() -> None:
    """Kernels release the GIL, so this runs even in the middle of a trial."""
    multiprocess.parent_process().join()
    os._exit(1)
