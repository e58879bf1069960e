"""The swarms' landscape for a problem with release or due times. A move takes O(n)."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import copy
from etvsched.solvers.precedence import Links
from etvsched.solvers.sequencing.costs.labels import Timing, scratch_size, timed_cost
from etvsched.solvers.sort_mapping.decoding import (
    ROUNDING,
    KeyIndex,
    cutoff,
    decode,
    find_target,
    index_source,
    is_legal,
    relocate,
    stays_put,
)
from etvsched.solvers.sort_mapping.sorting import JOB, JobArray, sorting_scratch


class Timed(NamedTuple):
    """A `Landscape` whose cost is the objective of the keys' order, in its best modes."""

    timing: Timing
    keys: KeyIndex
    scratch_order: JobArray
    scratch_sort: Ints
    scratch_labels: Floats

    @classmethod
    def build(cls, timing: Timing, links: Links, sources: int) -> "Timed":
        size = len(timing.kind) - 1
        order, labels = np.zeros(size, JOB), np.zeros(scratch_size(size))
        return cls(timing, KeyIndex.empty(links, sources), order, sorting_scratch(size), labels)

    def evaluate(self, x: Floats) -> float:
        decode(self.keys.links, x, self.scratch_order, self.scratch_sort)
        return timed_cost(self.timing, self.scratch_order, np.inf, self.scratch_labels)

    def evaluate_source(self, source: int, x: Floats) -> float:
        index_source(self.keys, source, x, self.scratch_sort)
        return timed_cost(self.timing, self.keys.jobs[source, 1:-1], np.inf, self.scratch_labels)

    def rounding_in(self, cost: float) -> float:
        return ROUNDING * abs(cost)

    def evaluate_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
    ) -> float:
        target = find_target(self.keys, source, k, value)
        to_beat = cutoff(to_beat, ROUNDING * abs(cost), True)
        return _cost_after(self, source, cost, k, target, to_beat)

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        target, noise = find_target(self.keys, source, k, value), ROUNDING * abs(cost)
        to_beat = cutoff(cost, noise, ties)
        new_cost = _cost_after(self, source, cost, k, target, to_beat)
        if new_cost < to_beat:
            relocate(self.keys, source, k, value, target)
            x[k] = value
            return new_cost, new_cost < cost - noise
        return cost, False


@inline
def _cost_after(
    orders: Timed, source: int, cost: float, k: int, target: int, to_beat: float
) -> float:
    """The cost with job k moved to `target`. The timing stops once it reaches `to_beat`."""
    index, order = orders.keys, orders.scratch_order
    place, present = index.place[source, k], index.jobs[source, 1:-1]
    if stays_put(place, target):
        return cost
    if not is_legal(index, source, k, target):
        return np.inf
    copy(present, order)
    if target > place:
        copy(present[place + 1 : target], order[place:])
    else:
        copy(present[target:place], order[target + 1 :])
    order[target - (target > place)] = k
    return timed_cost(orders.timing, order, to_beat, orders.scratch_labels)
