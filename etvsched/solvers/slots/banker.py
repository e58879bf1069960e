"""Dijkstra's banker's algorithm: it gives out slots so that a full rack never deadlocks."""

from functools import lru_cache

import numpy as np

from etvsched.arrays import Ints
from etvsched.solvers.slots.problem import NONE, Mask, SlotProblem
from etvsched.solvers.slots.safe_sequence import SlotTypes, safe_sequence


class Banker:
    """Tracks the occupied slots. A task is admitted after its predecessors, and is done later.

    Admitting a store claims a slot of some type. It is refused if the other tasks could then no
    longer be done in their safe sequence. So some task can always be admitted or done.
    """

    def __init__(self, problem: SlotProblem) -> None:
        self._problem, (self.types, order) = problem, _types_and_sequence(problem)
        self.slot_of = np.where(problem.store == NONE, problem.given, NONE)  # by stay, once stored
        self.free: Mask = np.ones(len(problem.slots), bool)
        self.free[self.slot_of[self.slot_of != NONE]] = False
        self.in_degree = list(map(len, problem.scenario.predecessors))  # those not yet admitted
        self._available = self.types.free_at_first.copy()
        self._named_by = self.types.named_by.copy()

        # The safe sequence, by position: each step adds 1 or -1 load to a type, or 0 once removed
        tasks, self._type_at = order.T.copy()
        self._position = np.argsort(tasks)
        self._adds = np.array([1 if problem.is_store(task) else -1 for task in tasks])
        self._room = self.types.free_at_first.copy()  # by type, before the steps that remain

    def has_room_for(self, store: int) -> bool:
        return any(map(self._available.item, self.types.for_stay(self._problem.stay_of[store])))

    def type_of(self, store: int) -> int:
        """The type of slot that an admitted store has claimed."""
        return int(self._type_at[self._position[store]])

    def admit(self, task: int) -> None:
        """Admit a retrieval, or a store that has made its claim."""
        self._remove_step(task)
        for later in self._problem.successors[task]:
            self.in_degree[later] -= 1

    def admit_store(self, store: int, candidates: Ints) -> int:
        """Claim the type of the first of the candidate slots that is safe, and return that slot.

        NONE if the store has to wait. A slot that a later store names is the last resort.
        """
        problem, of_slot = self._problem, self.types.of_slot
        stay = problem.stay_of[store]
        candidates = candidates[self.free[candidates] & (self._available > 0)[of_slot[candidates]]]
        while len(candidates):
            slot = int(candidates[np.argmin(self._named_by[of_slot[candidates]] > 0)])
            slot_type = of_slot[slot]
            if self._passes_through(stay) or self._is_safe(stay, slot_type):
                self._claim(stay, slot_type)
                return slot
            candidates = candidates[of_slot[candidates] != slot_type]
        return NONE

    def occupy(self, store: int, slot: int) -> None:
        self.slot_of[self._problem.stay_of[store]], self.free[slot] = slot, False

    def vacate(self, retrieval: int) -> None:
        slot = self.slot_of[self._problem.stay_of[retrieval]]
        self.free[slot] = True
        self._available[self.types.of_slot[slot]] += 1

    def _passes_through(self, stay: int) -> bool:
        """Whether the load can leave again at once: its retrieval waits only for its store."""
        retrieval = self._problem.retrieval[stay]
        return bool(retrieval != NONE and self.in_degree[retrieval] == 1)

    def _is_safe(self, stay: int, slot_type: int) -> bool:
        """Whether the type can spare a slot during the steps in which the stay had none of it."""
        store, retrieval = self._problem.store[stay], self._problem.retrieval[stay]
        until = self._position[store]
        if slot_type != self._type_at[until]:
            until = self._problem.size if retrieval == NONE else self._position[retrieval]
        loads = np.cumsum(self._adds[:until][self._type_at[:until] == slot_type])
        return bool(loads.max(initial=0) < self._room[slot_type])

    def _claim(self, stay: int, slot_type: int) -> None:
        problem = self._problem
        store, retrieval = problem.store[stay], problem.retrieval[stay]
        self._available[slot_type] -= 1
        self._named_by[slot_type] -= problem.given[stay] != NONE
        self._type_at[self._position[store]] = slot_type
        if retrieval != NONE:
            self._type_at[self._position[retrieval]] = slot_type
            if self._passes_through(stay):
                self._remove_step(retrieval)  # it moves to the front of the safe sequence
        self.admit(store)

    def _remove_step(self, task: int) -> None:
        position = self._position[task]
        self._room[self._type_at[position]] -= self._adds[position]
        self._adds[position] = 0


@lru_cache(maxsize=1)
def _types_and_sequence(problem: SlotProblem) -> tuple[SlotTypes, Ints]:
    types = SlotTypes(problem)
    return types, np.array(safe_sequence(problem, types))
