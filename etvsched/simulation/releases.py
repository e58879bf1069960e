"""When each task becomes known, and what is known of its release as the shift goes on."""

from collections.abc import Container, Sequence

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.sequencing_problem import Jobs
from etvsched.solvers.precedence import pairs_in_order


class Releases:
    """A store is expected at its planned release. If it fails to come, it is overdue until it does.

    Times are seconds from the start of the day, and lists have an entry for each job.
    """

    def __init__(self, jobs: Jobs, notice: float, true: Sequence[float | None] = ()) -> None:
        self.known = known_times(jobs, notice)
        self.expected: list[float] = jobs.release.tolist()
        self._true = {
            job: time for job, time in enumerate(true) if time and time > self.expected[job]
        }
        self._successors: dict[int, list[int]] = {}
        for earlier, later in jobs.precedence.tolist() if self._true else ():
            self._successors.setdefault(earlier, []).append(later)
        # What is yet to happen, the latest first
        self._notices = sorted(zip(self.known.tolist(), range(len(self.known)), strict=True))[::-1]
        self._misses = sorted((self.expected[job], job) for job in self._true)[::-1]
        self._arrivals = sorted((time, job) for job, time in self._true.items())[::-1]
        self._overdue: set[int] = set()

    @property
    def news(self) -> list[float]:
        """The moments to come at which something is learnt."""
        return [time for time, _ in self._notices + self._misses + self._arrivals]

    def advance_to(self, now: float) -> tuple[list[int], list[int]]:
        """The jobs that have become known since the last call, and the overdue ones that came."""
        self._overdue.update(_until(now, self._misses))
        for job in (came := _until(now, self._arrivals)):
            self._overdue.remove(job)
            self.expected[job] = self._true[job]
        return _until(now, self._notices), came

    def held_up(self, waiting: Container[int]) -> set[int]:
        """Those of the `waiting` jobs that are overdue, or must follow one that is."""
        found: set[int] = set()
        stack = list(self._overdue)
        while stack:
            if (job := stack.pop()) in waiting and job not in found:
                found.add(job)
                stack += self._successors.get(job, ())
        return found


def known_times(jobs: Jobs, notice: float) -> Floats:
    """When each job becomes known: `notice` before its release, but after all it must follow."""
    known = np.maximum(jobs.release - notice, 0.0)
    for earlier, later in pairs_in_order(jobs):
        known[later] = max(known[later], known[earlier])
    return known


def _until(now: float, events: list[tuple[float, int]]) -> list[int]:
    jobs = []
    while events and events[-1][0] <= now:
        jobs.append(events.pop()[1])
    return jobs
