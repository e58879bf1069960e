"""A terminal with its tasks, as a problem for trials. Every schedule passes the checker here."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from etvsched.arrays import Floats
from etvsched.experiment.cases.problem import TrialProblem, verified
from etvsched.experiment.store.record import EXACT, Outcome, RunSummary
from etvsched.model.checking.checker import check
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.solvers.choice import solver_for
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.stopping import Stopping

# The simulation is imported where it starts: `score` needs none of it.
if TYPE_CHECKING:
    from etvsched.compiled.parallel_compile import WarmUp
    from etvsched.simulation.draws import Draws
    from etvsched.simulation.policies.choice import PolicyChoice
    from etvsched.swarm.landscape import Objective

_SHARE_FOR_A_START = 0.5  # of the time limit, at most


class TerminalProblem(TrialProblem):
    has_tasks = True
    scenario: Scenario

    def __init__(self, scenario: Scenario) -> None:
        """Raises InputError if the loads cannot all find room."""
        self.scenario, self.solver = scenario, solver_for(scenario)

    @property
    def size(self) -> int:
        return len(self.scenario.tasks)

    def objective(self) -> "Objective":
        return self.solver.random_keys()

    def conclude(self, x: Floats, cost: float) -> Outcome:
        outcome = self._checked(self.solver.decode(x))
        # Three ETVs or more may need longer to give way than the separation times allow for.
        delayed = len(self.scenario.starts) > 2 and outcome.result > cost
        return outcome if delayed else verified(cost, outcome)

    def warm_up(self, algorithms: Collection[str]) -> None:
        if EXACT in algorithms:
            self.solver.precompile()
        if "replan" in algorithms:
            from etvsched.simulation.simulate import planner_of

            planner_of(self.solver).precompile_replan()

    def solver_warm_ups(self, seconds: float) -> list["WarmUp"]:
        return self.solver.warm_ups(seconds)

    def caveats_of_search(self) -> list[str]:
        same_slots = (
            "every algorithm is given the same slots, chosen beforehand (the nearest free one for "
            "each store); gaps are to a bound over every choice of slots"
        )
        return [same_slots] * self.solver.chooses_slots

    def solve(self, stopping: Stopping, start: Route | None = None) -> Outcome:
        clock = Deadline(stopping.seconds, stopping.event)
        if start is None and self.solver.chooses_slots:
            from etvsched.simulation.simulate import dispatched_start

            start = dispatched_start(self.solver, clock.part(_SHARE_FOR_A_START))
        spent = clock.elapsed
        found = self.solver.solve(
            replace(stopping, seconds=max(stopping.seconds - spent, 0)), start
        )
        outcome = verified(found.objective, self._checked(found.solution))
        return outcome.with_proof(found.proof, stopping.seconds, spent + found.seconds)

    def score(self, given: Route) -> Outcome:
        return self._checked(self.solver.complete(given))

    def table_order(self) -> Outcome:
        return self._checked(self.solver.table_order())

    def simulate(
        self, policy: "PolicyChoice", notice: float, draws: "Draws | None" = None
    ) -> Outcome:
        from etvsched.simulation.simulate import simulate

        schedule, seconds, actuals, turned_out = simulate(self.solver, policy, notice, draws)
        figures = schedule.makespan, schedule.total_tardiness, schedule.mean_wait
        return Outcome(
            check(turned_out, schedule).objective,
            schedule.route,
            seconds=sum(seconds),
            slowest_decision=max(seconds, default=0.0),
            summary=RunSummary(*figures, list(schedule.late_tasks)),
            actuals=actuals,
        )

    def _checked(self, schedule: Schedule) -> Outcome:
        return Outcome(check(self.scenario, schedule).objective, schedule.route)
