"""A terminal, its vehicle, its tasks and the rules that cost them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.stays import Stay, load_order, stays_of, turns_on_slots
from etvsched.model.stock import Stock
from etvsched.model.task import Task
from etvsched.model.vehicle import Vehicle

TIE_SECONDS = 1e-9


@dataclass(frozen=True)
class Rules:
    """The `model` section of a configuration."""

    cycle: Literal["physical", "published"] = "physical"
    gates: Literal["optimal", "nearest"] = "optimal"
    slot_order: Literal["listed", "ignore"] = "listed"
    lateness_weight: float = 100.0
    start_time: str | None = None  # the clock at second 0, in ISO form: a time or a timestamp


@dataclass(frozen=True)
class Scenario:
    terminal: Terminal
    vehicle: Vehicle
    tasks: tuple[Task, ...]
    rules: Rules = Rules()
    fleet: Fleet | None = None  # None for one ETV
    stock: Stock | None = None  # None where every task has its slot

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(task.id for task in self.tasks)

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {task_id: index for index, task_id in enumerate(self.ids)}

    @cached_property
    def precedence(self) -> tuple[tuple[int, int], ...]:
        """Pairs of task indices (earlier, later), from `after`, the loads and the slot order."""
        pairs = {
            (self.index_of[earlier], later)
            for later, task in enumerate(self.tasks)
            for earlier in task.after
        }
        listed = self.rules.slot_order == "listed"
        if self.stock:
            pairs.update(load_order(self.stays), turns_on_slots(self.stays, self.tasks, listed))
        elif listed:
            pairs.update(self.slot_neighbours())
        return tuple(sorted(pairs))

    @cached_property
    def stays(self) -> list[Stay]:
        return stays_of(self.tasks, self.stock.loads) if self.stock else []

    def slot_neighbours(self) -> Iterator[tuple[int, int]]:
        """Pairs of task indices that follow one another on one slot, in the table's order."""
        last_on: dict[Position, int] = {}
        for index, task in enumerate(self.tasks):
            if task.slot in last_on:
                yield last_on[task.slot], index
            last_on[task.slot] = index

    @property
    def starts(self) -> tuple[Position, ...]:
        """Where each ETV stands at second 0."""
        return self.fleet.starts if self.fleet else (self.vehicle.start,)

    def x_of(self, position: Position) -> float:
        """Metres along the rail from column 1."""
        return (position.column - 1) * self.terminal.slot_width

    def move_time(self, here: Position, there: Position) -> float:
        steps = abs(here.layer - there.layer), abs(here.column - there.column)
        if (seconds := self._move_times.get(steps)) is None:
            seconds = self._move_times[steps] = self.vehicle.move_time(self.terminal, here, there)
        return seconds

    @cached_property
    def _move_times(self) -> dict[tuple[int, int], float]:
        return {}

    def gates_of_kind(self, task: Task) -> dict[str, Position]:
        """The entrances for an inbound task, the exits for an outbound one."""
        return self.terminal.entrances if task.direction == "inbound" else self.terminal.exits

    def gate_choices(self, task: Task) -> list[str]:
        """The gates that the task and the gate rule allow, in the terminal's order."""
        gates = self.gates_of_kind(task)
        allowed = [name for name in gates if not task.gates or name in task.gates]
        if self.rules.gates == "optimal":
            return allowed
        times = {name: self.move_time(gates[name], task.slot) for name in allowed}
        shortest = min(times.values())
        return [next(name for name in allowed if times[name] <= shortest + TIE_SECONDS)]

    def loads_at_gate(self, task: Task) -> bool:
        """The published cycle starts even an inbound task at its slot."""
        return task.direction == "inbound" and self.rules.cycle == "physical"

    def ends(self, task: Task, gate: str) -> tuple[Position, Position]:
        """Where the task is loaded, and where it is unloaded."""
        position = self.gates_of_kind(task)[gate]
        return (position, task.slot) if self.loads_at_gate(task) else (task.slot, position)
