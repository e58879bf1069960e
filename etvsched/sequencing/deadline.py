"""When the solver must hand back what it has."""

import math
import threading
import time


class OutOfTimeError(Exception):
    """Raised by a step that has nothing to show until it is finished."""


class Deadline:
    def __init__(self, seconds: float = math.inf, stop: threading.Event | None = None) -> None:
        self._started = time.monotonic()
        self._seconds = seconds
        self._stop = stop

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        return max(self._seconds - self.elapsed, 0.0)

    @property
    def passed(self) -> bool:
        return self.elapsed >= self._seconds or (self._stop is not None and self._stop.is_set())

    def check(self) -> None:
        if self.passed:
            raise OutOfTimeError


NEVER = Deadline()
