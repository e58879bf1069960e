"""Worker processes that obey only the process that started them, and never outlive it."""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import multiprocess

from etvsched.compiled.kernels import compile_listeners
from etvsched.errors import InputError


class Worker:
    """Runs `serve(connection, *arguments)`. `connection` here is the other end of that pipe."""

    def __init__(self, serve: Callable[..., object], *arguments: Any) -> None:
        pickled = None if can_fork() else _pickled((serve, arguments))
        forking = pickled is None
        context = multiprocess.get_context("fork" if forking else "spawn")
        self.connection, theirs = context.Pipe()
        job = pickled or (serve, arguments)
        self._process = context.Process(target=_work, args=(theirs, job, os.getpid()), daemon=True)
        with _main_module_hidden(not forking):
            self._process.start()
        theirs.close()

    @property
    def pid(self) -> int:
        return int(self._process.pid)

    def end(self) -> int:
        """Returns the exit code, which is minus the signal if there was one."""
        self._process.kill()
        self._process.join()
        self.connection.close()
        return int(self._process.exitcode)


def can_fork() -> bool:
    """A forked worker starts at once, with the kernels loaded.

    But forking is unsafe on macOS and absent on Windows, and GNU OpenMP, which numba's
    `parallel=True` and many libraries use, hangs or aborts in a forked process.
    """
    if sys.platform != "linux":
        return False
    try:
        return b"/libgomp" not in Path("/proc/self/maps").read_bytes()
    except OSError:
        return False


def _pickled(job: object) -> bytes | None:
    """None if it can only be forked. That works wherever OpenMP is loaded, but has not run."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(job))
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


def _work(connection: Any, job: Any, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    # It may have workers of its own, which end with it in the same way.
    multiprocess.current_process().daemon = False
    os.dup2(2, 1)  # what a user's function prints is no result
    sys.stdout = sys.stderr
    compile_listeners.clear()
    serve, arguments = pickle.loads(job) if isinstance(job, bytes) else job
    with suppress(EOFError, ConnectionError):
        serve(connection, *arguments)


def _die_with(parent: int) -> None:
    """Kernels release the GIL, so this runs even in the middle of a trial."""
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)
