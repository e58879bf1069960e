"""What a sweep is after: how it cuts its windows, and what it counts as their cost."""

import os
from typing import NamedTuple, Protocol

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.fleet.problem import FleetProblem
from etvsched.fleet.search.cuts import Cut
from etvsched.fleet.search.tables import Weights


def _env(name, default):
    return float(os.environ.get(name, default))


_HOT, _COLD = _env("HOT", 0.05), _env("COLD", 0.003)
_THOT, _TCOLD = _env("THOT", 0.15), _env("TCOLD", 0.01)
_WHOT, _WCOLD = _env("WHOT", 1.5), _env("WCOLD", 0.05)
_LEAST_WAITING = 1e-7
_OBJECTIVE_FIRST = 1e3
MOST_ETVS = 8
_LAST_SHARE = _env("LAST", 0.3)


class Setting(NamedTuple):
    weights: Weights
    goal: Weights
    floor: Floats | float
    tail: Floats | float
    hot: float
    cold: float
    near: Ints
    mixing: bool = True


class Aim(Protocol):
    reach: int  # jobs in a window,
    horizon: int  # how many of them are simulated,
    stride: int  # and how many the next window leaves behind
    whole: int  # when no more jobs than this are left, they make one last window
    cautious: bool = False  # whether a window's result must leave the whole plan no worse

    def setting(self, cut: Cut) -> Setting | None:
        """None to leave this window as it is."""


def _ride(problem: FleetProblem) -> float:
    """The scale of what a move changes: a typical loaded move, by the nearest gate."""
    rides = problem.least_of_job(problem.durations) - 2 * problem.kinematics.handling
    return float(rides.mean()) or 1.0


def _everywhere(cut: Cut) -> Ints:
    return np.full(cut.plan.problem.etvs, cut.end - cut.begin)


class ShortRoutes(Aim):
    """Each ETV's own route, as if it were alone: a quick start for a long day with no times."""

    reach = whole = 400
    horizon, stride = 0, 350

    def __init__(self, problem: FleetProblem) -> None:
        self._ride = _ride(problem)

    def setting(self, cut: Cut) -> Setting:
        weights = Weights(0.0, 0.0, float(cut.plan.problem.etvs), 0.0)
        hot, cold = _HOT * self._ride, _COLD * self._ride
        return Setting(weights, weights, 0.0, 0.0, hot, cold, _everywhere(cut), mixing=False)


class EarlyEnd(Aim):
    """The total time of a day with no times. Jobs far ahead can be traded for those at hand."""

    reach, horizon, stride, whole = (
        int(_env(*a)) for a in [("REACH", 400), ("HOR", 36), ("STRIDE", 12), ("WHOLE", 64)]
    )

    def __init__(self, problem: FleetProblem) -> None:
        self._ride = _ride(problem)

    def setting(self, cut: Cut) -> Setting:
        plan, etvs = cut.plan, cut.plan.problem.etvs
        weights = goal = Weights(0.0, 0.0, etvs * (1 - _LAST_SHARE), etvs * _LAST_SHARE)
        near = np.full(etvs, -(-self.horizon // etvs))
        if plan.problem.size - cut.begin <= self.whole:
            goal, near = Weights(0.0, 0.0, 0.0, 1.0), _everywhere(cut)
        hot, cold = _HOT * self._ride, _COLD * self._ride
        return Setting(weights, goal, 0.0, cut.work_after(), hot, cold, near)


class _Sequel(NamedTuple):
    """The jobs after a window that a delay would reach, since their ETV never waits before them."""

    jobs: int
    late: int
    ends_the_day: bool

    @classmethod
    def of(cls, cut: Cut) -> "_Sequel":
        plan, problem = cut.plan, cut.plan.problem
        jobs, late, ends_the_day = 0, 0, cut.is_last
        for route, (_, end) in zip(plan.routes, cut.spans, strict=True):
            later = plan.tables.modes["job"][route[end:]]
            in_time = plan.log["start"][plan.steps[later, 0]] <= problem.release[later]
            reached = later[: in_time.argmax()] if in_time.any() else later
            jobs, late = jobs + len(reached), late + (plan.finish > problem.due)[reached].sum()
            ends_the_day |= len(later) > 0 and not in_time.any()
        return cls(jobs, int(late), ends_the_day)


class _ClosedWindows(Aim):
    """With times, a job cannot move far, and the whole window is simulated."""

    reach, stride, whole = (
        int(_env(*a)) for a in [("TREACH", 30), ("TSTRIDE", 15), ("TWHOLE", 40)]
    )
    horizon = reach + 2 * MOST_ETVS

    def __init__(self, problem: FleetProblem) -> None:
        self._ride = _ride(problem)

    def _ends(self, cut: Cut) -> tuple[Floats, Floats]:
        """Floors and tails that make each route's end its delay against the plan."""
        plan, arrivals = cut.plan, cut.foot_arrivals()
        feet = cut.window.routes[np.arange(len(arrivals)), cut.window.lanes["length"] - 1]
        feet = plan.tables.modes[feet]
        floor = np.where(feet["nowhere"], arrivals.max(), feet["release"])
        return floor, -np.maximum(arrivals, floor)


class InTime(_ClosedWindows):
    """The objective of a day with times."""

    def setting(self, cut: Cut) -> Setting | None:
        plan, problem, sequel = cut.plan, cut.plan.problem, _Sequel.of(cut)
        late = (plan.finish > problem.due)[cut.jobs].sum() * problem.lateness_weight
        slope = sequel.late * problem.lateness_weight + sequel.ends_the_day
        if not late and not slope:
            return None
        slope, waiting = max(slope, 1.0), _LEAST_WAITING * problem.waits_count
        weights = goal = Weights(
            problem.lateness_weight, waiting, slope * (1 - _LAST_SHARE), slope * _LAST_SHARE
        )
        floor, tail = self._ends(cut)
        if cut.is_last:
            goal, floor, tail = weights._replace(mean_end=0.0, last_end=1.0), 0 * floor, 0 * tail
        hot, cold = _THOT * (slope + late / 2), _TCOLD * (slope + late / 2 * _env("CL", 0.1))
        scale = self._ride / problem.etvs
        return Setting(weights, goal, floor, tail, hot * scale, cold * scale, _everywhere(cut))


class LittleWaiting(_ClosedWindows):
    """Less waiting at the same objective."""

    cautious = True

    def setting(self, cut: Cut) -> Setting | None:
        plan, problem, sequel = cut.plan, cut.plan.problem, _Sequel.of(cut)
        if sequel.late and problem.lateness_weight:  # any other order would change the objective
            return None
        lateness = _OBJECTIVE_FIRST * (problem.lateness_weight > 0)
        weights = Weights(lateness, 1.0, float(sequel.jobs + 1), 0.0)
        floor, tail = self._ends(cut)
        if cut.is_last:
            weights = Weights(
                _OBJECTIVE_FIRST * problem.lateness_weight, 1.0, 0.0, _OBJECTIVE_FIRST
            )
            floor, tail = np.full(problem.etvs, plan.finish.max()), 0 * tail
        hot, cold = _WHOT * self._ride, _WCOLD * self._ride
        return Setting(weights, weights, floor, tail, hot, cold, _everywhere(cut))


def aims_of(problem: FleetProblem) -> list[Aim]:
    """The one for the objective, and where it counts, the one for waiting."""
    if not problem.timed:
        return [EarlyEnd(problem)]
    return [InTime(problem), LittleWaiting(problem)][: 1 + problem.waits_count]
