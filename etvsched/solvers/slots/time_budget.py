"""How the time limit is shared between the calls of the order solver and all other work."""

from collections.abc import Iterator
from contextlib import contextmanager

from etvsched.solvers.deadline import Deadline
from etvsched.solvers.stopping import Stopping

# The first call is short, as the slots are still poor. One that uses up its time extends the next.
_FIRST_SHARE, _FIRST_SECONDS_PER_TASK = 0.03, 0.001
_GROWTH, _USED_UP = 1.4, 0.6  # a solver may keep some of its time in reserve


class TimeBudget:
    """The clock of one slot search, in seconds. It learns how long the order solver takes."""

    def __init__(self, stopping: Stopping, tasks: int) -> None:
        self.clock, self._stopping = Deadline(stopping.seconds, stopping.event), stopping
        self._limit = min(_FIRST_SHARE * stopping.seconds, _FIRST_SECONDS_PER_TASK * max(tasks, 50))
        self._overhead = 0.0  # what a call takes beyond its limit
        self._shortest = 0.0  # of the calls so far

    @property
    def is_spent(self) -> bool:
        return self.clock.passed or self.clock.left <= self._shortest

    def share(self, share: float) -> Deadline:
        """A deadline for other work: this share of the time that is left beyond one more call."""
        return Deadline(share * max(self.clock.left - self._shortest, 0.0), self._stopping.event)

    @contextmanager
    def for_order(self, may_be_last: bool = True) -> Iterator[Stopping]:
        """The limit of one call. The last that fits gets all the time that is left."""
        began, seconds = self.clock.elapsed, max(self.clock.left - self._overhead, 0.0)
        if seconds > 2 * (self._limit + self._overhead) or not may_be_last:
            seconds = min(self._limit, seconds / 2)
        yield Stopping(seconds, self._stopping.event, cores=self._stopping.cores)
        took = self.clock.elapsed - began
        self._shortest = min(self._shortest or took, took)
        if took >= _USED_UP * seconds:
            self._overhead = max(took - seconds, 0.0)
            self._limit = max(_GROWTH * self._limit, self._overhead)
