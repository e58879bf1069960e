"""Decorators for the functions that are compiled. numba loads only when a kernel is first called.

No fast-math flag is set anywhere, so NaN and infinity keep their meaning and a seed gives the
same result on every processor.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import etvsched.source_digest  # noqa: F401 (it notes the time at which the kernels' source is read)
from etvsched.compiled.compile_mode import CompileMode, compile_mode
from etvsched.compiled.registry import compile_listeners, undeclared

Function = TypeVar("Function", bound=Callable[..., Any])


class Kernel:
    """A function that is compiled at its first call. `py_func` is its plain Python form."""

    def __init__(self, function: Callable[..., Any], allocates: bool = True) -> None:
        self.py_func, self._allocates = function, allocates
        update_wrapper(self, function)

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        if compile_mode.get() is CompileMode.PLAIN_PYTHON:
            return self.py_func(*args, **keywords)
        return self.dispatcher(*args, **keywords)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @cached_property
    def dispatcher(self) -> Any:
        from etvsched.compiled.dispatcher import KernelDispatcher

        return KernelDispatcher(self.py_func, self._allocates)

    @property
    def _numba_type_(self) -> Any:
        """Lets one kernel call another."""
        return self.dispatcher._numba_type_


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return cast(Function, Kernel(function))


def non_allocating_kernel(function: Function) -> Function:
    """Like `kernel`, for a function that makes and returns no array. It compiles sooner."""
    return cast(Function, Kernel(function, allocates=False))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that allocates nothing."""
    undeclared.append((function, "helper"))
    return function


def inline(function: Function) -> Function:
    """Like `helper`, but always merged into its caller: for the innermost loops."""
    undeclared.append((function, "inline"))
    return function


def dispatch_on_class(default: Function) -> Function:
    """Like `inline`, but a first argument that has a method of this name gets that instead."""
    undeclared.append((default, "dispatch_on_class"))
    return default


def intrinsic(function: Function) -> Function:
    """Compiled code calls the function of the same name in `machine_code` instead."""
    undeclared.append((function, "intrinsic"))
    return function


@contextmanager
def on_compile(listener: Callable[[str], None]) -> Iterator[None]:
    """Give `listener` the name of each kernel that is not in the cache, as it starts to compile."""
    compile_listeners.append(listener)
    try:
        yield
    finally:
        compile_listeners.remove(listener)
