"""Compiling on several cores.

Each process goes through all the jobs. Where one meets a kernel that another is compiling, it
turns to its next job, and later finds that kernel in the cache.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import Any

from etvsched.compiled.folders import writable_folder
from etvsched.compiled.patience import NotYet, Patience, with_patience
from etvsched.compiled.processes import Worker

Job = Callable[[], object]  # calls kernels; may be cut short at any such call, and repeated

_PAUSE_SECONDS = 0.02
_LONGEST_STALL_SECONDS = 30  # then the other process may be frozen, and waiting has a time limit
_MOST_PROCESSES = 8  # each takes about 300 MB


def build(jobs: Sequence[Job], cores: int) -> None:
    """Load or compile the jobs' kernels. Give the slowest to compile first."""
    with suppress(NotYet), with_patience(Patience.LOAD):
        for job in jobs:
            job()
        return
    colleagues = min(cores, len(jobs), _MOST_PROCESSES) - 1 if writable_folder() else 0
    with ExitStack() as ending:
        for _ in range(colleagues):
            with suppress(OSError):  # no more processes
                ending.callback(Worker(_help, jobs).end)
        _go_through(jobs)


def _go_through(jobs: Sequence[Job]) -> None:
    give_way_until = time.monotonic() + _LONGEST_STALL_SECONDS
    waiting = deque(jobs)
    while waiting:
        job = waiting.popleft()
        stalled = time.monotonic() > give_way_until
        try:
            with with_patience(Patience.WAIT if stalled else Patience.COMPILE):
                job()
            give_way_until = time.monotonic() + _LONGEST_STALL_SECONDS
        except NotYet:
            waiting.append(job)
            time.sleep(_PAUSE_SECONDS)


def _help(_: Any, jobs: Sequence[Job]) -> None:
    with suppress(Exception):  # the parent meets it too, and reports it
        _go_through(jobs)
