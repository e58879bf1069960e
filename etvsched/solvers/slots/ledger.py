"""Which slots are taken as the work goes on, and which can be given without a deadlock."""

from functools import lru_cache

import numpy as np

from etvsched.arrays import Ints
from etvsched.solvers.slots.pools import Pools
from etvsched.solvers.slots.rack import NONE, Mask, Rack
from etvsched.solvers.slots.safe_order import safe_order


class Ledger:
    """A task is first admitted, once all that it follows are, and later done.

    Admitting a store books one of a pool's free slots. It is refused if the tasks not yet admitted
    could then no longer be done in their safe order. So some task can always be admitted or done.
    """

    def __init__(self, rack: Rack) -> None:
        self._rack, (self.pools, order) = rack, _pools_and_safe_order(rack)
        self.slot_of = np.where(rack.store == NONE, rack.given, NONE)  # by stay, once stored
        self.free: Mask = np.ones(len(rack.slots), bool)
        self.free[self.slot_of[self.slot_of != NONE]] = False
        self.blockers = rack.blockers()  # not yet admitted
        self._unbooked = self.pools.free_at_first.copy()
        self._named_by = self.pools.named_by.copy()

        # The safe order, by position: what each step will add to which pool's loads
        tasks, self._pool_at = order.T.copy()
        self._position = np.argsort(tasks)
        self._adds = np.array([1 if rack.is_store(task) else -1 for task in tasks])
        self._room = self.pools.free_at_first.copy()  # before its first step that still counts

    def has_room_for(self, store: int) -> bool:
        return any(map(self._unbooked.item, self.pools.for_stay(self._rack.stay_of[store])))

    def pool_of(self, store: int) -> int:
        """The pool in which an admitted store has booked."""
        return int(self._pool_at[self._position[store]])

    def admit_retrieval(self, retrieval: int) -> None:
        self._strike_off(retrieval)
        self._unblock(retrieval)

    def admit_store(self, store: int, liked: Ints) -> int:
        """Book in the pool of the first of the `liked` slots that may be given, and return that.

        NONE if the store has to wait. A slot that a store to come has named is the last resort.
        """
        rack, pool_of_slot = self._rack, self.pools.of_slot
        stay = rack.stay_of[store]
        liked = liked[self.free[liked] & (self._unbooked > 0)[pool_of_slot[liked]]]
        while len(liked):
            slot = int(liked[np.argmin(self._named_by[pool_of_slot[liked]] > 0)])
            pool = pool_of_slot[slot]
            if self._passes_through(stay) or self._leaves_room(stay, pool):
                self._book(stay, pool)
                return slot
            liked = liked[pool_of_slot[liked] != pool]
        return NONE

    def put(self, store: int, slot: int) -> None:
        self.slot_of[self._rack.stay_of[store]], self.free[slot] = slot, False

    def vacate(self, retrieval: int) -> None:
        slot = self.slot_of[self._rack.stay_of[retrieval]]
        self.free[slot] = True
        self._unbooked[self.pools.of_slot[slot]] += 1

    def _passes_through(self, stay: int) -> bool:
        """Whether its retrieval waits for nothing but its store."""
        retrieval = self._rack.retrieval[stay]
        return bool(retrieval != NONE and self.blockers[retrieval] == 1)

    def _leaves_room(self, stay: int, pool: int) -> bool:
        """Whether the pool can spare a slot for as long as the safe order did not count on."""
        store, retrieval = self._rack.store[stay], self._rack.retrieval[stay]
        until = self._position[store]
        if pool != self._pool_at[until]:
            until = self._rack.size if retrieval == NONE else self._position[retrieval]
        loads = np.cumsum(self._adds[:until][self._pool_at[:until] == pool])
        return bool(loads.max(initial=0) < self._room[pool])

    def _book(self, stay: int, pool: int) -> None:
        rack = self._rack
        store, retrieval = rack.store[stay], rack.retrieval[stay]
        self._unbooked[pool] -= 1
        self._named_by[pool] -= rack.given[stay] != NONE
        self._pool_at[self._position[store]] = pool
        self._strike_off(store)
        if retrieval != NONE:
            self._pool_at[self._position[retrieval]] = pool
            if self._passes_through(stay):
                self._strike_off(retrieval)  # it moves to the front of the safe order
        self._unblock(store)

    def _strike_off(self, task: int) -> None:
        position = self._position[task]
        self._room[self._pool_at[position]] -= self._adds[position]
        self._adds[position] = 0

    def _unblock(self, task: int) -> None:
        for later in self._rack.followers[task]:
            self.blockers[later] -= 1


@lru_cache(maxsize=1)
def _pools_and_safe_order(rack: Rack) -> tuple[Pools, Ints]:
    pools = Pools(rack)
    return pools, np.array(safe_order(rack, pools))
