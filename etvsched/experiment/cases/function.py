"""A function of a point: a benchmark's, or a user's own."""

from dataclasses import dataclass

from etvsched.arrays import Floats
from etvsched.experiment.cases.problem import TrialProblem
from etvsched.experiment.store.record import Outcome, Search
from etvsched.swarm.landscape import Objective
from etvsched.swarm.user_function import UserFunction


@dataclass(frozen=True, eq=False)
class FunctionProblem(TrialProblem):
    function: Objective

    @property
    def size(self) -> int:
        return len(self.function.bounds[0])

    def objective(self) -> Objective:
        return self.function

    @property
    def users_function(self) -> UserFunction | None:
        return self.function if isinstance(self.function, UserFunction) else None

    def conclude(self, x: Floats, cost: float) -> Outcome:
        return Outcome(cost, search=Search(x=x))
