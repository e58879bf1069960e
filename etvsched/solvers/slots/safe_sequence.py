"""A safe sequence for the banker's algorithm: an order of all tasks in which each store has room.

A retrieval is always safe, and so is a store whose load can leave again at once. A load that stays
for good can come last. That leaves no choice unless `after` ties a store to other tasks. Then the
question is NP-hard, and the choices are searched depth first.
"""

from bisect import insort
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from etvsched.errors import InputError
from etvsched.solvers.slots.problem import NONE, SlotProblem, name_of_zone
from etvsched.wording import count, some

_MOST_STEPS = 500_000  # tasks times attempts: a few seconds


class SlotTypes:
    """The banker's resource types: slots that the same stays may use, so that counts suffice.

    A slot that a store names is a type of its own.
    """

    def __init__(self, problem: SlotProblem) -> None:
        self._problem = problem
        named = problem.given[(problem.store != NONE) & (problem.given != NONE)]
        own = np.zeros(len(problem.slots), np.int64)
        own[named] = named + 1
        traits = np.vstack([own, problem.eligible])
        _, example, self.of_slot = np.unique(traits, axis=1, return_index=True, return_inverse=True)
        size, opening = np.bincount(self.of_slot), problem.given[problem.store == NONE]
        self.named_by = np.bincount(self.of_slot[named], minlength=len(size))  # (types,) stores
        self.free_at_first = size - np.bincount(self.of_slot[opening], minlength=len(size))
        ranked = np.lexsort((-size, self.named_by > 0))
        self._for_class = [ranked[mask[example[ranked]]].tolist() for mask in problem.eligible]

    def for_stay(self, stay: int) -> list[int]:
        """The types that the stay may use: the largest first, and those that stores name last."""
        if (given := self._problem.given[stay]) != NONE:
            return [int(self.of_slot[given])]
        return self._for_class[self._problem.load_class.item(stay)]


def safe_sequence(problem: SlotProblem, types: SlotTypes) -> list[tuple[int, int]]:
    """The tasks in order, each with the type of its slot. Raises InputError if none is found."""
    rank, choices, best = _priorities(problem), list[int](), None
    for _ in range(_MOST_STEPS // problem.size):
        attempt = _Attempt(problem, types, rank)
        taken = attempt.run(choices)
        if len(attempt.order) == problem.size:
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


def _priorities(problem: SlotProblem) -> list[int]:
    """Each task's rank: retrievals by release, each right after the tasks that it waits for."""
    predecessors = list(map(list, problem.scenario.predecessors))
    is_store = np.array([problem.is_store(task) for task in range(problem.size)])
    rank, ranked = [NONE] * problem.size, 0
    stack = np.lexsort((problem.release, is_store))[::-1].tolist()
    while stack:
        if predecessors[stack[-1]]:
            stack.append(predecessors[stack[-1]].pop())
        elif rank[task := stack.pop()] == NONE:
            rank[task], ranked = ranked, ranked + 1
    return rank


class _Attempt:
    """One path of the depth-first search. It chooses only among stores whose loads must wait."""

    def __init__(self, problem: SlotProblem, types: SlotTypes, rank: list[int]) -> None:
        self._problem, self._types, self._rank = problem, types, rank
        self._in_degree = list(map(len, problem.scenario.predecessors))
        self._free = types.free_at_first.tolist()
        self._type_of = np.where(problem.store == NONE, types.of_slot[problem.given], NONE).tolist()
        self._retrievals: list[int] = []
        self._stores: list[tuple[bool, int, int]] = []  # if ready: its load must wait, rank, task
        self._last: list[int] = []  # ready stores that nothing waits for
        self.order: list[tuple[int, int]] = []
        for task in range(problem.size):
            if not self._in_degree[task]:
                self._make_ready(task)

    def run(self, choices: list[int]) -> list[tuple[int, bool]]:
        """Follow `choices`, then first options. Returns each choice, and whether it has a next."""
        taken: list[tuple[int, bool]] = []
        while True:
            while self._retrievals:
                retrieval = self._retrievals.pop()
                self._do(retrieval, self._type_of[self._problem.stay_of[retrieval]])
            options = self._options()
            if (option := next(options, None)) is None:
                self._match_permanent()
                return taken
            if option[0][0]:  # its load must wait, so another choice may do better
                choice = choices[len(taken)] if len(taken) < len(choices) else 0
                for _ in range(choice):
                    option = next(options)
                taken.append((choice, next(options, None) is not None))
            self._stores.remove(option[0])
            self._do(option[0][2], option[1])

    def describe(self) -> str:
        tasks = self._problem.scenario.tasks
        stuck = [tasks[task] for task in sorted([*self._last, *(t for *_, t in self._stores)])]
        ids = [repr(task.id) for task in stuck if task.zone == stuck[0].zone]
        return (
            f"{name_of_zone(stuck[0].zone)} overflows: it has no slot for "
            f"{count(len(ids), 'store')} ({some(ids)})"
        )

    def _options(self) -> Iterator[tuple[tuple[bool, int, int], int]]:
        for entry in self._stores:
            for slot_type in self._types.for_stay(self._problem.stay_of[entry[2]]):
                if self._free[slot_type]:
                    yield entry, slot_type

    def _make_ready(self, task: int) -> None:
        problem = self._problem
        if not problem.is_store(task):
            self._retrievals.append(task)
        elif not problem.successors[task]:
            self._last.append(task)
        else:
            retrieval = problem.retrieval[problem.stay_of[task]]
            holds = retrieval == NONE or self._in_degree[retrieval] > 1
            insort(self._stores, (bool(holds), self._rank[task], task))

    def _do(self, task: int, slot_type: int) -> None:
        problem = self._problem
        self.order.append((task, slot_type))
        self._type_of[problem.stay_of[task]] = slot_type
        self._free[slot_type] += -1 if problem.is_store(task) else 1
        for later in problem.successors[task]:
            self._in_degree[later] -= 1
            if self._in_degree[later] == 0:
                self._make_ready(later)
            elif self._in_degree[later] == 1 and not problem.is_store(later):
                store = int(problem.store[problem.stay_of[later]])
                with suppress(ValueError):  # unless the store is ready, and was held only by this
                    self._stores.remove((True, self._rank[store], store))
                    self._make_ready(store)

    def _match_permanent(self) -> None:
        """Match the loads that stay for good to slot types: bipartite, by augmenting paths."""
        matched: dict[int, list[int]] = {}

        def augment(store: int, tried: set[int]) -> bool:
            types = self._types.for_stay(self._problem.stay_of[store])
            for slot_type in types:
                if len(matched.setdefault(slot_type, [])) < self._free[slot_type]:
                    matched[slot_type].append(store)
                    return True
            types = [slot_type for slot_type in types if slot_type not in tried]
            tried.update(types)
            for slot_type in types:
                for place, other in enumerate(matched[slot_type]):
                    if augment(other, tried):
                        matched[slot_type][place] = store
                        return True
            return False

        given = self._problem.given[self._problem.stay_of]
        full: set[int] = set()  # types from which no path leads to a free slot
        unmatched = []
        for store in sorted(self._last, key=lambda store: given[store] == NONE):
            if not augment(store, tried := set(full)):
                unmatched.append(store)
                full = tried
        self._last = unmatched
        self.order += [(store, each) for each, stores in matched.items() for store in stores]
