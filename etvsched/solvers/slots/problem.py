"""A scenario with stock, as arrays. Tasks, stays and places are indices, and times are seconds.

A stay is one load's time in one slot, from its store to its retrieval. It is what gets a slot.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.errors import InputError
from etvsched.model.layout import Position
from etvsched.model.rail import TIE_METRES, Rail
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.stock import OPEN
from etvsched.model.task import Task
from etvsched.solvers.formulation import kinematics_of
from etvsched.solvers.penalties import Penalties

Mask = NDArray[np.bool_]
NONE = -1  # no task, stay or slot


class SlotProblem:
    """The stays, and the slots that each may use. A load that no task moves just closes its slot.

    The places are the usable slots, and after them the entrances, the exits and the ETVs' starts.
    """

    def __init__(self, scenario: Scenario) -> None:
        assert scenario.stock
        self.scenario, self.stock, self.rail = scenario, scenario.stock, Rail.of(scenario)
        self.kinematics = kinematics_of(scenario)
        self.start_time = min(scenario.state.free)  # when the first ETV can set off
        tasks, terminal, loads = scenario.tasks, scenario.terminal, self.stock.loads

        # By task
        self.size = len(tasks)
        self.release = np.array([task.release or 0.0 for task in tasks], float)
        self.due = np.array([np.inf if task.due is None else task.due for task in tasks], float)
        self.penalties = Penalties.of(scenario.rules.penalties, tasks)
        self.precedence = np.array(scenario.precedence, np.int64).reshape(-1, 2)
        self.successors: list[list[int]] = [[] for _ in tasks]
        for earlier, later in scenario.precedence:
            self.successors[earlier].append(later)

        # By stay: its two tasks. The opening stock has no store, the closing stock no retrieval.
        stays = [stay for stay in scenario.stays if (stay.store, stay.retrieval) != (None, None)]
        ends = [[NONE if task is None else task for task in stay[1:]] for stay in stays]
        self.store, self.retrieval = np.array(ends, np.int64).T.copy()
        self.stay_of = np.empty(self.size, np.int64)  # by task
        for end in (self.store, self.retrieval):
            self.stay_of[end[end != NONE]] = np.flatnonzero(end != NONE)
        given = [loads[s.load] if s.store is None else tasks[s.store].slot for s in stays]

        # By place
        gates = [*terminal.entrances.values(), *terminal.exits.values()]
        closed = {*gates, *loads.values()} - {*given}
        every = np.indices((terminal.rows, terminal.layers, terminal.columns)).reshape(3, -1).T + 1
        self.slots = [slot for slot in map(Position._make, every.tolist()) if slot not in closed]
        self.places = [*self.slots, *gates, *scenario.starts]
        self.number_of = {slot: number for number, slot in enumerate(self.slots)}
        self.row, self.layer, self.column = np.array(self.places, np.int64).T.copy()
        self.starts = np.arange(len(self.slots) + len(gates), len(self.places))  # (ETVs,)

        # A stay has either a `given` slot or a `load_class`, and NONE for the other.
        # `eligible` (classes, slots) says which slots the stays of each class may use.
        self.given = np.array([NONE if at == OPEN else self.number_of[at] for at in given])
        self.load_class, self.eligible = self._load_classes()

    def is_store(self, task: int) -> bool:
        return self.scenario.tasks[task].direction == "inbound"

    def travel(self, here: Ints | int, there: Ints | int) -> Floats:
        """The time of the moves between places, which are broadcast."""
        layer, column = self.layer, self.column
        return self.kinematics.travel(layer[here] - layer[there], column[here] - column[there])

    def slots_for(self, stay: int) -> Ints:
        """The slots that the stay may use."""
        if self.given[stay] != NONE:
            return self.given[stay : stay + 1]
        return np.flatnonzero(self.eligible[self.load_class[stay]])

    def gates_of(self, task: int) -> dict[str, int]:
        """The places of the gates that the task allows, by name, whatever `model.gates` says."""
        each, terminal = self.scenario.tasks[task], self.scenario.terminal
        first = len(self.slots) + (len(terminal.entrances) if each.direction == "outbound" else 0)
        names = enumerate(self.scenario.gates_of_kind(each), first)
        allowed = set(each.gates or self.scenario.gates_of_kind(each))
        allowed -= {outage.gate for outage in self.scenario.lasting_outages(each).gates}
        if not allowed:
            raise self.scenario.outages.stranded(each.id)
        return {name: place for place, name in names if name in allowed}

    def reached_by(self, etv: int, rail: Rail | None = None) -> Mask:
        """(places,) whether an ETV, counted from 1, can serve each on a task's `rail`, or any."""
        least, greatest = (rail or self.rail).range_of(etv)
        x = (self.column - 1) * self.rail.slot_width
        return (least - TIE_METRES <= x) & (x <= greatest + TIE_METRES)

    def _load_classes(self) -> tuple[Ints, Mask]:
        """Stays are of one class if they need the same zone, and the same ETVs may move them."""
        numbers: dict[tuple[object, ...], int] = {}
        classes, masks = np.full(len(self.store), NONE), list[Mask]()
        for stay in np.flatnonzero(self.given == NONE):
            tasks = [task for task in (self.store[stay], self.retrieval[stay]) if task != NONE]
            etv_sets = {self._etvs_for(task) for task in tasks}
            store = self.scenario.tasks[tasks[0]]
            classes[stay] = numbers.setdefault((store.zone, frozenset(etv_sets)), len(numbers))
            if classes[stay] == len(masks):
                masks.append(self._eligible_slots(store, etv_sets))
        return classes, np.array(masks, bool).reshape(len(masks), len(self.slots))

    def _etvs_for(self, task: int) -> tuple[Rail, tuple[int, ...]]:
        """The rail as the task finds it, and the ETVs that may do it and reach one of its gates."""
        if self.scenario.fleet is None:
            return self.rail, (1,)
        rail = Rail.of(self.scenario, self.scenario.tasks[task])
        gates = [self.places[place] for place in self.gates_of(task).values()]
        etvs = self.scenario.tasks[task].etvs or self.rail.etvs
        return rail, tuple(etv for etv in etvs if any(rail.reaches(etv, at) for at in gates))

    def _eligible_slots(self, store: Task, etv_sets: set[tuple[Rail, tuple[int, ...]]]) -> Mask:
        at = np.column_stack([self.row, self.layer, self.column])
        eligible = np.full(len(at), store.zone is None)
        for name, zone in self.stock.zones.items():
            eligible[((zone.first <= at) & (at <= zone.last)).all(axis=1)] = name == store.zone
        for rail, etvs in etv_sets:
            eligible &= np.any([self.reached_by(etv, rail) for etv in etvs], axis=0)
        if not eligible[: len(self.slots)].any():
            if any(rail.stopped for rail, _ in etv_sets):
                raise self.scenario.outages.stranded(store.id)
            raise InputError(
                f"task {store.id!r}: no free slot of {name_of_zone(store.zone)} is within reach of "
                f"the ETVs that may move {store.load!r}; a longer fleet.overrun would help"
            )
        return eligible[: len(self.slots)]


class LoadedMove(NamedTuple):
    """A task's move between one of its gates and a slot that is yet to be chosen."""

    gates: tuple[int, ...]  # places
    from_gate: bool  # whether the task is loaded at the gate
    handling: float  # of its loading and its unloading together

    @classmethod
    def of(cls, problem: SlotProblem, task: int) -> "LoadedMove":
        scenario, each = problem.scenario, problem.scenario.tasks[task]
        gates = tuple(problem.gates_of(task).values())
        return cls(gates, scenario.loads_at_gate(each), 2 * scenario.handling_time(each))

    def times(self, problem: SlotProblem, slots: Ints) -> Floats:
        """(gates, slots) seconds with handling; infinite where `model.gates` rules the gate out.

        A fleet's nearest gate depends on the ETVs' reach, so for a fleet none is ruled out.
        """
        times = problem.travel(np.array(self.gates)[:, None], slots)
        if problem.scenario.rules.gates == "nearest" and problem.scenario.fleet is None:
            nearest = np.argmax(times <= times.min(axis=0) + TIE_SECONDS, axis=0)
            times[np.arange(len(times))[:, None] != nearest] = np.inf
        return times + self.handling


def name_of_zone(zone: str | None) -> str:
    return "the rack" if zone is None else f"zone {zone!r}"
