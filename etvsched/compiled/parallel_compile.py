"""Compiling kernels on several cores.

Each process runs all the warm-ups. Where one meets a kernel that another process is compiling,
it turns to its next warm-up, and later finds that kernel in the cache.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import Any

from etvsched.compiled.compile_mode import CompileMode, KernelUnavailable, using_compile_mode
from etvsched.compiled.folders import writable_folder

WarmUp = Callable[[], object]  # calls kernels; may be cut short at any such call, and repeated

_PAUSE_SECONDS = 0.02
_LONGEST_STALL_SECONDS = 30  # then the other process may be frozen, and blocking has a time limit
_MOST_PROCESSES = 8  # each takes about 300 MB


def build(warm_ups: Sequence[WarmUp], cores: int) -> None:
    """Load or compile the kernels that the warm-ups call. Give the slowest to compile first."""
    with suppress(KernelUnavailable), using_compile_mode(CompileMode.LOAD_ONLY):
        for warm_up in warm_ups:
            warm_up()
        return
    from etvsched.compiled.processes import Worker  # a warm start need not import it

    workers = min(cores, len(warm_ups), _MOST_PROCESSES) - 1 if writable_folder() else 0
    with ExitStack() as ending:
        for _ in range(workers):
            with suppress(OSError):  # no more processes
                ending.callback(Worker(_run_in_worker, warm_ups).end)
        # A worker takes the slowest: this process can go on the moment that kernel is saved.
        _run_all([*warm_ups[1:], warm_ups[0]] if workers else warm_ups)


def _run_all(warm_ups: Sequence[WarmUp]) -> None:
    block_after = time.monotonic() + _LONGEST_STALL_SECONDS
    waiting = deque(warm_ups)
    while waiting:
        warm_up = waiting.popleft()
        stalled = time.monotonic() > block_after
        try:
            with using_compile_mode(CompileMode.BLOCKING if stalled else CompileMode.NON_BLOCKING):
                warm_up()
            block_after = time.monotonic() + _LONGEST_STALL_SECONDS
        except KernelUnavailable:
            waiting.append(warm_up)
            time.sleep(_PAUSE_SECONDS)


def _run_in_worker(_: Any, warm_ups: Sequence[WarmUp]) -> None:
    with suppress(Exception):  # the parent meets it too, and reports it
        _run_all(warm_ups)
