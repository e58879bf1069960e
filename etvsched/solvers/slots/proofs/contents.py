"""What the rack holds along one branch of an exhaustive search."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.slots.pools import Pools
from etvsched.solvers.slots.rack import NONE, Mask, Rack


class Contents:
    """Only the tasks that `count` are done. A load whose store does not count may lie anywhere.

    Two such loads share a slot only if the second is stored once the first is fetched. That takes
    a load and an unload, which delay its retrieval unless a wait for some release can hide them.
    So a slot is spent once it has been emptied after the last release.
    """

    def __init__(self, rack: Rack, count: Mask) -> None:
        self._rack, every = rack, np.arange(len(rack.slots))
        # Slots that face each other across the aisle are alike, if they are of one pool.
        traits = np.column_stack([Pools(rack).of_slot, rack.layer[every], rack.column[every]])
        self._likeness = np.unique(traits, axis=0, return_inverse=True)[1]
        self.slot_of = np.where((rack.store == NONE) & count[rack.retrieval], rack.given, NONE)
        self._free = ~np.isin(every, self.slot_of)
        self._spent = np.zeros(len(every), bool)
        self._last_release = np.inf if count.all() else rack.release[count].max()
        self._stored: dict[int, int] = {}  # by stay, the likeness of each load stored and not gone
        self.order: list[int] = []

    def open_to(self, task: int) -> tuple[Ints, Floats]:
        """The slots that the task may use, one of each likeness, and the delay that each brings."""
        rack, stay = self._rack, self._rack.stay_of[task]
        if self.slot_of[stay] != NONE:
            return self.slot_of[stay : stay + 1].copy(), np.zeros(1)
        slots = rack.slots_for(stay)
        slots = slots[self._free[slots]]
        slots = slots[np.unique(self._kind_of(slots), return_index=True)[1]]
        delay = 0.0 if rack.is_store(task) else 2 * rack.scenario.vehicle.handling_time
        return slots, delay * self._spent[slots]

    @contextmanager
    def after(self, task: int, slot: int, finish: float) -> Iterator[None]:
        stay, stores = self._rack.stay_of.item(task), self._rack.is_store(task)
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
        """Equal for contents that are alike, once the same tasks are done."""
        return *sorted(self._stored.items()), *sorted(self._likeness[self._spent].tolist())

    def _kind_of(self, slots: Ints) -> Ints:
        return 2 * self._likeness[slots] + self._spent[slots]
