"""Giving every task its load, and checking that each load's stores and retrievals alternate.

Afterwards, both tasks of a stay have the same slot, or both leave it open, and the same zone.
"""

from collections import Counter, defaultdict, deque
from dataclasses import replace
from itertools import pairwise

from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.stock.opening import OpeningStock
from etvsched.inputs.tasks.known_terminal import KnownTerminal, line_of
from etvsched.inputs.tasks.task_rows import TaskList
from etvsched.inputs.values.names import Names
from etvsched.model.layout import Position
from etvsched.model.stays import Stay, stays_of
from etvsched.model.stock import OPEN
from etvsched.wording import some


def follow_loads(task_list: TaskList, opening: OpeningStock, known: KnownTerminal) -> TaskList:
    return _LoadTracker(task_list, opening, known).follow()


class _LoadTracker:
    def __init__(self, task_list: TaskList, opening: OpeningStock, known: KnownTerminal) -> None:
        self._given, self._opening, self._known = task_list, opening, known
        self._tasks, self._places = list(task_list.tasks), task_list.places
        self._mistakes = Mistakes()
        self._zoned_by_slot: list[int] = []  # stores that need no zone, and are given a slot in one

    def follow(self) -> TaskList:
        self._name_stores()
        self._name_retrievals()
        stays = stays_of(self._tasks, self._opening.loads)
        self._check_alternation(stays)
        self._mistakes.raise_any()
        for stay in stays:
            self._fix_slot_and_zone(stay)
        self._check_last_in_slot(stays)
        self._mistakes.raise_any()
        warnings = [*self._opening.warnings, *self._given.warnings]
        if self._zoned_by_slot:
            ids = some([shown(self._tasks[index].id) for index in self._zoned_by_slot])
            warnings.append(
                f"{self._places[self._zoned_by_slot[0]]}: stores that name no zone "
                f"are given a slot in one, and keep it: {ids}"
            )
        return TaskList(tuple(self._tasks), self._places, tuple(warnings))

    def _name_stores(self) -> None:
        """A store that names no load uses its task id as the load's."""
        taken = {*self._opening.loads, *(task.load for task in self._tasks)}
        for index, task in enumerate(self._tasks):
            if task.direction == "inbound" and task.load is None:
                load, number = task.id, 1
                while load in taken:
                    load = f"{task.id} ({(number := number + 1)})"
                taken.add(load)
                self._tasks[index] = replace(task, load=load)

    def _name_retrievals(self) -> None:
        """A retrieval without a load takes the first in its slot that no other task fetches."""
        unfetched = Counter(list(self._opening.loads))
        arrivals: dict[Position, deque[str]] = defaultdict(deque)
        for load, slot in self._opening.loads.items():
            arrivals[slot].append(load)
        for task in self._tasks:
            if task.load is not None:
                unfetched[task.load] += 1 if task.direction == "inbound" else -1
                if task.direction == "inbound":
                    arrivals[task.slot].append(task.load)
        for index, task in enumerate(self._tasks):
            if task.load is not None:
                continue
            waiting = arrivals[task.slot]
            while waiting and unfetched[waiting[0]] <= 0:
                waiting.popleft()
            if waiting:
                unfetched[waiting[0]] -= 1
                self._tasks[index] = replace(task, load=waiting.popleft())
            else:
                self._add_mistake(
                    index,
                    f"slot {task.slot} has no load for this retrieval: none is in the stock or "
                    "is stored there, or other tasks fetch them all",
                )

    def _check_alternation(self, stays: list[Stay]) -> None:
        last_stay = {stay.load: stay for stay in stays}
        served, known = {stay.retrieval for stay in stays}, Names(last_stay)
        faults = {}
        for index, task in enumerate(self._tasks):
            if task.direction == "inbound" or task.load is None or index in served:
                continue
            if task.load in last_stay:
                fetched = last_stay[task.load].retrieval
                assert fetched is not None
                fault = f"is fetched twice, here and on {line_of(self._places[fetched])}"
                faults[index] = f"{fault}, and no task stores it in between"
            else:
                alike = known.find(task.load)
                hint = f" (did you mean {shown(alike)}?)" if alike else ""
                faults[index] = (
                    f"is never there: it is not in the stock, and no task stores it{hint}"
                )
        for before, stay in pairwise(stays):
            if before.load == stay.load and before.retrieval is None:
                assert stay.store is not None
                faults[stay.store] = (
                    f"is stored twice: it is in the rack already ({self._origin(before)}), "
                    "and no task fetches it in between"
                )
        for index, fault in sorted(faults.items()):
            self._add_mistake(index, f"load: {shown(self._tasks[index].load)} {fault}")

    def _fix_slot_and_zone(self, stay: Stay) -> None:
        store = None if stay.store is None else self._tasks[stay.store]
        slot = store.slot if store else self._opening.loads[stay.load]
        fixed_by = stay.store
        if stay.retrieval is not None and (named := self._tasks[stay.retrieval].slot) != OPEN:
            if slot == OPEN:
                slot, fixed_by = named, stay.retrieval
            elif named != slot:
                self._add_mistake(
                    stay.retrieval,
                    f"the load and the slot disagree: {shown(stay.load)} is in slot {slot} "
                    f"({self._origin(stay)}), not in {named}",
                )
        needed = store.zone if store else None
        zone = needed if slot == OPEN else self._known.zone_of(slot)
        if fixed_by is not None and needed not in (None, zone):
            self._add_mistake(
                fixed_by,
                f"slot {slot} is not in the zone {shown(needed)}, which {shown(stay.load)} needs",
            )
        elif stay.store is not None and needed != zone:
            self._zoned_by_slot.append(stay.store)
        for index in (stay.store, stay.retrieval):
            if index is not None:
                self._tasks[index] = replace(self._tasks[index], slot=slot, zone=zone)

    def _check_last_in_slot(self, stays: list[Stay]) -> None:
        """One load may stay in a slot for good. If it is there from the start, none can visit."""
        loads = self._opening.loads
        permanent = {loads[s.load]: s for s in stays if s.store is None and s.retrieval is None}
        stores = [(stay.store, stay) for stay in stays if stay.store is not None]
        for index, stay in sorted(stores):
            if (slot := self._tasks[index].slot) == OPEN:
                continue
            other = permanent.get(slot)
            if other and (other.store is None or stay.retrieval is None):
                self._add_mistake(
                    index,
                    f"the loads {shown(other.load)} ({self._origin(other)}) and {shown(stay.load)} "
                    f"would both be in slot {slot}, since no task fetches the first; "
                    "a slot holds one load",
                )
            elif stay.retrieval is None:
                permanent[slot] = stay

    def _origin(self, stay: Stay) -> str:
        if stay.store is None:
            return self._opening.places[stay.load]
        return line_of(self._places[stay.store])

    def _add_mistake(self, index: int, text: str) -> None:
        self._mistakes.add(f"{self._places[index]}: {text}")
