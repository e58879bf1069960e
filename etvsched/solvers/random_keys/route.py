"""The length of a route through a matrix. A move takes out three arcs and puts in three."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import pick
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import unsigned
from etvsched.solvers.precedence import Links
from etvsched.solvers.random_keys.sort_mapping import (
    ROUNDING,
    Lines,
    cutoff,
    decode,
    fill_gaps,
    gap_for,
    is_legal,
    line_up,
    relocate,
    stays_put,
)
from etvsched.solvers.random_keys.sorting import JOB, Jobs, sorting_scratch
from etvsched.solvers.sequencing.costs.arcs import Arcs


class Route(NamedTuple):
    arcs: Arcs
    lines: Lines
    scratch_order: Jobs
    scratch_sort: Ints
    scratch_marks: Floats

    @classmethod
    def build(cls, arcs: Arcs, links: Links, sources: int) -> "Route":
        size = len(arcs.kind) - 1
        order = np.zeros(size, JOB)
        return cls(arcs, Lines.empty(links, sources), order, sorting_scratch(size), np.zeros(size))

    def evaluate(self, x: Floats) -> float:
        decode(self.lines.links, x, self.scratch_order, self.scratch_sort)
        return _length(self.arcs, self.scratch_order)

    def evaluate_source(self, source: int, x: Floats) -> float:
        line_up(self.lines, source, x, self.scratch_sort)
        return _length(self.arcs, self.lines.jobs[source, 1:-1])

    def rounding_in(self, cost: float) -> float:
        return ROUNDING * abs(cost)

    def evaluate_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
    ) -> float:
        gap = gap_for(self.lines, source, k, value)
        price = cost + _change(self, source, k, gap)[0]
        return price if price <= to_beat and is_legal(self.lines, source, k, gap) else np.inf

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        return _try_gap(
            self, source, x, cost, k, value, gap_for(self.lines, source, k, value), ties
        )

    def try_sweep(
        self, source: int, x: Floats, cost: float, values: Floats, ties: bool
    ) -> tuple[float, bool]:
        """All gaps are found first, so that no move waits for its own. Few moves outdate them."""
        gaps, outdated, improved = self.scratch_sort, False, False
        fill_gaps(self.lines, source, values, self.scratch_marks, gaps)
        for k in range(len(x)):
            old, gap = x[k], gap_for(self.lines, source, k, values[k]) if outdated else gaps[k]
            cost, fell = _try_gap(self, source, x, cost, k, values[k], gap, ties)
            improved |= fell
            outdated |= x[k] != old
        return cost, improved


@inline
def _try_gap(
    route: Route, source: int, x: Floats, cost: float, k: int, value: float, gap: int, ties: bool
) -> tuple[float, bool]:
    lines, (change, noise) = route.lines, _change(route, source, k, gap)
    if change < cutoff(0.0, noise, ties) and is_legal(lines, source, k, gap):
        relocate(lines, source, k, value, gap)
        x[k] = value
        return cost + change, change < -noise
    return cost, False


@inline
def _change(route: Route, source: int, k: int, gap: int) -> tuple[float, float]:
    """What moving job k into a gap adds to the length, and how much of that may be rounding."""
    lines, arcs = route.lines, route.arcs
    jobs, place = lines.jobs[unsigned(source)], lines.place[unsigned(source), unsigned(k)]
    before, after = jobs[unsigned(place)], jobs[unsigned(place + 2)]
    left, right = jobs[unsigned(gap)], jobs[unsigned(gap + 1)]
    old = _arc(arcs, before, k) + _arc(arcs, k, after) + _arc(arcs, left, right)
    new = _arc(arcs, left, k) + _arc(arcs, k, right) + _arc(arcs, before, after)
    return pick(stays_put(place, gap), 0.0, new - old), ROUNDING * abs(old)


@inline
def _arc(arcs: Arcs, job: int, following: int) -> float:
    kind = arcs.kind
    return arcs.cost[unsigned(kind[unsigned(job)]), unsigned(kind[unsigned(following)])]


@inline
def _length(arcs: Arcs, order: Jobs) -> float:
    last = depot = len(order)
    length = 0.0
    for step in range(len(order)):
        length += _arc(arcs, last, order[step])
        last = order[step]
    return length + _arc(arcs, last, depot)
