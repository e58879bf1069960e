"""Random keys, the paper's sort mapping coding: jobs go in ascending order of their keys.

Ties go by job number. Keys decode to their order with its precedence repaired. A new source (a
member of the swarm) swaps its keys into that order, and a move that would break it is rejected.
"""

from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import prefetch, select, shift
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import unsigned
from etvsched.solvers.precedence import Links, legalise
from etvsched.solvers.sort_mapping.sorting import JOB, JobArray, sort

ROUNDING = 1e-12  # relative: orders of equal cost can differ by this much
_BUCKETS_PER_JOB = 4  # at least: two keys then seldom share a bucket
_CACHED_JOBS = 200  # with more, a move waits for memory, and a small index serves better


class KeyIndex(NamedTuple):
    """Each source's keys in sorted order, with a bucket index, so that a move needs no sort."""

    links: Links
    scaled: Floats  # (sources, n + 1) the `_scaled` keys, ascending; then infinity
    jobs: JobArray  # (sources, n + 2) between two copies of the depot, n
    place: JobArray  # (sources, n) where each job's key is in `scaled`
    below: JobArray  # (sources, n + scale + n) how many keys lie below each bucket
    scale: float  # a power of two, so that scaling a key loses no digit

    @classmethod
    def empty(cls, links: Links, sources: int) -> "KeyIndex":
        size = len(links.first_before) - 1
        scale = 1 << (size * (_BUCKETS_PER_JOB if size <= _CACHED_JOBS else 1)).bit_length()
        return cls(
            links,
            scaled=np.full((sources, size + 1), np.inf),
            jobs=np.full((sources, size + 2), size, JOB),
            place=np.zeros((sources, size), JOB),
            below=np.zeros((sources, scale + 2 * size), JOB),
            scale=float(scale),
        )


@helper
def decode(links: Links, x: Floats, order: JobArray, scratch: Ints) -> None:
    """Fill `order` (n,) from the keys `x` (n,)."""
    sort(x, order, scratch)
    legalise(links, order, scratch)


@helper
def index_source(index: KeyIndex, source: int, x: Floats, scratch: Ints) -> None:
    """Record a new source's order. Swaps keys within `x` where they break a precedence."""
    scaled, order, below = index.scaled[source], index.jobs[source, 1:-1], index.below[source]
    sort(x, order, scratch)
    for place in range(len(x)):
        scaled[place] = x[order[place]]
    legalise(index.links, order, scratch)
    bucket = 0
    for place in range(len(x)):
        job = int(order[place])
        x[job], index.place[source, job] = scaled[place], place
        scaled[place] = _scaled(x[job], job, len(x), index.scale)
        while bucket <= _bucket_of(scaled[place], len(x)):
            below[bucket] = place
            bucket += 1
    for rest in range(bucket, len(below)):
        below[rest] = len(x)


@inline
def find_target(index: KeyIndex, source: int, job: int, key: float) -> int:
    """Where a new key would be inserted: how many keys precede it, the job's old one included."""
    size = index.place.shape[1]
    if size > _CACHED_JOBS:
        likely = int(key * size)  # keys are spread about evenly
        prefetch(index.jobs[unsigned(source)], likely, False)
        for line in range(-2, 3):
            prefetch(index.scaled[unsigned(source)], likely + 8 * line, False)
    scaled_key = _scaled(key, job, size, index.scale)
    target: Any = np.int64(index.below[unsigned(source), unsigned(_bucket_of(scaled_key, size))])
    return _search_from(index, source, job, scaled_key, target)


@inline
def find_targets(index: KeyIndex, source: int, keys: Floats, scaled: Floats, targets: Ints) -> None:
    """`find_target` for every job. In three short loops, their memory accesses overlap."""
    for job in range(len(keys)):
        scaled[job] = _scaled(keys[job], job, len(keys), index.scale)
    for job in range(len(keys)):
        targets[job] = index.below[unsigned(source), unsigned(_bucket_of(scaled[job], len(keys)))]
    for job in range(len(keys)):
        targets[job] = _search_from(index, source, job, scaled[job], targets[job])


@inline
def _search_from(index: KeyIndex, source: int, job: int, scaled_key: float, target: int) -> int:
    row = unsigned(source)
    scaled = index.scaled[row]
    target += scaled[unsigned(target)] < scaled_key  # without a branch; the loop is seldom needed
    while scaled[unsigned(target)] <= scaled_key:
        if scaled[unsigned(target)] == scaled_key and index.jobs[row, unsigned(target + 1)] >= job:
            break
        target += 1
    return target


@inline
def _scaled(key: float, job: int, size: int, scale: float) -> float:
    """The key times `scale`. Clamping makes many keys 0 or 1: those get a bucket for each job."""
    own = float(np.int32(job))  # from 32 bits, it converts in vector instructions
    return key * scale + select(key == 0, own - size, select(key == 1, own, 0.0))


@inline
def _bucket_of(scaled_key: float, size: int) -> int:
    return int(scaled_key) + size


@inline
def cutoff(cost: float, noise: float, ties: bool) -> float:
    """A move is kept if it costs less than this. The 1e-300 keeps a tie at a cost of 0."""
    return cost + noise + 1e-300 if ties else cost - noise


@inline
def stays_put(place: int, target: int) -> bool:
    return (target == place) | (target == place + 1)


@inline
def is_legal(index: KeyIndex, source: int, job: int, target: int) -> bool:
    links, place = index.links, index.place[source]
    for link in range(links.first_before[job], links.first_before[job + 1]):
        if place[links.before[link]] >= target:
            return False
    for link in range(links.first_after[job], links.first_after[job + 1]):
        if place[links.after[link]] < target:
            return False
    return True


@helper
def relocate(index: KeyIndex, source: int, job: int, key: float, target: int) -> None:
    """Give the job its new key, and move it to `target` in the index."""
    scaled, order, place = index.scaled[source], index.jobs[source, 1:], index.place[source]
    old, scaled_key = int(place[job]), _scaled(key, job, len(place), index.scale)
    buckets = _bucket_of(scaled[old], len(place)), _bucket_of(scaled_key, len(place))
    _recount(index.below[source], buckets)
    new, step = (target - 1, -1) if target > old else (target, 1)
    first, last = (old + 1, new) if target > old else (new, old - 1)  # those that make way
    if first <= last:
        shift(scaled, first, last + 1 - first, step)
        shift(order, first, last + 1 - first, step)
        for other in range(len(place)):  # all of them: vector instructions beat scattered writes
            place[other] += JOB(step) * ((JOB(first) <= place[other]) & (place[other] <= JOB(last)))
    scaled[new], order[new], place[job] = scaled_key, job, new


@inline
def _recount(below: JobArray, buckets: tuple[int, int]) -> None:
    old, new = buckets
    between, step = below[min(old, new) + 1 : max(old, new) + 1], JOB(1 if new < old else -1)
    for bucket in range(len(between)):
        between[bucket] += step
