"""Precedence constraints between jobs, and the repair of an order that breaks them."""

from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.launch import launch
from etvsched.model.sequencing_problem import Jobs


class Links(NamedTuple):
    """The precedence graph as adjacency lists, in compressed sparse row form.

    Job j's direct predecessors are `before[first_before[j]:first_before[j + 1]]`. Its direct
    successors are in `after` likewise.
    """

    first_before: Ints  # (n + 1,)
    before: Ints
    first_after: Ints  # (n + 1,)
    after: Ints


def links_of(problem: Jobs) -> Links:
    """The transitive reduction of the precedence: no pair that others imply."""
    ancestors = ancestor_sets(problem)
    implied = [0] * problem.size
    pairs = sorted({(earlier, later) for earlier, later in problem.precedence.tolist()})
    for earlier, later in pairs:
        implied[later] |= ancestors[earlier]
    direct = [(earlier, later) for earlier, later in pairs if not implied[later] >> earlier & 1]
    firsts, seconds = np.array(direct, np.int64).reshape(-1, 2).T
    return Links(*_lists(seconds, firsts, problem.size), *_lists(firsts, seconds, problem.size))


def ancestor_sets(problem: Jobs) -> list[int]:
    """For each job, the bit set of the jobs that must come before it, directly or not."""
    ancestors = [0] * problem.size
    for earlier, later in pairs_in_order(problem):
        ancestors[later] |= ancestors[earlier] | 1 << earlier
    return ancestors


def pairs_in_order(problem: Jobs) -> list[tuple[int, int]]:
    """The precedence pairs (earlier, later), in topological order of the later job.

    One pass propagates a value to all successors, and a reversed pass to all predecessors.
    """
    parents: dict[int, list[int]] = {}
    for earlier, later in problem.precedence.tolist():
        parents.setdefault(later, []).append(earlier)
    jobs = TopologicalSorter(parents).static_order()
    return [(parent, job) for job in jobs for parent in parents.get(job, ())]


def legal_order(problem: Jobs, order: Ints) -> Ints:
    """A copy of `order` in which each job is put off until its predecessors are done."""
    return legalised(links_of(problem), order)


def legalised(links: Links, order: Ints) -> Ints:
    """`legal_order`, for a caller that has the links at hand."""
    order = np.array(order, np.int64)
    if len(links.after):
        launch(_legalise, len(order), links, order, np.empty(3 * len(order), np.int64), linear=True)
    return order


@kernel
def _legalise(links: Links, order: Ints, scratch: Ints) -> None:
    legalise(links, order, scratch)


@helper
def legalise(links: Links, order: Ints, scratch: Ints) -> None:
    """Sort `order` topologically in place, always taking the ready job that stands earliest.

    `scratch` holds at least 3n integers. A legal order stays as it is.
    """
    jobs = len(order)
    if len(links.after) == 0:
        return
    blockers, passed_at, heap = scratch[:jobs], scratch[jobs : 2 * jobs], scratch[2 * jobs :]
    for job in range(jobs):
        blockers[job] = links.first_before[job + 1] - links.first_before[job]
        passed_at[job] = -1
    placed = waiting = 0
    for step in range(jobs):
        job = order[step]
        if blockers[job]:
            passed_at[job] = step
            continue
        while True:
            order[placed] = job
            placed += 1
            for link in range(links.first_after[job], links.first_after[job + 1]):
                later = links.after[link]
                blockers[later] -= 1
                if blockers[later] == 0 and passed_at[later] >= 0:
                    _push(heap, waiting, passed_at[later] << 32 | later)
                    waiting += 1
            if waiting == 0:
                break
            job = _pop(heap, waiting) & 0xFFFFFFFF
            waiting -= 1


@inline
def _push(heap: Ints, size: int, key: int) -> None:
    while size > 0 and heap[(size - 1) >> 1] > key:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = key


@inline
def _pop(heap: Ints, size: int) -> int:
    least, moved, hole = heap[0], heap[size - 1], 0
    while 2 * hole + 1 < size - 1:
        child = 2 * hole + 1
        if heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= moved:
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = moved
    return least


def _lists(owners: Ints, members: Ints, jobs: int) -> tuple[Ints, Ints]:
    first = np.append(0, np.cumsum(np.bincount(owners, minlength=jobs)))
    return first.astype(np.int64), members[np.argsort(owners, kind="stable")]
