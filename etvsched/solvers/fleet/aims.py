"""What a sweep is after: how it cuts its windows, and what it counts as their cost.

Heat and hope are in rides, the time of a typical loaded move: the scale of what one move changes.
Their values did best on generated days from light to overloaded, with free and with fixed gates.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from etvsched.arrays import Floats
from etvsched.solvers.fleet.cuts import Cut
from etvsched.solvers.fleet.tables import Weights
from etvsched.solvers.problem import Problem

# Only the last route to end counts, but time saved on another makes room for its jobs.
_LAST_SHARE = 0.5
_HOT, _COLD = 0.25, 0.008  # from trading a quarter of a ride freely, to trading nothing
_HOT_WAITING, _COLD_WAITING = 1.5, 0.05  # a move shifts several jobs' waits
_HOPE = 0.1
_TIE_BREAK = 1e-7  # the weight of waiting beside the objective,
_OBJECTIVE_FIRST = 1e3  # and of the objective beside waiting


class Setting(NamedTuple):
    """For the annealing of one window. See `Course` and `LANE`."""

    weights: Weights
    goal: Weights
    floor: Floats | float
    tail: Floats | float
    hot: float
    cold: float
    hope: float


class Aim(Protocol):
    reach: int  # jobs in a window,
    stride: int  # and how many of them the next window leaves behind
    cautious: bool = False  # whether a window's result must leave the whole plan no worse

    def setting(self, cut: Cut) -> Setting | None:
        """None to leave this window as it is."""


def aims_of(problem: Problem) -> list[Aim]:
    """The one for the objective, and where it counts, the one for waiting."""
    rides = problem.least_of_job(problem.durations) - 2 * problem.kinematics.handling
    ride = float(rides.mean()) or 1.0
    if not problem.timed:
        return [EarlyEnd(ride)]
    return [InTime(ride), LittleWaiting(ride)] if problem.waits_count else [InTime(ride)]


class EarlyEnd(Aim):
    """The total time of a day with no times."""

    reach, stride = 240, 160  # among so many, each job finds a good successor

    def __init__(self, ride: float) -> None:
        self._ride = ride

    def setting(self, cut: Cut) -> Setting:
        etvs, ride = cut.plan.problem.etvs, self._ride
        weights = Weights(0.0, 0.0, etvs * (1 - _LAST_SHARE), etvs * _LAST_SHARE)
        goal = Weights(0.0, 0.0, 0.0, 1.0) if cut.is_last else weights
        # Each window evens out its own share of the later work, or one ETV would take all its jobs.
        tail = (
            cut.work_after() * len(cut.jobs) / max(cut.plan.problem.size - cut.end, len(cut.jobs))
        )
        return Setting(weights, goal, 0.0, tail, _HOT * ride, _COLD * ride, _HOPE * ride)


class InTime(Aim):
    """The objective of a day with times."""

    reach, stride = 100, 50  # about the backlog of a peak

    def __init__(self, ride: float) -> None:
        self._ride = ride

    def setting(self, cut: Cut) -> Setting | None:
        plan, problem, sequel = cut.plan, cut.plan.problem, cut.sequel()
        # What it costs to put off by a second the window's own jobs, and those after it.
        within = problem.lateness_weight * float((plan.finish > problem.due)[cut.jobs].sum())
        after = problem.lateness_weight * sequel.late + sequel.ends_the_day
        if not within and not after:
            return None
        after, waiting = max(after, 1.0), _TIE_BREAK * problem.waits_count
        weights = goal = Weights(
            problem.lateness_weight, waiting, after * (1 - _LAST_SHARE), after * _LAST_SHARE
        )
        floor, tail = _as_delays(cut)
        if cut.is_last:
            goal, floor, tail = weights._replace(mean_end=0.0, last_end=1.0), 0 * floor, 0 * tail
        # A move puts off about half of the window; one near its end, a twentieth.
        ride = self._ride / problem.etvs
        hot, cold = _HOT * ride * (after + within / 2), _COLD * ride * (after + within / 20)
        return Setting(weights, goal, floor, tail, hot, cold, hope=hot)


class LittleWaiting(Aim):
    """Less waiting at the same objective."""

    reach, stride = 30, 15  # cargo that hardly waits cannot move far in the order
    cautious = True

    def __init__(self, ride: float) -> None:
        self._ride = ride

    def setting(self, cut: Cut) -> Setting | None:
        plan, weight, sequel = cut.plan, cut.plan.problem.lateness_weight, cut.sequel()
        if sequel.late and weight:  # any other order would change the objective
            return None
        weights = Weights(_OBJECTIVE_FIRST * (weight > 0), 1.0, sequel.jobs + 1.0, 0.0)
        floor, tail = _as_delays(cut)
        if cut.is_last:
            weights = Weights(_OBJECTIVE_FIRST * weight, 1.0, 0.0, _OBJECTIVE_FIRST)
            floor, tail = np.full(len(floor), plan.finish.max()), 0 * tail
        hot, cold = _HOT_WAITING * self._ride, _COLD_WAITING * self._ride
        return Setting(weights, weights, floor, tail, hot, cold, hope=math.inf)


def _as_delays(cut: Cut) -> tuple[Floats, Floats]:
    """Floors and tails that make each route's end its delay against the plan."""
    arrivals, window = cut.foot_arrivals(), cut.window
    feet = cut.plan.tables.modes[
        window.routes[np.arange(len(arrivals)), window.lanes["length"] - 1]
    ]
    floor = np.where(feet["nowhere"], arrivals.max(), feet["release"])
    return floor, -np.maximum(arrivals, floor)
