"""The one event loop: an idle ETV asks the dispatcher, and an operation is entered as it sets off.

So the ETVs take the rail in the order in which they ask for it, and none moves for a task, its own
or another's, that is not decided yet. Deciding takes no simulated time.

The timetable runs on what really happens. The dispatcher sees the plan, and the past.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from etvsched.model.disturbances import Actuals
from etvsched.model.layout import Position
from etvsched.model.outages import FOREVER
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.state import EtvState, State
from etvsched.model.task import Task
from etvsched.model.timing.timetable import Operation, Timetable, timed
from etvsched.simulation.dispatchers import Dispatcher, Instruction
from etvsched.simulation.draws import Draws
from etvsched.simulation.forecast import Forecast

_TIE = 1e-6  # s
_NEVER = math.inf, 0.0


class Simulation(NamedTuple):
    """What came of one run of a shift under one policy."""

    schedule: Schedule
    decision_seconds: list[float]  # the computer's time for each call of the policy
    actuals: Actuals
    scenario: Scenario  # as it turned out


@dataclass(slots=True)
class _Etv:
    number: int
    position: Position  # once it has done its task
    done: float  # when that will be, as far as is known
    wakes: float  # when it next has an operation to enter, or asks for a task
    breakdowns: Iterator[tuple[float, float]]
    fails: float = math.inf
    repair: float = 0.0  # the seconds that this failure will cost
    repaired: float = 0.0  # when its last repair ends
    busy: float = 0.0  # when its last operation, outage or repair truly ends
    retries: float = 0.0  # with a forecast: when it expects to set off, or to end its outage
    instruction: Instruction | None = None  # until the unloading is entered
    task: Task | None = None  # that of the instruction, as it really is
    after: Sequence[str] = ()  # the tasks that must be unloaded before its own is loaded
    empty_move: float = 0.0  # the seconds that it needs to its task
    carrying: float = 0.0  # and from the end of the loading to the finish, as planned
    loaded: float = 0.0  # when its loading is expected to end

    def draw_failure(self, since: float) -> None:
        seconds, self.repair = next(self.breakdowns, _NEVER)
        self.fails = since + seconds


def run_shift(
    planned: Scenario, prepare: Callable[[Actuals], Dispatcher], draws: Draws | None = None
) -> Simulation:
    """Simulate one ETV or several, with or without stock. Raises InputError if a task is stranded.

    No task is interrupted. So in the rare case that another ETV delays one into its ETV's outage,
    the shift is run again with that task put off, and `prepare` is called anew.
    """
    draws = draws or Draws()
    actuals = draws.of_tasks(planned)
    actual = actuals.turned_out(planned)

    def fill(timetable: Timetable) -> Simulation:
        dispatcher = prepare(actuals)
        schedule = _EventLoop(planned, actual, draws, timetable, dispatcher).run()
        found = actuals
        if timetable.breakdowns:
            begins = [_true_begin(timetable, *outage[:3]) for outage in planned.outages.etvs]
            found = replace(actuals, breakdowns=timetable.breakdowns, outage_begins=begins)
        return Simulation(
            schedule, dispatcher.decision_seconds, found, found.with_breakdowns(actual)
        )

    return timed(actual, fill, math.inf)


def _true_begin(timetable: Timetable, etv: int, begin: float, end: float) -> float:
    """Of an ETV's outage. It is later than planned if a breakdown kept the ETV from its place."""
    own = (each for each in timetable.parkings if each.etv == etv and each.end >= end)
    parking = next(own, None)
    return min(parking.begin, end) if parking and parking.begin > begin > 0 else begin


class _EventLoop:
    def __init__(
        self,
        planned: Scenario,
        actual: Scenario,
        draws: Draws,
        timetable: Timetable,
        dispatcher: Dispatcher,
    ) -> None:
        self._planned, self._actual, self._dispatcher = planned, actual, dispatcher
        self._timetable, self._parked, self._unfinished = timetable, 0, len(planned.tasks)
        starts = zip(planned.starts, planned.state.free, strict=True)
        self._etvs = [
            _Etv(number, position, free, free, draws.of_etv(number), busy=free)
            for number, (position, free) in enumerate(starts, 1)
        ]
        for etv in self._etvs:
            etv.draw_failure(planned.state.time)
        self._decided: dict[str, float] = {}
        # A lone ETV decides only when all that it has begun has ended, so it needs no forecast.
        disturbances, self._forecast = draws.disturbances, None
        if disturbances and planned.fleet:
            mean_repair = disturbances.breakdowns.repair if disturbances.breakdowns else 0.0
            self._forecast = Forecast(planned, mean_repair)

    def run(self) -> Schedule:
        planned, outages = self._planned, self._planned.outages
        moments = [time for each in outages.all for time in (each.begin, each.end)]
        now, news = planned.state.time, sorted([*self._dispatcher.news, *moments, math.inf])
        while self._unfinished and now < FOREVER:
            if self._forecast:
                self._forecast.advance_to(now)
            if planned.reservations:
                self._park(now)
            for etv in self._etvs:
                if etv.fails <= now:
                    self._break_down(etv, now)
            while self._set_off(now) or self._decide(now):
                pass
            now = self._next_event(now, news[bisect_right(news, now)])
        if self._unfinished:
            left = tuple(each for each in planned.ids if self._timetable.finish_of(each) is None)
            error = outages.stranded(left[0])
            error.unfinished = left
            raise error
        return self._timetable.schedule(self._decided)

    def _next_event(self, now: float, news: float) -> float:
        soonest, failure = news, math.inf
        for etv in self._etvs:
            for time in etv.wakes, etv.retries:
                if now < time < soonest:
                    soonest = time
            if now < etv.fails < failure:
                failure = etv.fails
        return min(soonest, failure) if soonest < FOREVER else soonest  # failures free no task

    def _park(self, now: float) -> None:
        """Take the ETVs whose outages have begun out of service."""
        self._timetable.advance_to(now)
        for number, position, begin, end in self._timetable.parkings[self._parked :]:
            etv, self._parked = self._etvs[number - 1], self._parked + 1
            etv.wakes, etv.done, etv.busy = (max(t, end) for t in (etv.wakes, etv.done, etv.busy))
            etv.position = etv.position if etv.task else position
            if begin < end:
                etv.retries = end

    def _break_down(self, etv: _Etv, now: float) -> None:
        """An ETV that has failed stands for its repair, once it has ended what it set off for."""
        if etv.busy > now or (etv.task and self._timetable.is_loaded(etv.task.id)):
            return
        breakdown = self._timetable.break_down(etv.number, now, etv.repair)
        etv.busy = etv.repaired = breakdown.end
        etv.wakes = max(etv.wakes, breakdown.end)
        etv.draw_failure(breakdown.end)
        if self._forecast:
            self._forecast.note_breakdown(breakdown)

    def _decide(self, now: float) -> bool:
        """Ask for a task for an idle ETV. Returns whether there was one."""
        idle = [etv.number - 1 for etv in self._etvs if etv.task is None and etv.wakes <= now]
        instruction = idle and self._dispatcher.instruct(now, idle, partial(self._state, now))
        if instruction:
            self._begin(instruction, now)
        return bool(instruction)

    def _state(self, now: float) -> State:
        for etv in self._etvs:
            if etv.task is None:  # it may have given way
                etv.position = self._timetable.position_of(etv.number)
            if self._forecast:
                self._revise(etv, self._forecast)
        etvs = tuple(EtvState(etv.position, etv.done) for etv in self._etvs)
        broken = tuple(etv.number for etv in self._etvs if etv.repaired > now)
        return State(now, etvs, gates=self._expected_gates(), broken=broken)

    def _revise(self, etv: _Etv, forecast: Forecast) -> None:
        """Expect of an ETV only what can be known by now."""
        etv.done = etv.loaded = max(forecast.free(etv.number), etv.retries)
        if etv.instruction:
            if not self._timetable.is_loaded(etv.instruction.task.id):
                etv.loaded += etv.empty_move + self._planned.handling_time(etv.instruction.task)
            etv.done = etv.loaded + etv.carrying

    def _expected_gates(self) -> dict[str, tuple[float, ...]]:
        """`State.gates`, with the visits that the ETVs have yet to make for their tasks."""
        gates = self._timetable.gates
        frees = (self._forecast or gates).frees
        for etv in sorted(self._etvs, key=lambda etv: etv.done) if frees else ():
            if etv.instruction and (gate := etv.instruction.assignment.gate) in frees:
                at_first = self._planned.loads_at_gate(etv.instruction.task)
                if not (at_first and self._timetable.is_loaded(etv.instruction.task.id)):
                    end = etv.loaded if at_first else etv.done
                    frees[gate] = gates.after_visit(gate, frees[gate], end)
        return frees

    def _begin(self, instruction: Instruction, now: float) -> None:
        planned, (job, task, (number, gate), ready) = self._planned, instruction
        etv, true_task = self._etvs[number - 1], self._actual.tasks[job]
        etv.instruction = instruction
        etv.task = true_task if true_task.slot == task.slot else replace(true_task, slot=task.slot)
        pickup, dropoff = planned.ends(task, gate)
        here = self._timetable.position_of(number) if planned.fleet else etv.position
        etv.empty_move, loaded_move = (
            planned.move_time(here, pickup),
            planned.move_time(pickup, dropoff),
        )
        handling, load_start = planned.handling_time(task), max(now + etv.empty_move, ready)
        etv.loaded, etv.carrying = load_start + handling, loaded_move + handling
        etv.done = load_start + (loaded_move + 2 * handling)
        etv.position, etv.wakes, etv.after = dropoff, now, self._dispatcher.begin(job, etv.done)
        self._decided[task.id] = now

    def _set_off(self, now: float) -> bool:
        """Enter one operation whose ETV can set off for it now. Returns whether there was one."""
        for etv in self._etvs:
            if etv.task and etv.wakes <= now and self._enter_next(etv, now):
                return True
        return False

    def _enter_next(self, etv: _Etv, now: float) -> bool:
        task, instruction, forecast = etv.task, etv.instruction, self._forecast
        assert task
        assert instruction
        ready, expected = task.release or 0.0, instruction.task.release or 0.0
        for predecessor in etv.after:
            if (finish := self._timetable.finish_of(predecessor)) is None:
                return False
            ready = max(ready, finish)
            expected = max(expected, forecast.finish(predecessor, finish) if forecast else finish)
        unloads = self._timetable.is_loaded(task.id)
        if forecast:
            expected = self._expected_start(etv, instruction, unloads, expected, now)
            if etv.retries > now:
                return False
        elif self._planned.fleet and ready - etv.empty_move > now:
            etv.wakes = ready - etv.empty_move  # to wait there would block the rail
            return False
        operation = self._timetable.next_of(task, instruction.assignment, ready, now)
        if operation.held and not forecast and self._waits_where_it_is(etv, operation, now):
            return False
        operation = self._timetable.enter(operation)
        etv.wakes = etv.done = etv.busy = operation.end
        if forecast:
            seconds = self._planned.handling_time(instruction.task)
            forecast.note_operation(operation, unloads, expected, seconds)
        if unloads:
            etv.task, etv.instruction, self._unfinished = None, None, self._unfinished - 1
        else:
            etv.done += etv.carrying
        return True

    def _waits_where_it_is(self, etv: _Etv, operation: Operation, now: float) -> bool:
        """An ETV of a fleet does not wait at a gate, where it would block the rail."""
        here = self._timetable.position_of(etv.number)
        departure = operation.start - self._planned.move_time(here, operation.approach.position)
        if not self._planned.fleet or departure <= now + _TIE:
            return False
        etv.wakes, etv.done = departure, max(etv.done, operation.end)
        return True

    def _expected_start(
        self, etv: _Etv, instruction: Instruction, unloads: bool, ready: float, now: float
    ) -> float:
        """Of its next operation, by the forecast. It also sets when the ETV should set off."""
        assert self._forecast
        planned, task, assignment = self._planned, instruction.task, instruction.assignment
        there = planned.ends(task, assignment.gate)[unloads]
        move = planned.move_time(self._timetable.position_of(etv.number), there)
        start, allowed = max(now + move, ready), None
        if planned.loads_at_gate(task) != unloads:
            allowed = self._forecast.gate_ready(assignment.gate, start, planned.handling_time(task))
        start = allowed or self._timetable.allowed_start(task, assignment, unloads, start)
        etv.retries = start - move if start - move > now + _TIE else 0.0
        return start
