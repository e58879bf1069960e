"""A terminal in the middle of a shift, as a problem. Every schedule passes the checker here."""

from collections.abc import Collection
from typing import NoReturn

from etvsched.arrays import Floats
from etvsched.compiled.parallel_compile import WarmUp
from etvsched.errors import InputError
from etvsched.experiment.cases.problem import TrialProblem
from etvsched.experiment.store.record import CARRY_ON, Outcome
from etvsched.model.checking.checker import check
from etvsched.model.previous import Replan
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.replanning.replanner import Replanner
from etvsched.solvers.stopping import Stopping


class ReplanProblem(TrialProblem):
    """It serves `solve` and `score`. Its routes cover the whole day, and share their past."""

    has_tasks, baseline = True, CARRY_ON
    scenario: Scenario

    def __init__(self, scenario: Scenario, replan: Replan) -> None:
        """Raises InputError if the begun tasks cannot be the scenario's."""
        self.scenario, self._replanner = scenario, Replanner(scenario, *replan)

    @property
    def size(self) -> int:
        return len(self.scenario.tasks)

    def objective(self) -> NoReturn:
        raise InputError("only solve and score start from a previous schedule")

    def conclude(self, x: Floats, cost: float) -> Outcome:
        self.objective()

    def warnings(self) -> list[str]:
        return self._replanner.past.warnings()

    def warm_up(self, algorithms: Collection[str]) -> None:
        if solver := self._replanner.solver:
            solver.precompile()

    def solver_warm_ups(self, seconds: float) -> list[WarmUp]:
        return solver.warm_ups(seconds) if (solver := self._replanner.solver) else []

    def solve(self, stopping: Stopping, start: Route | None = None) -> Outcome:
        found = self._replanner.solve(stopping)
        outcome = self._checked(found.solution)
        return outcome.with_proof(found.proof, stopping.seconds, found.seconds)

    def score(self, given: Route) -> Outcome:
        """The previous plan itself, whose tasks `given` lists."""
        return self._checked(self._replanner.as_planned())

    def table_order(self) -> Outcome:
        """What a replan is compared with is carrying on."""
        return self._checked(self._replanner.carried_on)

    def _checked(self, schedule: Schedule) -> Outcome:
        return Outcome(check(self.scenario, schedule).objective, schedule.route)
