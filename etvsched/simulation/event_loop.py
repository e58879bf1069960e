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
from etvsched.model.outages import FOREVER
from etvsched.model.rail import Assignment
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.state import EtvState, State
from etvsched.model.task import Task
from etvsched.model.timing.timetable import Timetable, timed
from etvsched.simulation.arrivals import Arrivals, Backlog
from etvsched.solvers.formulation import assignment_of
from etvsched.solvers.problem import Decision

_TIE = 1e-6  # s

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
    loaded: float = 0.0  # when its loading is expected to end


def run_shift(scenario: Scenario, prepare: Callable[[], tuple[Arrivals, Policy]]) -> Simulation:
    """Simulate one ETV or several, with or without stock. Raises InputError if a task is stranded.

    No task is interrupted. So in the rare case that another ETV delays one into its ETV's outage,
    the shift is run again with that task put off, and `prepare` is called anew.
    """
    return timed(
        scenario, lambda timetable: _EventLoop(scenario, timetable, *prepare()).run(), math.inf
    )


class _EventLoop:
    def __init__(
        self, scenario: Scenario, timetable: Timetable, arrivals: Arrivals, policy: Policy
    ) -> None:
        self._scenario, self._arrivals, self._policy = scenario, arrivals, policy
        self._timetable, self._parked, self._unfinished = timetable, 0, len(scenario.tasks)
        starts = zip(scenario.starts, scenario.state.free, strict=True)
        self._etvs = [_Etv(position, free, free) for position, free in starts]
        self._decided: dict[str, float] = {}
        self._decision_seconds: list[float] = []

    def run(self) -> Simulation:
        scenario, outages = self._scenario, self._scenario.outages
        moments = [time for each in outages.all for time in (each.begin, each.end)]
        now, news = (
            scenario.state.time,
            sorted([*self._arrivals.known.tolist(), *moments, math.inf]),
        )
        while self._unfinished and now < FOREVER:
            self._park(now)
            while self._set_off(now) or self._decide(now):
                pass
            wakes = (etv.wakes for etv in self._etvs if etv.wakes > now)
            now = min([news[bisect_right(news, now)], *wakes])
        if self._unfinished:
            left = next(each for each in scenario.ids if self._timetable.finish_of(each) is None)
            raise outages.stranded(left)
        return Simulation(self._timetable.schedule(self._decided), self._decision_seconds)

    def _park(self, now: float) -> None:
        """Take the ETVs whose outages have begun out of service."""
        self._timetable.advance_to(now)
        for number, position, _, end in self._timetable.parkings[self._parked :]:
            etv, self._parked = self._etvs[number - 1], self._parked + 1
            etv.wakes, etv.done = max(etv.wakes, end), max(etv.done, end)
            etv.position = etv.position if etv.task else position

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
                etv.position = self._timetable.position_of(number)
        etvs = tuple(EtvState(etv.position, etv.done) for etv in self._etvs)
        return State(now, etvs, gates=self._expected_gates())

    def _expected_gates(self) -> dict[str, tuple[float, ...]]:
        """`State.gates`, with the visits that the ETVs have yet to make for their tasks."""
        gates, frees = self._timetable.gates, self._timetable.gates.frees
        for etv in sorted(self._etvs, key=lambda etv: etv.done) if frees else ():
            if etv.task and etv.gate in frees:
                at_first = self._scenario.loads_at_gate(etv.task)
                if not (at_first and self._timetable.is_loaded(etv.task.id)):
                    end = etv.loaded if at_first else etv.done
                    frees[etv.gate] = gates.after_visit(etv.gate, frees[etv.gate], end)
        return frees

    def _begin(self, backlog: Backlog, decision: Decision, now: float) -> None:
        scenario, problem, etv = self._scenario, backlog.problem, self._etvs[decision.etv]
        job, gate = int(backlog.jobs[decision.job]), problem.modes["gate"][decision.mode]
        chosen = assignment_of(scenario, scenario.tasks[job], decision.etv, gate)
        etv.task, (_, etv.gate) = self._arrivals.place(job, chosen, now)
        pickup, dropoff = scenario.ends(etv.task, etv.gate)
        etv.empty_move = scenario.move_time(etv.position, pickup)
        handling = scenario.handling_time(etv.task)
        load_start = max(now + etv.empty_move, float(problem.release[decision.job]))
        etv.loaded = load_start + handling
        etv.done = load_start + (scenario.move_time(pickup, dropoff) + 2 * handling)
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
        if operation.held and scenario.fleet:  # nor does it wait at a gate
            move = scenario.move_time(
                self._timetable.position_of(number), operation.approach.position
            )
            if operation.start - move > now + _TIE:
                etv.wakes, etv.done = operation.start - move, max(etv.done, operation.end)
                return False
        etv.wakes = etv.done = self._timetable.enter(operation).end
        if unloads:
            etv.task, self._unfinished = None, self._unfinished - 1
        else:
            loaded_move = scenario.move_time(*scenario.ends(task, etv.gate))
            etv.done += loaded_move + scenario.handling_time(task)
        return True
