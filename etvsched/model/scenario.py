"""A terminal, its ETVs, its tasks and the rules that cost them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.outages import FOREVER, EtvOutage, Outages
from etvsched.model.penalties import MarginOverrun, Penalty, Tardiness
from etvsched.model.state import EtvState, Reservation, State
from etvsched.model.stays import Stay, load_order, slot_order, stays_of
from etvsched.model.stock import Stock
from etvsched.model.task import Task
from etvsched.model.vehicle import Vehicle

TIE_SECONDS = 1e-9  # times this close are equal

# What a scenario may ask of a solver, beyond ordering tasks with times for one ETV.
# "penalties" stands for any but a tardiness that counts alike for all tasks.
Feature = Literal["fleet", "stock", "clearing", "outages", "penalties"]


@dataclass(frozen=True)
class Rules:
    """The `model` section of a configuration (docs/model.md)."""

    cycle: Literal["physical", "published"] = "physical"
    gates: Literal["optimal", "nearest"] = "optimal"
    slot_order: Literal["listed", "ignore"] = "listed"
    lateness_weight: float = 100.0  # seconds of makespan that a second of tardiness is worth
    start_time: str | None = None  # the clock at second 0, in ISO form: a time or a timestamp
    safety_margin: float = 0.0  # s before its due time, from which a task's finish is charged
    time_zone: str | None = None  # the IANA name of the zone of that clock

    @cached_property
    def penalties(self) -> tuple[Penalty, ...]:
        """The terms of the objective besides the makespan. The tardiness comes first."""
        margin = [MarginOverrun(1.0, self.safety_margin)] if self.safety_margin else []
        return Tardiness(self.lateness_weight), *margin

    def charged_from(self, task: Task) -> float:
        """The finish from which some penalty applies to the task; infinite if none ever does."""
        return min(penalty.begin(task) for penalty in self.penalties)


@dataclass(frozen=True)
class Scenario:
    """Everything that is given. A schedule is an answer to it."""

    terminal: Terminal
    vehicle: Vehicle
    tasks: tuple[Task, ...]
    rules: Rules = Rules()
    fleet: Fleet | None = None  # None for one ETV
    stock: Stock | None = None  # None where every task has its slot
    outages: Outages = field(default_factory=Outages)
    resumed_at: State | None = None  # None for a day that starts at second 0

    @cached_property
    def features(self) -> frozenset[Feature]:
        """Those in use. `solvers.choice` picks a solver that supports them all."""
        used: dict[Feature, object] = {
            "fleet": self.fleet,
            "stock": self.stock,
            "clearing": self.terminal.clearing_times,
            "outages": self.outages,
            "penalties": self.has_priorities or self.rules.penalties[1:],
        }
        return frozenset(feature for feature in used if used[feature])

    @cached_property
    def has_priorities(self) -> bool:
        """Whether the tardiness of some task counts more, or less, than the default."""
        return any(task.priority != 1 for task in self.tasks)

    @cached_property
    def restricted_gates(self) -> frozenset[str]:
        """The names of those that can be full or closed."""
        return frozenset(self.terminal.clearing_times) | {each.gate for each in self.outages.gates}

    @property
    def has_delaying_rules(self) -> bool:
        """Whether a gate can be full or closed, or an ETV out of service."""
        return bool(self.restricted_gates or self.outages)

    def without_delaying_rules(self) -> "Scenario":
        """The same, with gates that are always free and ETVs that never stop."""
        return replace(self, terminal=replace(self.terminal, clearing_times={}), outages=Outages())

    @cached_property
    def state(self) -> State:
        """Where things stand before the first task."""
        starts = self.fleet.starts if self.fleet else (self.vehicle.start,)
        loads = self.stock.loads if self.stock else None
        return self.resumed_at or State(0.0, tuple(map(EtvState, starts)), loads)

    @cached_property
    def reservations(self) -> list[Reservation]:
        """The ETVs' outages to come and the operations left of their begun tasks, by their begins.

        An outage that is under way when the day starts keeps its ETV where that starts.
        """
        found = [each for etv in self.state.rail for each in etv.reservations]
        for etv, begin, end, at in self.outages.etvs:
            if begin <= 0 and not self.resumed_at:
                begin, at = 0.0, self.starts[etv - 1]
            if end > self.state.time:
                found.append(Reservation(etv, at, begin, end, outage=True))
        return sorted(found, key=lambda each: each.begin)

    def resumed(self, state: State, tasks: Sequence[Task]) -> "Scenario":
        """The same terminal and rules, with these tasks still to do from `state` on."""
        stock = self.stock and replace(self.stock, loads=dict(state.loads or {}))
        return replace(self, tasks=tuple(tasks), stock=stock, resumed_at=state)

    @cached_property
    def starts(self) -> tuple[Position, ...]:
        """Where each ETV stands before the first task."""
        return tuple(etv.position for etv in self.state.etvs)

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
            pairs.update(load_order(self.stays), slot_order(self.stays, self.tasks, listed))
        elif listed:
            pairs.update(self.slot_neighbours())
        return tuple(sorted(pairs))

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """For each task, the indices of those that it must directly follow."""
        predecessors: list[list[int]] = [[] for _ in self.tasks]
        for earlier, later in self.precedence:
            predecessors[later].append(earlier)
        return predecessors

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

    def x_of(self, position: Position) -> float:
        """Metres along the rail from column 1."""
        return (position.column - 1) * self.terminal.slot_width

    def move_time(self, here: Position, there: Position) -> float:
        """Seconds from rest to rest, with nothing in the way."""
        steps = abs(here.layer - there.layer), abs(here.column - there.column)
        if (seconds := self._move_times.get(steps)) is None:
            seconds = self._move_times[steps] = self.vehicle.move_time(self.terminal, here, there)
        return seconds

    @cached_property
    def _move_times(self) -> dict[tuple[int, int], float]:
        return {}

    def handling_time(self, task: Task, unloads: bool = False) -> float:
        """The seconds of the task's loading or unloading. Only disturbances make them differ."""
        if unloads and task.unloading_time is not None:
            return task.unloading_time
        return self.vehicle.handling_time if task.handling_time is None else task.handling_time

    def lasting_outages(self, task: Task) -> Outages:
        """Those with no end that begin before the task could: it must do without what they stop."""
        if not self.outages:
            return self.outages
        soonest = max(task.release or 0.0, self.state.time)
        return Outages(
            tuple(each for each in self._without_end.gates if each.begin <= soonest),
            tuple(each for each in self._without_end.etvs if each.begin <= soonest),
        )

    @cached_property
    def _without_end(self) -> Outages:
        gates = (each for each in self.outages.gates if each.end >= FOREVER)
        parked = (
            EtvOutage(etv, begin, end, at)
            for etv, at, begin, end, _ in self.reservations
            if end >= FOREVER
        )
        return Outages(tuple(gates), tuple(parked))

    def gates_of_kind(self, task: Task) -> dict[str, Position]:
        """The entrances for an inbound task, the exits for an outbound one."""
        return self.terminal.entrances if task.direction == "inbound" else self.terminal.exits

    def loads_at_gate(self, task: Task) -> bool:
        """Whether the task begins at its gate. Under the published cycle none does."""
        return task.direction == "inbound" and self.rules.cycle == "physical"

    def is_visit(self, task: Task, unloads: bool) -> bool:
        """Whether the task's unloading, or else its loading, is the operation at its gate."""
        return self.loads_at_gate(task) != unloads

    def ends(self, task: Task, gate: str) -> tuple[Position, Position]:
        """Where the task is loaded, and where it is unloaded."""
        position = self.gates_of_kind(task)[gate]
        return (position, task.slot) if self.loads_at_gate(task) else (task.slot, position)
