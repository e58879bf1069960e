"""Which tasks are waiting in a simulation, and which of them a policy may know of."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.rail import Assignment
from etvsched.model.scenario import Scenario
from etvsched.model.sequencing_problem import Jobs
from etvsched.model.state import State
from etvsched.model.task import Task
from etvsched.solvers.formulation import from_state
from etvsched.solvers.precedence import pairs_in_order
from etvsched.solvers.problem import Problem


class Backlog(NamedTuple):
    """All that a policy may see: the known jobs that are not begun, in order of release."""

    problem: Problem  # it starts from the present state
    jobs: Ints  # each one's index in the scenario


class Arrivals(Protocol):
    """Keeps the backlog of one simulation. Times are seconds from the start of the day."""

    known: Floats  # (n,) when each job becomes known

    def backlog(self, state: State) -> Backlog | None:
        """None if no known job waits."""

    def place(self, job: int, assignment: Assignment, now: float) -> tuple[Task, Assignment]:
        """An ETV takes this job of the last backlog: the task with its slot, and its gate."""

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        """Strike the job off. Returns the tasks, all begun, that must be unloaded before it."""


class FixedArrivals(Arrivals):
    """For tasks that have their slots."""

    def __init__(self, scenario: Scenario, problem: Problem, notice: float) -> None:
        self._scenario, self.known = scenario, known_times(problem, notice)
        self._waiting = np.argsort(problem.release, kind="stable")
        self._problem = replace(problem, release=problem.release.copy())

    def backlog(self, state: State) -> Backlog | None:
        jobs = self._waiting[self.known[self._waiting] <= state.time]
        if not len(jobs):
            return None
        return Backlog(from_state(self._problem.only(jobs), self._scenario, state), jobs)

    def place(self, job: int, assignment: Assignment, now: float) -> tuple[Task, Assignment]:
        return self._scenario.tasks[job], assignment

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        self._waiting = self._waiting[self._waiting != job]
        if self._scenario.fleet:  # a lone ETV has finished by its next decision
            (earlier, later), release = self._problem.precedence.T, self._problem.release
            followers = later[earlier == job]
            release[followers] = np.maximum(release[followers], expected_finish)
        return [self._scenario.ids[earlier] for earlier in self._scenario.predecessors[job]]


def known_times(jobs: Jobs, notice: float) -> Floats:
    """When each job becomes known: `notice` before its release, but after all it must follow."""
    known = np.maximum(jobs.release - notice, 0.0)
    for earlier, later in pairs_in_order(jobs):
        known[later] = max(known[later], known[earlier])
    return known
