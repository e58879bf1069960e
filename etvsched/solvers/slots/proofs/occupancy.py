"""Which slots are occupied at a node of the branch and bound."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.slots.problem import NONE, Mask, SlotProblem
from etvsched.solvers.slots.safe_sequence import SlotTypes


class Occupancy:
    """Only the tasks in `count` (tasks,) are done. A load stored by another may lie in any slot.

    Two such loads can share a slot only if the second is stored after the first is fetched. That
    handling delays its retrieval, unless idle time before a release hides it. So a slot that is
    emptied after the last release is `_spent`: to fetch such a load from it costs that delay.
    """

    def __init__(self, problem: SlotProblem, count: Mask) -> None:
        self._problem, every = problem, np.arange(len(problem.slots))
        # Symmetry breaking: slots of one type that face each other across the aisle are equivalent.
        traits = np.column_stack(
            [SlotTypes(problem).of_slot, problem.layer[every], problem.column[every]]
        )
        self._symmetry_class = np.unique(traits, axis=0, return_inverse=True)[1]
        self.slot_of = np.where(
            (problem.store == NONE) & count[problem.retrieval], problem.given, NONE
        )
        self._free = ~np.isin(every, self.slot_of)
        self._spent = np.zeros(len(every), bool)
        self._last_release = np.inf if count.all() else problem.release[count].max()
        self._stored: dict[
            int, int
        ] = {}  # for each stay in the rack since the root, its `_kind_of` slot
        self._least_handling = 2 * min(map(problem.scenario.handling_time, problem.scenario.tasks))
        self.order: list[int] = []

    def open_to(self, task: int) -> tuple[Ints, Floats]:
        """The slots that the task may use, one of each kind, and each one's delay in seconds."""
        problem, stay = self._problem, self._problem.stay_of[task]
        if self.slot_of[stay] != NONE:
            return self.slot_of[stay : stay + 1].copy(), np.zeros(1)
        slots = problem.slots_for(stay)
        slots = slots[self._free[slots]]
        slots = slots[np.unique(self._kind_of(slots), return_index=True)[1]]
        delay = 0.0 if problem.is_store(task) else self._least_handling
        return slots, delay * self._spent[slots]

    @contextmanager
    def after(self, task: int, slot: int, finish: float) -> Iterator[None]:
        """Do the task in this slot, and undo it on leaving."""
        stay, stores = self._problem.stay_of.item(task), self._problem.is_store(task)
        before = self.slot_of[stay], self._free[slot], self._spent[slot], self._stored
        self.slot_of[stay], self._free[slot] = slot, not stores
        self._spent[slot] |= not stores and finish >= self._last_release
        self._stored = {other: like for other, like in self._stored.items() if other != stay}
        if stores:
            self._stored[stay] = int(self._kind_of(np.array(slot)))
        self.order.append(task)
        yield
        self.order.pop()
        self.slot_of[stay], self._free[slot], self._spent[slot], self._stored = before

    def key(self) -> tuple[object, ...]:
        """Equal for equivalent occupancies, among nodes that have done the same tasks."""
        return *sorted(self._stored.items()), *sorted(self._symmetry_class[self._spent].tolist())

    def _kind_of(self, slots: Ints) -> Ints:
        return 2 * self._symmetry_class[slots] + self._spent[slots]
