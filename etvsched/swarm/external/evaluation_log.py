"""An external algorithm's evaluations, best point and convergence curve."""

import math
from bisect import bisect_left

import numpy as np

from etvsched.algorithms import evaluations_of_abc
from etvsched.arrays import Floats
from etvsched.swarm import trial
from etvsched.swarm.progress import ROUNDING_NOISE
from etvsched.swarm.search import CurvePoint, Minimum
from etvsched.swarm_settings import SwarmSettings

_MAX_EVALUATIONS = 2**31 - 1  # the budget under a time limit; C libraries take no more


class EvaluationLog:
    """The record of one trial. An external algorithm's iterations are unknown, so they are counted
    in ABC's evaluations: one for each source in iteration 0, and two in every other.
    """

    def __init__(self, settings: SwarmSettings) -> None:
        self._sources = settings.swarm_size // 2
        self.budget = settings.evaluations or self._evaluations_by(settings.iterations)
        if settings.seconds:
            self.budget = _MAX_EVALUATIONS
        self.used = 0
        self.outside = 0  # of those used, the points that were outside the bounds
        self._best_x: Floats | None = None
        self._best_cost = self._converged_cost = math.inf
        self._converged_at = 0
        self._marks: list[int] = trial.begin(settings, 0, 2 * self._sources).marks.tolist()
        self._best_by_mark = np.full(len(self._marks) + 1, np.inf)

    @property
    def is_empty(self) -> bool:
        return self._best_x is None

    def enter(self, points: Floats, costs: Floats, inside: np.ndarray) -> None:
        """Record `points` (n, dim) and `costs` (n,). One not `inside` the bounds costs inf."""
        if self._best_x is None and inside.any():  # a point even if every cost is infinite
            self._best_x = points[inside.argmax()].copy()
        for row in (costs < self._best_cost).nonzero()[0].tolist():
            if costs[row] < self._best_cost:
                self._improve(points[row], float(costs[row]), self.used + row + 1)
        self.used += len(points)
        self.outside += len(points) - int(np.count_nonzero(inside))

    def minimum(self, seconds: float) -> Minimum:
        assert self._best_x is not None
        last = CurvePoint(self._iteration_of(self.used), self.used, self._best_cost)
        costs = np.minimum.accumulate(self._best_by_mark).tolist()
        earlier = (
            CurvePoint(mark, self._evaluations_by(mark), cost)
            for mark, cost in zip(self._marks, costs, strict=False)
            if mark < last.iteration
        )
        return Minimum(
            x=self._best_x,
            cost=self._best_cost,
            iterations=last.iteration,
            evaluations=self.used,
            convergence_iteration=self._converged_at,
            seconds=seconds,
            curve=(*earlier, last),
            outside=self.outside,
        )

    def _improve(self, x: Floats, cost: float, evaluation: int) -> None:
        iteration = self._iteration_of(evaluation)
        self._best_x, self._best_cost = x.copy(), cost
        self._best_by_mark[bisect_left(self._marks, iteration)] = cost
        if self._converged_cost - cost >= ROUNDING_NOISE * abs(cost):
            self._converged_at, self._converged_cost = iteration, cost

    def _evaluations_by(self, iteration: int) -> int:
        return evaluations_of_abc(2 * self._sources, iteration)

    def _iteration_of(self, evaluation: int) -> int:
        return (evaluation + self._sources - 1) // (2 * self._sources)
