"""Dynamic programming over the set of jobs done, keeping only the most promising routes.

It handles modes, times and precedence exactly. Whatever it drops limits its lower bound, so a
beam that is wide enough is a proof.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from etvsched.compiled import Floats, Ints
from etvsched.sequencing.branching import BOUND, COLUMNS, JOB, RANK, Outlook, branch
from etvsched.sequencing.deadline import Deadline
from etvsched.sequencing.machine import Machine
from etvsched.sequencing.model import Model
from etvsched.sequencing.timing import MOST_LABELS, PARENT, PENALTY, TIME
from etvsched.sequencing.ways import TIE

MOST_JOBS = 400
MOST_CELLS = 30_000_000  # jobs times width, which is what memory grows with


class Sweep(NamedTuple):
    order: Ints | None  # the best route found below the cutoff
    bound: float  # on every route below the cutoff; infinite if there is none
    steps: int


def outlook_of(model: Model, machine: Machine) -> Outlook:
    soonest = model.usable_arcs.cost.copy()
    deadlined = np.flatnonzero(np.isfinite(machine.due))
    for via in range(len(soonest) - 1 if len(deadlined) else 0):
        np.minimum(soonest, soonest[:, via, None] + soonest[via], out=soonest)
    return Outlook(
        machine,
        soonest,
        by_release=np.argsort(machine.release, kind="stable"),
        by_due=deadlined[np.argsort(machine.due[deadlined], kind="stable")],
        by_length=deadlined[np.argsort(machine.length[deadlined], kind="stable")],
        hard=bool(model.problem.hard_deadlines),
    )


def sweep(model: Model, outlook: Outlook, width: int, cutoff: float, deadline: Deadline) -> Sweep:
    """Seek the best route that costs less than `cutoff`, with `width` routes at each step."""
    jobs = model.problem.size
    routes = np.zeros((1, COLUMNS))
    routes[0, JOB], routes[0, BOUND] = jobs, -np.inf
    done = np.zeros((1, jobs), bool)
    children = np.empty((3 * width + 2 * jobs * MOST_LABELS, COLUMNS))
    history, dropped, steps = [], np.inf, 0
    for _ in range(jobs):
        routes, done, first_route = _grouped(routes, done)
        history.append(routes[:, [PARENT, JOB]].astype(np.int32))
        sets, begin, count = done[first_route[:-1]], 0, 0
        while begin < len(sets):
            if deadline.passed:
                return Sweep(None, min(dropped, routes[:, BOUND].min()), steps)
            begin, count, taken = branch(
                *(model.timing, model.links, outlook, sets, first_route, routes),
                *(begin, cutoff, children, count),
            )
            steps += taken + 20 * count + 50_000
            if count > width:
                ranked = np.argsort(children[:count, RANK], kind="stable")
                dropped = min(dropped, children[ranked[width:], BOUND].min())
                children[:width], count = children[ranked[:width]], width
        if count == 0:
            return Sweep(None, dropped, steps)
        routes = children[:count].copy()
        done = done[routes[:, PARENT].astype(np.int64)]
        done[np.arange(count), routes[:, JOB].astype(np.int64)] = True

    costs = _closed(model, routes)
    best = int(costs.argmin())
    if costs[best] >= cutoff:
        return Sweep(None, dropped, steps)
    parent, job = routes[best, [PARENT, JOB]].astype(np.int64)
    order = []
    for layer in reversed(history):
        order.append(job)
        parent, job = layer[parent]
    return Sweep(np.array(order[::-1], np.int64), min(dropped, costs[best]), steps)


def _grouped(routes: Floats, done: NDArray[np.bool_]) -> tuple[Floats, NDArray[np.bool_], Ints]:
    """Routes that have done the same jobs side by side, and where each group begins."""
    packed = np.packbits(done, axis=1)
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    order = np.argsort(keys, kind="stable")
    changes = np.flatnonzero(keys[order[1:]] != keys[order[:-1]]) + 1
    return routes[order], done[order], np.concatenate([[0], changes, [len(order)]])


def _closed(model: Model, routes: Floats) -> Floats:
    """The objective of each complete route, with the best way out of its last job."""
    timing, ways = model.timing, model.timing.ways
    last = routes[:, JOB].astype(np.int64)
    numbers = np.arange(ways.ways_out.max())[:, None]
    way = ways.first[last] + np.minimum(numbers, ways.ways_out[last] - 1)
    finish = routes[:, TIME] + ways.tail[way]
    end = np.maximum(finish + ways.closing[ways.destination[way]], timing.ready[-1])
    late = sum(
        np.where(by > TIE, by, 0.0) for by in (finish - timing.due[last], end - timing.due[-1])
    )
    costs = end + routes[:, PENALTY] + timing.weight * late
    return np.where(model.problem.hard_deadlines & (late > 0), np.inf, costs).min(axis=0)
