"""Runs a kernel as plain Python or compiled, whichever answers sooner. The result is the same.

Loading numba takes half a second and compiling a kernel several, while a small problem is done
in a few hundredths without either.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from etvsched.compiled.compile_mode import CompileMode, compile_mode, using_compile_mode

Result = TypeVar("Result")

MOST_PLAIN_JOBS = 120  # past this, one plain assignment takes longer than loading numba
_MOST_LINEAR_JOBS = 1500  # enough to score a long day, while nothing else has needed numba
_MOST_PLAIN_SECONDS = 0.4  # in all, for each kernel; after that it is loaded


class _Process:
    """Which kernels this process has loaded, and the seconds spent on loading and in plain runs."""

    def __init__(self) -> None:
        self.loaded: set[object] = set()
        self.loading_seconds = 0.0
        self.plain_seconds: dict[object, float] = defaultdict(float)
        self.always_compiled = False


_process = _Process()


def launch(kernel: Callable[..., Result], jobs: int, *args: Any, linear: bool = False) -> Result:
    """Call `kernel(*args)`, for a problem of so many jobs. A `linear` kernel takes O(jobs)."""
    most_jobs = _MOST_LINEAR_JOBS if linear and not _process.loaded else MOST_PLAIN_JOBS
    short = jobs <= most_jobs and _process.plain_seconds[kernel] < _MOST_PLAIN_SECONDS
    if not short or _process.always_compiled or _variant(kernel, args) in _process.loaded:
        return launch_compiled(kernel, *args)
    started = time.monotonic()
    with as_plain_python():
        result = kernel(*args)
    _process.plain_seconds[kernel] += time.monotonic() - started
    return result


def launch_compiled(kernel: Callable[..., Result], *args: Any) -> Result:
    """Call a kernel that would be too slow as plain Python on any problem."""
    variant = _variant(kernel, args)
    if variant not in _process.loaded and compile_mode.get() is not CompileMode.PLAIN_PYTHON:
        started = time.monotonic()
        dispatcher = kernel.dispatcher  # type: ignore[attr-defined]
        dispatcher.compile(tuple(map(dispatcher.typeof_pyval, args)))
        _process.loading_seconds += time.monotonic() - started
        _process.loaded.add(variant)
    return kernel(*args)


@contextmanager
def as_plain_python() -> Iterator[None]:
    """Make every kernel run uncompiled. As in compiled code, overflow is silent."""
    with using_compile_mode(CompileMode.PLAIN_PYTHON), np.errstate(all="ignore"):
        yield


@contextmanager
def always_compiled() -> Iterator[None]:
    """Make `launch` use compiled code at any size, so that a tiny problem can precompile it."""
    before, _process.always_compiled = _process.always_compiled, True
    try:
        yield
    finally:
        _process.always_compiled = before


def working_clock() -> float:
    """Seconds on a clock that stands still while a launched kernel is compiled or loaded."""
    return time.monotonic() - _process.loading_seconds


def _variant(kernel: object, args: tuple[Any, ...]) -> object:
    """A key for the compiled form, which differs with the arguments that are None."""
    return kernel, *(arg is None for arg in args)
