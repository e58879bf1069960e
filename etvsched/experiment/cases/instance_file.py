"""A public sequencing instance, as a problem for trials. It has an order but no schedule."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.errors import InputError
from etvsched.experiment.cases.problem import TrialProblem, verified
from etvsched.experiment.store.record import Outcome
from etvsched.model.checking.order import check_sequence
from etvsched.model.instance import Instance
from etvsched.model.route import Route
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.sequencing.costs.best_modes import route_cost, route_tardiness
from etvsched.solvers.stopping import Stopping

# The searches are imported where they start: `score` needs none of them.
if TYPE_CHECKING:
    from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys


class InstanceProblem(TrialProblem):
    has_tasks = True

    def __init__(self, instance: Instance) -> None:
        self._instance, self._problem = instance, instance.problem

    @property
    def size(self) -> int:
        return self._problem.size

    def objective(self) -> "SequenceKeys":
        return self._keys

    def conclude(self, x: Floats, cost: float) -> Outcome:
        return verified(cost, self._time(self._keys.order_of(x)))

    def caveats_of_search(self) -> list[str]:
        weight = self._problem.lateness_weight
        soft = f"a swarm cannot keep hard windows, so its result includes {weight:g} × its lateness"
        return [soft] * self._problem.hard_deadlines

    def solve(self, stopping: Stopping, start: Route | None = None) -> Outcome:
        from etvsched.solvers.sequencing.solve import solve

        found = solve(self._problem, stopping, start=self._order_of(start) if start else None)
        outcome = verified(found.objective, self._time(found.solution))
        return outcome.with_proof(found.proof, stopping.seconds, found.seconds)

    def score(self, given: Route) -> Outcome:
        instance, problem, order = self._instance, self._problem, self._order_of(given)
        pairs = problem.precedence.tolist()
        check_sequence(instance.ids, pairs, order.tolist(), lambda *_: "the file says so")
        if problem.hard_deadlines and (late := route_tardiness(problem, order)):
            raise InputError(
                f"the route misses the hard time windows of {instance.name} by {late:g}"
            )
        return self._time(order)

    def table_order(self) -> Outcome:
        return self._time(legal_order(self._problem, np.arange(self.size)))

    @cached_property
    def _keys(self) -> "SequenceKeys":
        from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys

        keys = SequenceKeys(self._problem)
        keys.order_of(np.zeros(self.size))  # compiles it before any worker is forked
        return keys

    def _order_of(self, route: Route) -> Ints:
        job_of = {task_id: job for job, task_id in enumerate(self._instance.ids)}
        return np.array([job_of[task_id] for task_id in route.ids], np.int64)

    def _time(self, order: Ints) -> Outcome:
        ids = [self._instance.ids[job] for job in order]
        return Outcome(float(route_cost(self._problem, order)), Route(ids))
