"""The plain rule: each store takes the free slot that is nearest to an entrance."""

import heapq
from collections.abc import Sequence

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.route import Route
from etvsched.solvers.slots.ledger import Ledger
from etvsched.solvers.slots.rack import NONE, Rack

_TIE_DIGITS = 9
_MOST_RANKINGS = 256  # kept at once


class Ranking:
    """The slots that suit a store, from the nearest to its entrances on.

    Of equals the nearest to any exit comes first, and then the first by row, layer and column.
    """

    def __init__(self, rack: Rack) -> None:
        self._rack = rack
        self._known: dict[tuple[object, ...], Ints] = {}
        first = len(rack.slots) + len(rack.scenario.terminal.entrances)
        self.to_exit = self._time_from(range(first, rack.starts[0]))

    def __call__(self, store: int) -> Ints:
        rack = self._rack
        stay = rack.stay_of[store]
        if rack.given[stay] != NONE:
            return rack.slots_for(stay)
        key = rack.need[stay], rack.scenario.tasks[store].gates
        if key not in self._known:
            if len(self._known) == _MOST_RANKINGS:
                self._known.clear()
            slots = rack.slots_for(stay)
            to_entrance = self._time_from(list(rack.gates_of(store).values()))
            self._known[key] = slots[np.lexsort((self.to_exit[slots], to_entrance[slots]))]
        return self._known[key]

    def _time_from(self, gates: Sequence[int]) -> Floats:
        slots = np.arange(len(self._rack.slots))
        times = [self._rack.travel(gate, slots) for gate in gates] or [np.zeros(len(slots))]
        return np.round(np.min(times, axis=0), _TIE_DIGITS)


def lay_out(rack: Rack, wished: Sequence[int], favourites: Ints | None = None) -> Route:
    """The tasks in the `wished` order, each put off until it is allowed and has a slot.

    A stay takes its slot in `favourites`, if it has one and that is free.
    """
    ledger, ranking = Ledger(rack), Ranking(rack)
    turn = np.argsort(wished).tolist()
    ready = [turn[task] for task in range(rack.size) if not ledger.blockers[task]]
    heapq.heapify(ready)
    waiting: dict[
        tuple[int, int, bool], list[int]
    ] = {}  # the stores without room, like ones together
    order: list[int] = []
    while len(order) < rack.size:
        if not ready:  # some store that seemed like the others is not
            ready, waiting = sorted(each for like in waiting.values() for each in like), {}
        task = wished[heapq.heappop(ready)]
        stay = rack.stay_of[task]
        if rack.is_store(task):
            like = rack.need[stay], rack.given[stay], rack.retrieval[stay] == NONE
            liked = ranking(task)
            if favourites is not None and favourites[stay] != NONE:
                liked = np.append(favourites[stay], liked)
            if (slot := ledger.admit_store(task, liked)) == NONE:
                heapq.heappush(waiting.setdefault(like, []), turn[task])
                continue
            ledger.put(task, slot)
        else:
            ledger.admit_retrieval(task)
            ledger.vacate(task)
            for like, turns in list(waiting.items()):
                heapq.heappush(ready, heapq.heappop(turns))
                if not turns:
                    del waiting[like]
        order.append(task)
        for later in rack.followers[task]:
            if not ledger.blockers[later]:
                heapq.heappush(ready, turn[later])
    return route_of(rack, order, ledger.slot_of)


def route_of(rack: Rack, order: Sequence[int], slot_of_stay: Ints) -> Route:
    slots = slot_of_stay[rack.stay_of[np.array(order)]]
    return Route([rack.scenario.ids[t] for t in order], slots=[rack.slots[s] for s in slots])
