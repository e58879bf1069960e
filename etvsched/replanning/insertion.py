"""Carrying on with an old plan: cheapest insertion of the tasks that have no place in it.

Those are the new tasks, and the old ones whose place the news have taken: by a later release, an
outage, or a predecessor that has moved. Each goes into the first idle time of an ETV that has
room for it, unless it would be late there. Other ETVs and full gates are left to the timer.
"""

import math
from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from etvsched.model.layout import Position
from etvsched.model.previous import SAME_TIME, PlannedTask
from etvsched.model.rail import Assignment
from etvsched.model.task import Task
from etvsched.model.timing.gates import Gates
from etvsched.replanning.following import Draft, Follower

_MOST_GAPS = 60  # that are tried on each ETV, besides the end of its work


class _Busy(NamedTuple):
    """An ETV's time from the start of a loading to the end of the unloading."""

    start: float
    finish: float
    pickup: Position
    dropoff: Position


class _Place(NamedTuple):
    """A way to insert a task. The least is the best."""

    tardiness: float
    delay: float  # of the tasks that come next
    differences: int  # from its old ETV and gate
    finish: float
    start: float
    assignment: Assignment


def carry_on(follower: Follower, planned: Sequence[PlannedTask]) -> Draft:
    """The `planned` tasks as they are, and a place for each other task of the scenario."""
    scenario = follower.scenario
    old = {task.id: task for task in planned if task.id in scenario.index_of}
    times = [
        max(task.release or 0.0, old[task.id].load_start if task.id in old else 0.0)
        for task in scenario.tasks
    ]
    return _Insertion(follower, times, old).run()


class _Insertion:
    def __init__(self, follower: Follower, times: Sequence[float], old: Draft) -> None:
        self._follower, self._old = follower, old
        self._scenario, self._order = follower.place(times, old)
        scenario, state = self._scenario, self._scenario.state
        self._gates = Gates(scenario, state)
        self._lines = [
            [_Busy(-math.inf, free, start, start)]
            for start, free in zip(scenario.starts, state.free, strict=True)
        ]
        self._busy: dict[int, _Busy] = {}
        self._latest = [math.inf] * len(times)  # finishes that delay no successor
        for job, task in enumerate(scenario.tasks):
            if (kept := old.get(task.id)) and self._may_stay(job, kept):
                self._enter(job, kept)
                for earlier in scenario.predecessors[job]:
                    self._latest[earlier] = min(self._latest[earlier], kept.load_start)

    def run(self) -> Draft:
        scenario, draft, moved = self._scenario, {}, set[int]()
        for job in self._order:
            task, old = scenario.tasks[job], self._old.get(scenario.ids[job])
            earlier = scenario.predecessors[job]
            ready = max([task.release or 0.0, *(self._busy[each].finish for each in earlier)])
            if old and job in self._busy:
                if moved.isdisjoint(earlier) or ready <= old.load_start + SAME_TIME:
                    draft[task.id] = old._replace(slot=task.slot)
                    continue
                self._lines[old.etv - 1].remove(self._busy[job])
            ready = max(ready, old.load_start if old and task.due is None else 0.0)
            *_, finish, start, (etv, gate) = min(self._places(job, ready))
            unload_start = finish - scenario.handling_time(task)
            times = start, start, start, unload_start
            draft[task.id] = PlannedTask(task.id, etv, gate, task.slot, *times)
            self._enter(job, draft[task.id])
            moved.add(job)
        return draft

    def _may_stay(self, job: int, old: PlannedTask) -> bool:
        task, assignment = self._scenario.tasks[job], Assignment(old.etv, old.gate)
        if assignment not in self._follower.options(self._scenario, job):
            return False
        if (task.release or 0.0) > old.load_start + SAME_TIME:
            return False
        # Unless an outage has come to lie on it
        start, _ = self._between_outages(task, assignment, old.load_start + SAME_TIME, old)
        return start <= old.load_start + SAME_TIME

    def _enter(self, job: int, planned: PlannedTask) -> None:
        scenario, task = self._scenario, self._scenario.tasks[job]
        finish = planned.unload_start + scenario.handling_time(task)
        self._busy[job] = _Busy(planned.load_start, finish, *scenario.ends(task, planned.gate))
        insort(self._lines[planned.etv - 1], self._busy[job])

    def _places(self, job: int, ready: float) -> Iterator[_Place]:
        scenario, task = self._scenario, self._scenario.tasks[job]
        old, charged_from = self._old.get(task.id), scenario.rules.charged_from(task)
        for assignment in self._follower.options(scenario, job):
            line, (pickup, dropoff) = (
                self._lines[assignment.etv - 1],
                scenario.ends(task, assignment.gate),
            )
            differences = (old.etv != assignment.etv) + (old.gate != assignment.gate) if old else 0
            first = bisect_left(line, (ready,))
            for gap in [*range(first, min(first + _MOST_GAPS, len(line))), len(line)]:
                last = line[gap - 1]
                start = max(ready, last.finish + scenario.move_time(last.dropoff, pickup))
                start, finish = self._between_outages(task, assignment, start)
                delay = max(finish - self._latest[job], 0.0)
                for then in line[gap : gap + 1]:
                    arrival = finish + scenario.move_time(dropoff, then.pickup)
                    delay = max(delay, arrival - then.start)
                    start = min(start, math.nextafter(then.start, 0))  # so that it goes first
                tardiness = max(finish - charged_from, 0.0)
                yield _Place(tardiness, delay, differences, finish, start, assignment)
                if tardiness or not delay:
                    break

    def _between_outages(
        self, task: Task, assignment: Assignment, start: float, old: PlannedTask | None = None
    ) -> tuple[float, float]:
        """The first loading from `start` on that no outage forbids, and when the task then ends."""
        scenario, (etv, gate) = self._scenario, assignment
        seconds, (pickup, dropoff) = scenario.handling_time(task), scenario.ends(task, gate)
        until_unloading = seconds + scenario.move_time(pickup, dropoff)
        if old:
            until_unloading = old.unload_start - old.load_start
            seconds -= 2 * SAME_TIME
        until_visit = 0.0 if scenario.loads_at_gate(task) else until_unloading
        while scenario.outages:
            tried, visit = start, start + until_visit
            if (allowed := self._gates.earliest(gate, visit, seconds)) > visit + SAME_TIME:
                start = allowed - until_visit
            for other, begin, end, at in scenario.outages.etvs:
                back = end + scenario.move_time(at or pickup, pickup)
                parked = (
                    start + until_unloading + seconds + scenario.move_time(dropoff, at or dropoff)
                )
                if other == etv and parked > begin and start < back:
                    start = back
            if start == tried:
                break
        return start, start + until_unloading + seconds
