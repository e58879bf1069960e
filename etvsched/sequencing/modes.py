"""The best modes for a given order, and what the route then costs."""

from typing import NamedTuple

import numpy as np

from etvsched.compiled import Floats, Ints, kernel
from etvsched.sequencing.arcs import Arcs, arcs_along
from etvsched.sequencing.problem import Problem
from etvsched.sequencing.timing import (
    EARLIEST,
    PARENT,
    STEP,
    TIME,
    WAY_OUT,
    Timing,
    exact_pass,
    overdue,
    relaxed_times,
    scratch_size,
    timing_of,
)
from etvsched.sequencing.ways import enter

_NO_ARCS = Arcs(np.empty(0, np.int64), np.empty((0, 0)))


class _Route(NamedTuple):
    modes: Ints
    cost: float
    lateness: float


def best_modes(problem: Problem, order: Ints) -> Ints:
    """The mode of each step that gives the least objective.

    Among equally good modes the faster wins, and then the one listed first.
    """
    return _best_route(problem, order).modes


def route_cost(problem: Problem, order: Ints) -> float:
    """The objective with the best modes. Lateness is weighted, also when deadlines are hard."""
    return _best_route(problem, order).cost


def route_lateness(problem: Problem, order: Ints) -> float:
    """The total lateness with the best modes, that of the route's end included."""
    return _best_route(problem, order).lateness


def _best_route(problem: Problem, order: Ints) -> _Route:
    order = np.array(order, np.int64)
    timing = timing_of(problem, _NO_ARCS)
    route = np.append(order, problem.size)
    times = relaxed_times(timing, route, arcs_along(timing.ways, order))
    scratch = np.empty(scratch_size(problem.size, traced=True))  # mostly never touched
    scratch[EARLIEST : STEP * len(route) : STEP] = times
    modes, finishes = np.empty_like(order), np.empty(len(route))
    cost = _trace(timing, order, scratch, modes, finishes)
    dues = np.append(problem.due[order], problem.closing_due)
    return _Route(modes, cost, sum(map(overdue, finishes.tolist(), dues.tolist())))


@kernel
def _trace(timing: Timing, order: Ints, scratch: Floats, modes: Ints, finishes: Floats) -> float:
    """Fill `modes` and `finishes` by following the best label back to the start."""
    ways, jobs = timing.ways, len(order)
    cost, label = exact_pass(timing, order, np.inf, scratch)
    finishes[jobs] = scratch[label + TIME]
    for step in range(jobs, -1, -1):
        parent, way_out = int(scratch[label + PARENT]), int(scratch[label + WAY_OUT])
        finish = scratch[parent + TIME] + ways.tail[way_out]
        if step < jobs and ways.ways_in[order[step]] > 1:
            modes[step] = enter(ways, ways.destination[way_out], finish, order[step])[1]
        if step > 0:
            modes[step - 1], finishes[step - 1] = way_out, finish
        label = parent
    return cost
