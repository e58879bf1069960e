"""Sort mapping coding: one key in [0, 1] for each job, and the jobs go by ascending key.

Ties go by job number. Precedence is part of the coding: keys decode to the legal order nearest
to theirs, a new source swaps its keys into that order, and a move that would break it is dropped.
"""

from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import prefetch, select, shift
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import unsigned
from etvsched.solvers.precedence import Links, legalise
from etvsched.solvers.random_keys.sorting import JOB, Jobs, sort

ROUNDING = 1e-12  # relative: routes of equal cost can differ by this much
_UNITS_PER_JOB = 4  # of the marks' scale, at least: two marks then seldom share a unit
_CACHED_JOBS = 200  # with more, a move waits for memory, and a small index serves better


class Lines(NamedTuple):
    """Each source's jobs in order, so that a move needs no sort."""

    links: Links
    marks: Floats  # (sources, n + 1) the keys as `_mark` spreads them, ascending; then infinity
    jobs: Jobs  # (sources, n + 2) between two copies of the depot, n
    place: Jobs  # (sources, n) where each job's key is in `marks`
    below: Jobs  # (sources, n + scale + n) how many marks lie below each whole number from -n on
    scale: float  # a power of two, so that scaling a key loses no digit

    @classmethod
    def empty(cls, links: Links, sources: int) -> "Lines":
        size = len(links.first_before) - 1
        scale = 1 << (size * (_UNITS_PER_JOB if size <= _CACHED_JOBS else 1)).bit_length()
        return cls(
            links,
            marks=np.full((sources, size + 1), np.inf),
            jobs=np.full((sources, size + 2), size, JOB),
            place=np.zeros((sources, size), JOB),
            below=np.zeros((sources, scale + 2 * size), JOB),
            scale=float(scale),
        )


@helper
def decode(links: Links, x: Floats, order: Jobs, scratch: Ints) -> None:
    sort(x, order, scratch)
    legalise(links, order, scratch)


@helper
def line_up(lines: Lines, source: int, x: Floats, scratch: Ints) -> None:
    """Record a new source's order. Swaps keys within `x` where they break a precedence."""
    marks, order, below = lines.marks[source], lines.jobs[source, 1:-1], lines.below[source]
    sort(x, order, scratch)
    for place in range(len(x)):
        marks[place] = x[order[place]]
    legalise(lines.links, order, scratch)
    unit = 0
    for place in range(len(x)):
        job = int(order[place])
        x[job], lines.place[source, job] = marks[place], place
        marks[place] = _mark(x[job], job, len(x), lines.scale)
        while unit <= _unit_of(marks[place], len(x)):
            below[unit] = place
            unit += 1
    for rest in range(unit, len(below)):
        below[rest] = len(x)


@inline
def gap_for(lines: Lines, source: int, job: int, key: float) -> int:
    """How many of the present keys, the job's own included, go before its new one."""
    size = lines.place.shape[1]
    if size > _CACHED_JOBS:
        likely = int(key * size)  # keys are spread about evenly
        prefetch(lines.jobs[unsigned(source)], likely, False)
        for line in range(-2, 3):
            prefetch(lines.marks[unsigned(source)], likely + 8 * line, False)
    mark = _mark(key, job, size, lines.scale)
    gap: Any = np.int64(lines.below[unsigned(source), unsigned(_unit_of(mark, size))])
    return _walk_to_gap(lines, source, job, mark, gap)


@inline
def fill_gaps(lines: Lines, source: int, keys: Floats, marks: Floats, gaps: Ints) -> None:
    """`gap_for` every job. In three short loops, many jobs are under way at once."""
    for job in range(len(keys)):
        marks[job] = _mark(keys[job], job, len(keys), lines.scale)
    for job in range(len(keys)):
        gaps[job] = lines.below[unsigned(source), unsigned(_unit_of(marks[job], len(keys)))]
    for job in range(len(keys)):
        gaps[job] = _walk_to_gap(lines, source, job, marks[job], gaps[job])


@inline
def _walk_to_gap(lines: Lines, source: int, job: int, mark: float, gap: int) -> int:
    row = unsigned(source)
    marks = lines.marks[row]
    gap += marks[unsigned(gap)] < mark  # this step takes no branch, and the loop is seldom entered
    while marks[unsigned(gap)] <= mark:
        if marks[unsigned(gap)] == mark and lines.jobs[row, unsigned(gap + 1)] >= job:
            break
        gap += 1
    return gap


@inline
def _mark(key: float, job: int, size: int, scale: float) -> float:
    """Clamping makes many keys 0 or 1. Those get a unit for each job, beyond the scale's ends."""
    own = float(np.int32(job))  # from 32 bits, it converts in vector instructions
    return key * scale + select(key == 0, own - size, select(key == 1, own, 0.0))


@inline
def _unit_of(mark: float, size: int) -> int:
    return int(mark) + size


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
    marks, order, place = lines.marks[source], lines.jobs[source, 1:], lines.place[source]
    old, mark = int(place[job]), _mark(key, job, len(place), lines.scale)
    _recount(lines.below[source], _unit_of(marks[old], len(place)), _unit_of(mark, len(place)))
    new, step = (gap - 1, -1) if gap > old else (gap, 1)
    first, last = (old + 1, new) if gap > old else (new, old - 1)  # those that make way
    if first <= last:
        shift(marks, first, last + 1 - first, step)
        shift(order, first, last + 1 - first, step)
        for other in range(len(place)):  # all of them: vector instructions beat scattered writes
            place[other] += JOB(step) * ((JOB(first) <= place[other]) & (place[other] <= JOB(last)))
    marks[new], order[new], place[job] = mark, job, new


@inline
def _recount(below: Jobs, old: int, new: int) -> None:
    between, step = below[min(old, new) + 1 : max(old, new) + 1], JOB(1 if new < old else -1)
    for unit in range(len(between)):
        between[unit] += step
