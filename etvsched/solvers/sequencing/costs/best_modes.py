"""The best modes for a given order, and what the route then costs."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline, kernel
from etvsched.compiled.launch import launch
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.costs.labels import (
    EARLIEST,
    PARENT,
    STEP,
    TIME,
    WAY_OUT,
    Timing,
    exact_pass,
    scratch_size,
    timing_of,
)
from etvsched.solvers.sequencing.costs.ways import TIE, enter

_NO_ARCS = Arcs(np.empty(0, np.int64), np.empty((0, 0)))


class TimedRoute(NamedTuple):
    """An order in its best modes."""

    modes: Ints  # by step
    finishes: Floats  # by step
    cost: float
    tardiness: float
    waiting: float  # of all jobs together, from their releases until they begin


def best_modes(problem: SequencingProblem, order: Ints) -> Ints:
    """The mode of each step that gives the least objective.

    Among equally good modes the faster wins, and then the one listed first.
    """
    return best_route(problem, order).modes


def route_cost(problem: SequencingProblem, order: Ints) -> float:
    """The objective with the best modes. Lateness is weighted, also when deadlines are hard."""
    return best_route(problem, order).cost


def route_tardiness(problem: SequencingProblem, order: Ints) -> float:
    """The total lateness with the best modes, that of the route's end included."""
    return best_route(problem, order).tardiness


def best_route(problem: SequencingProblem, order: Ints) -> TimedRoute:
    order = np.array(order, np.int64)
    timing = timing_of(problem, _NO_ARCS)
    scratch = np.empty(scratch_size(problem.size, traced=True))  # mostly never touched
    modes, finishes = np.empty_like(order), np.empty(problem.size + 1)
    cost = float(launch(_trace, problem.size, timing, order, scratch, modes, finishes, linear=True))
    late = finishes - np.append(problem.due[order], problem.closing_due)
    waits = finishes[:-1] - problem.duration[modes] - problem.release[order]
    return TimedRoute(modes, finishes[:-1], cost, float(late[late > TIE].sum()), float(waits.sum()))


@kernel
def _trace(timing: Timing, order: Ints, scratch: Floats, modes: Ints, finishes: Floats) -> float:
    """Fill `modes` and `finishes` by following the best label back to the start."""
    ways, jobs = timing.ways, len(order)
    _relax(timing, order, scratch)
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


@inline
def _relax(timing: Timing, order: Ints, scratch: Floats) -> None:
    """The relaxed pass, straight from the ways: one route is not worth a matrix of arcs."""
    ways, jobs = timing.ways, len(order)
    clock, last = 0.0, jobs
    for step in range(jobs + 1):
        job, soonest = order[step] if step < jobs else jobs, np.inf
        for way in range(ways.first[last], ways.first[last] + ways.ways_out[last]):
            arrival = enter(ways, ways.destination[way], clock + ways.tail[way], job)[0]
            soonest = min(soonest, arrival)
        scratch[STEP * step + EARLIEST] = clock = soonest
        last = job
