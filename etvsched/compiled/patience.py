"""How far the caller of a kernel will go to get it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto


class Patience(Enum):
    LOAD = auto()  # only from the cache
    COMPILE = auto()  # unless another process is compiling it
    WAIT = auto()  # for that process


class NotYet(BaseException):
    """The kernel takes more patience. No `except Exception` on the way may mistake this."""


patience = ContextVar("patience", default=Patience.WAIT)


@contextmanager
def with_patience(level: Patience) -> Iterator[None]:
    before = patience.set(level)
    try:
        yield
    finally:
        patience.reset(before)
