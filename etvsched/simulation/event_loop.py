"""The one event loop: an idle ETV asks the policy, and an operation is entered as it sets off.

So the ETVs take the rail in the order in which they ask for it, and none moves for a task, its own
or another's, that is not decided yet. Deciding takes no simulated time.
"""

import math
import time
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from etvsched.model.layout import Position
from etvsched.model.rail import Assignment
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.state import EtvState, State
from etvsched.model.task import Task
from etvsched.model.timing.timetable import Timetable
from etvsched.simulation.arrivals import Arrivals, Backlog
from etvsched.solvers.formulation import assignment_of
from etvsched.solvers.problem import Decision

# From the backlog and the idle ETVs, counted from 0, to a job for one of them, or None for none.
Policy = Callable[[Backlog, Sequence[int]], Decision | None]


class Simulation(NamedTuple):
    """What came of a shift under one policy."""

    schedule: Schedule
    decision_seconds: list[float]  # the computer's time for each call of the policy


@dataclass
class _Etv:
    position: Position  # once it has done its task
    done: float  # when that will be, as far as is known
    wakes: float  # when it next has an operation to enter, or asks for a task
    task: Task | None = None
    gate: str = ""
    after: Sequence[str] = ()  # the tasks that must be unloaded before its own is loaded
    empty_move: float = 0.0  # the seconds that it needs to its task


class EventLoop:
    """Runs one shift, for one ETV or several, with or without stock."""

    def __init__(self, scenario: Scenario, arrivals: Arrivals, policy: Policy) -> None:
        self._scenario, self._arrivals, self._policy = scenario, arrivals, policy
        self._timetable = Timetable(scenario)
        starts = zip(scenario.starts, scenario.state.free, strict=True)
        self._etvs = [_Etv(position, free, free) for position, free in starts]
        self._decided: dict[str, float] = {}
        self._decision_seconds: list[float] = []

    def run(self) -> Simulation:
        now, news = self._scenario.state.time, [*sorted(self._arrivals.known.tolist()), math.inf]
        while now < math.inf:
            while self._set_off(now) or self._decide(now):
                pass
            wakes = (etv.wakes for etv in self._etvs if etv.wakes > now)
            now = min([news[bisect_right(news, now)], *wakes])
        return Simulation(self._timetable.schedule(self._decided), self._decision_seconds)

    def _decide(self, now: float) -> bool:
        """Ask the policy for a job for an idle ETV. Returns whether it gave one."""
        idle = [n for n, etv in enumerate(self._etvs) if etv.task is None and etv.wakes <= now]
        backlog = self._arrivals.backlog(self._state(now)) if idle else None
        if backlog is None:
            return False
        started = time.perf_counter()
        decision = self._policy(backlog, idle)
        self._decision_seconds.append(time.perf_counter() - started)
        if decision:
            self._begin(backlog, decision, now)
        return decision is not None

    def _state(self, now: float) -> State:
        for number, etv in enumerate(self._etvs, 1):
            if etv.task is None:  # it may have given way
                etv.position = Position(*etv.position[:2], self._timetable.column_of(number))
        return State(now, tuple(EtvState(etv.position, etv.done) for etv in self._etvs))

    def _begin(self, backlog: Backlog, decision: Decision, now: float) -> None:
        scenario, problem, etv = self._scenario, backlog.problem, self._etvs[decision.etv]
        job, gate = int(backlog.jobs[decision.job]), problem.modes["gate"][decision.mode]
        chosen = assignment_of(scenario, scenario.tasks[job], decision.etv, gate)
        etv.task, (_, etv.gate) = self._arrivals.place(job, chosen, now)
        pickup, dropoff = scenario.ends(etv.task, etv.gate)
        etv.empty_move = scenario.move_time(etv.position, pickup)
        duration = scenario.move_time(pickup, dropoff) + 2 * scenario.vehicle.handling_time
        etv.done = max(now + etv.empty_move, float(problem.release[decision.job])) + duration
        etv.position, etv.wakes, etv.after = dropoff, now, self._arrivals.begin(job, etv.done)
        self._decided[etv.task.id] = now

    def _set_off(self, now: float) -> bool:
        """Enter one operation whose ETV can set off for it now. Returns whether there was one."""
        return any(self._enter_next(number, etv, now) for number, etv in enumerate(self._etvs, 1))

    def _enter_next(self, number: int, etv: _Etv, now: float) -> bool:
        scenario, task = self._scenario, etv.task
        if task is None or etv.wakes > now:
            return False
        ready = task.release or 0.0
        for predecessor in etv.after:
            if (finish := self._timetable.finish_of(predecessor)) is None:
                return False
            ready = max(ready, finish)
        if scenario.fleet and ready - etv.empty_move > now:  # to wait there would block the rail
            etv.wakes = ready - etv.empty_move
            return False
        unloads = self._timetable.is_loaded(task.id)
        operation = self._timetable.next_of(task, Assignment(number, etv.gate), ready, now)
        self._timetable.enter(operation)
        etv.wakes = etv.done = operation.end
        if unloads:
            etv.task = None
        else:
            loaded_move = scenario.move_time(*scenario.ends(task, etv.gate))
            etv.done += loaded_move + scenario.vehicle.handling_time
        return True
