"""The best route so far and the best bound so far."""

import math

import numpy as np

from etvsched.compiled import Ints
from etvsched.sequencing.model import Model
from etvsched.sequencing.modes import route_cost, route_lateness
from etvsched.sequencing.precedence import legal_order

_PRECISION = 1e-6
_RELATIVE_PRECISION = 1e-11


class Incumbent:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.order = np.arange(model.problem.size)
        self.cost = math.inf
        self.feasible = False  # whether `order` keeps every hard deadline
        self.bound = 0.0
        self.offer(np.lexsort((model.problem.due, model.problem.release)))

    @property
    def precision(self) -> float:
        """Costs that are closer than this count as equal."""
        return max(_PRECISION, _RELATIVE_PRECISION * self.cost)

    @property
    def cutoff(self) -> float:
        """Any route that is better costs less than this."""
        if not self.feasible:
            return math.inf
        return self.cost - (1 - self.precision if self._model.whole_numbers else self.precision)

    @property
    def proven(self) -> bool:
        return self.bound >= self.cutoff

    def offer(self, order: Ints | None) -> None:
        """Make `order` legal, and keep it if it is the best."""
        if order is None:
            return
        problem = self._model.problem
        order = legal_order(problem, order)
        cost = route_cost(problem, order)
        feasible = not problem.hard_deadlines or route_lateness(problem, order) == 0
        if (not feasible, cost) < (not self.feasible, self.cost):
            self.order, self.cost, self.feasible = order, cost, feasible

    def raise_bound(self, bound: float) -> None:
        """`bound` need only hold for the routes that are better than the best."""
        self.bound = max(self.bound, bound)
