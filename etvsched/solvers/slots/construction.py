"""Construction heuristics: list scheduling, in which each store takes the nearest free slot."""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.solvers.slots.banker import Banker
from etvsched.solvers.slots.problem import NONE, SlotProblem


class NearestSlots:
    """Ranks the slots that a store may use by the time from its entrances.

    Ties go to the slot nearest to any exit, and then to the first by row, layer and column.
    """

    def __init__(self, problem: SlotProblem) -> None:
        self._problem, self._ranked = problem, lru_cache(maxsize=256)(self._rank)
        first_exit = len(problem.slots) + len(problem.scenario.terminal.entrances)
        self.to_exit = self._time_from(range(first_exit, problem.starts[0]))  # (slots,) s

    def __call__(self, store: int) -> Ints:
        problem, stay = self._problem, self._problem.stay_of[store]
        if problem.given[stay] != NONE:
            return problem.slots_for(stay)
        return self._ranked(problem.load_class.item(stay), *problem.gates_of(store).values())

    def _rank(self, load_class: int, *entrances: int) -> Ints:
        slots = np.flatnonzero(self._problem.eligible[load_class])
        return slots[np.lexsort((self.to_exit[slots], self._time_from(entrances)[slots]))]

    def _time_from(self, gates: Sequence[int]) -> Floats:
        slots = np.arange(len(self._problem.slots))
        times = [self._problem.travel(gate, slots) for gate in gates] or [np.zeros(len(slots))]
        return np.round(np.min(times, axis=0), 9)  # so that equal times tie


def construct(problem: SlotProblem, order: Sequence[int], preferred: Ints | None = None) -> Route:
    """The tasks in `order`, each put off until its predecessors are done and it has room.

    A stay tries its slot in `preferred` (stays,) before the nearest ones, unless that is NONE.
    """
    banker, nearest = Banker(problem), NearestSlots(problem)
    rank = np.argsort(order).tolist()
    ready = sorted(rank[task] for task in range(problem.size) if not banker.in_degree[task])
    # Heaps of the stores without room. A retrieval lets only the first of each kind try again.
    waiting: dict[tuple[int, int, bool], list[int]] = {}
    done: list[int] = []
    while len(done) < problem.size:
        if not ready:  # precedence can set a store apart from its kind: let all try again
            ready, waiting = sorted(each for heap in waiting.values() for each in heap), {}
        task = order[heapq.heappop(ready)]
        stay = problem.stay_of[task]
        if problem.is_store(task):
            candidates = nearest(task)
            if preferred is not None and preferred[stay] != NONE:
                candidates = np.append(preferred[stay], candidates)
            if (slot := banker.admit_store(task, candidates)) == NONE:
                kind = (
                    problem.load_class[stay],
                    problem.given[stay],
                    problem.retrieval[stay] == NONE,
                )
                heapq.heappush(waiting.setdefault(kind, []), rank[task])
                continue
            banker.occupy(task, slot)
        else:
            banker.admit(task)
            banker.vacate(task)
            for heap in filter(None, waiting.values()):
                heapq.heappush(ready, heapq.heappop(heap))
        done.append(task)
        for later in problem.successors[task]:
            if not banker.in_degree[later]:
                heapq.heappush(ready, rank[later])
    return route_of(problem, done, banker.slot_of)


def with_preferred(problem: SlotProblem, preferred: Ints) -> Route:
    """An order in which most stays find their `preferred` (stays,) slot free.

    The opening stock leaves, then loads come and go one by one, and then the closing stock comes.
    """
    stay = problem.stay_of
    phase = np.select([problem.store[stay] == NONE, problem.retrieval[stay] == NONE], [0, 2], 1)
    return construct(problem, np.lexsort((stay, phase)).tolist(), preferred)


def in_release_order(problem: SlotProblem) -> Route:
    """The tasks by release. Where the slots run short, the loads needed last are stored later."""
    times, store, retrieval = problem.release.copy(), problem.store, problem.retrieval
    comes = np.where(store == NONE, -np.inf, times[store])
    leaves = np.where(retrieval == NONE, np.inf, np.maximum(times[retrieval], comes))
    needed = np.minimum(problem.due[store], leaves)
    moments = np.unique(np.append(comes, leaves))
    for load_class, eligible in enumerate(problem.eligible):
        given = np.flatnonzero((problem.given != NONE) & eligible[problem.given])
        waiting = np.flatnonzero(problem.load_class == load_class)
        waiting = waiting[np.argsort(needed[waiting], kind="stable")]
        room = np.full(len(moments), eligible.sum())  # free slots from each moment to the next
        for stay in (*given, *waiting):
            first, end = np.searchsorted(moments, (comes[stay], leaves[stay]))
            full = np.flatnonzero(room[first:end] <= 0)
            if len(full) and problem.given[stay] == NONE:
                first += full[-1] + 1
                times[store[stay]] = np.nextafter(moments[first], np.inf)
            room[first:end] -= 1
    return construct(problem, np.argsort(times, kind="stable").tolist())


def repaired(problem: SlotProblem, relaxed: Schedule) -> Route:
    """A feasible route like a schedule in which loads may clash. Each task keeps its ETV."""
    order, slots = indices_of(problem, relaxed)
    preferred = np.empty_like(problem.store)
    preferred[problem.stay_of[order]] = slots
    route = construct(problem, order.tolist(), preferred)
    etv_of = {step.task.id: step.etv for step in relaxed.steps}
    return replace(route, etvs=[etv_of[task_id] for task_id in route.ids])


def indices_of(problem: SlotProblem, schedule: Schedule) -> tuple[Ints, Ints]:
    """The task and the slot of each step."""
    order = [problem.scenario.index_of[step.task.id] for step in schedule.steps]
    return np.array(order), np.array([problem.number_of[step.task.slot] for step in schedule.steps])


def route_of(problem: SlotProblem, order: Sequence[int], slot_of_stay: Ints) -> Route:
    """The tasks in this order, each in its stay's slot. The gates and the ETVs are left open."""
    slots = [problem.slots[slot] for slot in slot_of_stay[problem.stay_of[np.array(order)]]]
    return Route([problem.scenario.ids[task] for task in order], slots=slots)
