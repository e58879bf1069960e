"""What one ETV and an instance file share: the answer is one order of a sequencing problem."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.experiment.cases.subject import Subject, held_to
from etvsched.experiment.store.record import Outcome
from etvsched.model.route import Route
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.stopping import Stopping

# The searches are imported where they start: `score` needs none of them.
if TYPE_CHECKING:
    from etvsched.solvers.random_keys.sequences import SequenceKeys


class OneRoute(Subject):
    has_tasks = True

    def __init__(self, ids: tuple[str, ...]) -> None:
        self._job_of = {task_id: job for job, task_id in enumerate(ids)}

    @abstractmethod
    def formulate(self) -> SequencingProblem:
        """Job j is the task with the j-th id."""

    @abstractmethod
    def time(self, order: Ints) -> Outcome:
        """By the plain timer."""

    @property
    def problem(self) -> SequencingProblem:
        return _problem_of(self)

    @property
    def size(self) -> int:
        return len(self._job_of)

    def order_of(self, route: Route) -> Ints:
        return np.array([self._job_of[task_id] for task_id in route.ids], np.int64)

    def objective(self) -> "SequenceKeys":
        return _keys_of(self)

    def conclude(self, x: Floats, cost: float) -> Outcome:
        return held_to(cost, self.time(self.objective().order_of(x)))

    def warm_up(self, algorithms: Collection[str]) -> None:
        if "replan" in algorithms:  # `solve` loads what it needs, off its clock
            from etvsched.solvers.sequencing import precompile

            precompile.warm_up(self.problem)

    def solve(self, stopping: Stopping, start: Route | None = None) -> Outcome:
        from etvsched.solvers.sequencing import solve as exact

        order = self.order_of(start) if start else None
        found = exact.solve(self.problem, stopping, start=order)
        outcome = held_to(found.objective, self.time(found.solution))
        bound = outcome.result if found.proof.optimal else found.proof.lower_bound
        proof = replace(found.proof, lower_bound=bound, overloads=tuple(found.proof.overloads))
        return replace(outcome, seconds=found.seconds, proof=proof)

    def score(self, given: Route) -> Outcome:
        return self.time(self.order_of(given))

    def table_order(self) -> Outcome:
        return self.time(legal_order(self.problem, np.arange(self.size)))


# Trials come case by case, and the matrices can be large: keep those of the last subject only.
@lru_cache(maxsize=1)
def _problem_of(subject: OneRoute) -> SequencingProblem:
    return subject.formulate()


@lru_cache(maxsize=1)
def _keys_of(subject: OneRoute) -> "SequenceKeys":
    from etvsched.solvers.random_keys.sequences import SequenceKeys

    keys = SequenceKeys(subject.problem)
    keys.order_of(np.zeros(subject.size))  # compiles it before any worker is forked
    return keys
