"""Slots that suit the same stays form a pool. Whether the loads fit is a matter of counts."""

import numpy as np

from etvsched.solvers.slots.rack import NONE, Rack


class Pools:
    """A slot that a store names is a pool of its own."""

    def __init__(self, rack: Rack) -> None:
        self._rack = rack
        named = rack.given[(rack.store != NONE) & (rack.given != NONE)]
        own = np.zeros(len(rack.slots), np.int64)
        own[named] = named + 1
        _, example, self.of_slot = np.unique(
            np.vstack([own, rack.suits]), axis=1, return_index=True, return_inverse=True
        )
        self.named_by = np.bincount(self.of_slot[named], minlength=len(example))  # stores
        self.size = np.bincount(self.of_slot)
        opening = self.of_slot[rack.given[rack.store == NONE]]
        self.free_at_first = self.size - np.bincount(opening, minlength=len(example))
        ranked = np.lexsort((-self.size, self.named_by > 0))
        self._for_need = [ranked[suits[example[ranked]]].tolist() for suits in rack.suits]

    def for_stay(self, stay: int) -> list[int]:
        """The largest first, and the slots that other stores name last."""
        rack = self._rack
        if rack.given[stay] != NONE:
            return [int(self.of_slot[rack.given[stay]])]
        return self._for_need[rack.need.item(stay)]
