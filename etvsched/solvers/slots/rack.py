"""A scenario with stock, as arrays: its slots, its stays, and which slot suits which stay."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.errors import InputError
from etvsched.model.layout import Position
from etvsched.model.rail import TIE_METRES, Rail
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN
from etvsched.model.task import Task

Mask = NDArray[np.bool_]
NONE = -1  # no task, stay or slot


class Rack:
    """Places are numbered: first the slots that can ever be used, then the gates and the starts.

    Only stays that have a task count. A load that nothing moves just takes its slot away.
    """

    def __init__(self, scenario: Scenario) -> None:
        assert scenario.stock
        self.scenario, self.stock, self.rail = scenario, scenario.stock, Rail.of(scenario)
        stays = [(s.store, s.retrieval) for s in scenario.stays]
        idle = {s.load for s in scenario.stays if s.store is None and s.retrieval is None}
        ends = np.array([[NONE if t is None else t for t in stay] for stay in stays], np.int64)
        self.store, self.retrieval = ends[ends.max(axis=1) != NONE].T.copy()  # by stay
        self.stay_of = np.empty(len(scenario.tasks), np.int64)  # by task
        for tasks in (self.store, self.retrieval):
            self.stay_of[tasks[tasks != NONE]] = np.flatnonzero(tasks != NONE)

        terminal = scenario.terminal
        gates = [*terminal.entrances.values(), *terminal.exits.values()]
        closed = {*gates, *(self.stock.loads[load] for load in idle)} - {
            task.slot for task in scenario.tasks
        }
        every = np.indices((terminal.rows, terminal.layers, terminal.columns)).reshape(3, -1).T + 1
        self.slots = [slot for slot in map(Position._make, every.tolist()) if slot not in closed]
        self.places = [*self.slots, *gates, *scenario.starts]
        self.number_of = {slot: number for number, slot in enumerate(self.slots)}
        self.row, self.layer, self.column = np.array(self.places, np.int64).T.copy()
        self.starts = np.arange(len(self.slots) + len(gates), len(self.places))

        vehicle = scenario.vehicle
        self.lift = np.array(  # by the number of layers crossed
            [vehicle.vertical.time(n * terminal.slot_height) for n in range(self.layer.max())]
        )
        self.drive = np.array(
            [vehicle.horizontal.time(n * terminal.slot_width) for n in range(self.column.max())]
        )
        tasks_of_stays = [scenario.tasks[t] for t in np.maximum(self.store, self.retrieval)]
        self.given = np.array(  # by stay
            [NONE if t.slot == OPEN else self.number_of[t.slot] for t in tasks_of_stays], np.int64
        )
        # Stays of one need may use the same slots: `suits[need[stay]]`, unless one is given.
        self.need, self.suits = self._needs()

    @property
    def size(self) -> int:
        return len(self.stay_of)

    def is_store(self, task: int) -> bool:
        return self.scenario.tasks[task].direction == "inbound"

    def travel(self, here: Ints | int, there: Ints | int) -> Floats:
        """Between places, broadcast as numpy does."""
        return np.maximum(
            self.lift[np.abs(self.layer[here] - self.layer[there])],
            self.drive[np.abs(self.column[here] - self.column[there])],
        )

    def slots_for(self, stay: int) -> Ints:
        if self.given[stay] != NONE:
            return self.given[stay : stay + 1]
        return np.flatnonzero(self.suits[self.need[stay]])

    def gates_of(self, task: int) -> dict[str, int]:
        """The places of the gates that the task allows, whatever `model.gates` makes of them."""
        each, terminal = self.scenario.tasks[task], self.scenario.terminal
        first = len(self.slots) + (len(terminal.entrances) if each.direction == "outbound" else 0)
        names = enumerate(self.scenario.gates_of_kind(each), first)
        return {name: place for place, name in names if not each.gates or name in each.gates}

    def reached_by(self, etv: int) -> Mask:
        """Of all places."""
        least, greatest = self.rail.range_of(etv)
        x = (self.column - 1) * self.rail.slot_width
        return (least - TIE_METRES <= x) & (x <= greatest + TIE_METRES)

    @cached_property
    def release(self) -> Floats:
        return np.array([task.release or 0.0 for task in self.scenario.tasks], float)

    @cached_property
    def due(self) -> Floats:
        return np.array([np.inf if t.due is None else t.due for t in self.scenario.tasks], float)

    @cached_property
    def precedence(self) -> Ints:
        return np.array(self.scenario.precedence, np.int64).reshape(-1, 2)

    @cached_property
    def followers(self) -> list[list[int]]:
        """For each task, those that must directly follow it."""
        followers: list[list[int]] = [[] for _ in range(self.size)]
        for earlier, later in self.scenario.precedence:
            followers[earlier].append(later)
        return followers

    def blockers(self) -> list[int]:
        """For each task, how many it must directly follow."""
        return list(np.bincount(self.precedence[:, 1], minlength=self.size).tolist())

    def _needs(self) -> tuple[Ints, Mask]:
        numbers: dict[tuple[object, ...], int] = {}
        need, masks = np.full(len(self.store), NONE), list[Mask]()
        for stay in np.flatnonzero(self.given == NONE):
            tasks = [task for task in (self.store[stay], self.retrieval[stay]) if task != NONE]
            limits = {self._etvs_for(task) for task in tasks}
            store = self.scenario.tasks[tasks[0]]
            need[stay] = numbers.setdefault((store.zone, *sorted(limits)), len(numbers))
            if need[stay] == len(masks):
                masks.append(self._suitable(store, limits))
        return need, np.array(masks, bool).reshape(len(masks), len(self.slots))

    def _etvs_for(self, task: int) -> tuple[int, ...]:
        """Those that may do the task, and reach one of its gates."""
        if self.scenario.fleet is None:
            return (1,)
        gates = [self.places[place] for place in self.gates_of(task).values()]
        etvs = self.scenario.tasks[task].etvs or self.rail.etvs
        return tuple(etv for etv in etvs if any(self.rail.reaches(etv, gate) for gate in gates))

    def _suitable(self, store: Task, limits: set[tuple[int, ...]]) -> Mask:
        at = np.column_stack([self.row, self.layer, self.column])
        suits = np.full(len(at), store.zone is None)
        for name, zone in self.stock.zones.items():
            suits[((zone.first <= at) & (at <= zone.last)).all(axis=1)] = name == store.zone
        for etvs in limits:
            suits &= np.any([self.reached_by(etv) for etv in etvs], axis=0)
        if not suits[: len(self.slots)].any():
            raise InputError(
                f"task {store.id!r}: no free slot of {name_of_zone(store.zone)} is within reach of "
                f"the ETVs that may move {store.load!r}; a longer fleet.overrun would help"
            )
        return suits[: len(self.slots)]


def name_of_zone(zone: str | None) -> str:
    return "the rack" if zone is None else f"zone {zone!r}"
