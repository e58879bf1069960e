"""The standard streams, made safe to write to."""

import io
import os
import sys
from typing import Any


def prepare_streams() -> None:
    """A message that cannot be delivered must not change the exit code."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:  # closed, so the next file to be opened would get what is meant for it
            discard(number)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.stderr is None or not sys.stderr.isatty():
        encoding = getattr(sys.stderr, "encoding", None)
        raw = _Forgiving(2, "w", closefd=False)
        sys.stderr = io.TextIOWrapper(
            io.BufferedWriter(raw), encoding, "backslashreplace", line_buffering=True
        )


def discard(number: int) -> None:
    """Whatever is written to this descriptor from here on is lost without complaint."""
    if (null := os.open(os.devnull, os.O_RDWR)) != number:
        os.dup2(null, number)
        os.close(null)
    os.set_inheritable(number, True)


class _Forgiving(io.FileIO):
    def write(self, content: Any) -> int:
        try:
            return super().write(content) or len(content)
        except OSError:  # nobody reads it, or its disk is full
            discard(self.fileno())
            return len(content)
