"""A route with release and due times. A move shifts every later time, so its price is O(n)."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import copy
from etvsched.solvers.precedence import Links
from etvsched.solvers.random_keys.sort_mapping import (
    ROUNDING,
    Lines,
    cutoff,
    decode,
    gap_for,
    is_legal,
    line_up,
    relocate,
    stays_put,
)
from etvsched.solvers.random_keys.sorting import JOB, Jobs, sorting_scratch
from etvsched.solvers.sequencing.costs.labels import Timing, scratch_size, timed_cost


class TimedRoute(NamedTuple):
    timing: Timing
    lines: Lines
    scratch_order: Jobs
    scratch_sort: Ints
    scratch_labels: Floats

    @classmethod
    def build(cls, timing: Timing, links: Links, sources: int) -> "TimedRoute":
        size = len(timing.kind) - 1
        order, labels = np.zeros(size, JOB), np.zeros(scratch_size(size))
        return cls(timing, Lines.empty(links, sources), order, sorting_scratch(size), labels)

    def evaluate(self, x: Floats) -> float:
        decode(self.lines.links, x, self.scratch_order, self.scratch_sort)
        return timed_cost(self.timing, self.scratch_order, np.inf, self.scratch_labels)

    def evaluate_source(self, source: int, x: Floats) -> float:
        line_up(self.lines, source, x, self.scratch_sort)
        return timed_cost(self.timing, self.lines.jobs[source, 1:-1], np.inf, self.scratch_labels)

    def rounding_in(self, cost: float) -> float:
        return ROUNDING * abs(cost)

    def evaluate_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
    ) -> float:
        gap = gap_for(self.lines, source, k, value)
        return _cost_after(self, source, cost, k, gap, cutoff(to_beat, ROUNDING * abs(cost), True))

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        gap, noise = gap_for(self.lines, source, k, value), ROUNDING * abs(cost)
        to_beat = cutoff(cost, noise, ties)
        new_cost = _cost_after(self, source, cost, k, gap, to_beat)
        if new_cost < to_beat:
            relocate(self.lines, source, k, value, gap)
            x[k] = value
            return new_cost, new_cost < cost - noise
        return cost, False


@inline
def _cost_after(
    route: TimedRoute, source: int, cost: float, k: int, gap: int, to_beat: float
) -> float:
    """The cost with job k moved into a gap. The timing gives up on reaching `to_beat`."""
    lines, order = route.lines, route.scratch_order
    place, present = lines.place[source, k], lines.jobs[source, 1:-1]
    if stays_put(place, gap):
        return cost
    if not is_legal(lines, source, k, gap):
        return np.inf
    copy(present, order)
    if gap > place:
        copy(present[place + 1 : gap], order[place:])
    else:
        copy(present[gap:place], order[gap + 1 :])
    order[gap - (gap > place)] = k
    return timed_cost(route.timing, order, to_beat, route.scratch_labels)
