"""Whether the call of a kernel may load it, compile it, or wait for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto


class CompileMode(Enum):
    PLAIN_PYTHON = auto()  # neither load nor compile: run its Python form
    LOAD_ONLY = auto()  # never compile
    NON_BLOCKING = auto()  # compile, unless another process is compiling the same kernel
    BLOCKING = auto()  # compile, or wait for that process


class KernelUnavailable(BaseException):
    """The compile mode rules out getting the kernel now. It must pass any `except Exception`."""


compile_mode = ContextVar("compile_mode", default=CompileMode.BLOCKING)


@contextmanager
def using_compile_mode(mode: CompileMode) -> Iterator[None]:
    before = compile_mode.set(mode)
    try:
        yield
    finally:
        compile_mode.reset(before)
