"""A schedule while it is being made: one loading or unloading after another."""

from dataclasses import replace
from typing import NamedTuple

from etvsched.model.rail import Assignment
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.task import Task
from etvsched.model.timing.own_rail import OwnRail
from etvsched.model.timing.shared_rail import SharedRail
from etvsched.model.timing.steps import TimedTask, with_steps
from etvsched.model.timing.traffic import Approach


class Operation(NamedTuple):
    """The next thing that a task needs, its loading or else its unloading, at its soonest."""

    task: Task
    assignment: Assignment
    approach: Approach

    @property
    def start(self) -> float:
        return self.approach.start

    @property
    def end(self) -> float:
        return self.approach.end


class Timetable:
    """Each operation starts as soon as those entered before it allow. Times are in seconds.

    Every time of every schedule comes from here: a solver's, a policy's and a user's.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._traffic = SharedRail(scenario) if scenario.fleet else OwnRail(scenario)
        self._loadings: dict[str, Operation] = {}
        self._unloadings: dict[str, Operation] = {}

    def is_loaded(self, task_id: str) -> bool:
        """Whether the task's loading is entered."""
        return task_id in self._loadings

    def finish_of(self, task_id: str) -> float | None:
        """When the task's unloading ends; None until that is entered."""
        unloading = self._unloadings.get(task_id)
        return unloading and unloading.end

    def column_of(self, etv: int) -> int:
        """The column nearest to where the operations so far leave an ETV."""
        return self._traffic.column_of(etv)

    def next_of(
        self, task: Task, assignment: Assignment, not_before: float = 0.0, decided: float = 0.0
    ) -> Operation:
        """The task's next operation, for which no ETV moves before it is `decided`.

        It holds until another one is entered. The caller sees to the precedence.
        """
        position = self._scenario.ends(task, assignment.gate)[task.id in self._loadings]
        seconds, soonest = self._scenario.vehicle.handling_time, max(not_before, task.release or 0)
        approach = self._traffic.approach(assignment.etv, position, seconds, soonest, decided)
        return Operation(task, assignment, approach)

    def enter(self, operation: Operation) -> None:
        self._traffic.enter(operation.approach)
        task_id = operation.task.id
        (self._unloadings if task_id in self._loadings else self._loadings)[task_id] = operation

    def schedule(self, decided: dict[str, float] | None = None) -> Schedule:
        """Once every task is unloaded. A simulation says when each task was `decided`."""
        timed = [
            TimedTask(task, assignment, decided[task.id] if decided else 0.0, load.start, *times)
            for task, assignment, load in sorted(self._loadings.values(), key=_start)
            for unloading in [self._unloadings[task.id]]
            for times in [(unloading.start, unloading.end)]
        ]
        route = Route(
            ids=[each.task.id for each in timed],
            gates=[each.assignment.gate for each in timed],
            departures=[each.decided for each in timed] if decided else (),
            slots=[each.task.slot for each in timed] if self._scenario.stock else (),
        )
        if self._scenario.fleet:
            route = replace(
                route,
                etvs=[each.assignment.etv for each in timed],
                load_starts=[each.load_start for each in timed],
                unload_starts=[each.unload_start for each in timed],
                motions=self._traffic.motions(),
            )
        return with_steps(self._scenario, route, timed)


def _start(operation: Operation) -> float:
    return operation.approach.start
