"""The best route so far and the best bound so far."""

import math

import numpy as np

from etvsched.arrays import Ints
from etvsched.sequencing.costs.best_modes import route_cost, route_lateness
from etvsched.sequencing.model import Model
from etvsched.sequencing.precedence import legalised

_PRECISION = 1e-6
_RELATIVE_PRECISION = 1e-11


class Incumbent:
    def __init__(self, model: Model) -> None:
        self._model, problem = model, model.problem
        self.order = np.arange(problem.size)
        self.cost = math.inf
        self.feasible = False  # whether `order` keeps every hard deadline
        self.bound = float(np.minimum.reduceat(problem.duration, problem.first_mode[:-1]).sum())
        self.offer(np.lexsort((problem.due, problem.release)))

    @property
    def precision(self) -> float:
        """Costs that are closer than this count as equal."""
        return max(_PRECISION, _RELATIVE_PRECISION * self.cost)

    @property
    def cutoff(self) -> float:
        """Any route that is better costs less than this."""
        if not self.feasible:
            return math.inf
        step = 1.0 if self._model.whole_numbers else 0.0
        return self.cost - max(step - self.precision, self.precision)

    @property
    def proven(self) -> bool:
        return self.bound >= self.cutoff

    def offer(self, order: Ints) -> None:
        """Make `order` legal, and keep it if it is the best."""
        problem = self._model.problem
        order = legalised(self._model.links, order)
        cost = route_cost(problem, order)
        feasible = not problem.hard_deadlines or route_lateness(problem, order) == 0
        if (not feasible, cost) < (not self.feasible, self.cost):
            self.order, self.cost, self.feasible = order, cost, feasible

    def raise_bound(self, bound: float) -> None:
        """`bound` need only hold for the routes that are better than the best."""
        if self._model.whole_numbers:
            bound = float(np.ceil(bound - self.precision))
        self.bound = max(self.bound, bound)

    def learn(self, order: Ints | None, bound: float) -> None:
        """Take in the outcome of an attempt at a proof."""
        if order is not None:
            self.offer(order)
        self.raise_bound(bound)
