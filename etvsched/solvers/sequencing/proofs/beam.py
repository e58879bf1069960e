"""Beam search: dynamic programming over the set of jobs done, keeping the best partial routes.

It handles modes, times and precedence exactly. The least bound of a dropped route limits its lower
bound, so a beam that is wide enough is a proof.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.compiled.launch import launch_compiled
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.sequencing.bounds.assignment import Duals
from etvsched.solvers.sequencing.bounds.single_machine import machine_of
from etvsched.solvers.sequencing.costs.arcs import shortest_paths
from etvsched.solvers.sequencing.costs.labels import MOST_LABELS, PARENT, PENALTY, TIME
from etvsched.solvers.sequencing.costs.mode_table import TIE
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.proofs.beam_step import (
    BOUND,
    COLUMNS,
    JOB,
    RANK,
    Lookahead,
    branch,
)

_MOST_JOBS = 400
_MOST_CELLS = 30_000_000  # jobs times width, which is what memory grows with


class BeamSearch:
    """Beam searches of one problem. A width that is no greater than before is skipped."""

    def __init__(self, data: ProblemData, duals: Duals, deadline: Deadline = NEVER) -> None:
        self._data, self._duals, self._deadline = data, duals, deadline
        self._widest = 0

    def sweep(self, width: int, cutoff: float) -> tuple[Ints | None, float]:
        """Seek the best route that costs less than `cutoff`, with `width` routes at each step.

        Returns it, if found, and a bound on all such routes, which is infinite if there are none.
        """
        jobs = self._data.problem.size
        width = min(width, _MOST_CELLS // jobs)
        if jobs > _MOST_JOBS or width <= self._widest:
            return None, 0.0
        self._widest = width
        return _sweep(self._data, self._lookahead, width, cutoff, self._deadline)

    @cached_property
    def _lookahead(self) -> Lookahead:
        machine = machine_of(self._data, self._duals)
        cost = self._data.usable_arcs.cost
        deadlined = np.flatnonzero(np.isfinite(machine.due))
        stops = len(cost) - 1 if len(deadlined) else 0  # never the depot
        return Lookahead(
            machine,
            shortest_paths(cost, self._deadline, stops),
            by_release=np.argsort(machine.release, kind="stable"),
            by_due=deadlined[np.argsort(machine.due[deadlined], kind="stable")],
            by_length=deadlined[np.argsort(machine.length[deadlined], kind="stable")],
            hard=bool(self._data.problem.hard_deadlines),
        )


def _sweep(
    data: ProblemData, lookahead: Lookahead, width: int, cutoff: float, deadline: Deadline
) -> tuple[Ints | None, float]:
    jobs = data.problem.size
    routes = np.zeros((1, COLUMNS))
    routes[0, JOB], routes[0, BOUND] = jobs, -np.inf
    done = np.zeros((1, jobs), bool)
    children = np.empty((3 * width + 2 * jobs * MOST_LABELS, COLUMNS))
    history, dropped = [], np.inf
    for _ in range(jobs):
        routes, done, first_route = _grouped(routes, done)
        history.append(routes[:, [PARENT, JOB]].astype(np.int32))
        sets, begin, count = done[first_route[:-1]], 0, 0
        while begin < len(sets):
            deadline.check()
            begin, count, overflow = launch_compiled(
                branch,
                *(data.timing, data.links, lookahead, sets, first_route, routes),
                *(begin, cutoff, children, count),
            )
            dropped = min(dropped, overflow)
            if count > width:
                ranked = np.argsort(children[:count, RANK], kind="stable")
                dropped = min(dropped, children[ranked[width:], BOUND].min())
                children[:width], count = children[ranked[:width]], width
        if count == 0:
            return None, dropped
        routes = children[:count].copy()
        done = done[routes[:, PARENT].astype(np.int64)]
        done[np.arange(count), routes[:, JOB].astype(np.int64)] = True

    costs = _closed(data, routes)
    best = int(costs.argmin())
    if costs[best] >= cutoff:
        return None, dropped
    parent, job = routes[best, [PARENT, JOB]].astype(np.int64)
    order = []
    for layer in reversed(history):
        order.append(job)
        parent, job = layer[parent]
    return np.array(order[::-1], np.int64), min(dropped, costs[best])


def _grouped(routes: Floats, done: NDArray[np.bool_]) -> tuple[Floats, NDArray[np.bool_], Ints]:
    """Routes that have done the same jobs side by side, and where each group begins."""
    packed = np.packbits(done, axis=1)
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    order = np.argsort(keys, kind="stable")
    changes = np.flatnonzero(keys[order[1:]] != keys[order[:-1]]) + 1
    return routes[order], done[order], np.concatenate([[0], changes, [len(order)]])


def _closed(data: ProblemData, routes: Floats) -> Floats:
    """The objective of each complete route, with the best mode for its last job."""
    timing, modes = data.timing, data.timing.modes
    last = routes[:, JOB].astype(np.int64)
    numbers = np.arange(modes.modes_out.max())[:, None]
    mode = modes.first[last] + np.minimum(numbers, modes.modes_out[last] - 1)
    finish = routes[:, TIME] + modes.tail[mode]
    end = finish + modes.closing[modes.destination[mode]]
    delays = finish - timing.due[last], end - timing.due[-1]
    late = sum(np.where(delay > TIE, delay, 0.0) for delay in delays)
    costs = end + routes[:, PENALTY] + timing.weight * late
    return np.where(data.problem.hard_deadlines & (late > 0), np.inf, costs).min(axis=0)
