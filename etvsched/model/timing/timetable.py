"""A fleet's schedule while it is being made: one load or unload after another."""

from dataclasses import dataclass
from typing import NamedTuple

from etvsched.model.rail import Way
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.model.timing.traffic import Approach, Traffic


class Operation(NamedTuple):
    """The next thing that a task needs, its load or else its unload, and how soon it can be."""

    task: Task
    way: Way
    approach: Approach

    @property
    def start(self) -> float:
        return self.approach.start


@dataclass
class _Entry:
    way: Way
    load_start: float
    unload_start: float | None = None


class Timetable:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._traffic = scenario, Traffic(scenario)
        self._entries: dict[str, _Entry] = {}

    def has_begun(self, task_id: str) -> bool:
        return task_id in self._entries

    def finish_of(self, task_id: str) -> float | None:
        """None until its unload is entered."""
        entry = self._entries.get(task_id)
        if entry is None or entry.unload_start is None:
            return None
        return entry.unload_start + self._scenario.vehicle.handling_time

    def column_of(self, etv: int) -> int:
        return self._traffic.column_of(etv)

    def next_of(self, task: Task, way: Way, not_before: float, decided: float = 0.0) -> Operation:
        """It holds until another one is entered. The caller sees to the precedence."""
        pickup, dropoff = self._scenario.ends(task, way.gate)
        position = dropoff if self.has_begun(task.id) else pickup
        not_before = max(not_before, task.release or 0.0)
        return Operation(task, way, self._traffic.approach(way.etv, position, not_before, decided))

    def enter(self, operation: Operation) -> None:
        self._traffic.operate(operation.approach)
        if entry := self._entries.get(operation.task.id):
            entry.unload_start = operation.start
        else:
            self._entries[operation.task.id] = _Entry(operation.way, operation.start)

    def route(self) -> Route:
        """By the start of loading."""
        ids = sorted(self._entries, key=lambda task_id: self._entries[task_id].load_start)
        entries = [self._entries[task_id] for task_id in ids]
        return Route(
            ids=ids,
            gates=[entry.way.gate for entry in entries],
            etvs=[entry.way.etv for entry in entries],
            load_starts=[entry.load_start for entry in entries],
            unload_starts=[entry.unload_start or 0.0 for entry in entries],
            motions=self._traffic.motions(),
        )
