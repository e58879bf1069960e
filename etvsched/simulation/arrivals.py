"""Which tasks are waiting in a simulation, and which of them a policy may know of."""

from array import array
from bisect import bisect_left, insort
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from etvsched.model.rail import Assignment
from etvsched.model.scenario import Scenario
from etvsched.model.state import State
from etvsched.model.task import Task
from etvsched.simulation.releases import Releases
from etvsched.solvers.formulation import from_state
from etvsched.solvers.problem import Problem


class Backlog:
    """All that a policy may see: the known jobs that are not begun, in order of release."""

    def __init__(
        self,
        state: State,
        jobs: Sequence[int],
        releases: Sequence[float],
        formulate: Callable[[], Problem],
    ) -> None:
        self.state = state
        self.jobs = jobs  # each one's index in the scenario
        self.releases = releases  # as expected, by that index
        self._formulate = formulate
        self._problem: Problem | None = None

    @property
    def problem(self) -> Problem:
        """The jobs as arrays, from the present state on. They are made only if they are used."""
        self._problem = self._problem or self._formulate()
        return self._problem


class Arrivals(Protocol):
    """Keeps the backlog of one simulation. Times are seconds from the start of the day."""

    releases: Releases

    def backlog(self, now: float, state: Callable[[], State]) -> Backlog | None:
        """None if no known job waits."""

    def place(self, job: int, assignment: Assignment, now: float) -> tuple[Task, Assignment]:
        """An ETV takes this job of the last backlog: the task with its slot, and its gate."""

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        """Strike the job off. Returns the tasks, all begun, that must be unloaded before it."""


class FixedArrivals(Arrivals):
    """For tasks that have their slots."""

    def __init__(self, scenario: Scenario, problem: Problem, releases: Releases) -> None:
        self._scenario, self.releases = scenario, releases
        # A job's release, or when a begun task that it follows should end
        self._ready = array("d", releases.expected)
        self._problem = replace(problem, release=np.frombuffer(self._ready))
        self._waiting = array("q")
        self._rank: dict[int, tuple[float, int]] = {}  # by which the waiting jobs are sorted

    def backlog(self, now: float, state: Callable[[], State]) -> Backlog | None:
        known, came = self.releases.advance_to(now)
        for job in came:
            self._ready[job] = max(self._ready[job], self.releases.expected[job])
            if job in self._rank:
                self._strike_off(job)
                known.append(job)
        for job in known:
            self._rank[job] = self.releases.expected[job], job
            insort(self._waiting, job, key=self._rank.__getitem__)
        held_up = self.releases.held_up(self._rank)
        jobs = [job for job in self._waiting if job not in held_up] if held_up else self._waiting[:]
        if not jobs:
            return None
        present = state()

        def formulate() -> Problem:
            return from_state(self._problem.only(np.array(jobs)), self._scenario, present)

        return Backlog(present, jobs, self._ready, formulate)

    def place(self, job: int, assignment: Assignment, now: float) -> tuple[Task, Assignment]:
        return self._scenario.tasks[job], assignment

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        self._strike_off(job)
        if self._scenario.fleet:  # a lone ETV has finished by its next decision
            earlier, later = self._problem.precedence.T
            for follower in later[earlier == job].tolist():
                self._ready[follower] = max(self._ready[follower], expected_finish)
        return [self._scenario.ids[earlier] for earlier in self._scenario.predecessors[job]]

    def _strike_off(self, job: int) -> None:
        del self._waiting[bisect_left(self._waiting, self._rank[job], key=self._rank.__getitem__)]
        del self._rank[job]
