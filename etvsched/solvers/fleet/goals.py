"""What a pass over the day minimises: the size of its windows, their cost and their temperatures.

A window cannot see the jobs after it, so its cost charges for the time at which each ETV leaves
it. Temperatures and savings are multiples of the mean loaded travel time, which is about what one
move changes. They did best on generated days from light to overloaded, with free and fixed gates.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.solvers.fleet.arrays import Weights
from etvsched.solvers.fleet.subproblem import Subproblem
from etvsched.solvers.problem import Problem

# The share of the ends' cost that goes to the last ETV to end. Only that one sets the makespan,
# but time saved on another makes room for its jobs.
_LAST_SHARE = 0.5
_HOT, _COLD = 0.25, 0.008  # the first and the last temperature
_HOT_FOR_WAIT, _COLD_FOR_WAIT = 1.5, 0.05  # higher, since a move shifts several jobs' waits
_ASSUMED_SAVING = 0.1
_TIE_BREAK = 1e-7  # the weight of the wait beside the objective,
_OBJECTIVE_FIRST = 1e3  # and of the objective beside the wait


class WindowSettings(NamedTuple):
    """How to anneal one window. `annealing.Cooling` and `arrays.SUMMARY` explain the fields."""

    weights: Weights
    best_by: Weights
    sink_release: Floats | float
    tail: Floats | float
    hot: float
    cold: float
    assumed_saving: float


class Goal(ABC):
    """What one pass is to lower."""

    window_jobs: int  # how many jobs a window holds,
    stride: int  # and by how many the next one moves on
    never_worse = False  # whether to drop a window's result if it makes the whole plan worse

    def __init__(self, problem: Problem) -> None:
        handling = problem.modes["handling"][problem.first_mode[:-1]]
        loaded = problem.least_of_job(problem.durations) - 2 * handling
        self._loaded_travel = float(loaded.mean()) or 1.0

    @abstractmethod
    def settings(self, part: Subproblem) -> WindowSettings | None:
        """None if nothing can be gained in this window."""


def goals_of(problem: Problem) -> list[Goal]:
    """The goal for the objective and, where the wait counts, the one for the wait."""
    if not problem.timed:
        return [LeastMakespan(problem)]
    return [LeastTardiness(problem), *[LeastWait(problem)] * problem.waits_count]


class LeastMakespan(Goal):
    """The objective of a day with no times."""

    window_jobs, stride = 240, 160  # among so many, each job finds a good successor

    def settings(self, part: Subproblem) -> WindowSettings:
        problem, scale, jobs = part.plan.problem, self._loaded_travel, len(part.jobs)
        weights = Weights(0.0, 0.0, problem.etvs * (1 - _LAST_SHARE), problem.etvs * _LAST_SHARE)
        best_by = Weights(0.0, 0.0, 0.0, 1.0) if part.is_last else weights
        # Each window evens out its own share of the later work, or one ETV would take all its jobs.
        tail = part.durations_after() * jobs / max(problem.size - part.end, jobs)
        return WindowSettings(
            weights, best_by, 0.0, tail, _HOT * scale, _COLD * scale, _ASSUMED_SAVING * scale
        )


class LeastTardiness(Goal):
    """The objective of a day with times: the penalties, plus the makespan."""

    window_jobs, stride = 100, 50  # about the backlog of a peak

    def settings(self, part: Subproblem) -> WindowSettings | None:
        plan, problem, successors = part.plan, part.plan.problem, part.successors()
        # What it costs to put off by a second the window's own jobs, and those after it. The
        # latter includes a second of makespan if the delay reaches the end of the day.
        within = problem.penalties.of_delay(plan.finish, part.jobs)
        after = successors.penalty + successors.end_the_day
        if not within and not after:
            return None
        after, wait = max(after, 1.0), _TIE_BREAK * problem.waits_count
        ends = after * (1 - _LAST_SHARE), after * _LAST_SHARE
        weights = best_by = Weights(problem.penalties.weight, wait, *ends)
        release, tail = _ends_as_delays(part)
        if part.is_last:  # its ends are the true ones
            best_by = weights._replace(mean_end=0.0, last_end=1.0)
            release, tail = 0 * release, 0 * tail
        # A move puts off about half of the window; one near its end, a twentieth.
        scale = self._loaded_travel / problem.etvs
        hot, cold = _HOT * scale * (after + within / 2), _COLD * scale * (after + within / 20)
        return WindowSettings(weights, best_by, release, tail, hot, cold, assumed_saving=hot)


class LeastWait(Goal):
    """Less waiting at the same objective."""

    window_jobs, stride = 30, 15  # cargo that hardly waits cannot move far in the order
    never_worse = True

    def settings(self, part: Subproblem) -> WindowSettings | None:
        plan, weight, successors = part.plan, part.plan.problem.penalties.weight, part.successors()
        if successors.penalty:  # any other order would change the objective
            return None
        weights = Weights(_OBJECTIVE_FIRST, 1.0, successors.jobs + 1.0, 0.0)
        release, tail = _ends_as_delays(part)
        if part.is_last:  # it may end as late as the plan does, but no later
            weights = Weights(_OBJECTIVE_FIRST * weight, 1.0, 0.0, _OBJECTIVE_FIRST)
            release, tail = np.full(len(release), plan.finish.max()), 0 * tail
        hot, cold = _HOT_FOR_WAIT * self._loaded_travel, _COLD_FOR_WAIT * self._loaded_travel
        return WindowSettings(weights, weights, release, tail, hot, cold, assumed_saving=math.inf)


def _ends_as_delays(part: Subproblem) -> tuple[Floats, Floats]:
    """A `sink_release` and a `tail` that shift each ETV's end to 0 in the present plan."""
    arrivals, sinks = part.sink_arrivals(), part.sinks
    release = np.where(sinks["nowhere"], arrivals.max(), sinks["release"])
    return release, -np.maximum(arrivals, release)
