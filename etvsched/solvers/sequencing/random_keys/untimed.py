"""The swarms' landscape for a problem without times. A move changes three arcs, so takes O(1)."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import pick
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import unsigned
from etvsched.solvers.precedence import Links
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sort_mapping.decoding import (
    ROUNDING,
    KeyIndex,
    cutoff,
    decode,
    find_target,
    find_targets,
    index_source,
    is_legal,
    relocate,
    stays_put,
)
from etvsched.solvers.sort_mapping.sorting import JOB, JobArray, sorting_scratch


class Untimed(NamedTuple):
    """A `Landscape` whose cost is the sum of the arcs in the order of the keys."""

    arcs: Arcs
    keys: KeyIndex
    scratch_order: JobArray
    scratch_sort: Ints
    scratch_scaled: Floats

    @classmethod
    def build(cls, arcs: Arcs, links: Links, sources: int) -> "Untimed":
        size = len(arcs.kind) - 1
        index, order = KeyIndex.empty(links, sources), np.zeros(size, JOB)
        return cls(arcs, index, order, sorting_scratch(size), np.zeros(size))

    def evaluate(self, x: Floats) -> float:
        decode(self.keys.links, x, self.scratch_order, self.scratch_sort)
        return _length(self.arcs, self.scratch_order)

    def evaluate_source(self, source: int, x: Floats) -> float:
        index_source(self.keys, source, x, self.scratch_sort)
        return _length(self.arcs, self.keys.jobs[source, 1:-1])

    def rounding_in(self, cost: float) -> float:
        return ROUNDING * abs(cost)

    def evaluate_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
    ) -> float:
        target = find_target(self.keys, source, k, value)
        after = cost + _change(self, source, k, target)[0]
        return after if after <= to_beat and is_legal(self.keys, source, k, target) else np.inf

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        target = find_target(self.keys, source, k, value)
        return _try_insertion(self, source, x, cost, k, value, target, ties)

    def try_sweep(
        self, source: int, x: Floats, cost: float, values: Floats, ties: bool
    ) -> tuple[float, bool]:
        """Try each of `values`. The targets are found at once, and hold until a move is kept."""
        targets, outdated, improved = self.scratch_sort, False, False
        find_targets(self.keys, source, values, self.scratch_scaled, targets)
        for k in range(len(x)):
            old = x[k]
            target = find_target(self.keys, source, k, values[k]) if outdated else targets[k]
            cost, better = _try_insertion(self, source, x, cost, k, values[k], target, ties)
            improved |= better
            outdated |= x[k] != old
        return cost, improved


@inline
def _try_insertion(
    orders: Untimed, source: int, x: Floats, cost: float, k: int, value: float, to: int, ties: bool
) -> tuple[float, bool]:
    index, (change, noise) = orders.keys, _change(orders, source, k, to)
    if change < cutoff(0.0, noise, ties) and is_legal(index, source, k, to):
        relocate(index, source, k, value, to)
        x[k] = value
        return cost + change, change < -noise
    return cost, False


@inline
def _change(orders: Untimed, source: int, k: int, target: int) -> tuple[float, float]:
    """What moving job k to `target` adds to the cost, and how much of that may be rounding."""
    index, arcs = orders.keys, orders.arcs
    jobs, place = index.jobs[unsigned(source)], index.place[unsigned(source), unsigned(k)]
    before, after = jobs[unsigned(place)], jobs[unsigned(place + 2)]
    left, right = jobs[unsigned(target)], jobs[unsigned(target + 1)]
    old = _arc(arcs, before, k) + _arc(arcs, k, after) + _arc(arcs, left, right)
    new = _arc(arcs, left, k) + _arc(arcs, k, right) + _arc(arcs, before, after)
    return pick(stays_put(place, target), 0.0, new - old), ROUNDING * abs(old)


@inline
def _arc(arcs: Arcs, job: int, following: int) -> float:
    kind = arcs.kind
    return arcs.cost[unsigned(kind[unsigned(job)]), unsigned(kind[unsigned(following)])]


@inline
def _length(arcs: Arcs, order: JobArray) -> float:
    last = depot = len(order)
    length = 0.0
    for step in range(len(order)):
        length += _arc(arcs, last, order[step])
        last = order[step]
    return length + _arc(arcs, last, depot)
