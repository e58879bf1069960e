"""A lower bound over every choice of slots: one on the makespan, plus one on the tardiness."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.schedule import Schedule
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.fleet.bounds import least_penalties
from etvsched.solvers.precedence import pairs_in_order
from etvsched.solvers.sequencing.bounds.overload import overloading
from etvsched.solvers.slots.problem import LoadedMove, SlotProblem
from etvsched.solvers.slots.proofs.relaxation import least_work


class Bound:
    """In seconds. At first it has each task in its own best slot, and no empty moves."""

    def __init__(self, problem: SlotProblem) -> None:
        self._problem, self._tried = problem, set[float]()
        self.durations = durations = _least_durations(problem)
        self.earliest = earliest = np.maximum(problem.release, problem.start_time)  # (tasks,) heads
        for earlier, later in pairs_in_order(problem):
            earliest[later] = max(earliest[later], earliest[earlier] + durations[earlier])
        (self.tardiness, self.overloads), self._penalties = least_penalties(
            problem.penalties,
            problem.due,
            earliest + durations,
            lambda due: overloading(earliest, due, durations, problem.rail.size),
        )
        self._makespan = max(self._ends(earliest, durations).max(), (earliest + durations).max())

    @property
    def objective(self) -> float:
        makespan = max(self._makespan, self._problem.scenario.state.least_makespan)
        return float(makespan + self._penalties)

    def count_work_from(self, moment: float, deadline: Deadline) -> Ints | None:
        """Raise the bound by the `relaxation` from `moment` on. Returns its slots, by stay."""
        if moment in self._tried:
            return None
        self._tried.add(moment)
        if (least := least_work(self._problem, self.earliest, moment, deadline)) is None:
            return None
        self._makespan = max(
            self._makespan, *self._ends(np.array([moment]), np.array([least.work]))
        )
        return least.preferred

    def last_busy_period(self, schedule: Schedule) -> float:
        """The moment from which the work still to come best explains the schedule's makespan."""
        steps, index_of = schedule.steps, self._problem.scenario.index_of
        heads = self.earliest[[index_of[step.task.id] for step in steps]]
        work = np.array([step.empty + step.loaded + step.handling for step in steps])
        ahead = np.array([step.empty for step in steps]) * (heads > self._problem.start_time)
        return float(heads[np.argmax(self._ends(heads, work, ahead))])

    def _ends(self, heads: Floats, work: Floats, ahead: Floats | float = 0.0) -> Floats:
        """For each task, the soonest end of its work and of all with later heads, if shared freely.

        `ahead` is the part of its own work that can be done before its head.
        """
        by_head = np.argsort(heads, kind="stable")
        left = np.cumsum(work[by_head][::-1])[::-1][np.argsort(by_head)] - ahead
        # The k ETVs that are free first share it, for the best k.
        delays = np.maximum(np.sort(self._problem.scenario.state.free) - heads[:, None], 0.0)
        shares = (left[:, None] + delays.cumsum(axis=1)) / self._problem.rail.etvs
        return np.asarray(heads + shares.min(axis=1))


def _least_durations(problem: SlotProblem) -> Floats:
    """(tasks,) the time from the start of the loading to the end of the unloading, at best."""
    known: dict[tuple[object, ...], float] = {}
    least = np.empty(problem.size)
    for task, stay in enumerate(problem.stay_of.tolist()):
        key = (move := LoadedMove.of(problem, task)), problem.load_class[stay], problem.given[stay]
        if key not in known:
            known[key] = move.times(problem, problem.slots_for(stay)).min()
        least[task] = known[key]
    return least
