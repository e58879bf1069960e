"""The best route so far and the best bound so far."""

import math

import numpy as np

from etvsched.arrays import Ints
from etvsched.solvers.precedence import legalised
from etvsched.solvers.sequencing.bounds.overload import Overloading
from etvsched.solvers.sequencing.costs.best_modes import best_route
from etvsched.solvers.sequencing.costs.ways import TIE
from etvsched.solvers.sequencing.model import Model
from etvsched.solvers.sequencing.scale import EXACT_INTEGERS, Scaled
from etvsched.solvers.stopping import Stopping

_PRECISION = 1e-6
_RELATIVE_PRECISION = 1e-11, 2.5e-10  # it is no finer than the first, nor coarser than the second
_WHOLE_PRECISION = 0.25
_SAME_COST = 0.1  # of the precision
_NEVER = Stopping(math.inf)


class OutOfScaleError(Exception):
    """A route is so cheap that the bounds found so far are too coarse for it."""

    def __init__(self, order: Ints, cost: float) -> None:
        self.order, self.cost = order, cost


class Incumbent:
    """Of equally cheap routes it keeps the first, or if `prompt` the one that waits least."""

    def __init__(
        self, model: Model, prompt: bool, scale: Scaled | None = None, stopping: Stopping = _NEVER
    ) -> None:
        problem = model.problem
        self._model, self._scale, self._stopping = model, scale or Scaled(problem), stopping
        self.prompt = prompt
        self.overloading = Overloading(0.0, [])
        self.order = np.arange(problem.size)
        self.cost = self.waiting = math.inf
        self.feasible = False  # whether `order` keeps every hard deadline
        self.bound = float(np.minimum.reduceat(problem.duration, problem.first_mode[:-1]).sum())

    @property
    def precision(self) -> float:
        """Costs that are closer than this count as equal."""
        finest, coarsest = (share * self.cost for share in _RELATIVE_PRECISION)
        precision = min(max(_PRECISION, finest), coarsest)
        return min(precision, _WHOLE_PRECISION) if self._whole else precision

    @property
    def cutoff(self) -> float:
        """Any route that is better costs less than this."""
        if not self.feasible:
            return math.inf
        return self.cost - (1 - _WHOLE_PRECISION if self._whole else self.precision)

    @property
    def proven(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def good_enough(self) -> bool:
        return self.proven or (self.feasible and self._stopping.close_enough(self.cost, self.bound))

    @property
    def gain_needed(self) -> float:
        """For the route to be good enough."""
        allowed = self.bound * (self._stopping.gap_percent or 0.0) / 100
        return self.cost - self.bound - max(allowed, self.precision)

    def offer(self, order: Ints) -> None:
        """Make `order` legal, and keep it if it is the best."""
        problem = self._model.problem
        order = legalised(self._model.links, order)
        route = best_route(problem, order)
        feasible = not problem.hard_deadlines or route.tardiness == 0
        tied = (
            math.isfinite(self.cost) and abs(route.cost - self.cost) <= _SAME_COST * self.precision
        )
        if feasible != self.feasible:
            better = feasible
        elif tied:
            better = self.prompt and route.waiting < self.waiting
        else:
            better = route.cost < self.cost
        if not better:
            return
        self.order, self.feasible, self.waiting = order, feasible, route.waiting
        self.cost = min(route.cost, self.cost) if tied else route.cost  # so that ties cannot creep
        unseen = problem.timed * (problem.size + 1) * problem.lateness_weight * TIE
        if feasible and 0 < route.cost + unseen < self._scale.least_cost:
            raise OutOfScaleError(order, self._scale.original(route.cost + unseen))
        self._tell()

    def raise_bound(self, bound: float) -> None:
        """`bound` need only hold for the routes that are better than the best."""
        if self._whole:
            bound = float(np.ceil(bound - self.precision))
        if bound > self.bound:
            self.bound = bound
            self._tell()

    def learn(self, order: Ints | None, bound: float) -> None:
        """Take in the outcome of an attempt at a proof."""
        if order is not None:
            self.offer(order)
        self.raise_bound(bound)

    @property
    def _whole(self) -> bool:
        return self._model.whole_numbers and self.cost < EXACT_INTEGERS

    def _tell(self) -> None:
        if self.feasible:
            original = self._scale.original
            self._stopping.tell(original(self.cost), original(min(self.bound, self.cost)))
