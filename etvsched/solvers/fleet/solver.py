"""The general solver for tasks that have their slots: any number of ETVs, under every rule."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.parallel_compile import WarmUp
from etvsched.model.checking.order import check_order, check_sequence
from etvsched.model.rail import Assignment
from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.model.timing.given import are_few, complete
from etvsched.model.timing.timer import time_operations
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.fleet import precompile
from etvsched.solvers.fleet.arrays import SearchData
from etvsched.solvers.fleet.construction import first_plan, plan_like, soonest_etvs
from etvsched.solvers.fleet.goals import goals_of
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.fleet.rolling import RollingAnnealer
from etvsched.solvers.fleet.solve import solve
from etvsched.solvers.formulation import assignment_of, formulate
from etvsched.solvers.incumbent import Result
from etvsched.solvers.interface import Minimiser, OrderSolver, planned_first
from etvsched.solvers.problem import Decision, Problem
from etvsched.solvers.stopping import Stopping

if TYPE_CHECKING:
    from etvsched.solvers.fleet.random_keys import FleetKeys

_RELAXED_SHARE = 0.2  # of the time, at most, for a lone ETV's problem without its rules
_RELAXED_SECONDS_PER_JOB = 0.005  # with less time than this, a start that is given must do
# The work of `replan`, in moves of the annealing
_MOVES_PER_NEW_JOB = 6_000  # a few milliseconds
_MOVES_PER_PAIR = 40  # of jobs, at most: more only tries the same moves again


class FleetSolver(OrderSolver):
    """It chooses each task's ETV, gate and time (docs/solver.md)."""

    supports = frozenset({"fleet", "clearing", "outages", "penalties"})

    @cached_property
    def problem(self) -> Problem:
        return formulate(self.scenario)

    def solve(self, stopping: Stopping, start: Route | None = None) -> Result[Schedule]:
        self.precompile()
        clock, data = Deadline(stopping.seconds, stopping.event), SearchData.of(self.problem)
        like_start = self._plan_like(start, data) if start else None
        plan = first_plan(self.problem, data).or_better(like_start)
        brief = start and stopping.seconds < _RELAXED_SECONDS_PER_JOB * self.problem.size
        if self.problem.etvs > 1 or brief:
            return solve(plan, self.time, stopping, clock)
        relaxed = self._without_rules(replace(stopping, seconds=_RELAXED_SHARE * clock.left), plan)
        plan = plan.or_better(plan_like(self.problem, data, relaxed.solution, {}, {}))
        bound = relaxed.proof.lower_bound + self.scenario.state.free[0]
        return solve(plan, self.time, stopping, clock, bound)

    def complete(self, given: Route) -> Schedule:
        scenario = self.scenario
        is_open = scenario.has_delaying_rules and not (given.gates or given.load_starts)
        if is_open and not are_few(self._option_counts()):
            given = self._by_list_scheduling(given)
        return complete(scenario, given)

    def random_keys(self) -> "FleetKeys":
        return _keys_of(self)

    def decode(self, keys: Floats) -> Schedule:
        return self.time(self.random_keys().plan_of(keys))

    def time(self, plan: Plan) -> Schedule:
        """The plan with its ETVs' moves. With three ETVs or more, it may then end later."""
        # A plan may put a job off until after an outage, which the order alone does not show.
        starts = plan.log["start"].tolist() if len(plan.problem.etv_outages) else ()
        return time_operations(self.scenario, self._assignments(plan), plan.jobs.tolist(), starts)

    def warm_ups(self, seconds: float = math.inf) -> list[WarmUp]:
        return precompile.for_solve(self.problem)

    @staticmethod
    def replan(problem: Problem, last_plan: Mapping[int, int], new_jobs: int) -> list[Decision]:
        data, annealer = SearchData.of(problem), RollingAnnealer()
        best = first_plan(problem, data)
        if last_plan:
            order = planned_first(problem, last_plan)
            best = best.or_better(plan_like(problem, data, order, last_plan, {}))
        moves = min(_MOVES_PER_NEW_JOB * new_jobs / problem.size, _MOVES_PER_PAIR * problem.size)
        for goal in goals_of(problem):
            best = best.or_better(annealer.improve(best, goal, moves))
        return best.decisions

    @staticmethod
    def plan_with(problem: Problem, minimise: Minimiser) -> list[Decision]:
        from etvsched.solvers.fleet.random_keys import FleetKeys

        keys = FleetKeys(problem)
        return keys.plan_of(minimise(keys)).decisions

    def precompile_replan(self) -> None:
        precompile.for_replan(self.problem)

    def _without_rules(self, stopping: Stopping, start: Plan) -> Result[Ints]:
        """The sequencing solver's order for a lone ETV. Its bound holds under the rules too."""
        from etvsched.solvers.sequencing.formulation import narrow
        from etvsched.solvers.sequencing.solve import solve as sequence

        order = np.array([decision.job for decision in start.decisions])
        return sequence(narrow(self.problem), replace(stopping, on_progress=None), order)

    def _option_counts(self) -> list[int]:
        etvs = np.bitwise_count(self.problem.modes["etvs"]).astype(np.int64)
        return list(np.add.reduceat(etvs, self.problem.first_mode[:-1]).tolist())

    def _by_list_scheduling(self, given: Route) -> Route:
        """The route with the gates, and the ETVs if it has none, that finish each task soonest."""
        scenario, problem, data = self.scenario, self.problem, SearchData.of(self.problem)
        order = np.array([scenario.index_of[task_id] for task_id in given.ids], np.int64)
        if given.etvs:  # each ETV's own order is all that counts then
            check_sequence(scenario.ids, (), order.tolist(), lambda *_: "")
        else:
            check_order(scenario, order.tolist())
        etvs = np.array(given.etvs) - 1 if given.etvs else soonest_etvs(problem, data, order)[order]
        plan = plan_like(problem, data, order, dict(zip(order, etvs, strict=True)), {})
        chosen = list(map(self._assignments(plan).__getitem__, order))
        gates = [each.gate for each in chosen]
        return replace(given, gates=gates, etvs=given.etvs or [each.etv for each in chosen])

    def _assignments(self, plan: Plan) -> list[Assignment]:
        """By job."""
        loadings = plan.log[plan.steps[:, 0]]
        choices = loadings["etv"].tolist(), plan.problem.modes["gate"][loadings["mode"]].tolist()
        by_job = zip(self.scenario.tasks, *choices, strict=True)
        return [assignment_of(self.scenario, *choice) for choice in by_job]

    def _plan_like(self, route: Route, data: SearchData) -> Plan:
        scenario, order = self.scenario, [self.scenario.index_of[each] for each in route.ids]
        etvs = {job: etv - 1 for job, etv in zip(order, route.etvs, strict=False)}
        gates = {
            job: list(scenario.gates_of_kind(scenario.tasks[job])).index(gate)
            for job, gate in zip(order, route.gates, strict=False)
        }
        return plan_like(self.problem, data, np.array(order), etvs, gates)


# Trials come problem by problem: keep the arrays of the last one only.
@lru_cache(maxsize=1)
def _keys_of(solver: FleetSolver) -> "FleetKeys":
    from etvsched.solvers.fleet.random_keys import FleetKeys

    keys = FleetKeys(solver.problem)
    keys.plan_of(np.zeros(solver.problem.size))  # compiles it before any worker is forked
    return keys
