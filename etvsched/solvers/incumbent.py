"""The best solution that a search has found, with the best lower bound that it has proven."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from etvsched.model.proof import Overload, Proof
from etvsched.solvers.stopping import Stopping

Solution = TypeVar("Solution")

TIE = 1e-9  # relative: costs this close are equal
_NEVER = Stopping(math.inf)


class Cost(NamedTuple):
    """A lexicographic cost in seconds: the wait decides between equal objectives."""

    objective: float
    wait: float = 0.0  # summed over the tasks; 0 where waiting is not to count

    def beats(self, other: "Cost", tolerance: "Cost | None" = None) -> bool:
        """Whether it is lower. Differences within `tolerance`, by default rounding, are ties."""
        tolerance = tolerance or Cost(TIE * min(self.objective, other.objective), TIE * other.wait)
        if abs(self.objective - other.objective) > tolerance.objective:
            return self.objective < other.objective
        return self.wait < other.wait - tolerance.wait


@dataclass(frozen=True)
class Result(Generic[Solution]):
    """What every solver returns."""

    solution: Solution
    objective: float
    proof: Proof
    seconds: float  # of the search, without compiling


class Incumbent(Generic[Solution]):
    """Of equally good solutions it keeps the first. It reports progress to `stopping`."""

    def __init__(
        self, solution: Solution, cost: Cost, stopping: Stopping = _NEVER, precision: float = 0.0
    ) -> None:
        """`precision` is the seconds by which the bounds to come may fall short of exact."""
        self.solution, self.cost, self.bound = solution, cost, 0.0
        self._stopping, self._precision = stopping, precision

    @property
    def cutoff(self) -> float:
        """Any solution with a better objective costs less than this."""
        return self.cost.objective - max(self._precision, TIE * self.cost.objective)

    @property
    def proven(self) -> bool:
        """Whether the objective is optimal."""
        return self.bound >= self.cutoff

    @property
    def good_enough(self) -> bool:
        """Whether the objective is optimal, or within the gap at which the user would stop."""
        return self.proven or self.within_gap

    @property
    def within_gap(self) -> bool:
        """Whether the user would stop here, without a proof or any less waiting."""
        return self._stopping.close_enough(self.cost.objective, self.bound)

    def offer(self, solution: Solution, cost: Cost) -> bool:
        """Keep the solution if it is the best so far, and return whether it was."""
        if better := self._is_better(cost):
            self.solution, self.cost = solution, cost
            self._report()
        return better

    def raise_bound(self, bound: float) -> None:
        """Take in a lower bound. It need only hold for solutions that are better than the best."""
        if bound > self.bound:
            self.bound = bound
            self._report()

    def result(
        self, seconds: float, least_tardiness: float = 0.0, overloads: Sequence[Overload] = ()
    ) -> Result[Solution]:
        """The answer, after a search of so many seconds."""
        objective, optimal = self.cost.objective, bool(self.proven)
        bound = objective if optimal else float(self.bound)
        proof = Proof(bound, optimal, self._stopping.seconds, least_tardiness, overloads)
        return Result(self.solution, objective, proof, seconds)

    def _is_better(self, cost: Cost) -> bool:
        return cost.beats(self.cost)

    def _report(self) -> None:
        self._stopping.tell(self.cost.objective, min(self.bound, self.cost.objective))
