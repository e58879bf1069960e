"""The tasks that wait in a replay, and which of them are known."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.layout import Position
from etvsched.model.rail import Way
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.simulation.outlook import known_times
from etvsched.solvers.problem import Problem, formulate


class Outlook(NamedTuple):
    """All that a policy may see: the known jobs that are not begun, in order of arrival."""

    problem: Problem
    jobs: Ints  # each one's number in the whole shift


class Shift(Protocol):
    def news_after(self, now: float) -> float:
        """When another job becomes known; infinite if none will."""

    def outlook(self, now: float, places: Sequence[Position]) -> Outlook | None:
        """None if nothing waits. Times count from second 0, and the replay sets the stations."""

    def settle(self, job: int, way: Way, now: float) -> tuple[Task, Way]:
        """An ETV takes this job of the last outlook: with which slot, and gate."""

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        """Returns the tasks, all begun, that must be unloaded before it is loaded."""


class FixedShift(Shift):
    """Every task has its slot, and is known `notice` seconds before its release."""

    def __init__(self, scenario: Scenario, notice: float) -> None:
        self._scenario, problem = scenario, formulate(scenario)
        self._known = known_times(problem, notice)
        self._waiting = np.argsort(problem.release, kind="stable")
        self._problem = replace(problem, release=problem.release.copy())

    def news_after(self, now: float) -> float:
        return float(self._known.min(initial=np.inf, where=self._known > now))

    def outlook(self, now: float, places: Sequence[Position]) -> Outlook | None:
        jobs = self._waiting[self._known[self._waiting] <= now]
        return Outlook(self._problem.only(jobs), jobs) if len(jobs) else None

    def settle(self, job: int, way: Way, now: float) -> tuple[Task, Way]:
        return self._scenario.tasks[job], way

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        self._waiting = self._waiting[self._waiting != job]
        (earlier, later), release = self._problem.precedence.T, self._problem.release
        followers = later[earlier == job]
        release[followers] = np.maximum(release[followers], expected_finish)
        return [self._scenario.ids[parent] for parent in earlier[later == job]]
