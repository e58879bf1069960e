"""The incumbent of the sequencing solver: the best order so far, and the best lower bound."""

import math
from dataclasses import replace

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.proof import Overload
from etvsched.solvers.incumbent import Cost, Incumbent, Result
from etvsched.solvers.precedence import legalised
from etvsched.solvers.sequencing.bounds.overload import Overloading
from etvsched.solvers.sequencing.costs.best_modes import evaluate_order
from etvsched.solvers.sequencing.costs.mode_table import TIE
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.scale import EXACT_INTEGERS, Scaled
from etvsched.solvers.stopping import Stopping

_PRECISION = 1e-6
_RELATIVE_PRECISION = 1e-11, 2.5e-10  # it is no finer than the first, nor coarser than the second
_WHOLE_PRECISION = 0.25  # where every objective is an integer
_SAME_COST = 0.1  # of the precision


class OutOfScaleError(Exception):
    """An order is so cheap that the problem must be scaled anew. `cost` is in original units."""

    def __init__(self, order: Ints, cost: float) -> None:
        self.order, self.cost = order, cost


class BestOrder(Incumbent[Ints]):
    """An incumbent in the units of `scale`. An order that keeps every hard deadline comes first.

    Of orders with equal objectives it keeps the first, or with `minimise_wait` the least wait.
    """

    def __init__(
        self, data: ProblemData, minimise_wait: bool, scale: Scaled, stopping: Stopping
    ) -> None:
        problem = data.problem
        super().__init__(np.arange(problem.size), Cost(math.inf), stopping)
        self._data, self._scale, self.minimise_wait = data, scale, minimise_wait
        self._own_objective = math.inf  # of `solution`; `cost` keeps the lowest of those that tie
        self.overloading = Overloading(0.0, [])
        self.feasible = False  # whether `solution` keeps every hard deadline
        self.bound = float(np.minimum.reduceat(problem.duration, problem.first_mode[:-1]).sum())

    @property
    def precision(self) -> float:
        """By how much a bound may fall short of the objective and still prove it."""
        finest, coarsest = (share * self.cost.objective for share in _RELATIVE_PRECISION)
        precision = min(max(_PRECISION, finest), coarsest)
        return min(precision, _WHOLE_PRECISION) if self._whole else precision

    @property
    def cutoff(self) -> float:
        margin = 1 - _WHOLE_PRECISION if self._whole else self.precision
        return self.cost.objective - margin if self.feasible else math.inf

    @property
    def good_enough(self) -> bool:
        return super().good_enough if self.feasible else self.proven

    @property
    def gain_needed(self) -> float:
        """By how much the objective must fall to be `good_enough`."""
        allowed = self.bound * (self._stopping.gap_percent or 0.0) / 100
        return self.cost.objective - self.bound - max(allowed, self.precision)

    def offer_order(self, order: Ints) -> None:
        """Repair the precedence of `order`, evaluate it, and keep it if it is the best."""
        problem = self._data.problem
        order = legalised(self._data.links, order)
        found = evaluate_order(problem, order)
        feasible = not problem.hard_deadlines or found.tardiness == 0
        if self.feasible and not feasible:
            return
        if feasible and not self.feasible:
            self.feasible, self.cost = True, Cost(math.inf)
        cost = Cost(found.cost, found.waiting if self.minimise_wait else 0.0)
        if not self._is_better(cost):
            return
        # Tardiness within TIE counts as none, so the true cost may be this much.
        most = found.cost + problem.timed * (problem.size + 1) * problem.lateness_weight * TIE
        if feasible and 0 < most < self._scale.least_cost:
            raise OutOfScaleError(order, self._scale.original(most))
        self._own_objective = found.cost
        # The lower of two tied objectives stays, so that a chain of ties cannot creep upwards.
        self.offer(order, cost._replace(objective=min(found.cost, self.cost.objective)))

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(float(np.ceil(bound - self.precision)) if self._whole else bound)

    def record(self, order: Ints | None, bound: float) -> None:
        """Take in the order, if any, and the lower bound that an exact method returned."""
        if order is not None:
            self.offer_order(order)
        self.raise_bound(bound)

    def unscaled_result(self, seconds: float) -> Result[Ints]:
        """The answer in the problem's original units, after a search of so many seconds."""
        original, (tardiness, overloads) = self._scale.original, self.overloading
        overloads = [Overload(*map(original, each)) for each in overloads]
        proof = self.result(seconds, original(tardiness), overloads).proof
        objective = original(self._own_objective)
        bound = objective if proof.optimal else original(proof.lower_bound)
        return Result(self.solution, objective, replace(proof, lower_bound=bound), seconds)

    @property
    def _whole(self) -> bool:
        return self._data.whole_numbers and self.cost.objective < EXACT_INTEGERS

    def _is_better(self, cost: Cost) -> bool:
        tie = _SAME_COST * self.precision if math.isfinite(self.cost.objective) else 0.0
        return cost.beats(self.cost, Cost(tie, 0.0))

    def _report(self) -> None:
        if self.feasible:
            original, objective = self._scale.original, self.cost.objective
            self._stopping.tell(original(objective), original(min(self.bound, objective)))
