"""The solver for a lone ETV under no rule but releases, due times and precedence."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.launch import MOST_PLAIN_JOBS
from etvsched.model.checking.order import check_order
from etvsched.model.proof import Overload
from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.model.timing.timer import schedule_of
from etvsched.solvers.formulation import assignment_of, formulate
from etvsched.solvers.incumbent import Result
from etvsched.solvers.interface import Minimiser, OrderSolver, planned_first
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.problem import Decision, Problem
from etvsched.solvers.sequencing.costs.best_modes import best_modes
from etvsched.solvers.sequencing.formulation import narrow
from etvsched.solvers.stopping import Stopping

# The searches are imported where they start: `score` needs none of them.
if TYPE_CHECKING:
    from etvsched.compiled.parallel_compile import WarmUp
    from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys

_START_SECONDS_PER_TASK = 1e-4  # for the first orders and bounds, before any annealing


class SequencingSolver(OrderSolver):
    """An order settles all else, since the best gates follow from it (docs/solver.md)."""

    supports = frozenset()

    @cached_property
    def problem(self) -> Problem:
        return formulate(self.scenario)

    @property
    def narrowed(self) -> SequencingProblem:
        return _narrowed(self)

    def solve(self, stopping: Stopping, start: Route | None = None) -> Result[Schedule]:
        from etvsched.solvers.sequencing.solve import solve

        found = solve(self.narrowed, stopping, start=self._order_of(start) if start else None)
        (now,), proof = self.scenario.state.free, found.proof  # its clock started then
        overloads = [Overload(begin + now, end + now, work) for begin, end, work in proof.overloads]
        proof = replace(proof, lower_bound=proof.lower_bound + now, overloads=overloads)
        return Result(self.time(found.solution), found.objective + now, proof, found.seconds)

    def complete(self, given: Route) -> Schedule:
        order = self._order_of(given)
        check_order(self.scenario, order.tolist())
        return self.time(order)

    def random_keys(self) -> "SequenceKeys":
        return _keys_of(self)

    def decode(self, keys: Floats) -> Schedule:
        return self.time(self.random_keys().order_of(keys))

    def time(self, order: Ints | Sequence[int]) -> Schedule:
        """The schedule of a legal order of the jobs, through the best gates."""
        scenario, tasks = self.scenario, [self.scenario.tasks[job] for job in order]
        gates = self.problem.modes["gate"][best_modes(self.narrowed, np.asarray(order))].tolist()
        names = [assignment_of(scenario, t, 0, g).gate for t, g in zip(tasks, gates, strict=True)]
        return schedule_of(scenario, Route([task.id for task in tasks], names))

    @staticmethod
    def replan(problem: Problem, last_plan: Mapping[int, int], new_jobs: int) -> list[Decision]:
        from etvsched.solvers.sequencing.improve import REPLAN_WORK, improve

        narrowed = narrow(problem)
        order = legal_order(problem, planned_first(problem, last_plan))
        return _decisions(narrowed, improve(narrowed, order, REPLAN_WORK * new_jobs))

    @staticmethod
    def plan_with(problem: Problem, minimise: Minimiser) -> list[Decision]:
        from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys

        keys = SequenceKeys(narrowed := narrow(problem))
        return _decisions(narrowed, keys.order_of(minimise(keys)))

    def warm_ups(self, seconds: float = math.inf) -> list["WarmUp"]:
        if len(self.scenario.tasks) <= MOST_PLAIN_JOBS:  # it may need no kernel at all
            return []
        from etvsched.solvers.sequencing import precompile

        has_time = seconds > _START_SECONDS_PER_TASK * len(self.scenario.tasks)
        return precompile.for_solve(has_time and any(task.release for task in self.scenario.tasks))

    def precompile_replan(self) -> None:
        from etvsched.solvers.sequencing import precompile

        precompile.warm_up(self.problem.timed)

    def _order_of(self, route: Route) -> Ints:
        return np.array([self.scenario.index_of[task_id] for task_id in route.ids], np.int64)


def _decisions(problem: SequencingProblem, order: Ints) -> list[Decision]:
    modes = best_modes(problem, order).tolist()
    return [Decision(0, job, mode) for job, mode in zip(order.tolist(), modes, strict=True)]


# Trials come problem by problem, and the matrices can be large: keep those of the last one only.
@lru_cache(maxsize=1)
def _narrowed(solver: SequencingSolver) -> SequencingProblem:
    return narrow(solver.problem)


@lru_cache(maxsize=1)
def _keys_of(solver: SequencingSolver) -> "SequenceKeys":
    from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys

    keys = SequenceKeys(solver.narrowed)
    keys.order_of(np.zeros(solver.problem.size))  # compiles it before any worker is forked
    return keys
