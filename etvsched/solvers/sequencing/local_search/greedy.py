"""Greedy construction: always append the best job among those whose predecessors are done."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.precedence import pairs_in_order
from etvsched.solvers.sequencing.bounds.assignment import Duals
from etvsched.solvers.sequencing.problem_data import ProblemData

_MOST_COMPARED = 3000
_IDLE_WEIGHT = 2.0  # the extra cost of a second of idling over one of travel
_HALF_URGENT_SLACK = 5.0  # the slack, in job times, at which a job is half as urgent as it gets


class DispatchingRule(NamedTuple):
    """Weights for choosing the next job, beside the travel and idle time that it wastes."""

    urgency: float  # the bonus of a job with no slack, in mean job times
    length_weight: float  # of the job's own length: shortest first suits a backlog


RULES = DispatchingRule(1.0, 0.0), DispatchingRule(0.3, 0.3)  # for a normal day, and an overload


def greedy_untimed(data: ProblemData, duals: Duals, successor: Ints | None = None) -> Ints:
    """An order that follows the assignment's arcs, or else arcs of low reduced cost."""
    kind, cost = data.arcs
    unused: list[list[int]] = [[] for _ in cost]
    if successor is not None:
        for here, there in zip(kind.tolist(), kind[successor].tolist(), strict=True):
            unused[here].append(there)
    # Long chains go first, so that no chain is left to be served back to back at the end.
    chain = -_pulled_forward(data, np.zeros(data.problem.size), 1.0)  # its length, by job
    tie_break = 1e-7 * chain

    def choose(last: int, ready: Ints) -> int:
        reduced = cost[kind[last]] - duals.outgoing[kind[last]] - duals.incoming
        reduced[unused[kind[last]]] -= 1e-3
        best = int((reduced[kind[ready]] - tie_break[ready]).argmin())
        if kind[ready[best]] in unused[kind[last]]:
            unused[kind[last]].remove(kind[ready[best]])
        return best

    return _build(data, choose, -chain, lambda _, ready: ready < _MOST_COMPARED)


def greedy_timed(data: ProblemData, duals: Duals, rule: DispatchingRule) -> Ints:
    """An order that weighs the time a job would waste against the slack to its due time."""
    timing = data.timing
    kind, cost = data.arcs
    job_time = float(np.abs(duals.outgoing + duals.incoming)[kind].mean()) or 1.0
    # A job is as urgent as any that waits for it.
    latest = _pulled_forward(data, timing.latest[:-1], job_time)
    own = (rule.length_weight * duals.outgoing - (1 - rule.length_weight) * duals.incoming)[kind]
    clock = 0.0

    def choose(last: int, ready: Ints) -> int:
        nonlocal clock
        driven = clock + cost[kind[last]][kind[ready]]
        arrival = np.maximum(driven, timing.ready[ready])
        slack = np.maximum(latest[ready] - arrival, 0.0) / (_HALF_URGENT_SLACK * job_time)
        bonus = rule.urgency * job_time / (1 + slack * slack)
        best = int((arrival + _IDLE_WEIGHT * (arrival - driven) + own[ready] - bonus).argmin())
        clock = arrival[best]
        return best

    def admits(job: int, ready: int) -> bool:
        return ready < 30 or (timing.ready[job] < clock + 3 * job_time and ready < _MOST_COMPARED)

    return _build(data, choose, timing.ready[:-1], admits)


def _build(
    data: ProblemData,
    choose: Callable[[int, Ints], int],
    priority: Floats,
    admits: Callable[[int, int], bool],
) -> Ints:
    """`choose(last job, ready jobs)` gives an index into the ready jobs.

    Jobs join the choice by ascending `priority` while `admits(job, number ready)`, which keeps a
    step cheap on a large problem.
    """
    links, jobs = data.links, data.problem.size
    blockers = (np.diff(links.first_before) + 1).tolist()
    joining = np.argsort(priority, kind="stable").tolist()[::-1]
    ready, count = np.empty(jobs, np.int64), 0
    order = [jobs]

    def unblock(job: int) -> None:
        nonlocal count
        blockers[job] -= 1
        if blockers[job] == 0:
            ready[count] = job
            count += 1

    for _ in range(jobs):
        data.deadline.check()
        while joining and admits(joining[-1], count):
            unblock(joining.pop())
        index = choose(order[-1], ready[:count])
        job = int(ready[index])
        order.append(job)
        count -= 1
        ready[index] = ready[count]
        for later in links.after[links.first_after[job] : links.first_after[job + 1]].tolist():
            unblock(later)
    return np.array(order[1:], np.int64)


def _pulled_forward(data: ProblemData, values: Floats, step: float) -> Floats:
    """`values`, each lowered to `step` below those of the jobs that must follow."""
    lowered = values.tolist()
    for earlier, later in reversed(pairs_in_order(data.problem)):
        lowered[earlier] = min(lowered[earlier], lowered[later] - step)
    return np.array(lowered)
