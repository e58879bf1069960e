"""Keeps what a user's code prints apart from results, whether Python or C code prints it."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any


@contextmanager
def printing_to_stderr() -> Iterator[None]:
    """Send the block's standard output to standard error."""
    flush_streams()
    saved = None
    with suppress(OSError):  # one of the two is closed
        saved = os.dup(1)
        os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        flush_streams()
        if saved is not None:
            os.dup2(saved, 1)
            os.close(saved)


def flush_streams(*files: Any) -> None:
    """Flush standard output, all streams of the C library, and these files."""
    for file in filter(None, (sys.stdout, sys.__stdout__, *files)):
        with suppress(Exception):  # it is closed, or only for reading
            file.flush()
    if sys.platform != "win32":
        ctypes.CDLL(None).fflush(None)
