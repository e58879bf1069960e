"""A lower bound on the total tardiness, where more work is due than the vehicles can do.

Total tardiness is the number of overdue, unfinished jobs, integrated over time. So each moment is
bounded alone: of the jobs due by then, no schedule finishes more than the preemptive shortest
remaining processing time (SRPT) rule does on those jobs alone. Several vehicles count as one that
is so many times as fast.
"""

import heapq
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.proof import Overload

_ROUNDING = 1e-12  # relative; taken off every finish, so that summing times cannot raise a bound
_MOST_STEPS = 200_000  # jobs times due times looked at: about a tenth of a second


class Overloading(NamedTuple):
    """The tardiness in seconds that no schedule avoids, and the overloads that cause it."""

    least_tardiness: float  # in total
    overloads: list[Overload]  # the worst of those that overlap, by time


def overloading(release: Floats, due: Floats, work: Floats, vehicles: int = 1) -> Overloading:
    """Job j takes one vehicle `work[j]` or more, from `release[j]` on, and is due at `due[j]`.

    All are (n,), in seconds. A job without a due time has an infinite one. No work is negative.
    """
    jobs = np.flatnonzero(np.isfinite(due))
    jobs = jobs[np.argsort(release[jobs], kind="stable")]
    release, due, length = release[jobs], due[jobs], work[jobs] / vehicles
    alone = np.maximum(_rounded_down(release + work[jobs]) - due, 0.0).sum()

    missed = missed_dues(release, due, length)
    tardiness, overloads = 0.0, []
    for moment, next_moment in zip(missed, np.append(missed, np.inf)[1:], strict=True):
        owed = np.flatnonzero(due <= moment)
        busy = owed[busy_since(moment, release[owed], length[owed]) :]
        finishes = _rounded_down(soonest_finishes(release[busy], length[busy]))
        tardiness += (np.clip(finishes, moment, next_moment) - moment).sum()
        begin = min(release[busy[0]], moment)
        overloads.append(Overload(float(begin), float(moment), float(work[jobs[busy]].sum())))
    return Overloading(float(max(alone, tardiness)), worst_apart(overloads, vehicles))


def soonest_finishes(release: Floats, length: Floats) -> Floats:
    """SRPT's finish times, ascending: no schedule ends k jobs sooner. `release` is sorted."""
    releases = release.tolist()
    left: list[float] = []
    finishes = []
    for work, clock, until in zip(length.tolist(), releases, [*releases[1:], np.inf], strict=True):
        heapq.heappush(left, work)
        while left and clock + left[0] <= until:
            clock += heapq.heappop(left)
            finishes.append(clock)
        if left:
            left[0] -= until - clock
    return np.array(finishes)


def missed_dues(release: Floats, due: Floats, length: Floats) -> Floats:
    """The due times by which not all that is due can be done; an even sample if they are many."""
    if len(due) == 0:
        return due
    by_due = np.argsort(due, kind="stable")
    all_done = np.maximum.accumulate(_edd_finishes(release, due, length)[by_due])
    missed = np.unique(due[by_due][_rounded_down(all_done) > due[by_due]])
    return missed[:: 1 + len(missed) * len(due) // _MOST_STEPS]


def _edd_finishes(release: Floats, due: Floats, length: Floats) -> Floats:
    """Each job's finish under the preemptive earliest due date rule. `release` is sorted."""
    releases, dues, left = release.tolist(), due.tolist(), length.tolist()
    finishes = np.empty(len(due))
    waiting: list[tuple[float, int]] = []
    for job, (clock, until) in enumerate(zip(releases, [*releases[1:], np.inf], strict=True)):
        heapq.heappush(waiting, (dues[job], job))
        while waiting and clock + left[waiting[0][1]] <= until:
            done = heapq.heappop(waiting)[1]
            finishes[done] = clock = clock + left[done]
        if waiting:
            left[waiting[0][1]] -= until - clock
    return finishes


def busy_since(moment: float, release: Floats, length: Floats) -> int:
    """The first job of the busy period that includes `moment`. `release` is sorted."""
    unhindered = release + np.cumsum(length[::-1])[::-1]
    begun: Ints = np.flatnonzero(release <= moment)
    return int(unhindered[begun].argmax()) if len(begun) else 0


def worst_apart(overloads: list[Overload], vehicles: int) -> list[Overload]:
    """Overloads that do not overlap, in order of time. The greatest excess is chosen first."""

    def excess(overload: Overload) -> float:
        return overload.work - vehicles * (overload.end - overload.begin)

    kept: list[Overload] = []
    for overload in sorted(overloads, key=excess, reverse=True):
        apart = all(overload.end <= other.begin or other.end <= overload.begin for other in kept)
        if apart and overload.begin < overload.end and excess(overload) > 0:
            kept.append(overload)
    return sorted(kept)


def _rounded_down(times: Floats) -> Floats:
    return times - _ROUNDING * np.abs(times)
