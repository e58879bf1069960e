"""How the time is shared between the turns that the order gets."""

from collections.abc import Iterator
from contextlib import contextmanager

from etvsched.solvers.deadline import Deadline
from etvsched.solvers.stopping import Stopping

# The first turn is short, for the slots are still poor. Each that is used up makes the next longer.
_FIRST_SHARE, _FIRST_SECONDS_PER_TASK = 0.03, 0.001
_GROWTH, _USED_UP = 1.4, 0.6  # a solver may keep some of its time in reserve


class Turns:
    def __init__(self, stopping: Stopping, tasks: int) -> None:
        self.clock, self._event = Deadline(stopping.seconds, stopping.event), stopping.event
        self._cores = stopping.cores
        self._seconds = min(
            _FIRST_SHARE * stopping.seconds, _FIRST_SECONDS_PER_TASK * max(tasks, 50)
        )
        self._overhead = 0.0  # what a turn takes beyond the time that it is given
        self._shortest = 0.0  # until one has been taken

    @property
    def are_over(self) -> bool:
        return self.clock.passed or self.clock.left <= self._shortest

    def aside(self, share: float) -> Deadline:
        """For other work: a share of what is left beyond one more turn."""
        return Deadline(share * max(self.clock.left - self._shortest, 0.0), self._event)

    @contextmanager
    def take(self, last: bool = True) -> Iterator[Stopping]:
        """If it may be the `last`, and no other would fit, it gets all the time that is left."""
        began, seconds = self.clock.elapsed, max(self.clock.left - self._overhead, 0.0)
        if seconds > 2 * (self._seconds + self._overhead) or not last:
            seconds = min(self._seconds, seconds / 2)
        yield Stopping(seconds, self._event, cores=self._cores)
        took = self.clock.elapsed - began
        self._shortest = min(self._shortest or took, took)
        if took >= _USED_UP * seconds:
            self._overhead = max(took - seconds, 0.0)
            self._seconds = max(_GROWTH * self._seconds, self._overhead)
