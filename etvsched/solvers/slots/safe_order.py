"""An order of all tasks in which every store finds room, however slow it may be.

It serves as Dijkstra's banker uses a safe sequence: as the proof that the work can be finished.
A retrieval never does harm, nor does a store whose load can leave again at once, and a load that
stays for good can come last. That leaves no choice unless `after` ties a store to other tasks.
Then the question is NP-hard, and the choices are tried depth first.
"""

from bisect import insort
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from etvsched.errors import InputError
from etvsched.solvers.slots.pools import Pools
from etvsched.solvers.slots.rack import NONE, Rack, name_of_zone
from etvsched.wording import count, some

_MOST_STEPS = 500_000  # tasks times attempts: a few seconds


def safe_order(rack: Rack, pools: Pools) -> list[tuple[int, int]]:
    """Each task with the pool of its slot. Raises InputError if none is found."""
    rank, choices, best = _rank_by_goals(rack), list[int](), None
    for _ in range(_MOST_STEPS // rack.size):
        attempt = _Attempt(rack, pools, rank)
        taken = attempt.run(choices)
        if len(attempt.order) == rack.size:
            return attempt.order
        if best is None or len(attempt.order) > len(best.order):
            best = attempt
        while taken and not taken[-1][1]:
            taken.pop()
        if not taken:
            raise InputError(f"{best.describe()}, in whatever order the tasks are done")
        choices = [choice for choice, _ in taken]
        choices[-1] += 1
    assert best
    raise InputError(f"{best.describe()} in the best order that was found; check `after`")


def _rank_by_goals(rack: Rack) -> list[int]:
    """Retrievals by release, each right after all that it waits for, so that few loads pile up."""
    leaders: list[list[int]] = [[] for _ in range(rack.size)]
    for earlier, later in rack.scenario.precedence:
        leaders[later].append(earlier)
    goals = sorted(range(rack.size), key=lambda task: (rack.is_store(task), rack.release[task]))
    rank, ranked, stack = [NONE] * rack.size, 0, goals[::-1]
    while stack:
        if leaders[stack[-1]]:
            stack.append(leaders[stack[-1]].pop())
        elif rank[task := stack.pop()] == NONE:
            rank[task], ranked = ranked, ranked + 1
    return rank


class _Attempt:
    def __init__(self, rack: Rack, pools: Pools, rank: list[int]) -> None:
        self._rack, self._pools, self._rank = rack, pools, rank
        self._blockers, self._free = rack.blockers(), pools.free_at_first.tolist()
        self._pool_of = np.where(rack.store == NONE, pools.of_slot[rack.given], NONE).tolist()
        self._retrievals: list[int] = []
        self._stores: list[tuple[bool, int, int]] = []  # ready ones: holds a slot, rank, task
        self._last: list[int] = []  # ready stores that nothing waits for
        self.order: list[tuple[int, int]] = []
        for task in range(rack.size):
            if not self._blockers[task]:
                self._make_ready(task)

    def run(self, choices: list[int]) -> list[tuple[int, bool]]:
        """Take these choices, and then each first one. Returns all, and if each has a next."""
        taken: list[tuple[int, bool]] = []
        while True:
            while self._retrievals:
                retrieval = self._retrievals.pop()
                self._do(retrieval, self._pool_of[self._rack.stay_of[retrieval]])
            options = self._options()
            if (option := next(options, None)) is None:
                self._settle_last()
                return taken
            if option[0][0]:
                choice = choices[len(taken)] if len(taken) < len(choices) else 0
                for _ in range(choice):
                    option = next(options)
                taken.append((choice, next(options, None) is not None))
            self._stores.remove(option[0])
            self._do(option[0][2], option[1])

    def describe(self) -> str:
        tasks = self._rack.scenario.tasks
        stuck = [tasks[task] for task in sorted([*self._last, *(t for *_, t in self._stores)])]
        ids = [repr(task.id) for task in stuck if task.zone == stuck[0].zone]
        return (
            f"{name_of_zone(stuck[0].zone)} overflows: it has no slot for "
            f"{count(len(ids), 'store')} ({some(ids)})"
        )

    def _options(self) -> Iterator[tuple[tuple[bool, int, int], int]]:
        for entry in self._stores:
            for pool in self._pools.for_stay(self._rack.stay_of[entry[2]]):
                if self._free[pool]:
                    yield entry, pool

    def _make_ready(self, task: int) -> None:
        rack = self._rack
        if not rack.is_store(task):
            self._retrievals.append(task)
        elif not rack.followers[task]:
            self._last.append(task)
        else:
            retrieval = rack.retrieval[rack.stay_of[task]]
            holds = retrieval == NONE or self._blockers[retrieval] > 1
            insort(self._stores, (bool(holds), self._rank[task], task))

    def _do(self, task: int, pool: int) -> None:
        rack = self._rack
        self.order.append((task, pool))
        self._pool_of[rack.stay_of[task]] = pool
        self._free[pool] += -1 if rack.is_store(task) else 1
        for later in rack.followers[task]:
            self._blockers[later] -= 1
            if self._blockers[later] == 0:
                self._make_ready(later)
            elif self._blockers[later] == 1 and not rack.is_store(later):
                store = int(rack.store[rack.stay_of[later]])
                with suppress(ValueError):  # unless the store is ready, and was held only by this
                    self._stores.remove((True, self._rank[store], store))
                    self._make_ready(store)

    def _settle_last(self) -> None:
        """Match the loads that stay for good to pools, by augmenting paths."""
        seated: dict[int, list[int]] = {}

        def seat(store: int, tried: set[int]) -> bool:
            pools = self._pools.for_stay(self._rack.stay_of[store])
            for pool in pools:
                if len(seated.setdefault(pool, [])) < self._free[pool]:
                    seated[pool].append(store)
                    return True
            pools = [pool for pool in pools if pool not in tried]
            tried.update(pools)
            for pool in pools:
                for place, other in enumerate(seated[pool]):
                    if seat(other, tried):
                        seated[pool][place] = store
                        return True
            return False

        given = self._rack.given[self._rack.stay_of]
        full: set[int] = set()  # pools from which no path leads to a free slot
        homeless = []
        for store in sorted(self._last, key=lambda store: given[store] == NONE):
            if not seat(store, tried := set(full)):
                homeless.append(store)
                full = tried
        self._last = homeless
        self.order += [(store, pool) for pool, stores in seated.items() for store in stores]
