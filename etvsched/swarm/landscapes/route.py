"""The length of a route through a matrix. A move takes out three arcs and puts in three."""

from typing import NamedTuple

import numpy as np

from etvsched.compiled import Floats, Ints, inline
from etvsched.sequencing.arcs import Arcs
from etvsched.sequencing.precedence import Links
from etvsched.swarm.intrinsics import select
from etvsched.swarm.landscapes.sort_mapping import (
    ROUNDING,
    Lines,
    cutoff,
    decode,
    gap_for,
    is_legal,
    line_up,
    relocate,
    sorting_scratch,
    stays_put,
)
from etvsched.swarm.vectors import unsigned


class Route(NamedTuple):
    arcs: Arcs
    lines: Lines
    scratch_order: Ints
    scratch_sort: Ints

    @classmethod
    def build(cls, arcs: Arcs, links: Links, sources: int) -> "Route":
        size = len(arcs.kind) - 1
        order = np.zeros(size, np.int64)
        return cls(arcs, Lines.empty(links, sources), order, sorting_scratch(size))

    def evaluate(self, x: Floats) -> float:
        decode(self.lines.links, x, self.scratch_order, self.scratch_sort)
        return _length(self.arcs, self.scratch_order)

    def settle(self, source: int, x: Floats) -> float:
        line_up(self.lines, source, x, self.scratch_sort)
        return _length(self.arcs, self.lines.jobs[source, 1:-1])

    def rounding_in(self, cost: float) -> float:
        return ROUNDING * abs(cost)

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        lines, arcs = self.lines, self.arcs
        jobs, place = lines.jobs[unsigned(source)], lines.place[unsigned(source), unsigned(k)]
        gap = gap_for(lines, source, k, value)
        before, after = jobs[unsigned(place)], jobs[unsigned(place + 2)]
        left, right = jobs[unsigned(gap)], jobs[unsigned(gap + 1)]
        old = _arc(arcs, before, k) + _arc(arcs, k, after) + _arc(arcs, left, right)
        new = _arc(arcs, left, k) + _arc(arcs, k, right) + _arc(arcs, before, after)
        change, noise = select(stays_put(place, gap), 0.0, new - old), ROUNDING * abs(old)
        if change < cutoff(0.0, noise, ties) and is_legal(lines, source, k, gap):
            relocate(lines, source, k, value, gap)
            x[k] = value
            return cost + change, change < -noise
        return cost, False


@inline
def _arc(arcs: Arcs, job: int, following: int) -> float:
    kind = arcs.kind
    return arcs.cost[unsigned(kind[unsigned(job)]), unsigned(kind[unsigned(following)])]


@inline
def _length(arcs: Arcs, order: Ints) -> float:
    last = depot = len(order)
    length = 0.0
    for step in range(len(order)):
        length += _arc(arcs, last, order[step])
        last = order[step]
    return length + _arc(arcs, last, depot)
