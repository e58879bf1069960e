"""The time limit of a search."""

import math
import threading

from etvsched.compiled.launch import working_clock


class OutOfTimeError(Exception):
    """The deadline passed during a step that has no partial result."""


class Deadline:
    """Passes `seconds` from now, or once `stop` is set. Compiling and loading do not count."""

    def __init__(self, seconds: float = math.inf, stop: threading.Event | None = None) -> None:
        self._started = working_clock()
        self._seconds = seconds
        self._stop = stop

    @property
    def elapsed(self) -> float:
        return working_clock() - self._started

    @property
    def share_used(self) -> float:
        return 1.0 if self.passed else self.elapsed / self._seconds

    @property
    def left(self) -> float:
        return max(self._seconds - self.elapsed, 0.0)

    @property
    def passed(self) -> bool:
        return self.elapsed >= self._seconds or (self._stop is not None and self._stop.is_set())

    def check(self) -> None:
        """Raise `OutOfTimeError` if the deadline has passed."""
        if self.passed:
            raise OutOfTimeError

    def part(self, share: float) -> "Deadline":
        """A deadline that passes after this share of the time that is left."""
        return Deadline(share * self.left, self._stop)


NEVER = Deadline()
