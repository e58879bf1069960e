"""The replay: an idle ETV asks the policy, and each operation is entered when its ETV sets off.

So the ETVs take the rail in the order in which they ask for it, and none moves for a task, its own
or another's, that is not decided yet.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from etvsched.model.layout import Position
from etvsched.model.rail import Way
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.model.timing.timetable import Timetable
from etvsched.simulation.arrivals import Outlook, Shift
from etvsched.simulation.fleet_policies import Decision, Policy
from etvsched.solvers.problem import stations_at, way_of


@dataclass(frozen=True)
class Replay:
    route: Route
    tasks: list[Task]  # as they were begun, in the route's order
    decision_seconds: list[float]  # of the computer; the simulated clock stands still meanwhile


@dataclass(frozen=True)
class _Errand:
    task: Task
    way: Way
    after: Sequence[str]


@dataclass
class _Etv:
    place: Position  # once it has done its errand
    done: float = 0.0  # when that will be, as far as is known
    free: float = 0.0  # when it next has something to enter or to ask
    errand: _Errand | None = None
    approach: float = 0.0  # the time that it needs to the errand's pickup


@dataclass
class _Day:
    scenario: Scenario
    shift: Shift
    policy: Policy
    timetable: Timetable
    etvs: list[_Etv]
    begun: dict[str, tuple[Task, float]] = field(default_factory=dict)  # with when it was decided
    decision_seconds: list[float] = field(default_factory=list)

    def decide(self, now: float) -> bool:
        for number, etv in enumerate(self.etvs, 1):
            if etv.errand is None:  # it may have given way
                etv.place = etv.place._replace(column=self.timetable.column_of(number))
        idle = [n for n, etv in enumerate(self.etvs) if etv.errand is None and etv.free <= now]
        places, done = [etv.place for etv in self.etvs], [max(etv.done, now) for etv in self.etvs]
        outlook = self.shift.outlook(now, places) if idle else None
        if outlook is None:
            return False
        outlook = Outlook(
            replace(outlook.problem, stations=stations_at(places, done)), outlook.jobs
        )
        started = time.perf_counter()
        decision = self.policy(outlook, idle)
        self.decision_seconds.append(time.perf_counter() - started)
        if decision:
            self._begin(outlook, decision, now)
        return decision is not None

    def _begin(self, outlook: Outlook, decision: Decision, now: float) -> None:
        scenario, problem, etv = self.scenario, outlook.problem, self.etvs[decision.etv]
        job, gate = int(outlook.jobs[decision.job]), problem.modes["gate"][decision.mode]
        wished = way_of(scenario, scenario.tasks[job], decision.etv, gate)
        task, way = self.shift.settle(job, wished, now)
        pickup, dropoff = scenario.ends(task, way.gate)
        etv.approach = scenario.move_time(etv.place, pickup)
        duration = scenario.move_time(pickup, dropoff) + 2 * scenario.vehicle.handling_time
        etv.done = max(now + etv.approach, float(problem.release[decision.job])) + duration
        etv.errand = _Errand(task, way, self.shift.begin(job, etv.done))
        etv.place, etv.free = dropoff, now
        self.begun[task.id] = task, now

    def advance(self, etv: _Etv, now: float) -> bool:
        """Enter its next operation if it can set off for it now."""
        errand, handling = etv.errand, self.scenario.vehicle.handling_time
        if errand is None or etv.free > now:
            return False
        task, ready = errand.task, errand.task.release or 0.0
        for parent in errand.after:
            if (finish := self.timetable.finish_of(parent)) is None:
                return False
            ready = max(ready, finish)
        if ready - etv.approach > now:  # to stand at the pickup meanwhile would block the rail
            etv.free = ready - etv.approach
            return False
        unloads = self.timetable.has_begun(task.id)
        operation = self.timetable.next_of(task, errand.way, ready, decided=now)
        self.timetable.enter(operation)
        etv.free = etv.done = operation.start + handling
        if unloads:
            etv.errand = None
        else:
            etv.done += (
                self.scenario.move_time(*self.scenario.ends(task, errand.way.gate)) + handling
            )
        return True


def replay(scenario: Scenario, shift: Shift, policy: Policy) -> Replay:
    day = _Day(scenario, shift, policy, Timetable(scenario), list(map(_Etv, scenario.starts)))
    now = 0.0
    while now < math.inf:
        while any(day.advance(etv, now) for etv in day.etvs) or day.decide(now):
            pass
        now = min([shift.news_after(now), *(etv.free for etv in day.etvs if etv.free > now)])
    route = day.timetable.route()
    route = replace(route, departures=[day.begun[task_id][1] for task_id in route.ids])
    return Replay(route, [day.begun[task_id][0] for task_id in route.ids], day.decision_seconds)
