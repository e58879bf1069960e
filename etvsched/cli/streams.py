"""The standard streams, made safe to write to."""

import io
import os
import sys
from typing import Any, TextIO


def prepare_streams() -> None:
    """Guard against closed or full streams, so that a lost message cannot change the exit code."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:  # closed, so the next file to be opened would get what is meant for it
            discard(number)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.stderr is None or not sys.stderr.isatty():
        encoding = getattr(sys.stderr, "encoding", None)
        raw = _ErrorIgnoringFile(2, "w", closefd=False)
        sys.stderr = io.TextIOWrapper(
            io.BufferedWriter(raw), encoding, "backslashreplace", line_buffering=True
        )


def reserve_stdout() -> TextIO:
    """A private stream to standard output, whose own descriptor then leads to standard error.

    So nothing that C code, a thread or an exit handler prints can spoil the results.
    """
    if (public := sys.__stdout__) is None or public is not sys.stdout:
        return sys.stdout
    public.flush()
    private = os.fdopen(os.dup(1), "w", encoding=public.encoding, errors=public.errors)
    os.dup2(2, 1)
    return private


def discard(number: int) -> None:
    """Point this file descriptor at the null device."""
    if (null := os.open(os.devnull, os.O_RDWR)) != number:
        os.dup2(null, number)
        os.close(null)
    os.set_inheritable(number, True)


class _ErrorIgnoringFile(io.FileIO):
    def write(self, content: Any) -> int:
        try:
            return super().write(content) or len(content)
        except OSError:  # nobody reads it, or its disk is full
            discard(self.fileno())
            return len(content)
