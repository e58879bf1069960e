"""A lower bound over every choice of slots: on when the work ends, plus on the lateness."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.schedule import Schedule
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.precedence import pairs_in_order
from etvsched.solvers.sequencing.bounds.overload import overloading
from etvsched.solvers.slots.legs import least_durations
from etvsched.solvers.slots.proofs.flow import least_work
from etvsched.solvers.slots.rack import Rack


class Bound:
    """It starts with each task in its own best slot, and rises as programmes are solved."""

    def __init__(self, rack: Rack) -> None:
        self._rack, self._etvs = rack, rack.rail.size
        self.durations = least_durations(rack)
        self.earliest = _earliest_loads(rack, self.durations)
        self.tardiness, self.overloads = overloading(
            self.earliest, rack.due, self.durations, self._etvs
        )
        by_start = np.argsort(self.earliest)
        work_left = np.cumsum(self.durations[by_start][::-1])[::-1]
        shared = self.earliest[by_start] + work_left / self._etvs
        self._end = float(max(shared.max(), (self.earliest + self.durations).max()))
        self._tried: set[float] = set()

    @property
    def objective(self) -> float:
        return self._end + self._rack.scenario.rules.lateness_weight * self.tardiness

    def count_work_from(self, moment: float, deadline: Deadline) -> Ints | None:
        """Raise the bound by the tasks that come no earlier. Returns the slots that it assumed."""
        if moment in self._tried:
            return None
        self._tried.add(moment)
        if (flow := least_work(self._rack, self.earliest, moment, deadline)) is None:
            return None
        self._end = max(self._end, moment + flow.work / self._etvs)
        return flow.favourites

    def last_rush(self, schedule: Schedule) -> float:
        """The moment from which the work that is yet to come best explains the schedule's end."""
        tasks = [self._rack.scenario.index_of[step.task.id] for step in schedule.steps]
        work = np.array([step.empty + step.loaded + step.handling for step in schedule.steps])
        moments = self.earliest[tasks]
        by_start = np.argsort(moments, kind="stable")
        empty = np.array([step.empty for step in schedule.steps])  # the first may be done before
        work_left = np.cumsum(work[by_start][::-1])[::-1] - empty[by_start] * (
            moments[by_start] > 0
        )
        return float(moments[by_start][np.argmax(moments[by_start] + work_left / self._etvs)])


def _earliest_loads(rack: Rack, durations: Floats) -> Floats:
    """No task starts loading before its release, nor before all that it follows can be done."""
    earliest = rack.release.copy()
    for earlier, later in pairs_in_order(rack):
        earliest[later] = max(earliest[later], earliest[earlier] + durations[earlier])
    return earliest
