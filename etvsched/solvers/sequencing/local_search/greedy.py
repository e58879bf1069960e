"""First routes, built by always going on to the ready job that looks best."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.precedence import legalised
from etvsched.solvers.sequencing.bounds.assignment import Prices
from etvsched.solvers.sequencing.model import Model

_MOST_COMPARED = 3000
_WAITING = 2.0  # how much more a second of waiting wastes than one of driving
_FORESIGHT = 5.0  # the slack, in job times, at which a job is half as urgent as it gets


class Rule(NamedTuple):
    urgency: float  # the waste that is worth it for a job about to be late, in job times
    haste: float  # how much a job's own length counts as waste: short first suits a backlog


RULES = (Rule(1.0, 0.0), Rule(0.3, 0.3))  # for a vehicle that can keep up, and one that cannot


def follow_prices(model: Model, prices: Prices, successor: Ints | None = None) -> Ints:
    """A legal order that uses up the assignment's arcs, or else arcs of little reduced cost."""
    kind, cost = model.arcs
    unused: list[list[int]] = [[] for _ in cost]
    if successor is not None:
        for here, there in zip(kind.tolist(), kind[successor].tolist(), strict=True):
            unused[here].append(there)
    # Long chains go first, so that no chain is left to be served back to back at the end.
    chain = _chain_lengths(model)
    hurry = 1e-7 * chain

    def choose(last: int, ready: Ints) -> int:
        reduced = prices.reduced(model.arcs, kind[last])
        reduced[unused[kind[last]]] -= 1e-3
        best = int((reduced[kind[ready]] - hurry[ready]).argmin())
        if kind[ready[best]] in unused[kind[last]]:
            unused[kind[last]].remove(kind[ready[best]])
        return best

    return _build(model, choose, -chain, lambda _, ready: ready < _MOST_COMPARED)


def follow_clock(model: Model, prices: Prices, rule: Rule) -> Ints:
    """A legal order that weighs the time a job would waste against how near its deadline is."""
    timing = model.timing
    kind, cost = model.arcs
    job_time = float(np.abs(prices.leave + prices.reach)[kind].mean()) or 1.0
    # A job is as urgent as any that waits for it.
    latest = _pulled_forward(model, timing.latest[:-1], job_time)
    own = (rule.haste * prices.leave - (1 - rule.haste) * prices.reach)[kind]
    clock = 0.0

    def choose(last: int, ready: Ints) -> int:
        nonlocal clock
        driven = clock + cost[kind[last]][kind[ready]]
        arrival = np.maximum(driven, timing.ready[ready])
        slack = np.maximum(latest[ready] - arrival, 0.0) / (_FORESIGHT * job_time)
        pull = rule.urgency * job_time / (1 + slack * slack)
        best = int((arrival + _WAITING * (arrival - driven) + own[ready] - pull).argmin())
        clock = arrival[best]
        return best

    def wanted(job: int, ready: int) -> bool:
        return ready < 30 or (timing.ready[job] < clock + 3 * job_time and ready < _MOST_COMPARED)

    return _build(model, choose, timing.ready[:-1], wanted)


def _build(
    model: Model,
    choose: Callable[[int, Ints], int],
    priority: Floats,
    wanted: Callable[[int, int], bool],
) -> Ints:
    """`choose(last job, ready jobs)` gives an index into the ready jobs.

    Jobs join the choice by ascending `priority` while `wanted(job, number ready)`, which keeps a
    step cheap on a large problem.
    """
    links, jobs = model.links, model.problem.size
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
        model.deadline.check()
        while joining and wanted(joining[-1], count):
            unblock(joining.pop())
        index = choose(order[-1], ready[:count])
        job = int(ready[index])
        order.append(job)
        count -= 1
        ready[index] = ready[count]
        for later in links.after[links.first_after[job] : links.first_after[job + 1]].tolist():
            unblock(later)
    return np.array(order[1:], np.int64)


def _chain_lengths(model: Model) -> Floats:
    """The longest run of jobs that must follow each job."""
    return -_pulled_forward(model, np.zeros(model.problem.size), 1.0)


def _pulled_forward(model: Model, values: Floats, step: float) -> Floats:
    """`values`, each lowered to `step` below those of the jobs that must follow."""
    links, lowered = model.links, values.tolist()
    for job in legalised(links, np.arange(len(values)))[::-1].tolist():
        for later in links.after[links.first_after[job] : links.first_after[job + 1]].tolist():
            lowered[job] = min(lowered[job], lowered[later] - step)
    return np.array(lowered)
