"""Sort mapping coding: one key in [0, 1] for each job, and the jobs go by ascending key.

Ties go by job number. Precedence is part of the coding: keys decode to the legal order nearest
to theirs, a new source swaps its keys into that order, and a move that would break it is dropped.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import prefetch, shift
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import count_below, unsigned
from etvsched.sequencing.precedence import Links, legalise

ROUNDING = 1e-12  # relative: routes of equal cost can differ by this much
_CACHED_JOBS = 200  # with more, a search waits for memory at each step
JOB = np.int16  # holds the limit of 10,000 tasks; small lines stay in the cache
_BUCKETS_PER_JOB = 2

Jobs = NDArray[Any]  # of JOB


class Lines(NamedTuple):
    """Each source's jobs in order, so that a move needs no sort."""

    links: Links
    keys: Floats  # (sources, n) ascending
    jobs: Jobs  # (sources, n + 2) between two copies of the depot, n
    place: Jobs  # (sources, n) where each job's key is in `keys`

    @classmethod
    def empty(cls, links: Links, sources: int) -> "Lines":
        size = len(links.first_before) - 1
        jobs = np.full((sources, size + 2), size, JOB)
        return cls(links, np.zeros((sources, size)), jobs, np.zeros((sources, size), JOB))


def sorting_scratch(size: int) -> Ints:
    return np.zeros((_BUCKETS_PER_JOB + 1) * size + 2, np.int64)


@helper
def decode(links: Links, x: Floats, order: Jobs, scratch: Ints) -> None:
    _sort(x, order, scratch)
    legalise(links, order, scratch)


@helper
def line_up(lines: Lines, source: int, x: Floats, scratch: Ints) -> None:
    """Record a new source's order. Swaps keys within `x` where they break a precedence."""
    keys, order = lines.keys[source], lines.jobs[source, 1:-1]
    _sort(x, order, scratch)
    for place in range(len(x)):
        keys[place] = x[order[place]]
    legalise(lines.links, order, scratch)
    for place in range(len(x)):
        x[order[place]], lines.place[source, order[place]] = keys[place], place


@inline
def gap_for(lines: Lines, source: int, job: int, key: float) -> int:
    """How many of the present keys, the job's own included, go before its new one."""
    keys, jobs = lines.keys[unsigned(source)], lines.jobs[unsigned(source)]
    if len(keys) > _CACHED_JOBS:
        likely = int(key * len(keys))  # keys are spread about evenly
        prefetch(jobs, likely, False)
        for line in range(-2, 3):
            prefetch(keys, likely + 8 * line, False)
    return past_ties(lines, source, job, key, count_below(keys, key))


@inline
def past_ties(lines: Lines, source: int, job: int, key: float, gap: int) -> int:
    """`gap_for`, given how many keys are less than `key`."""
    keys, jobs = lines.keys[unsigned(source)], lines.jobs[unsigned(source)]
    while gap < len(keys) and keys[unsigned(gap)] == key and jobs[unsigned(gap + 1)] < job:
        gap += 1
    return gap


@inline
def cutoff(cost: float, noise: float, ties: bool) -> float:
    """A move is kept if it costs less than this. The 1e-300 keeps a tie at a cost of 0."""
    return cost + noise + 1e-300 if ties else cost - noise


@inline
def stays_put(place: int, gap: int) -> bool:
    return (gap == place) | (gap == place + 1)


@inline
def is_legal(lines: Lines, source: int, job: int, gap: int) -> bool:
    links, place = lines.links, lines.place[source]
    for link in range(links.first_before[job], links.first_before[job + 1]):
        if place[links.before[link]] >= gap:
            return False
    for link in range(links.first_after[job], links.first_after[job + 1]):
        if place[links.after[link]] < gap:
            return False
    return True


@helper
def relocate(lines: Lines, source: int, job: int, key: float, gap: int) -> None:
    keys, order, place = lines.keys[source], lines.jobs[source, 1:], lines.place[source]
    old = int(place[job])
    new, step = (gap - 1, -1) if gap > old else (gap, 1)
    first, last = (old + 1, new) if gap > old else (new, old - 1)  # those that make way
    if first <= last:
        shift(keys, first, last + 1 - first, step)
        shift(order, first, last + 1 - first, step)
        for other in range(len(place)):  # all of them: vector instructions beat scattered writes
            place[other] += JOB(step) * ((JOB(first) <= place[other]) & (place[other] <= JOB(last)))
    keys[new], order[new], place[job] = key, job, new


@helper
def _sort(x: Floats, order: Jobs, starts: Ints) -> None:
    """A stable sort in about O(n): deal the keys into buckets, then sort by insertion."""
    buckets = _BUCKETS_PER_JOB * len(x)
    for bucket in range(buckets + 2):
        starts[bucket] = 0
    for job in range(len(x)):
        starts[unsigned(_bucket(x[job], buckets) + 1)] += 1
    dealt = 0
    for bucket in range(buckets + 1):
        dealt += starts[bucket]
        starts[bucket] = dealt
    for job in range(len(x)):
        own = unsigned(_bucket(x[job], buckets))
        order[unsigned(starts[own])] = job
        starts[own] += 1
    for place in range(1, len(x)):
        job, hole = order[place], place
        while hole > 0 and x[unsigned(order[unsigned(hole - 1)])] > x[unsigned(job)]:
            order[unsigned(hole)] = order[unsigned(hole - 1)]
            hole -= 1
        order[unsigned(hole)] = job


@inline
def _bucket(key: float, buckets: int) -> int:
    return int(key * buckets)
