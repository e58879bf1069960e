"""The split of a day at the moment of replanning: a past that stays, and a rest to be solved."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from etvsched.errors import InputError
from etvsched.model.checking.tasks import operations
from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.outages import GateOutage, Outages, Parking
from etvsched.model.placed import closing_stock
from etvsched.model.previous import BY_LOADING, SAME_TIME, PlannedTask, PreviousPlan
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.state import EtvState, State
from etvsched.model.stock import OPEN
from etvsched.model.task import Task
from etvsched.model.timing.gates import Gates
from etvsched.model.timing.timer import schedule_of
from etvsched.replanning.history import history_of, route_of, unexplained
from etvsched.replanning.parking import ParkingHistory
from etvsched.replanning.rail_history import rail_history, rail_state

_MOST_WARNINGS = 10


class Past:
    """What had begun by `now`, in seconds. `rest` is the scenario of all other tasks.

    Raises InputError if the begun tasks cannot be this scenario's.
    """

    def __init__(
        self, scenario: Scenario, previous: PreviousPlan, begun: Sequence[PlannedTask], now: float
    ) -> None:
        self.scenario, self.now, self.history = scenario, now, history_of(scenario, begun)
        by_id = {task.id: task for task in begun}
        self._begun = [by_id[task_id] for task_id in self.history.route.ids]
        self.to_come = [task for task in previous.tasks if task.id not in by_id]
        self._moved = rail_history(scenario, self.history, previous.motions, now)
        etvs = range(1, len(scenario.starts) + 1) if scenario.fleet and now else ()
        self._rail = tuple(rail_state(scenario, self._moved, etv, now) for etv in etvs)
        self._parked = ParkingHistory(scenario, self._moved, self._rail, self.to_come, now)
        self.rest = self._resumed(relaxed=False)

    @cached_property
    def relaxed_rest(self) -> Scenario | None:
        """If `rest` forbids more than the rules do, a scenario that forbids no more. For bounds."""
        relaxed = self._resumed(relaxed=True) if self._rail else self.rest
        return None if relaxed.state.gates == self.rest.state.gates else relaxed

    @cached_property
    def penalty(self) -> float:
        """What the begun tasks add to the objective, beside the makespan."""
        return self.history.objective - self.history.makespan

    @property
    def overhang(self) -> float:
        """By how much the makespan of `rest` may exceed the day's, if history was timed anew."""
        least = self.rest.state.least_makespan
        outlasted = any((task.release or 0.0) >= least for task in self.rest.tasks)
        return 0.0 if outlasted else max(least - self.history.makespan, 0.0)

    def warnings(self) -> list[str]:
        """On the times of begun tasks that the model cannot explain, and outages that come late."""
        found = list(unexplained(self.scenario, self.history)) or list(islice(self._delays(), 1))
        texts = [f"kept as it is, though the model cannot explain it: {text}" for text in found]
        if (more := len(texts) - _MOST_WARNINGS) > 0:
            texts[_MOST_WARNINGS:] = [f"the begun tasks break {more:,} more such rules"]
        return [*texts, *self._parked.warnings]

    def whole_day(self, rest: Schedule) -> Schedule:
        """The begun tasks together with a schedule of `rest`. It is not yet checked."""
        motions = [*self._moved.motions, *rest.motions]
        return self.with_tasks(list(map(PlannedTask.of, rest.steps)), motions, rest.route.parkings)

    def with_tasks(
        self, tasks: Sequence[PlannedTask], motions: Sequence[Motion], parkings: Sequence[Parking]
    ) -> Schedule:
        """The day in which these tasks, by their loadings, and these parkings follow the past."""
        scenario, now, known = self.scenario, self.now, self._parked.parkings
        if not scenario.stock:
            slots = {task.id: task.slot for task in scenario.tasks}
            tasks = [task._replace(slot=slots[task.id]) for task in tasks]
        tasks = [task._replace(start=now, sets_off=now) for task in tasks]
        begun = {(each.etv, each.end) for each in known}
        route = replace(
            route_of(list(heapq.merge(self._begun, tasks, key=BY_LOADING))),
            motions=motions,
            parkings=[*known, *(each for each in parkings if (each.etv, each.end) not in begun)],
            now=now,
            begun=self.history.route.ids,
        )
        return schedule_of(scenario, route)

    def _delays(self) -> Iterator[str]:
        moved = {step.task.id: step for step in self._moved.steps}
        for step in self.history.steps:
            again = moved[step.task.id]
            delay = max(again.load_start - step.load_start, again.finish - step.finish)
            if delay > 2 * SAME_TIME:
                yield f"the other ETVs would have held task {step.task.id!r} up by {delay:.1f} s"

    def _resumed(self, relaxed: bool) -> Scenario:
        scenario, steps = self.scenario, self.history.steps
        gates, closed = self._gates(relaxed)
        loads = closing_stock(scenario, self.history) if scenario.stock else None
        busy = sorted((step.finish, step.task.slot) for step in steps if step.finish > self.now)
        state = State(
            time=self.now,
            etvs=tuple(map(self._etv_state, range(len(scenario.starts)))),
            loads=loads,
            gates=gates,
            rail=self._rail,
            slots_busy=tuple((slot, until) for until, slot in busy if scenario.stock),
        )
        outages = Outages((*scenario.outages.gates, *closed), tuple(self._parked.outages))
        return replace(scenario, outages=outages).resumed(state, self._tasks_left(loads or {}))

    def _etv_state(self, index: int) -> EtvState:
        (position, free), terminal = self._parked.etvs[index], self.scenario.terminal
        if self._rail and not self._rail[index].reservations:
            column = round(self._rail[index].x / terminal.slot_width) + 1
            position = position._replace(column=min(max(column, 1), terminal.columns))
        return EtvState(position, free)

    def _gates(self, relaxed: bool) -> tuple[dict[str, tuple[float, ...]], list[GateOutage]]:
        """`State.gates`, and outages that stand for visits which begun tasks have yet to make."""
        scenario = self.scenario
        visits = (
            (*operations(scenario, step)[not scenario.loads_at_gate(step.task)][1:], step.gate)
            for step in self.history.steps
        )
        now = self.now if self._rail else math.inf  # a lone ETV ends its task before any other
        return Gates(scenario, scenario.state).after_booked(visits, now, relaxed)

    def _tasks_left(self, loads: dict[str, Position]) -> list[Task]:
        scenario, tasks, unclaimed = self.scenario, [], dict(loads)
        finishes = {step.task.id: step.finish for step in self.history.steps}
        for task, predecessors in zip(scenario.tasks, scenario.predecessors, strict=True):
            if task.id in finishes:
                continue
            earlier = [scenario.ids[job] for job in predecessors]
            release = max([self.now, task.release or 0.0, *(finishes.get(e, 0.0) for e in earlier)])
            slot = task.slot
            if task.direction == "outbound" and task.load in unclaimed:
                slot = unclaimed.pop(task.load)
                if task.slot not in (OPEN, slot):
                    raise InputError(
                        f"task {task.id!r} fetches {task.load!r} from slot {task.slot}, "
                        f"but a begun task has stored it in slot {slot}"
                    )
            after = tuple(each for each in earlier if each not in finishes)
            tasks.append(replace(task, slot=slot, after=after, release=release or task.release))
        return tasks
